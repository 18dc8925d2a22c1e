//! The filter's controls: those that all voices share, and what each voice adds.

/// The controls that all voices share. Each passes a 10 ms one-pole smoother.
///
/// Frequencies are in octaves from 1 Hz.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FilterControls {
    /// Off, the sound passes untouched.
    pub on: bool,
    /// As in [`super::FilterSettings`].
    pub morph: f32,
    /// Linear.
    pub band_gain: f32,
    /// 1/Q.
    pub damping: f32,
    /// The cutoff or, under sync, its distance from each voice's pitch.
    pub octaves: f32,
    /// Adds each voice's pitch to the cutoff.
    pub sync: bool,
    /// As in [`super::FilterSettings`].
    pub keep_level: bool,
    /// As in [`super::FilterSettings`].
    pub steep: bool,
}

/// What one voice adds. Each moves there in a straight line by the end of the step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct VoiceControls {
    /// Added to the shared control, like the next three.
    pub morph: f32,
    /// Linear.
    pub band_gain: f32,
    /// 1/Q.
    pub damping: f32,
    /// Of the cutoff.
    pub octaves: f32,
    /// What sync adds to the cutoff, in octaves from 1 Hz.
    pub pitch: f32,
    /// Octaves that the sweep envelope adds at its peak.
    pub sweep: f32,
    /// Left and right.
    pub gains: [f32; 2],
}

/// Every control of either kind.
#[derive(Clone, Copy)]
pub(super) enum Name {
    Morph,
    BandGain,
    Damping,
    Octaves,
    Sync,
    KeepLevel,
    On,
    Steep,
    Pitch,
    Sweep,
    Left,
    Right,
}

pub(super) const CONTROLS: usize = Name::Right as usize + 1;

impl FilterControls {
    #[inline]
    pub(super) fn by_name(self) -> [(Name, f32); 8] {
        [
            (Name::Morph, self.morph),
            (Name::BandGain, self.band_gain),
            (Name::Damping, self.damping),
            (Name::Octaves, self.octaves),
            (Name::Sync, self.sync.into()),
            (Name::KeepLevel, self.keep_level.into()),
            (Name::On, self.on.into()),
            (Name::Steep, self.steep.into()),
        ]
    }
}

impl VoiceControls {
    #[inline]
    pub(super) fn by_name(self) -> [(Name, f32); 8] {
        [
            (Name::Morph, self.morph),
            (Name::BandGain, self.band_gain),
            (Name::Damping, self.damping),
            (Name::Octaves, self.octaves),
            (Name::Pitch, self.pitch),
            (Name::Sweep, self.sweep),
            (Name::Left, self.gains[0]),
            (Name::Right, self.gains[1]),
        ]
    }
}
