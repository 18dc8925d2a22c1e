//! System-exclusive messages: the MIDI Tuning Standard, master controls and resets.
//!
//! Every device ID is answered. There is one tuning, so a message for any tuning bank or program
//! changes it. Checksums are not checked, because senders disagree on what they cover.

use super::Player;
use super::channel::{centred, fraction, join};
use super::channels::{ChannelSet, Channels};
use super::pitches::Pitches;
use crate::engine::{Expression, VoiceControl};

const NON_REAL_TIME: u8 = 0x7E;
const REAL_TIME: u8 = 0x7F;
const DEVICE_CONTROL: u8 = 4;
const TUNING: u8 = 8;
const GENERAL_MIDI: u8 = 9;
const NAME_LENGTH: usize = 16;

/// The controls of the whole device.
#[derive(Clone, Copy)]
pub(super) struct Master {
    volume: f32,
    fine_tuning: f32,
    coarse_tuning: f32,
}

impl Default for Master {
    fn default() -> Self {
        Self { volume: 1.0, fine_tuning: 0.0, coarse_tuning: 0.0 }
    }
}

impl Master {
    pub fn expression(self) -> Expression {
        let semitones = self.fine_tuning + self.coarse_tuning;
        Expression { semitones, gain: self.volume.powi(2), ..Expression::default() }
    }
}

impl Player {
    pub(super) fn system_exclusive(&mut self, message: &[u8], voices: &mut impl VoiceControl) {
        let [0xF0, body @ .., 0xF7] = message else { return };
        if body.iter().any(|&byte| byte > 127) {
            return;
        }
        match *body {
            [REAL_TIME, _, DEVICE_CONTROL, control, low, high] => match control {
                1 => self.master.volume = fraction(join(high, low)),
                3 => self.master.fine_tuning = centred(join(high, low)),
                4 => self.master.coarse_tuning = f32::from(high) - 64.0,
                _ => return,
            },
            [urgency @ (REAL_TIME | NON_REAL_TIME), _, TUNING, form, ref data @ ..] => {
                let read = read_tuning(&mut self.pitches, &self.channels, form, data);
                // Only the real-time forms move the notes that already sound.
                if read.is_none() || urgency != REAL_TIME {
                    return;
                }
                self.follow_pitches(voices);
            }
            // General MIDI 1 or 2 on, and Roland's and Yamaha's words for the same.
            [NON_REAL_TIME, _, GENERAL_MIDI, 1 | 3]
            | [0x41, _, 0x42, 0x12, 0x40, 0, 0x7F, 0, _]
            | [0x43, _, 0x4C, 0, 0, 0x7E, 0] => {
                self.choke(voices, |_| true);
                self.channels = Channels::default();
                self.channels.switch_mpe(self.settings.mpe);
                self.master = Master::default();
                self.pitches.reset();
            }
            _ => return,
        }
        self.express(voices, |_| true);
    }
}

/// Returns `None`, and changes nothing, if the message is unknown or cut short.
fn read_tuning(pitches: &mut Pitches, channels: &Channels, form: u8, data: &[u8]) -> Option<()> {
    match form {
        // All keys, after a program (in form 4 a bank too) and a name.
        1 | 4 => {
            let table = data.get(1 + usize::from(form == 4) + NAME_LENGTH..)?.get(..3 * 128)?;
            for (key, &frequency) in (0..128).zip(table.as_chunks().0) {
                tune_key(pitches, key, frequency);
            }
        }
        // Some keys, after a program (in form 7 a bank too) and their count.
        2 | 7 => {
            let (&count, changes) = data.get(1 + usize::from(form == 7)..)?.split_first()?;
            for &[key, ref frequency @ ..] in
                changes.get(..4 * usize::from(count))?.as_chunks::<4>().0
            {
                tune_key(pitches, key, *frequency);
            }
        }
        // One octave, after a bank, a program and a name.
        5 | 6 => {
            let offsets = read_octave(data.get(2 + NAME_LENGTH..)?, form == 6)?;
            pitches.set_octave(ChannelSet::ALL, offsets);
        }
        // One octave, after a bit for each channel.
        8 | 9 => {
            let (&[top, high, low], offsets) = data.split_first_chunk()?;
            let named = ChannelSet(u16::from(top & 3) << 14 | join(high, low));
            let reached = ChannelSet::matching(|channel| {
                named.contains(channel) || named.contains(channels.home(channel))
            });
            pitches.set_octave(reached, read_octave(offsets, form == 9)?);
        }
        _ => return None,
    }
    Some(())
}

fn tune_key(pitches: &mut Pitches, key: u8, frequency: [u8; 3]) {
    const NO_CHANGE: [u8; 3] = [127; 3];
    if frequency != NO_CHANGE {
        let [semitone, high, low] = frequency;
        pitches.set_key(key, f64::from(semitone) + f64::from(join(high, low)) / 16384.0);
    }
}

/// Semitones for each pitch class: a byte of cents, or two bytes that span a semitone each way.
fn read_octave(data: &[u8], two_bytes: bool) -> Option<[f32; 12]> {
    Some(if two_bytes {
        let pairs: &[[u8; 2]; 12] = data.as_chunks().0.first_chunk()?;
        pairs.map(|[high, low]| centred(join(high, low)))
    } else {
        data.first_chunk()?.map(|cents| (f32::from(cents) - 64.0) / 100.0)
    })
}
