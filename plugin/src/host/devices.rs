//! The standalone program's devices, as the editor shows them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeviceKind {
    Audio,
    Midi,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DeviceList {
    pub names: Vec<String>,
    /// The device in use.
    pub chosen: Option<String>,
    /// Why a device is not playing, as a sentence for the user.
    pub error: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Devices {
    pub audio: DeviceList,
    pub midi: DeviceList,
}
