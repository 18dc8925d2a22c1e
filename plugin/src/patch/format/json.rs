//! A JSON tree that, unlike `serde_json::Value`, keeps repeated keys so that they can be refused.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::{FormatError, MAX_JSON_BYTES, MAX_VALUES};
use crate::patch::encoding;
use crate::patch::text::{excerpt, squash};

#[derive(Debug)]
pub(super) enum Json {
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        if bytes.len() > MAX_JSON_BYTES {
            return Err(FormatError::TooLarge);
        }
        let text = encoding::decode(bytes);
        if text.trim().is_empty() {
            return Err(FormatError::Empty);
        }
        match Self::read(&text) {
            // Text pasted from a web page or an e-mail is indented with no-break spaces.
            Err(_) if text.contains('\u{a0}') => Self::read(&text.replace('\u{a0}', " ")),
            outcome => outcome,
        }
    }

    fn read(text: &str) -> Result<Self, FormatError> {
        let (mut source, values) = (serde_json::Deserializer::from_str(text), Cell::new(0));
        let json = Reader { values: &values, holds_pieces: false }.deserialize(&mut source);
        json.and_then(|json| source.end().map(|()| json)).map_err(|error| match error.to_string() {
            _ if values.get() > MAX_VALUES => FormatError::TooManyValues,
            message if message.contains("recursion limit") => FormatError::TooDeep,
            message => FormatError::Syntax(message + &culprit(text, &error)),
        })
    }

    /// The value of a key, whatever its letter case. Null counts as absent.
    pub fn get(&self, key: &str) -> Result<Option<&Self>, FormatError> {
        let wanted = squash(key);
        let mut found = self.entries()?.iter().filter(|(name, _)| squash(name) == wanted);
        match (found.next(), found.next()) {
            (_, Some(_)) => Err(FormatError::Repeated(key.into())),
            (None | Some((_, Self::Null)), _) => Ok(None),
            (Some((_, value)), _) => Ok(Some(value)),
        }
    }

    /// Reads the value of a key if it is there, and names the key in any error.
    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Self) -> Result<T, FormatError>,
    ) -> Result<Option<T>, FormatError> {
        self.get(key)?.map(read).transpose().map_err(|error| error.within(key))
    }

    pub fn required<'a, T>(
        &'a self,
        key: &'static str,
        read: impl FnOnce(&'a Self) -> Result<T, FormatError>,
    ) -> Result<T, FormatError> {
        self.optional(key, read)?.ok_or(FormatError::Missing(key))
    }

    pub fn entries(&self) -> Result<&[(String, Self)], FormatError> {
        match self {
            Self::Object(entries) => Ok(entries),
            _ => Err(self.is_not("an object in { }")),
        }
    }

    pub fn list(&self) -> Result<&[Self], FormatError> {
        match self {
            Self::List(items) => Ok(items),
            _ => Err(self.is_not("a list in [ ]")),
        }
    }

    pub fn text(&self) -> Result<&str, FormatError> {
        match self {
            Self::Text(text) => Ok(text),
            _ => Err(self.is_not("text in quotes")),
        }
    }

    /// A number, in quotes or not.
    pub fn number(&self) -> Result<f64, FormatError> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Text(text) => text.trim().parse().map_err(|_| self.is_not("a number")),
            _ => Err(self.is_not("a number")),
        }
    }

    pub fn is_not(&self, expected: &'static str) -> FormatError {
        let found = match self {
            Self::Null => "null".into(),
            Self::Bool(value) => value.to_string(),
            Self::Number(number) => excerpt(&number.to_string()),
            Self::Text(text) => format!("{:?}", excerpt(text)),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Object(_) => "an object".into(),
        };
        FormatError::Expected { expected, found }
    }
}

/// The text at which an error stands, such as a comment or NaN.
fn culprit(text: &str, error: &serde_json::Error) -> String {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    match line[line.floor_char_boundary(error.column().saturating_sub(1))..].trim() {
        rest if rest.is_empty() || error.is_eof() => String::new(),
        rest => format!(", at `{}`", excerpt(rest)),
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    /// How many have been read so far.
    values: &'a Cell<usize>,
    /// NaN and 1e999 are errors of syntax, and should still be reported with their piece's number.
    holds_pieces: bool,
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Json;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<Json, D::Error> {
        self.values.update(|count| count + 1);
        if self.values.get() > MAX_VALUES {
            return Err(de::Error::custom("too many values"));
        }
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Json;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Json, E> {
        Ok(Json::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Json, E> {
        Ok(Json::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Json, E> {
        Ok(Json::Number(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Json, E> {
        Ok(Json::Number(value))
    }

    fn visit_str<E>(self, value: &str) -> Result<Json, E> {
        Ok(Json::Text(value.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Json, A::Error> {
        let mut items = Vec::new();
        loop {
            match source.next_element_seed(Self { holds_pieces: false, ..self }) {
                Ok(Some(item)) => items.push(item),
                Ok(None) => return Ok(Json::List(items)),
                Err(error) if self.holds_pieces => {
                    return Err(de::Error::custom(format!("piece {}: {error}", items.len() + 1)));
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Json, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = source.next_key::<String>()? {
            let holds_pieces = key.eq_ignore_ascii_case("segments");
            entries.push((key, source.next_value_seed(Self { holds_pieces, ..self })?));
        }
        Ok(Json::Object(entries))
    }
}

pub(super) fn quote(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The shortest decimal that reads back as the same number.
pub(super) fn number(value: impl fmt::Debug) -> String {
    format!("{value:?}").trim_end_matches(".0").into()
}

/// An object with an entry on each line.
pub(super) fn object<K: AsRef<str>>(entries: impl IntoIterator<Item = (K, String)>) -> String {
    let line = |(key, value): (K, String)| format!("{}: {value}", quote(key.as_ref()));
    format!("{{{}}}", indented(entries.into_iter().map(line)))
}

/// The inside of a list or an object, with an item on each line.
pub(super) fn indented(items: impl Iterator<Item = String>) -> String {
    let lines: Vec<_> = items.map(|item| item.replace('\n', "\n  ")).collect();
    format!("\n  {}\n", lines.join(",\n  "))
}
