//! Decoding a WAV file.

use super::WavError;
use crate::files::riff::{self, Chunk};

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const EXTENSIBLE: u16 = 0xfffe;

/// A WAV file's sound, with its channels averaged.
#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    pub samples: Vec<f32>,
    pub sample_rate: u32,
    /// The samples in a frame, if the file says that it is a wavetable.
    pub frame_size: Option<usize>,
}

impl Recording {
    pub fn parse(file: &[u8]) -> Result<Self, WavError> {
        check_kind(file)?;
        let find = |id: &[u8; 4]| riff::chunks(file).find(|chunk| chunk.id == id);
        let format = find(b"fmt ").map_or(&[][..], |chunk| chunk.contents());
        let format = Format::read(format, file.starts_with(b"RIFX"))?;
        let data = find(b"data").ok_or(WavError::MissingChunk("data"))?;
        let data = sound(&data, find(b"ds64"))?;

        let average = |frame: &[u8]| {
            let samples = frame.chunks_exact(format.width).map(|sample| format.decode(sample));
            (samples.sum::<f64>() / format.channels as f64) as f32
        };
        let samples: Vec<_> =
            data.chunks_exact(format.width * format.channels).map(average).collect();
        if let Some(index) = samples.iter().position(|sample| !sample.is_finite()) {
            return Err(WavError::NotFinite(index + 1));
        }
        let frame_size = riff::chunks(file).find_map(|chunk| declared_frame_size(&chunk));
        Ok(Self { samples, sample_rate: format.sample_rate, frame_size })
    }
}

pub(super) fn check_kind(file: &[u8]) -> Result<(), WavError> {
    match file.get(..4).unwrap_or_default() {
        b"RIFF" | b"RIFX" | b"RF64" | b"BW64" if file.get(8..12) == Some(b"WAVE") => Ok(()),
        b"RIFF" => Err(WavError::OtherFormat("a cut-off or another kind of RIFF")),
        b"FORM" => Err(WavError::OtherFormat("an AIFF")),
        b"fLaC" => Err(WavError::OtherFormat("a FLAC")),
        b"OggS" => Err(WavError::OtherFormat("an Ogg")),
        b"riff" => Err(WavError::OtherFormat("a Wave64")),
        [b'I', b'D', b'3', _] | [0xff, 0xfb, ..] => Err(WavError::OtherFormat("an MP3")),
        _ => Err(WavError::NotWav),
    }
}

/// The bytes of the samples. A cut-off cycle would be another wave, so that is an error.
fn sound<'a>(data: &Chunk<'a>, long_sizes: Option<Chunk>) -> Result<&'a [u8], WavError> {
    let long_size = long_sizes.and_then(|sizes| sizes.contents().get(8..)?.first_chunk().copied());
    let declared = match (data.size, long_size) {
        (0xffff_ffff, Some(size)) => u64::from_le_bytes(size) as usize,
        // A program that writes to a pipe cannot go back to fill in the size.
        (0x7fff_0000.., _) => data.onwards.len(),
        (0, _) if !data.onwards.first_chunk().is_some_and(riff::is_chunk_id) => data.onwards.len(),
        (size, _) => size,
    };
    data.onwards.get(..declared).ok_or(WavError::Cut { found: data.onwards.len(), declared })
}

/// Serum and Vital write a `clm ` chunk, and Surge XT a `srge` chunk.
fn declared_frame_size(chunk: &Chunk) -> Option<usize> {
    match chunk.id {
        b"clm " => {
            let text = chunk.contents().strip_prefix(b"<!>")?;
            str::from_utf8(text.split(|byte| !byte.is_ascii_digit()).next()?).ok()?.parse().ok()
        }
        b"srge" => Some(u32::from_le_bytes(*chunk.contents().get(4..)?.first_chunk()?) as usize),
        _ => None,
    }
}

struct Format {
    tag: u16,
    channels: usize,
    sample_rate: u32,
    /// The bytes that hold a sample. Fewer bits than that stand at the top.
    width: usize,
    big_endian: bool,
}

impl Format {
    fn read(chunk: &[u8], big_endian: bool) -> Result<Self, WavError> {
        let field = |at: usize, width: usize| {
            let bytes = chunk.get(at..at + width).ok_or(WavError::MissingChunk("fmt "))?;
            Ok(unsigned(bytes, big_endian))
        };
        let (channels, frame_bytes, bits) = (field(2, 2)?, field(12, 2)?, field(14, 2)?);
        let tag = match field(0, 2)? as u16 {
            EXTENSIBLE => field(24, 4)? as u16,
            tag => tag,
        };
        let stated_width = frame_bytes.checked_div(channels).ok_or(WavError::NoChannels)?;
        let width = stated_width.max(bits.div_ceil(8)) as usize;
        if !matches!((tag, width), (PCM, 1..=8) | (FLOAT, 4 | 8) | (A_LAW | MU_LAW, 1)) {
            return Err(WavError::Encoding { tag, bits: bits as u16 });
        }
        let (channels, sample_rate) = (channels as usize, field(4, 4)? as u32);
        Ok(Self { tag, channels, sample_rate, width, big_endian })
    }

    fn decode(&self, sample: &[u8]) -> f64 {
        let code = unsigned(sample, self.big_endian);
        match (self.tag, self.width) {
            (FLOAT, 4) => f32::from_bits(code as u32).into(),
            (FLOAT, _) => f64::from_bits(code),
            (A_LAW, _) => expand(code as u8 ^ 0x55, |step, octave| match octave {
                0 => 16 * step + 8,
                _ => (16 * step + 264) << (octave - 1),
            }),
            (MU_LAW, _) => -expand(!code as u8, |step, octave| ((8 * step + 132) << octave) - 132),
            (_, 1) => code as f64 / 128.0 - 1.0,
            (_, width) => (code << (64 - 8 * width)) as i64 as f64 / -(i64::MIN as f64),
        }
    }
}

/// A G.711 code is a sign, an octave of three bits and a step of four.
fn expand(code: u8, magnitude: impl Fn(u32, u32) -> u32) -> f64 {
    let magnitude = f64::from(magnitude((code & 0xf).into(), (code >> 4 & 7).into())) / 32768.0;
    if code & 0x80 == 0 { -magnitude } else { magnitude }
}

fn unsigned(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}
