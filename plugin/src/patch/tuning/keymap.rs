//! A Scala keyboard map: the `.kbm` file.

use std::fmt;
use std::ops::RangeInclusive;

use super::lines::{Lines, ScalaError, decimal, word};
use super::{MAX_SCALE_SIZE, Scale};
use crate::patch::encoding;

/// The middle and the reference key need not be on the keyboard.
const KEYS: RangeInclusive<i64> = -1024..=1024;
const DEGREES: RangeInclusive<i64> = -1_000_000..=1_000_000;

/// Which degree of a scale each key plays, and at what pitch the whole scale stands.
#[derive(Clone, Debug, PartialEq)]
pub struct Keymap {
    /// The other keys keep their usual pitch.
    retuned: RangeInclusive<i64>,
    /// Where the pattern starts.
    middle_key: i64,
    /// Never unmapped.
    reference_key: i64,
    reference_hz: f64,
    /// The degrees from one pattern to the next. 0 is the scale's size.
    formal_octave: i64,
    /// If empty, successive keys play successive degrees.
    pattern: Vec<Option<i64>>,
}

impl Keymap {
    pub fn parse(bytes: &[u8]) -> Result<Self, ScalaError> {
        let text = encoding::decode(bytes);
        let mut lines = Lines::new(&text);
        let size = lines.whole("the size of the map", 0..=MAX_SCALE_SIZE as i64)?;
        let first = lines.whole("the first key to retune", 0..=127)?;
        let last = lines.whole("the last key to retune", first..=*KEYS.end())?;
        let middle_key = lines.whole("the middle key", KEYS)?;
        let reference_key = lines.whole("the reference key", KEYS)?;
        let silent_reference = lines
            .error(format!("the reference key {reference_key} is unmapped, so it sets no pitch"));
        lines.skip_blanks();
        let reference_hz = lines
            .value("the reference frequency, from 0.001 to 100000 Hz", |line| {
                decimal(word(line)).filter(|hz| (1e-3..=1e5).contains(hz))
            })?;
        let formal_octave = lines.whole("the degree of the formal octave", DEGREES)?;
        lines.skip_blanks();
        // A short list may have left out unmapped keys at its end, or have lost a line anywhere.
        let entries = (1..=size).map(|n| {
            lines.value(&format!("entry {n} of {size}: a degree, or x for an unmapped key"), entry)
        });
        let pattern = entries.collect::<Result<_, _>>()?;
        let retuned = first..=last;
        let map = Self { retuned, middle_key, reference_key, reference_hz, formal_octave, pattern };
        if map.degree(reference_key, 1).is_some() { Ok(map) } else { Err(silent_reference) }
    }

    pub(super) fn linear() -> Self {
        Self {
            retuned: 0..=127,
            middle_key: 60,
            reference_key: 60,
            reference_hz: 440.0 * (-0.75_f64).exp2(),
            formal_octave: 0,
            pattern: Vec::new(),
        }
    }

    /// In semitones, where 69 is 440 Hz.
    pub(super) fn pitch(&self, key: i64, scale: &Scale) -> Option<f64> {
        if !self.retuned.contains(&key) {
            return Some(key as f64);
        }
        let height = |key| Some(scale.semitones(self.degree(key, scale.size())?));
        // Rounded to a millionth of a cent, so that the usual tuning gives whole numbers.
        let reference = 69.0 + (12e8 * (self.reference_hz / 440.0).log2()).round() / 1e8;
        Some(reference + (height(key)? - height(self.reference_key)?))
    }

    fn degree(&self, key: i64, scale_size: usize) -> Option<i64> {
        let (offset, size) = (key - self.middle_key, self.pattern.len() as i64);
        if size == 0 {
            return Some(offset);
        }
        let octave = if self.formal_octave == 0 { scale_size as i64 } else { self.formal_octave };
        Some(self.pattern[offset.rem_euclid(size) as usize]? + offset.div_euclid(size) * octave)
    }
}

/// The `.kbm` file.
impl fmt::Display for Keymap {
    fn fmt(&self, file: &mut fmt::Formatter) -> fmt::Result {
        writeln!(file, "{}\n{}\n{}", self.pattern.len(), self.retuned.start(), self.retuned.end())?;
        writeln!(file, "{}\n{}", self.middle_key, self.reference_key)?;
        writeln!(file, "{}\n{}", self.reference_hz, self.formal_octave)?;
        self.pattern.iter().try_for_each(|entry| match entry {
            Some(degree) => writeln!(file, "{degree}"),
            None => writeln!(file, "x"),
        })
    }
}

fn entry(line: &str) -> Option<Option<i64>> {
    match word(line) {
        "x" | "X" => Some(None),
        degree => degree.parse().ok().filter(|degree| DEGREES.contains(degree)).map(Some),
    }
}
