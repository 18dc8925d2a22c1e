//! Reads a CLAP block and its events.

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status,
};

use super::{Instance, host, params};
use crate::engine::{Event, NoteExpression};
use crate::host::plugin::block::{Block, Input, stereo};
use crate::host::plugin::clock::HostTransport;
use crate::host::plugin::ids::{self, Numbers};

pub unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    unsafe {
        let instance = Instance::of(plugin);
        let Some(block) = block.as_ref() else { return CLAP_PROCESS_ERROR };
        let channels = match block.audio_outputs.as_mut().filter(|_| block.audio_outputs_count > 0)
        {
            Some(output) => {
                output.constant_mask = 0;
                stereo(output.data32, output.channel_count, block.frames_count as usize)
            }
            None => Default::default(),
        };
        let song = block.transport.as_ref().map(transport).unwrap_or_default();
        play(instance, channels, Some(song), block.in_events, block.out_events);
        if let Some(host) = instance.host.get() {
            host.report_changes(&instance.link);
        }
    }
    // Never to sleep: the editor's keyboard could not wake the plugin.
    CLAP_PROCESS_CONTINUE
}

pub unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    events: *const clap_input_events,
    out: *const clap_output_events,
) {
    unsafe { play(Instance::of(plugin), Default::default(), None, events, out) }
}

unsafe fn play(
    Instance { link, host, .. }: &Instance,
    [left, right]: [&mut [f32]; 2],
    song: Option<HostTransport>,
    events: *const clap_input_events,
    out: *const clap_output_events,
) {
    unsafe {
        let out = out.as_ref();
        if let (Some(host), Some(out)) = (host.get(), out) {
            host.send_gestures(out);
        }
        let mut block = Block::begin(link, [left, right], |frame, output| {
            if let Some(out) = out {
                host::send(out, link, frame, output);
            }
        });
        if let Some(song) = song {
            block.play(0, Input::Transport(song));
        }
        if let Some(&clap_input_events { size: Some(count), get: Some(get), .. }) = events.as_ref()
        {
            for event in (0..count(events)).map(|index| get(events, index)) {
                if let Some(input) = translate(event, &link.numbers) {
                    block.play((*event).time as usize, input);
                }
            }
        }
        block.finish();
    }
}

/// `None` for an event that means nothing to Segue.
unsafe fn translate<'a>(event: *const clap_event_header, numbers: &Numbers) -> Option<Input<'a>> {
    unsafe {
        let header = event.as_ref().filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
        Some(match header.type_ {
            CLAP_EVENT_PARAM_VALUE => {
                let clap_event_param_value { param_id, value, .. } = *event.cast();
                let param = numbers.param(param_id)?;
                Input::Automation(param, params::travel(param, value))
            }
            CLAP_EVENT_PARAM_MOD => {
                let clap_event_param_mod { param_id, channel, key, note_id, amount, .. } =
                    *event.cast();
                let param = numbers.param(param_id)?;
                let offset = (amount / params::highest_value(param)) as f32;
                Input::Modulation(param, ids::notes(channel, key, note_id)?, offset)
            }
            CLAP_EVENT_TRANSPORT => Input::Transport(transport(&*event.cast())),
            kind => Input::Event(playing(kind, event)?),
        })
    }
}

unsafe fn playing<'a>(kind: u16, event: *const clap_event_header) -> Option<Event<'a>> {
    unsafe {
        Some(match kind {
            CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => {
                let clap_event_note { channel, key, note_id, velocity, .. } = *event.cast();
                match kind {
                    CLAP_EVENT_NOTE_ON => Event::NoteOn {
                        note: ids::note(channel, key, note_id)?,
                        velocity: velocity as f32,
                    },
                    CLAP_EVENT_NOTE_OFF => Event::NoteOff(ids::notes(channel, key, note_id)?),
                    _ => Event::Choke(ids::notes(channel, key, note_id)?),
                }
            }
            CLAP_EVENT_NOTE_EXPRESSION => {
                let clap_event_note_expression {
                    expression_id, channel, key, note_id, value, ..
                } = *event.cast();
                let notes = ids::notes(channel, key, note_id)?;
                Event::Expression(notes, expression(expression_id, value as f32)?)
            }
            CLAP_EVENT_MIDI => match (*event.cast::<clap_event_midi>()).data {
                [status @ 0x80..=0xEF, first, second] => {
                    Event::Midi([status, first & 0x7F, second & 0x7F])
                }
                [0xFF, ..] => Event::Panic,
                _ => return None,
            },
            CLAP_EVENT_MIDI_SYSEX => {
                let clap_event_midi_sysex { buffer, size, .. } = *event.cast();
                Event::SysEx(std::ptr::slice_from_raw_parts(buffer, size as usize).as_ref()?)
            }
            _ => return None,
        })
    }
}

fn expression(kind: clap_note_expression, value: f32) -> Option<NoteExpression> {
    Some(match kind {
        CLAP_NOTE_EXPRESSION_VOLUME => NoteExpression::Volume(value),
        CLAP_NOTE_EXPRESSION_PAN => NoteExpression::Pan(2.0 * value - 1.0),
        CLAP_NOTE_EXPRESSION_TUNING => NoteExpression::Tuning(value),
        CLAP_NOTE_EXPRESSION_VIBRATO => NoteExpression::Vibrato(value),
        CLAP_NOTE_EXPRESSION_EXPRESSION => NoteExpression::Expression(value),
        CLAP_NOTE_EXPRESSION_BRIGHTNESS => NoteExpression::Brightness(value),
        CLAP_NOTE_EXPRESSION_PRESSURE => NoteExpression::Pressure(value),
        _ => return None,
    })
}

fn transport(event: &clap_event_transport) -> HostTransport {
    let has = |flag| event.flags & flag != 0;
    let beats = event.song_pos_beats as f64 / CLAP_BEATTIME_FACTOR as f64;
    let seconds = event.song_pos_seconds as f64 / CLAP_SECTIME_FACTOR as f64;
    HostTransport {
        is_playing: has(CLAP_TRANSPORT_IS_PLAYING),
        beats_per_minute: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(event.tempo),
        beats: has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then_some(beats),
        seconds: has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE).then_some(seconds),
    }
}
