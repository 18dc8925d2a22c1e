//! One VST3 instance, and its side as a processor.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Class;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

use super::controller::Handler;
use super::timeline::Timeline;
use super::{forward, process};
use crate::host::plugin::{Link, Segue, wrap};

pub struct Component {
    pub(super) inner: Wrapper<Segue>,
    pub(super) link: Arc<Link>,
    pub(super) handler: Arc<Handler>,
    pub(super) is_processing: AtomicBool,
    /// The audio thread's alone.
    timeline: Mutex<Timeline>,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        INoteExpressionController,
        IUnitInfo,
    );
}

impl Component {
    pub fn new() -> Self {
        let (link, handler) = (Arc::<Link>::default(), Arc::<Handler>::default());
        let host = Arc::clone(&handler);
        link.tell_host.get_or_init(|| Box::new(move |request| host.tell(request)));
        Self {
            inner: wrap(&link, Wrapper::new),
            link,
            handler,
            is_processing: false.into(),
            timeline: Mutex::default(),
        }
    }
}

impl IPluginBaseTrait for Component {
    forward! { IPluginBaseTrait:
        fn initialize(context: *mut FUnknown) -> tresult;
    }

    unsafe fn terminate(&self) -> tresult {
        self.handler.set(None);
        unsafe { self.inner.terminate() }
    }
}

impl IComponentTrait for Component {
    forward! { IComponentTrait:
        fn getControllerClassId(class: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, way: BusDirection) -> i32;
        fn getBusInfo(media: MediaType, way: BusDirection, bus: i32, info: *mut BusInfo) -> tresult;
        fn getRoutingInfo(from: *mut RoutingInfo, to: *mut RoutingInfo) -> tresult;
        fn activateBus(media: MediaType, way: BusDirection, bus: i32, on: TBool) -> tresult;
        fn getState(stream: *mut IBStream) -> tresult;
    }

    unsafe fn setActive(&self, on: TBool) -> tresult {
        if on == 0 {
            self.is_processing.store(false, Relaxed);
        }
        unsafe { self.inner.setActive(on) }
    }

    /// The framework would report a refused state as loaded.
    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        let result = unsafe { IComponentTrait::setState(&self.inner, stream) };
        if self.link.refused_state.load(Relaxed) { kResultFalse } else { result }
    }
}

impl IAudioProcessorTrait for Component {
    forward! { IAudioProcessorTrait:
        fn getBusArrangement(way: BusDirection, bus: i32, out: *mut SpeakerArrangement) -> tresult;
        fn canProcessSampleSize(size: i32) -> tresult;
        fn getLatencySamples() -> u32;
    }

    /// The framework would refuse the null that a host gives for no inputs.
    unsafe fn setBusArrangements(
        &self,
        _inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        let is_stereo =
            output_count == 1 && unsafe { outputs.as_ref() } == Some(&SpeakerArr::kStereo);
        if input_count == 0 && is_stereo { kResultOk } else { kResultFalse }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        unsafe {
            match setup.as_ref().map(|setup| self.canProcessSampleSize(setup.symbolicSampleSize)) {
                Some(size) if size == kResultOk => self.inner.setupProcessing(setup),
                _ => kResultFalse,
            }
        }
    }

    unsafe fn setProcessing(&self, on: TBool) -> tresult {
        self.is_processing.store(on != 0, Relaxed);
        unsafe { self.inner.setProcessing(on) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        let (Some(data), Ok(mut timeline)) = (unsafe { data.as_ref() }, self.timeline.try_lock())
        else {
            return kInvalidArgument;
        };
        unsafe { process::play(&self.link, data, &mut timeline) };
        kResultOk
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.link.tail_frames.load(Relaxed)
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> u32;
    }
}
