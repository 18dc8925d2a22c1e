//! WAV files: waves to import, and rendered songs.

mod cycles;
mod read;
mod write;

pub use cycles::Cycles;
pub use read::Recording;
pub use write::{Depth, Levels, WavWriter};

pub const MAX_WAV_BYTES: usize = 64 << 20;
/// The most samples in one cycle.
pub const MAX_CYCLE: usize = 1 << 18;
/// The samples in a wavetable's frame, unless the file says otherwise.
const TABLE_FRAME: usize = 2048;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum WavError {
    #[error("it is not a WAV file")]
    NotWav,
    #[error("it is {0} file: save it as a WAV file")]
    OtherFormat(&'static str),
    #[error("it is cut off or damaged: it has no whole {0:?} chunk")]
    MissingChunk(&'static str),
    #[error("it is cut off: it has {found} of its {declared} bytes of sound")]
    Cut { found: usize, declared: usize },
    #[error("its encoding ({tag:#06x}, {bits} bits) is not read: save it as PCM or floating point")]
    Encoding { tag: u16, bits: u16 },
    #[error("it is damaged: it has no channels")]
    NoChannels,
    #[error("it holds no samples")]
    NoSamples,
    #[error("sample {0} is not finite")]
    NotFinite(usize),
    #[error("it is silent, or its channels cancel each other")]
    Silent,
    #[error(
        "it is a recording of {seconds:.2} s and not a single cycle, nor a wavetable of \
         {TABLE_FRAME}-sample frames: cut one cycle out of it"
    )]
    NotACycle { seconds: f64 },
    #[error("its cycle has {0} samples, and the limit is {MAX_CYCLE}")]
    CycleTooLong(usize),
}

/// Whether a file starts as sound files do, and so is no shape file.
pub(super) fn is_sound(file: &[u8]) -> bool {
    read::check_kind(file) != Err(WavError::NotWav)
}
