//! Parameter values as people read and type them.

mod names;
mod number;

use super::{Kind, Param, Spec, Unit};
pub use names::UnknownParam;
pub(crate) use names::{nearest, squash};

/// Why typed text is not a value of a parameter.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("{text:?} is not understood: expected {expected}")]
    NotUnderstood { text: String, expected: String },
    #[error("{text} is out of range: the range is {range}")]
    OutOfRange { text: String, range: String },
    #[error(
        "{text:?} is ambiguous, as its separator could mark decimals ({decimal}) or thousands \
         ({thousands}): type it without the separator, or with one more decimal"
    )]
    Ambiguous { text: String, decimal: f64, thousands: f64 },
    #[error(transparent)]
    UnknownDestination(#[from] UnknownParam),
    #[error("{0} cannot be modulated: only continuous parameters can")]
    NotContinuous(String),
}

const SWITCH: [&str; 2] = ["off", "on"];
const NO_DESTINATION: &str = "none";
/// Other words for options, each beside the option that it stands for.
const SYNONYMS: [(&str, &str); 12] = [
    ("0", "off"),
    ("no", "off"),
    ("false", "off"),
    ("none", "off"),
    ("1", "on"),
    ("yes", "on"),
    ("true", "on"),
    ("off", "none"),
    ("square", "pulse"),
    ("sawtooth", "saw"),
    ("modwheel", "wheel"),
    ("aftertouch", "pressure"),
];

impl Spec {
    /// The value, rounded for display, with its unit: `1.2 kHz`, `+3 dB`, `pulse`.
    pub fn format(&self, value: f32) -> String {
        let value = self.limit(value);
        match self.kind {
            Kind::Continuous { .. } | Kind::Integer { .. } => {
                let text = quantity(value.into(), self.unit());
                let shows_zero = text.split(' ').next() == Some("0");
                let plus = self.range().0 < 0.0 && value > 0.0 && !shows_zero;
                if plus { format!("+{text}") } else { text }
            }
            Kind::Switch => SWITCH[value as usize].into(),
            Kind::Choice(options) => options[value as usize].into(),
            Kind::Destination => Param::from_destination(value)
                .map_or(NO_DESTINATION, |param| &param.spec().name)
                .into(),
        }
    }

    /// What the parameter takes: `10 Hz to 22 kHz`, or `poly, mono, legato`.
    pub fn format_range(&self) -> String {
        let (min, max) = self.range();
        match self.kind {
            Kind::Switch => SWITCH.join(", "),
            Kind::Choice(options) => options.join(", "),
            Kind::Destination => format!("{NO_DESTINATION}, or the ID of a continuous parameter"),
            _ => format!("{} to {}", self.format(min), self.format(max)),
        }
    }

    /// Reads a number, with or without a unit and in any locale's notation, or an option's name.
    pub fn parse(&self, text: &str) -> Result<f32, ValueError> {
        let text = text.trim();
        match self.kind {
            Kind::Continuous { .. } | Kind::Integer { .. } => self.parse_number(text),
            Kind::Switch => self.parse_option(text, &SWITCH),
            Kind::Choice(options) => self.parse_option(text, options),
            Kind::Destination if matches!(&*squash(text), NO_DESTINATION | "off") => Ok(0.0),
            Kind::Destination => match Param::lookup(text)? {
                param if param.spec().is_continuous() => Ok(param.as_destination()),
                param => Err(ValueError::NotContinuous(param.spec().id.clone())),
            },
        }
    }

    /// The number in `text` if it is in range, with no locale's notation to consider.
    pub(super) fn check(&self, number: f64, text: &str) -> Result<f32, ValueError> {
        let (min, max) = self.range();
        if !(min..=max).contains(&(number as f32)) {
            Err(ValueError::OutOfRange { text: excerpt(text), range: self.format_range() })
        } else if !self.is_continuous() && (number - number.round()).abs() > 1e-9 {
            Err(self.not_understood(text))
        } else {
            Ok(number as f32)
        }
    }

    pub(super) fn not_understood(&self, text: &str) -> ValueError {
        let range = self.format_range();
        let expected = match self.kind {
            Kind::Continuous { .. } => format!("a number from {range}"),
            Kind::Integer { .. } => format!("a whole number from {range}"),
            Kind::Switch | Kind::Choice(_) => format!("one of {range}"),
            Kind::Destination => range,
        };
        ValueError::NotUnderstood { text: excerpt(text), expected }
    }

    fn parse_number(&self, text: &str) -> Result<f32, ValueError> {
        let typed = number::read(text).ok_or_else(|| self.not_understood(text))?;
        let scale = self.scale(&typed.unit).ok_or_else(|| self.not_understood(text))?;
        let plain = self.check(typed.value * scale, text);
        // Only the range can tell whether 1,200 is 1.2 or 1200.
        let Some(thousands) = typed.or_thousands else { return plain };
        match (plain, self.check(thousands * scale, text)) {
            (Ok(_), Ok(_)) => {
                Err(ValueError::Ambiguous { text: excerpt(text), decimal: typed.value, thousands })
            }
            (plain, Err(_)) => plain,
            (Err(_), grouped) => grouped,
        }
    }

    /// How many of the parameter's own unit one typed `unit` is.
    fn scale(&self, unit: &str) -> Option<f64> {
        let cents = match unit {
            "c" | "ct" | "cts" | "cent" | "cents" | "¢" => Some(1.0),
            "st" | "semi" | "semis" | "semitone" | "semitones" => Some(100.0),
            "oct" | "octs" | "octave" | "octaves" => Some(1200.0),
            _ => None,
        };
        match (self.unit(), unit) {
            (_, "")
            | (Unit::Decibels, "db" | "дб" | "decibel" | "decibels")
            | (Unit::Percent, "%" | "pct" | "percent")
            | (Unit::Hertz, "hz" | "гц" | "hertz")
            | (Unit::Seconds, "s" | "с" | "sec" | "secs" | "sek" | "second" | "seconds" | "秒")
            | (Unit::Ratio | Unit::None, "x" | "×" | "х" | "*" | "times") => Some(1.0),
            (Unit::Hertz, "k" | "khz" | "кгц" | "kilohertz") => Some(1e3),
            (Unit::Seconds, "ms" | "мс" | "msec" | "millisecond" | "milliseconds") => Some(1e-3),
            (Unit::None, "%") if self.range() == (0.0, 1.0) => Some(0.01),
            (Unit::Cents, _) => cents,
            (Unit::Semitones, _) => cents.map(|cents| cents / 100.0),
            (Unit::Octaves, _) => cents.map(|cents| cents / 1200.0),
            _ => None,
        }
    }

    fn parse_option(&self, text: &str, options: &[&str]) -> Result<f32, ValueError> {
        let typed = squash(text);
        let find = |name: &str| options.iter().position(|option| squash(option) == name);
        let synonym = || SYNONYMS.iter().filter(|pair| pair.0 == typed).find_map(|to| find(to.1));
        let dotted = || find(&format!("{}d", typed.strip_suffix('.')?));
        let slope = || {
            let typed = number::read(text)?;
            let known_unit = matches!(&*typed.unit, "" | "db" | "db/oct" | "db/octave");
            find(&typed.value.to_string()).filter(|_| known_unit)
        };
        let abbreviation = || {
            let mut begun = (0..options.len()).filter(|&n| options[n].starts_with(&typed));
            let is_word = typed.len() >= 3 && typed.chars().all(char::is_alphabetic);
            begun.next().filter(|_| is_word && begun.next().is_none())
        };
        let index =
            find(&typed).or_else(synonym).or_else(dotted).or_else(slope).or_else(abbreviation);
        index.map(|index| index as f32).ok_or_else(|| self.not_understood(text))
    }
}

fn quantity(value: f64, unit: Unit) -> String {
    // The prefix is chosen after rounding, or 999.99 Hz would show as 1000 Hz and then as 1 kHz.
    let (number, symbol) = match unit {
        Unit::Hertz if round(value, 4, 3) >= 1e3 => (round(value / 1e3, 3, 2), " kHz"),
        Unit::Hertz if value < 1.0 => (round(value, 3, 3), " Hz"),
        Unit::Hertz => (round(value, 4, 2), " Hz"),
        Unit::Seconds if round(value * 1e3, 3, 2) < 1e3 => (round(value * 1e3, 3, 2), " ms"),
        Unit::Seconds => (round(value, 3, 2), " s"),
        Unit::Decibels => (round(value, 3, 1), " dB"),
        Unit::Percent => (round(value, 3, 1), " %"),
        Unit::Semitones => (round(value, 4, 2), " st"),
        Unit::Cents => (round(value, 3, 1), " ct"),
        Unit::Octaves => (round(value, 3, 2), " oct"),
        Unit::Ratio => (round(value, 3, 3), "x"),
        Unit::None => (round(value, 3, 3), ""),
    };
    format!("{number}{symbol}")
}

/// To `digits` significant digits, but no more than `decimals` after the point.
fn round(value: f64, digits: i32, decimals: i32) -> f64 {
    let whole_digits = value.abs().max(0.1).log10().floor() as i32 + 1;
    let scale = 10_f64.powi((digits - whole_digits).clamp(0, decimals));
    // Adding 0 turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

/// The start of someone's text, short and plain enough for an error message.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 60;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let cut = text.chars().nth(LENGTH).map(|_| '…');
    text.chars().take(LENGTH).map(printable).chain(cut).collect()
}
