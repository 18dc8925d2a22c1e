//! The framework's events as the engine's.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};

use crate::engine::{Event, Note, NoteExpression, Notes};
use crate::host::Message;
use crate::patch::Param;

/// `None` for an event that means nothing to Segue, or holds no number. Values are limited to the
/// ranges that the specifications give.
pub fn translate(event: &NoteEvent<Message>, api: PluginApi) -> Option<Event<'_>> {
    use NoteExpression::{Brightness, Expression, Pan, Pressure, Tuning, Vibrato, Volume};
    let is_vst3 = api == PluginApi::Vst3;
    let (voice_id, channel, key, expression) = match *event {
        NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
            (voice_id, channel, key, Volume(within(gain, 0.0, 4.0)?))
        }
        NoteEvent::PolyPan { voice_id, channel, key, pan, .. } => {
            (voice_id, channel, key, Pan(within(pan, -1.0, 1.0)?))
        }
        NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
            (voice_id, channel, key, Tuning(within(tuning, -120.0, 120.0)?))
        }
        NoteEvent::PolyVibrato { voice_id, channel, key, vibrato, .. } => {
            (voice_id, channel, key, Vibrato(fraction(vibrato)?))
        }
        NoteEvent::PolyPressure { voice_id, channel, key, pressure, .. } => {
            (voice_id, channel, key, Pressure(fraction(pressure)?))
        }
        // The framework's VST3 wrapper has these two the wrong way round.
        NoteEvent::PolyExpression { voice_id, channel, key, expression, .. } => {
            let kind = if is_vst3 { Brightness } else { Expression };
            (voice_id, channel, key, kind(fraction(expression)?))
        }
        NoteEvent::PolyBrightness { voice_id, channel, key, brightness, .. } => {
            let kind = if is_vst3 { Expression } else { Brightness };
            (voice_id, channel, key, kind(fraction(brightness)?))
        }
        _ => return translate_other(event, is_vst3),
    };
    Some(Event::Expression(notes(voice_id, channel, key), expression))
}

fn translate_other(event: &NoteEvent<Message>, is_vst3: bool) -> Option<Event<'_>> {
    Some(match *event {
        // Some VST3 hosts pass on MIDI's other way of writing a note-off.
        NoteEvent::NoteOn { channel, key, velocity: 0.0, .. } if is_vst3 => {
            Event::NoteOff(notes(VoiceID::Wildcard, channel, key))
        }
        NoteEvent::NoteOn { voice_id, channel, key, velocity, .. } => Event::NoteOn {
            note: Note {
                channel: channel.number().unwrap_or(0),
                key: key.number().filter(|&key| key < 128)?,
                id: voice_id.id(),
            },
            velocity: fraction(velocity)?,
        },
        NoteEvent::NoteOff { voice_id, channel, key, .. } => {
            Event::NoteOff(notes(voice_id, channel, key))
        }
        NoteEvent::Choke { voice_id, channel, key, .. } => {
            Event::Choke(notes(voice_id, channel, key))
        }
        NoteEvent::PolyModulation { voice_id, poly_modulation_id, normalized_offset, .. } => {
            Event::Modulation {
                notes: Notes { id: Some(voice_id), ..Notes::default() },
                param: Param::all().nth(poly_modulation_id as usize)?,
                travel: within(normalized_offset, -1.0, 1.0)?,
            }
        }
        NoteEvent::MidiCC { channel, cc, value, .. } => {
            Event::Midi([0xB0 | channel, cc & 0x7F, steps(value, 127)? as u8])
        }
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            Event::Midi([0xD0 | channel, steps(pressure, 127)? as u8, 0])
        }
        NoteEvent::MidiPitchBend { channel, value, .. } => {
            let bend = steps(value, 16_383)?;
            Event::Midi([0xE0 | channel, (bend & 0x7F) as u8, (bend >> 7) as u8])
        }
        NoteEvent::MidiSysEx { ref message, .. } => message.event()?,
        _ => return None,
    })
}

fn notes(voice_id: VoiceID, channel: Channel, key: Key) -> Notes {
    Notes { channel: channel.number(), key: key.number(), id: voice_id.id() }
}

fn within(value: f32, min: f32, max: f32) -> Option<f32> {
    (!value.is_nan()).then(|| value.clamp(min, max))
}

fn fraction(value: f32) -> Option<f32> {
    within(value, 0.0, 1.0)
}

fn steps(value: f32, highest: u16) -> Option<u16> {
    Some((fraction(value)? * f32::from(highest)).round() as u16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_controller_value_and_bend_comes_back_as_the_bytes_that_were_sent() {
        let pairs = (0..128).flat_map(|first| (0..128).map(move |second| (first, second)));
        for bytes in pairs.flat_map(|(a, b)| [[0xB3, a, b], [0xE9, a, b], [0xD0, a, 0]]) {
            let event = NoteEvent::from_midi(0, &bytes).unwrap();
            assert_eq!(translate(&event, PluginApi::Clap), Some(Event::Midi(bytes)));
        }
    }

    #[test]
    fn a_vst3_bend_of_one_half_is_no_bend() {
        let event = NoteEvent::MidiPitchBend { timing: 0, channel: 0, value: 0.5 };
        assert_eq!(translate(&event, PluginApi::Vst3), Some(Event::Midi([0xE0, 0, 64])));
    }
}
