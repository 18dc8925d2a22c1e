//! Reads a VST3 block, with its events and its automation.

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{Event as HostEvent, *};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

use super::controller::travel;
use super::controllers::Controller;
use super::timeline::{Due, SORTED_EVENTS, Timeline};
use crate::engine::{Event, NoteExpression};
use crate::host::plugin::block::{Block, Input, Output, stereo};
use crate::host::plugin::clock::HostTransport;
use crate::host::plugin::{Link, ids};
use crate::patch::Param;

/// VST3 automation is a line from point to point. It is followed in steps of this many frames.
const RAMP_STEP: i32 = 32;

pub unsafe fn play(link: &Link, data: &ProcessData, timeline: &mut Timeline) {
    unsafe {
        let frames = data.numSamples.max(0);
        let channels = match data.outputs.as_mut().filter(|_| data.numOutputs > 0) {
            Some(output) => {
                output.silenceFlags = 0;
                let count = output.numChannels.max(0) as u32;
                stereo(output.__field0.channelBuffers32, count, frames as usize)
            }
            None => Default::default(),
        };
        let mut block = Block::begin(link, channels, |frame, output| {
            if let Output::Moved(param) = output {
                report_move(data, param, frame, link.parameters().travel(param));
            }
        });
        if frames > 0 {
            let song = data.processContext.as_ref().map(transport).unwrap_or_default();
            block.play(0, Input::Transport(song));
        }
        let lists = Lists {
            link,
            queues: ComRef::from_raw(data.inputParameterChanges),
            events: ComRef::from_raw(data.inputEvents),
            last_frame: (frames - 1).max(0),
        };
        lists.read(timeline, |frame, input| block.play(frame as usize, input));
        block.finish();
    }
}

unsafe fn report_move(data: &ProcessData, param: Param, frame: usize, travel: f32) {
    unsafe {
        if let Some(queues) = ComRef::from_raw(data.outputParameterChanges)
            && let Some(queue) =
                ComRef::from_raw(queues.addParameterData(&ids::number(param), &mut 0))
        {
            queue.addPoint(frame as i32, travel.into(), &mut 0);
        }
    }
}

struct Lists<'a> {
    link: &'a Link,
    queues: Option<ComRef<'a, IParameterChanges>>,
    events: Option<ComRef<'a, IEventList>>,
    last_frame: i32,
}

struct Point {
    number: ParamID,
    frame: i32,
    value: f64,
}

impl Lists<'_> {
    unsafe fn read(&self, timeline: &mut Timeline, mut play: impl FnMut(i32, Input)) {
        unsafe {
            let event_count = self.events.map_or(0, |events| events.getEventCount());
            let mut unread = 0..event_count;
            let mut add_event = |timeline: &mut Timeline| {
                if let Some((index, event)) = unread.find_map(|n| Some((n, self.event(n)?))) {
                    timeline.add(event.sampleOffset.clamp(0, self.last_frame), Due::Event(index));
                }
            };
            (0..event_count.min(SORTED_EVENTS)).for_each(|_| add_event(timeline));
            for queue in 0..self.queues.map_or(0, |queues| queues.getParameterCount()) {
                self.head_for(timeline, queue, 0, -1);
            }
            while let Some((frame, due)) = timeline.take_next() {
                match due {
                    Due::Event(index) => {
                        if let Some(event) = self.event(index) {
                            translate(&event, |event| play(frame, Input::Event(event)));
                        }
                        add_event(timeline);
                    }
                    Due::Point { queue, point, since } => {
                        let Some(goal) = self.point(queue, point) else { continue };
                        if let Some(input) = self.input(&goal, since, frame) {
                            play(frame, input);
                        }
                        let next = if frame < goal.frame { point } else { point + 1 };
                        self.head_for(timeline, queue, next, frame);
                    }
                }
            }
        }
    }

    /// Schedules a point, or for a continuous parameter the next step towards it.
    unsafe fn head_for(&self, timeline: &mut Timeline, queue: i32, point: i32, since: i32) {
        if let Some(Point { number, frame, .. }) = unsafe { self.point(queue, point) } {
            let param = self.link.numbers.param(number);
            let ramps = param.is_some_and(|param| param.spec().is_continuous());
            let next = if ramps { frame.min(since.saturating_add(RAMP_STEP)) } else { frame };
            timeline.add(next, Due::Point { queue, point, since });
        }
    }

    fn input(&self, goal: &Point, since: i32, now: i32) -> Option<Input<'static>> {
        let Some(param) = self.link.numbers.param(goal.number) else {
            return Controller::from_number(goal.number)?.event(goal.value).map(Input::Event);
        };
        let mut to = travel(param, goal.value);
        if now < goal.frame {
            let from = self.link.parameters().travel(param);
            to = from + (to - from) * (now - since) as f32 / (goal.frame - since) as f32;
        }
        Some(Input::Automation(param, to))
    }

    unsafe fn point(&self, queue: i32, index: i32) -> Option<Point> {
        unsafe {
            let queue = ComRef::from_raw(self.queues?.getParameterData(queue))?;
            let (mut frame, mut value) = (0, 0.0);
            let exists = index < queue.getPointCount()
                && queue.getPoint(index, &mut frame, &mut value) == kResultOk;
            let frame = frame.clamp(0, self.last_frame);
            exists.then(|| Point { number: queue.getParameterId(), frame, value })
        }
    }

    unsafe fn event(&self, index: i32) -> Option<HostEvent> {
        unsafe {
            let mut event = std::mem::zeroed();
            (self.events?.getEvent(index, &mut event) == kResultOk).then_some(event)
        }
    }
}

unsafe fn translate(event: &HostEvent, mut play: impl FnMut(Event)) -> Option<()> {
    use Event_::EventTypes_ as kinds;
    let body = &event.__field0;
    unsafe {
        match event.r#type as Event_::EventTypes {
            kinds::kNoteOnEvent => {
                let NoteOnEvent { channel, pitch, noteId, velocity, tuning, .. } = body.noteOn;
                // Some hosts pass on MIDI's other way of writing a note-off.
                if velocity == 0.0 {
                    play(Event::NoteOff(ids::notes(channel, pitch, -1)?));
                    return None;
                }
                play(Event::NoteOn { note: ids::note(channel, pitch, noteId)?, velocity });
                if tuning != 0.0 {
                    let notes = ids::notes(channel, pitch, noteId)?;
                    play(Event::Expression(notes, NoteExpression::Tuning(tuning / 100.0)));
                }
            }
            kinds::kNoteOffEvent => {
                let NoteOffEvent { channel, pitch, noteId, .. } = body.noteOff;
                play(Event::NoteOff(ids::notes(channel, pitch, noteId)?));
            }
            kinds::kPolyPressureEvent => {
                let PolyPressureEvent { channel, pitch, noteId, pressure } = body.polyPressure;
                let notes = ids::notes(channel, pitch, noteId)?;
                play(Event::Expression(notes, NoteExpression::Pressure(pressure)));
            }
            kinds::kNoteExpressionValueEvent => {
                let NoteExpressionValueEvent { typeId, noteId, value } = body.noteExpressionValue;
                let notes = ids::notes(-1, -1, noteId).filter(|notes| notes.id.is_some())?;
                play(Event::Expression(notes, expression(typeId, value as f32)?));
            }
            kinds::kDataEvent if body.data.r#type == DataEvent_::DataTypes_::kMidiSysEx as u32 => {
                let DataEvent { bytes, size, .. } = body.data;
                play(Event::SysEx(std::ptr::slice_from_raw_parts(bytes, size as usize).as_ref()?));
            }
            _ => {}
        }
    }
    Some(())
}

fn expression(kind: NoteExpressionTypeID, value: f32) -> Option<NoteExpression> {
    use NoteExpressionTypeIDs_ as kinds;
    Some(match kind as NoteExpressionTypeIDs {
        kinds::kVolumeTypeID => NoteExpression::Volume(4.0 * value),
        kinds::kPanTypeID => NoteExpression::Pan(2.0 * value - 1.0),
        kinds::kTuningTypeID => NoteExpression::Tuning(240.0 * (value - 0.5)),
        kinds::kVibratoTypeID => NoteExpression::Vibrato(value),
        kinds::kExpressionTypeID => NoteExpression::Expression(value),
        kinds::kBrightnessTypeID => NoteExpression::Brightness(value),
        _ => return None,
    })
}

fn transport(context: &ProcessContext) -> HostTransport {
    use ProcessContext_::StatesAndFlags_::{kPlaying, kProjectTimeMusicValid, kTempoValid};
    let has = |flag| context.state & flag as u32 != 0;
    HostTransport {
        is_playing: has(kPlaying),
        beats_per_minute: has(kTempoValid).then_some(context.tempo),
        beats: has(kProjectTimeMusicValid).then_some(context.projectTimeMusic),
        seconds: Some(context.projectTimeSamples as f64 / context.sampleRate),
    }
}
