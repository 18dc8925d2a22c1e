//! What `.scl` and `.kbm` files share: a value on each line, and comments that start with `!`.

use std::ops::RangeInclusive;

use crate::patch::text::excerpt;

/// Why a Scala file is refused. Lines count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct ScalaError {
    pub line: usize,
    pub problem: String,
}

#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: std::str::Lines<'a>,
    /// Of the line that was read last.
    number: usize,
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a str;

    /// The next line that is not a comment.
    fn next(&mut self) -> Option<&'a str> {
        loop {
            self.number += 1;
            let line = self.rest.next()?.trim();
            if !line.starts_with('!') {
                return Some(line);
            }
        }
    }
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text.lines(), number: 0 }
    }

    /// Blank lines are harmless before and in the header. In a list, one may be a lost entry.
    pub fn skip_blanks(&mut self) {
        let mut ahead = self.clone();
        while ahead.next() == Some("") {
            *self = ahead.clone();
        }
    }

    pub fn error(&self, problem: String) -> ScalaError {
        ScalaError { line: self.number, problem }
    }

    /// Reads the next line with `parse`, or says what was `expected` there.
    pub fn value<T>(
        &mut self,
        expected: &str,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, ScalaError> {
        let line = self.next();
        line.and_then(parse).ok_or_else(|| {
            let found = match line {
                None => "the end of the file".into(),
                Some("") => "a blank line".into(),
                Some(line) => format!("{:?}", excerpt(line)),
            };
            self.error(format!("expected {expected}, found {found}"))
        })
    }

    /// A whole number of the header.
    pub fn whole(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64, ScalaError> {
        self.skip_blanks();
        let expected = format!("{what}, from {} to the limit of {}", range.start(), range.end());
        self.value(&expected, |line| word(line).parse().ok().filter(|n| range.contains(n)))
    }
}

/// The value at the start of a line. Whatever follows it is a remark.
pub(super) fn word(line: &str) -> &str {
    let end = line.find(|c: char| c.is_whitespace() || "!;#([".contains(c));
    line[..end.unwrap_or(line.len())].trim_end_matches(',')
}

/// A number with a decimal point or comma, and perhaps a unit.
pub(super) fn decimal(word: &str) -> Option<f64> {
    let plain = word.trim_end_matches(char::is_alphabetic).replace(',', ".").replace('−', "-");
    plain.parse().ok()
}
