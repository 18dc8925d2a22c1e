//! Keeps the wanted devices open, as they come and go.

use std::time::{Duration, Instant};

use super::audio::{self, Output};
use super::midi::{self, Inlet, Input};
use super::settings::{Choice, Settings};
use segue::host::{Core, DeviceKind, DeviceList, Devices};

const SCAN_INTERVAL: Duration = Duration::from_secs(2);

pub struct Rig {
    core: Core,
    pub settings: Settings,
    inlet: Inlet,
    audio: Socket<Output>,
    midi: Socket<Input>,
    next_scan: Instant,
}

impl Rig {
    pub fn new(core: Core, settings: Settings) -> Self {
        let (inlet, audio, midi) = Default::default();
        Self { core, settings, inlet, audio, midi, next_scan: Instant::now() }
    }

    pub fn choose(&mut self, kind: DeviceKind, name: Option<String>) {
        let choice = name.map_or(Choice::Off, Choice::Named);
        match kind {
            DeviceKind::Audio => (self.settings.audio, self.audio) = (choice, Socket::default()),
            DeviceKind::Midi => (self.settings.midi, self.midi) = (choice, Socket::default()),
        }
        self.next_scan = Instant::now();
    }

    /// Looks at the devices, if it is time to.
    pub fn tend(&mut self) {
        if Instant::now() < self.next_scan {
            return;
        }
        let before = self.audio.list.error.clone();
        self.tend_audio();
        self.tend_midi();
        if let Some(error) = &self.audio.list.error
            && before.as_ref() != Some(error)
        {
            eprintln!("warning: {error}");
        }
        let devices = Devices { audio: self.audio.list.clone(), midi: self.midi.list.clone() };
        self.core.show_devices(&devices);
        self.next_scan = Instant::now() + SCAN_INTERVAL;
    }

    fn tend_audio(&mut self) {
        if let Some(failure) = self.audio.device.as_ref().and_then(Output::failure) {
            eprintln!("warning: the audio device stopped: {failure}");
            self.audio.close();
        }
        let open = |name: &str| Output::open(name, &self.core, &self.inlet);
        let choice = &self.settings.audio;
        self.audio.tend(choice, audio::names(), &audio::automatic(), "No audio output", open);
    }

    fn tend_midi(&mut self) {
        let names = match midi::names() {
            Ok(names) => names,
            Err(cause) => {
                self.midi = Socket::default();
                return self.midi.list.error = Some(format!("No MIDI input: {cause}."));
            }
        };
        if self.midi.list.chosen.as_ref().is_some_and(|name| !names.contains(name)) {
            self.midi.close();
        }
        let keyboards =
            Vec::from_iter(names.iter().filter(|name| midi::is_keyboard(name)).cloned());
        let open = |name: &str| Input::open(name, &self.inlet);
        self.midi.tend(&self.settings.midi, names, &keyboards, "No MIDI input", open);
    }
}

/// One open device at most, and what the editor shows of it.
struct Socket<D> {
    device: Option<D>,
    list: DeviceList,
}

impl<D> Default for Socket<D> {
    fn default() -> Self {
        Self { device: None, list: DeviceList::default() }
    }
}

impl<D> Socket<D> {
    fn close(&mut self) {
        (self.device, self.list.chosen) = (None, None);
    }

    /// Opens the wanted device, or failing that the first of `fallbacks` that works.
    fn tend(
        &mut self,
        choice: &Choice,
        names: Vec<String>,
        fallbacks: &[String],
        nothing_open: &str,
        open: impl Fn(&str) -> Result<D, String>,
    ) {
        let names_before = std::mem::replace(&mut self.list.names, names);
        let wanted = match choice {
            Choice::Off => return,
            Choice::Any => None,
            Choice::Named(name) => Some(name),
        };
        let is_back = |name: &String| {
            self.list.names.contains(name)
                && !names_before.contains(name)
                && self.list.chosen.as_ref() != Some(name)
        };
        if self.device.is_some() && !wanted.is_some_and(is_back) {
            return;
        }
        self.close();
        let mut failures = Vec::new();
        for name in wanted.into_iter().chain(fallbacks.iter().filter(|&name| Some(name) != wanted))
        {
            match open(name) {
                Ok(device) => {
                    (self.device, self.list.chosen) = (Some(device), Some(name.clone()));
                    break;
                }
                Err(cause) => failures.push(format!("{name}: {}.", cause.trim_end_matches('.'))),
            }
        }
        self.list.error = match (&self.list.chosen, failures.first()) {
            (None, Some(_)) => Some(format!("{nothing_open}. {}", failures.join(" "))),
            (Some(name), Some(failure)) if wanted.is_some() => {
                Some(format!("{failure} Using {name}."))
            }
            _ => None,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tends a socket while these devices are plugged in, and says which is open.
    fn tend<'a>(
        socket: &'a mut Socket<String>,
        choice: &Choice,
        plugged: &[&str],
    ) -> Option<&'a str> {
        let names = Vec::from_iter(plugged.iter().map(|&name| name.to_owned()));
        let open = |name: &str| match name {
            "Busy" => Err("it is busy".to_owned()),
            _ if plugged.contains(&name) => Ok(name.to_owned()),
            _ => Err("it is not connected".to_owned()),
        };
        socket.tend(choice, names.clone(), &names, "Nothing", open);
        assert_eq!(socket.device, socket.list.chosen);
        socket.device.as_deref()
    }

    #[test]
    fn the_first_device_that_works_just_plays_and_is_kept() {
        let mut socket = Socket::default();
        assert_eq!(tend(&mut socket, &Choice::Any, &[]), None);
        assert_eq!(tend(&mut socket, &Choice::Any, &["Busy"]), None);
        assert_eq!(socket.list.error.as_deref(), Some("Nothing. Busy: it is busy."));
        assert_eq!(tend(&mut socket, &Choice::Any, &["Busy", "B"]), Some("B"));
        assert_eq!(tend(&mut socket, &Choice::Any, &["A", "B"]), Some("B"));
        assert_eq!(socket.list.error, None);
    }

    #[test]
    fn a_chosen_device_takes_over_when_it_is_plugged_in() {
        let (mut socket, choice) = (Socket::default(), Choice::Named("B".into()));
        assert_eq!(tend(&mut socket, &choice, &["A"]), Some("A"));
        assert_eq!(socket.list.error.as_deref(), Some("B: it is not connected. Using A."));
        assert_eq!(tend(&mut socket, &choice, &["A", "B"]), Some("B"));
        assert_eq!(socket.list.error, None);
    }

    #[test]
    fn off_lists_the_devices_and_opens_none() {
        let mut socket = Socket::default();
        assert_eq!(tend(&mut socket, &Choice::Off, &["A"]), None);
        assert_eq!(socket.list.names, ["A"]);
    }
}
