//! Reading a patch, strictly from a file and forgivingly from a host.

use super::json::{self, Json};
use super::{FORMAT, FormatError, MAX_LABEL_CHARS, shape};
use crate::patch::text::{excerpt, nearest, squash};
use crate::patch::{Keymap, Kind, Macro, Param, Patch, Scale, Spec, WaveSlot};

type Result<T = ()> = std::result::Result<T, FormatError>;

const KEYS: [&str; 9] =
    ["format", "name", "category", "description", "macros", "params", "waves", "scale", "keymap"];

impl Patch {
    /// Reads a preset file. What is missing takes its default, except that the name is then empty.
    /// What is wrong is an error.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        Reader::read(bytes, true)
    }

    /// Reads a host's state, where there is nobody to mend it: numbers out of range are limited,
    /// and other faulty parts take their defaults. Fails only on what is no preset at all, or is
    /// in a later format.
    pub fn from_json_forgiving(bytes: &[u8]) -> Result<Self> {
        Reader::read(bytes, false)
    }
}

struct Reader {
    patch: Patch,
    strict: bool,
}

impl Reader {
    fn read(bytes: &[u8], strict: bool) -> Result<Patch> {
        let preset = Json::parse(bytes)?;
        check_format(&preset)?;
        let mut reader = Self { patch: Patch { name: String::new(), ..Patch::default() }, strict };
        if strict {
            check_spelling(&preset)?;
        }
        for key in KEYS {
            let outcome = preset.optional(key, |value| reader.section(key, value));
            reader.judge(outcome.map(drop))?;
        }
        Ok(reader.patch)
    }

    fn judge(&self, outcome: Result) -> Result {
        if self.strict { outcome } else { Ok(()) }
    }

    fn section(&mut self, key: &str, value: &Json) -> Result {
        let patch = &mut self.patch;
        match key {
            "name" => patch.name = label(value)?,
            "category" => patch.category = label(value)?,
            "description" => patch.description = label(value)?,
            "macros" => self.macros(value.list()?)?,
            "params" => self.params(value.entries()?)?,
            "waves" => self.waves(value)?,
            "scale" => patch.tuning.scale = Some(Scale::parse(value.text()?.as_bytes())?),
            "keymap" => patch.tuning.keymap = Some(Keymap::parse(value.text()?.as_bytes())?),
            _ => {}
        }
        Ok(())
    }

    fn macros(&mut self, names: &[Json]) -> Result {
        for (slot, name) in self.patch.macro_names.iter_mut().zip(names) {
            *slot = label(name)?;
        }
        if names.len() > Macro::COUNT {
            Err(FormatError::TooManyMacros(names.len()))
        } else {
            Ok(())
        }
    }

    fn params(&mut self, entries: &[(String, Json)]) -> Result {
        let mut seen = [false; Param::COUNT];
        for (id, saved) in entries {
            let param = match Param::lookup_known(id) {
                Some(param) if self.strict || !seen[param.index()] => param,
                _ if self.strict => Param::lookup(id)?,
                _ => continue,
            };
            let spec = param.spec();
            if std::mem::replace(&mut seen[param.index()], true) {
                return Err(FormatError::Repeated(spec.id.clone()));
            }
            let outcome = self.value(spec, saved).map(|value| self.patch.values.set(param, value));
            self.judge(outcome.map_err(|error| error.within(&spec.id)))?;
        }
        Ok(())
    }

    fn value(&self, spec: &Spec, saved: &Json) -> Result<f32> {
        let is_number = matches!(spec.kind, Kind::Continuous { .. } | Kind::Integer { .. });
        Ok(match *saved {
            Json::Number(number) if is_number && !self.strict => number as f32,
            Json::Number(number) if is_number => spec.check(number, &json::number(number))?,
            Json::Number(number) => spec.parse(&json::number(number))?,
            Json::Bool(on) => spec.parse(if on { "on" } else { "off" })?,
            Json::Text(ref text) => spec.parse(text)?,
            _ => return Err(saved.is_not("a number or an option's name")),
        })
    }

    fn waves(&mut self, waves: &Json) -> Result {
        let keys: Vec<_> = WaveSlot::all().map(WaveSlot::key).collect();
        for (index, key) in keys.iter().enumerate() {
            let store = |wave: &Json| shape::read(wave).map(|wave| self.patch.waves[index] = wave);
            let outcome = waves.optional(key, store);
            self.judge(outcome.map(drop))?;
        }
        let is_known = |name: &str| keys.iter().any(|key| squash(key) == squash(name));
        match waves.entries()?.iter().find(|(name, _)| !is_known(name)) {
            Some((name, _)) => Err(unknown_key(name, &keys)),
            None => Ok(()),
        }
    }
}

fn check_format(preset: &Json) -> Result {
    let format = preset.entries().map_err(|_| FormatError::NotAPreset).and(preset.get("format"))?;
    let format = format.ok_or(FormatError::NotAPreset)?;
    match format.number() {
        Ok(number) if number == f64::from(FORMAT) => Ok(()),
        Ok(number) if number > f64::from(FORMAT) => Err(FormatError::LaterFormat(number)),
        _ => Err(format.is_not("1").within("format")),
    }
}

/// Other keys, such as an author's name, are let through. But to ignore a misspelt key, or a
/// parameter outside `params`, would silently change the sound.
fn check_spelling(preset: &Json) -> Result {
    for (name, _) in preset.entries()? {
        let squashed = squash(&excerpt(name));
        if KEYS.contains(&&*squashed) {
            continue;
        }
        if Param::lookup_known(name).is_some() {
            let found = format!("{:?} outside it", excerpt(name));
            return Err(FormatError::Expected { expected: "parameters inside \"params\"", found });
        }
        let is_slip = |key: &&str| {
            key.len().abs_diff(squashed.len()) <= 1 && strsim::osa_distance(key, &squashed) == 1
        };
        if squashed == "parameters" || KEYS.iter().any(is_slip) {
            return Err(unknown_key(name, &KEYS));
        }
    }
    Ok(())
}

fn unknown_key(name: &str, keys: &[impl AsRef<str>]) -> FormatError {
    let nearest = nearest(name, keys.iter().map(AsRef::as_ref), |key| key).unwrap_or_default();
    FormatError::UnknownKey { key: excerpt(name), nearest: nearest.into() }
}

fn label(value: &Json) -> Result<String> {
    match value {
        Json::Null => Ok(String::new()),
        Json::Number(number) => Ok(json::number(number)),
        _ if value.text()?.chars().count() > MAX_LABEL_CHARS => Err(FormatError::LabelTooLong),
        _ => Ok(value.text()?.into()),
    }
}
