//! A small VST3 host, for what the Python host cannot send: note IDs, expressions and ramps.
#![allow(unsafe_code, non_snake_case, reason = "VST3 is a C++ interface")]
#![allow(clippy::unnecessary_cast, reason = "the constants' types differ between systems")]

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr::null_mut;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper, Interface};

use crate::support::{RATE, Sound, assert_no_allocation};

/// A parameter's number, and its points in one block.
pub type Lane<'a> = (ParamID, &'a [(i32, f64)]);

pub struct Vst3Host {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
}

impl Vst3Host {
    /// A new instance, linked into the tests, and ready to play.
    pub fn new() -> Self {
        unsafe {
            let factory = segue::host::GetPluginFactory().cast::<IPluginFactory>();
            let (factory, mut object) = (ComPtr::from_raw(factory).unwrap(), null_mut());
            let (class, interface) = (&mut std::mem::zeroed(), IComponent::IID);
            assert_eq!(factory.getClassInfo(0, class), kResultOk);
            factory.createInstance(class.cid.as_ptr(), interface.as_ptr().cast(), &mut object);
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            let processor: ComPtr<IAudioProcessor> = component.cast().unwrap();
            let mut setup = ProcessSetup {
                processMode: ProcessModes_::kRealtime as i32,
                symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
                maxSamplesPerBlock: RATE as i32,
                sampleRate: RATE as f64,
            };
            let results = [
                component.initialize(null_mut()),
                processor.setBusArrangements(null_mut(), 0, &mut { SpeakerArr::kStereo }, 1),
                processor.setupProcessing(&mut setup),
                component.setActive(1),
                processor.setProcessing(1),
            ];
            assert_eq!(results, [kResultOk; 5]);
            Self { controller: component.cast().unwrap(), component, processor }
        }
    }

    /// Plays one block, and fails if the plugin allocates.
    pub fn process(&self, frames: usize, lanes: &[Lane], events: &[Event]) -> Sound {
        let queue = |&(number, points): &Lane| ComWrapper::new(Queue(number, points.to_vec()));
        let queues = ComWrapper::new(Queues(lanes.iter().map(queue).collect()));
        let events = ComWrapper::new(Events(events.to_vec()));
        let mut sound = [vec![f32::NAN; frames], vec![f32::NAN; frames]];
        let mut channels = sound.each_mut().map(|channel| channel.as_mut_ptr());
        let mut output = AudioBusBuffers {
            numChannels: 2,
            silenceFlags: 3,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
        };
        let mut data = ProcessData {
            numSamples: frames as i32,
            numOutputs: (frames > 0).into(),
            outputs: if frames > 0 { &raw mut output } else { null_mut() },
            inputParameterChanges: pointer(&queues),
            inputEvents: pointer(&events),
            ..unsafe { std::mem::zeroed() }
        };
        assert_no_allocation(|| {
            assert_eq!(unsafe { self.processor.process(&mut data) }, kResultOk)
        });
        assert!(frames == 0 || output.silenceFlags == 0);
        sound
    }

    pub fn save(&self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        assert_eq!(unsafe { self.component.getState(pointer(&stream)) }, kResultOk);
        stream.bytes.take()
    }

    /// Whether the plugin took it.
    pub fn load(&self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream { bytes: state.to_vec().into(), position: 0.into() });
        unsafe { self.component.setState(pointer(&stream)) == kResultOk }
    }

    /// By its name in the host.
    pub fn param(&self, name: &str) -> ParameterInfo {
        let info = |index| unsafe {
            let mut info = std::mem::zeroed();
            (self.controller.getParameterInfo(index, &mut info) == kResultOk).then_some(info)
        };
        (0..).map_while(info).find(|info| text(&info.title) == name).expect(name)
    }

    /// The parameter that stands for a MIDI controller.
    pub fn controller_param(&self, channel: i16, controller: i16) -> ParamID {
        let (mapping, mut number) = (self.controller.cast::<IMidiMapping>().unwrap(), 0);
        unsafe { mapping.getMidiControllerAssignment(0, channel, controller, &mut number) };
        number
    }

    pub fn value(&self, number: ParamID) -> f64 {
        unsafe { self.controller.getParamNormalized(number) }
    }

    pub fn text(&self, number: ParamID, value: f64) -> String {
        let mut shown = [0; 128];
        unsafe { self.controller.getParamStringByValue(number, value, &mut shown) };
        text(&shown)
    }

    /// Each note expression, with the value that the plugin says it rests at.
    pub fn expressions(&self) -> Vec<(u32, f64)> {
        let expressions: ComPtr<INoteExpressionController> = self.controller.cast().unwrap();
        let resting = |index| unsafe {
            let mut info = std::mem::zeroed();
            let exists = expressions.getNoteExpressionInfo(0, 0, index, &mut info) == kResultOk;
            exists.then_some((info.typeId, info.valueDesc.defaultValue))
        };
        (0..).map_while(resting).collect()
    }

    pub fn tail_frames(&self) -> u32 {
        unsafe { self.processor.getTailSamples() }
    }
}

impl Drop for Vst3Host {
    fn drop(&mut self) {
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}

fn text(characters: &String128) -> String {
    let characters = Vec::from_iter(characters.iter().map(|&c| c as u16).take_while(|&c| c != 0));
    String::from_utf16(&characters).unwrap()
}

fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

fn event(frame: i32, kind: Event_::EventTypes, body: Event__type0) -> Event {
    let r#type = kind as u16;
    Event { busIndex: 0, sampleOffset: frame, ppqPosition: 0.0, flags: 0, r#type, __field0: body }
}

pub fn note_on(frame: i32, pitch: i16, noteId: i32, cents: f32) -> Event {
    let noteOn = NoteOnEvent { channel: 0, pitch, tuning: cents, velocity: 1.0, length: 0, noteId };
    event(frame, Event_::EventTypes_::kNoteOnEvent, Event__type0 { noteOn })
}

pub fn note_off(frame: i32, pitch: i16, noteId: i32) -> Event {
    let noteOff = NoteOffEvent { channel: 0, pitch, velocity: 0.0, noteId, tuning: 0.0 };
    event(frame, Event_::EventTypes_::kNoteOffEvent, Event__type0 { noteOff })
}

pub fn expression(frame: i32, noteId: i32, typeId: u32, value: f64) -> Event {
    let body =
        Event__type0 { noteExpressionValue: NoteExpressionValueEvent { typeId, noteId, value } };
    event(frame, Event_::EventTypes_::kNoteExpressionValueEvent, body)
}

struct Events(Vec<Event>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.len() as i32
    }
    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        unsafe { event.write(self.0[index as usize]) };
        kResultOk
    }
    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

struct Queues(Vec<ComWrapper<Queue>>);

impl Class for Queues {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Queues {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }
    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        pointer(&self.0[index as usize])
    }
    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}

struct Queue(ParamID, Vec<(i32, f64)>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }
    unsafe fn getPointCount(&self) -> i32 {
        self.1.len() as i32
    }
    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut f64) -> tresult {
        unsafe { (*frame, *value) = self.1[index as usize] };
        kResultOk
    }
    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

/// Is read from start to end, or only written.
#[derive(Default)]
struct Stream {
    bytes: RefCell<Vec<u8>>,
    position: Cell<usize>,
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, to: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let rest = &self.bytes.borrow()[self.position.get()..];
        let length = rest.len().min(wanted as usize);
        self.position.update(|position| position + length);
        unsafe {
            to.cast::<u8>().copy_from(rest.as_ptr(), length);
            *count = length as i32;
        }
        kResultOk
    }
    unsafe fn write(&self, from: *mut c_void, length: i32, count: *mut i32) -> tresult {
        unsafe {
            self.bytes
                .borrow_mut()
                .extend(std::slice::from_raw_parts(from.cast::<u8>(), length as usize));
            *count = length;
        }
        kResultOk
    }
    unsafe fn seek(&self, offset: i64, from: i32, position: *mut i64) -> tresult {
        let origins = [0, self.position.get(), self.bytes.borrow().len()];
        self.position.set((origins[from as usize] as i64 + offset) as usize);
        if position.is_null() { kResultOk } else { unsafe { self.tell(position) } }
    }
    unsafe fn tell(&self, position: *mut i64) -> tresult {
        unsafe { *position = self.position.get() as i64 };
        kResultOk
    }
}
