//! A Scala scale: the `.scl` file.

use std::fmt;

use super::MAX_SCALE_SIZE;
use super::lines::{Lines, ScalaError, decimal, word};
use crate::patch::encoding;

/// The pitches of one period.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    name: String,
    /// Degree 1 and up, above degree 0. The last is the period. Never empty.
    cents: Vec<f64>,
}

impl Scale {
    pub fn parse(bytes: &[u8]) -> Result<Self, ScalaError> {
        let text = encoding::decode(bytes);
        let mut lines = Lines::new(&text);
        let description = description(&mut lines)?;
        let count = lines.whole("the number of notes", 1..=MAX_SCALE_SIZE as i64)?;
        lines.skip_blanks();
        let pitches = (1..=count).map(|n| {
            let expected =
                format!("pitch {n} of {count}, in cents (701.955) or as a positive ratio (3/2)");
            lines.value(&expected, cents)
        });
        let cents = pitches.collect::<Result<_, _>>()?;
        let printable = description.chars().map(|c| if c.is_control() { ' ' } else { c });
        let name = match printable.take(200).collect::<String>().trim_matches(is_not_a_name) {
            "" => format!("{count}-note scale"),
            name => name.into(),
        };
        Ok(Self { name, cents })
    }

    pub(super) fn equal_temperament() -> Self {
        Self { name: String::new(), cents: (1..=12).map(|step| f64::from(100 * step)).collect() }
    }

    /// The file's description.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of notes in a period.
    pub fn size(&self) -> usize {
        self.cents.len()
    }

    /// How far any degree, in any period, lies above degree 0.
    pub(super) fn semitones(&self, degree: i64) -> f64 {
        let size = self.size() as i64;
        let step = (degree.rem_euclid(size) as usize).checked_sub(1).map_or(0.0, |n| self.cents[n]);
        (degree.div_euclid(size) as f64 * self.cents[self.size() - 1] + step) / 100.0
    }
}

/// The `.scl` file.
impl fmt::Display for Scale {
    fn fmt(&self, file: &mut fmt::Formatter) -> fmt::Result {
        writeln!(file, "{}\n{}", self.name, self.size())?;
        self.cents.iter().try_for_each(|cents| {
            // Without a point, it would be a ratio.
            writeln!(file, "{cents}{}", if cents.fract() == 0.0 { ".0" } else { "" })
        })
    }
}

/// What would not survive at the start of a description that is written out again.
fn is_not_a_name(c: char) -> bool {
    c.is_whitespace() || c == '!' || c == '\u{feff}'
}

/// A blank line is the description, unless a real one follows it.
fn description<'a>(lines: &mut Lines<'a>) -> Result<&'a str, ScalaError> {
    let first = lines.value("a description", Some)?;
    if !first.is_empty() {
        return Ok(first);
    }
    let is_count = |line: &str| word(line).parse::<i64>().is_ok();
    let mut filled = lines.clone().filter(|line| !line.is_empty());
    match (filled.next(), filled.next()) {
        // "12 equal steps" above "12" is a description. "12" above the ratio "2" is a count.
        (Some(line), Some(after)) if !is_count(line) || (word(line) != line && is_count(after)) => {
            lines.skip_blanks();
            lines.value("a description", Some)
        }
        _ => Ok(first),
    }
}

fn cents(line: &str) -> Option<f64> {
    const WIDEST: f64 = 1e6;
    // Ratios can exceed any integer type.
    let whole = |word: &str| {
        let digits = word.trim_end_matches(char::is_alphabetic);
        digits.parse::<f64>().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let cents = match line.split_once('/') {
        _ if word(line).contains(['.', ',']) => decimal(word(line))?,
        Some((above, below)) if word(above) == above.trim_end() => {
            1200.0 * (whole(word(above))? / whole(word(below.trim_start()))?).log2()
        }
        _ => 1200.0 * whole(word(line))?.log2(),
    };
    (cents.abs() <= WIDEST).then_some(cents)
}
