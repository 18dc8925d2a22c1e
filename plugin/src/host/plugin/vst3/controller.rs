//! A VST3 instance's side as an edit controller: parameters, expressions, and edits for the host.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{ComPtr, ComRef};

use super::controllers::Controller;
use super::{Component, forward};
use crate::host::Request;
use crate::host::plugin::ids;
use crate::patch::{Kind, Param};

/// VST3 gives each of a parameter's steps an equal share of the range from 0 to 1.
pub fn travel(param: Param, normalized: f64) -> f32 {
    let (min, max) = param.spec().range();
    let steps = f64::from(max - min);
    match param.spec().is_continuous() {
        true => normalized as f32,
        false => ((normalized * (steps + 1.0)).floor().clamp(0.0, steps) / steps) as f32,
    }
}

/// Where the editor's edits go. For the main thread.
#[derive(Default)]
pub struct Handler(Mutex<Option<ComPtr<IComponentHandler>>>);

impl Handler {
    pub fn set(&self, host: Option<ComPtr<IComponentHandler>>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = host;
    }

    pub fn tell(&self, request: Request) {
        // A copy, since the host may call back.
        let host = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let Some(host) = host else { return };
        unsafe {
            match request {
                Request::Begin(param) => host.beginEdit(ids::number(param)),
                Request::Set(param, value) => {
                    host.performEdit(ids::number(param), param.spec().travel(value).into())
                }
                Request::End(param) => host.endEdit(ids::number(param)),
                Request::ProjectChanged => match host.cast::<IComponentHandler2>() {
                    Some(host) => host.setDirty(1),
                    None => host.restartComponent(RestartFlags_::kParamValuesChanged as i32),
                },
                Request::ChooseDevice(..) => kResultOk,
            };
        }
    }
}

impl Component {
    /// The same step for the framework, which takes the nearest.
    fn snap(&self, number: ParamID, normalized: f64) -> f64 {
        self.link.numbers.param(number).map_or(normalized, |param| travel(param, normalized).into())
    }
}

impl IEditControllerTrait for Component {
    forward! { IEditControllerTrait:
        fn setComponentState(stream: *mut IBStream) -> tresult;
        fn setState(stream: *mut IBStream) -> tresult;
        fn getState(stream: *mut IBStream) -> tresult;
        fn getParameterCount() -> i32;
        fn getParamValueByString(number: ParamID, text: *mut TChar, out: *mut f64) -> tresult;
        fn plainParamToNormalized(number: ParamID, plain: f64) -> f64;
        fn createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        unsafe {
            if index >= self.getParameterCount()
                || self.inner.getParameterInfo(index, info) != kResultOk
            {
                return kInvalidArgument;
            }
            let info = &mut *info;
            if let Some(controller) = Controller::from_number(info.id) {
                info.defaultNormalizedValue = controller.at_rest();
            }
            let kind = self.link.numbers.param(info.id).map(|param| param.spec().kind);
            if matches!(kind, Some(Kind::Choice(_) | Kind::Destination)) {
                info.flags |= ParameterInfo_::ParameterFlags_::kIsList as i32;
            }
        }
        kResultOk
    }

    unsafe fn getParamStringByValue(
        &self,
        number: ParamID,
        normalized: f64,
        text: *mut String128,
    ) -> tresult {
        unsafe { self.inner.getParamStringByValue(number, self.snap(number, normalized), text) }
    }

    unsafe fn normalizedParamToPlain(&self, number: ParamID, normalized: f64) -> f64 {
        unsafe { self.inner.normalizedParamToPlain(number, self.snap(number, normalized)) }
    }

    unsafe fn getParamNormalized(&self, number: ParamID) -> f64 {
        match self.link.numbers.param(number) {
            Some(param) => self.link.parameters().travel(param).into(),
            None => Controller::from_number(number).map_or(0.0, Controller::at_rest),
        }
    }

    /// While blocks are played they bring the same change, on its own sample.
    unsafe fn setParamNormalized(&self, number: ParamID, normalized: f64) -> tresult {
        match self.link.numbers.param(number) {
            Some(param) if !normalized.is_nan() => {
                if !self.is_processing.load(Relaxed) {
                    self.link.parameters().move_to(param, travel(param, normalized));
                }
                kResultOk
            }
            None if Controller::from_number(number).is_some() => kResultOk,
            _ => kInvalidArgument,
        }
    }

    unsafe fn setComponentHandler(&self, host: *mut IComponentHandler) -> tresult {
        self.handler.set(unsafe { ComRef::from_raw(host) }.map(|host| host.to_com_ptr()));
        kResultOk
    }
}

impl IMidiMappingTrait for Component {
    forward! { IMidiMappingTrait:
        fn getMidiControllerAssignment(
            bus: i32, channel: i16, controller: CtrlNumber, number: *mut ParamID
        ) -> tresult;
    }
}

impl INoteExpressionControllerTrait for Component {
    forward! { INoteExpressionControllerTrait:
        fn getNoteExpressionCount(bus: i32, channel: i16) -> i32;
        fn getNoteExpressionStringByValue(
            bus: i32, channel: i16, kind: u32, value: f64, text: *mut String128
        ) -> tresult;
        fn getNoteExpressionValueByString(
            bus: i32, channel: i16, kind: u32, text: *const TChar, value: *mut f64
        ) -> tresult;
    }

    /// The framework rests every expression at one half, which for volume is +6 dB.
    unsafe fn getNoteExpressionInfo(
        &self,
        bus: i32,
        channel: i16,
        index: i32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        use NoteExpressionTypeIDs_ as kinds;
        let result = unsafe { self.inner.getNoteExpressionInfo(bus, channel, index, info) };
        if result == kResultOk {
            let info = unsafe { &mut *info };
            info.valueDesc.defaultValue = match info.typeId as NoteExpressionTypeIDs {
                kinds::kVolumeTypeID => 0.25,
                kinds::kExpressionTypeID => 1.0,
                kinds::kPanTypeID | kinds::kTuningTypeID => {
                    info.flags |=
                        NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::kIsBipolar as i32;
                    0.5
                }
                _ => 0.0,
            };
        }
        result
    }
}

impl IUnitInfoTrait for Component {
    forward! { IUnitInfoTrait:
        fn getUnitCount() -> i32;
        fn getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> i32;
        fn getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, program: i32, name: *mut String128) -> tresult;
        fn getProgramInfo(
            list: ProgramListID, program: i32, attribute: Vst::CString, value: *mut String128
        ) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, program: i32) -> tresult;
        fn getProgramPitchName(
            list: ProgramListID, program: i32, key: i16, name: *mut String128
        ) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(
            media: MediaType, way: BusDirection, bus: i32, channel: i32, unit: *mut UnitID
        ) -> tresult;
        fn setUnitProgramData(list: i32, program: i32, data: *mut IBStream) -> tresult;
    }
}
