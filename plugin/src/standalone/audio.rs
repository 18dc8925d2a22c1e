//! Audio out, through cpal.

use std::sync::mpsc::{self, Receiver};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, I24, SampleFormat, SizedSample, StreamConfig,
    SupportedBufferSize,
};
use rtrb::Consumer;

use super::message::Message;
use super::midi::Inlet;
use segue::host::{Core, Player};

const DEFAULT: &str = "System default";
/// Always on the list under Linux: looking for its server would disturb the graph of one that runs.
const JACK: &str = "JACK";
/// About 5 ms: quick under the fingers, and safe on an ordinary desktop.
const BLOCK: usize = 256;

/// The names of the outputs, best first.
pub fn names() -> Vec<String> {
    let mut names = automatic();
    names.extend(system_devices().into_iter().map(|(name, _)| name));
    names
}

/// The outputs that are tried without being asked for.
pub fn automatic() -> Vec<String> {
    let jack = cfg!(target_os = "linux").then_some(JACK);
    [DEFAULT].into_iter().chain(jack).map(str::to_owned).collect()
}

fn system_devices() -> Vec<(String, Device)> {
    let mut named: Vec<(String, Device)> = Vec::new();
    for device in cpal::default_host().output_devices().into_iter().flatten() {
        let Ok(description) = device.description() else { continue };
        let name = match description.driver() {
            // ALSA's null device takes samples as fast as they come, and plays none.
            Some("null" | "default") => continue,
            Some(driver) if cfg!(target_os = "linux") => {
                format!("{} ({driver})", description.name())
            }
            _ => description.name().to_owned(),
        };
        let numbered = (2..).map(|number| format!("{name} {number}"));
        let mut candidates = std::iter::once(name.clone()).chain(numbered);
        let unique = candidates.find(|name| named.iter().all(|(taken, _)| taken != name));
        named.extend(unique.map(|name| (name, device)));
    }
    named
}

fn find(name: &str) -> Result<Device, &'static str> {
    match name {
        DEFAULT => cpal::default_host().default_output_device().ok_or("there is none"),
        #[cfg(target_os = "linux")]
        JACK => {
            type Client = <cpal::platform::JackHost as HostTrait>::Device;
            let (connects_ports, starts_server) = (true, false);
            Client::default_output_device("Segue", connects_ports, starts_server)
                .map(Device::from)
                .map_err(|_| "no JACK server is running")
        }
        _ => system_devices()
            .into_iter()
            .find_map(|(found, device)| (found == name).then_some(device))
            .ok_or("it is not connected"),
    }
}

/// A device that plays until this is dropped.
pub struct Output {
    _stream: cpal::Stream,
    failures: Receiver<cpal::Error>,
}

impl Output {
    pub fn open(name: &str, core: &Core, inlet: &Inlet) -> Result<Self, String> {
        let device = find(name)?;
        let supported = device.default_output_config().map_err(|error| error.to_string())?;
        let mut config: StreamConfig = supported.into();
        if !Player::SAMPLE_RATES.contains(&(config.sample_rate as f32)) || config.channels == 0 {
            return Err(format!(
                "it has {} channels at {} Hz",
                config.channels, config.sample_rate
            ));
        }
        let start = match supported.sample_format() {
            SampleFormat::F32 => Self::start::<f32>,
            SampleFormat::F64 => Self::start::<f64>,
            SampleFormat::I16 => Self::start::<i16>,
            SampleFormat::I24 => Self::start::<I24>,
            SampleFormat::I32 => Self::start::<i32>,
            SampleFormat::U16 => Self::start::<u16>,
            other => return Err(format!("Segue does not play {other} samples")),
        };
        let start = |config: StreamConfig| {
            let player = core.player(config.sample_rate as f32);
            start(&device, config, Feed { player, midi: inlet.connect() })
        };
        let default = config;
        if let SupportedBufferSize::Range { min, max } = *supported.buffer_size() {
            config.buffer_size = BufferSize::Fixed((BLOCK as u32).min(max).max(min));
        }
        start(config).or_else(|_| start(default)).map_err(|error| error.to_string())
    }

    fn start<T: SizedSample + FromSample<f32>>(
        device: &Device,
        config: StreamConfig,
        mut feed: Feed,
    ) -> Result<Self, cpal::Error> {
        let (report, failures) = mpsc::sync_channel(1);
        let on_error = move |error: cpal::Error| {
            use ErrorKind::{DeviceChanged, RealtimeDenied, Xrun};
            if !matches!(error.kind(), DeviceChanged | RealtimeDenied | Xrun) {
                let _ = report.try_send(error);
            }
        };
        let channels = config.channels.into();
        let fill = move |frames: &mut [T], _: &_| feed.fill(frames, channels);
        let stream = device.build_output_stream(config, fill, on_error, None)?;
        stream.play()?;
        Ok(Self { _stream: stream, failures })
    }

    /// Why the device has stopped, if it has.
    pub fn failure(&self) -> Option<String> {
        self.failures.try_recv().ok().map(|error| error.to_string())
    }
}

/// What the device's thread owns.
struct Feed {
    player: Player,
    midi: Consumer<Message>,
}

impl Feed {
    /// Plays on the first two channels, or their mean on a mono device.
    fn fill<T: SizedSample + FromSample<f32>>(&mut self, interleaved: &mut [T], channels: usize) {
        let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
        let sample = |value: f32| T::from_sample(value.clamp(-1.0, 1.0 - f32::EPSILON));
        for block in interleaved.chunks_mut(BLOCK * channels) {
            self.player.catch_up();
            while let Ok(message) = self.midi.pop() {
                if let Some(event) = message.event() {
                    self.player.handle(event);
                }
            }
            let frames = block.len() / channels;
            self.player.render(&mut left[..frames], &mut right[..frames]);
            while self.player.take_ended_note().is_some() {}
            for (frame, (&left, &right)) in block.chunks_mut(channels).zip(left.iter().zip(&right))
            {
                match frame {
                    [first, second, others @ ..] => {
                        (*first, *second) = (sample(left), sample(right));
                        others.fill(T::EQUILIBRIUM);
                    }
                    mono => mono.fill(sample(0.5 * (left + right))),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use segue::patch::Main;

    /// A note from a MIDI port, hard left, on a device with this many channels.
    fn play<T: SizedSample + FromSample<f32>>(channels: usize) -> Vec<T> {
        let (core, inlet) = (Core::default(), Inlet::default());
        core.automate(Main::Pan.param(), -100.0);
        let mut feed = Feed { player: core.player(48_000.0), midi: inlet.connect() };
        inlet.send(&[0xF8]);
        inlet.send(&[0x90, 69, 127]);
        let mut interleaved = vec![T::from_sample(0.9); 1000 * channels];
        feed.fill(&mut interleaved, channels);
        interleaved
    }

    #[test]
    fn a_midi_note_reaches_a_device_of_any_width_and_format() {
        let (mono, stereo, surround) = (play::<f32>(1), play::<f32>(2), play::<i16>(6));
        assert!(stereo.iter().any(|&sample| sample > 0.1));
        for ((mono, stereo), surround) in mono.iter().zip(stereo.chunks(2)).zip(surround.chunks(6))
        {
            assert!(stereo[1].abs() < 1e-6 && (mono - stereo[0] / 2.0).abs() < 1e-6);
            assert!((f32::from(surround[0]) - 32_768.0 * stereo[0]).abs() <= 1.0);
            assert_eq!(surround[1..], [0; 5]);
        }
    }
}
