//! Writing a stereo WAV file as it is rendered.

use std::io::{self, Seek, SeekFrom, Write};

const CHANNELS: u16 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Int16,
    Int24,
    Float32,
}

impl Depth {
    /// The most frames that the format's 32-bit sizes can count.
    pub fn max_frames(self) -> u64 {
        (u64::from(u32::MAX) - 64) / u64::from(self.frame_bytes())
    }

    fn bits(self) -> u16 {
        match self {
            Self::Int16 => 16,
            Self::Int24 => 24,
            Self::Float32 => 32,
        }
    }

    fn frame_bytes(self) -> u16 {
        CHANNELS * self.bits() / 8
    }
}

/// How loud the sound was, before any clipping.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Levels {
    pub peak: f32,
    /// Samples beyond ±1. Only floating point keeps them.
    pub overs: u64,
}

pub struct WavWriter<W> {
    out: W,
    sample_rate: u32,
    depth: Depth,
    frames: u64,
    levels: Levels,
    /// Seeded, so that the same sound gives the same file.
    dither: fastrand::Rng,
    bytes: Vec<u8>,
}

impl<W: Write + Seek> WavWriter<W> {
    pub fn new(mut out: W, sample_rate: u32, depth: Depth) -> io::Result<Self> {
        out.write_all(&header(sample_rate, depth, depth.max_frames()))?;
        let (levels, dither) = (Levels::default(), fastrand::Rng::with_seed(0));
        Ok(Self { out, sample_rate, depth, frames: 0, levels, dither, bytes: Vec::new() })
    }

    /// Appends frames in one write, so give it thousands at a time.
    pub fn write(&mut self, left: &[f32], right: &[f32]) -> io::Result<()> {
        self.frames += left.len() as u64;
        if self.frames > self.depth.max_frames() {
            return Err(io::Error::other("it would exceed a WAV file's limit of 4 GiB"));
        }
        self.levels.measure(left);
        self.levels.measure(right);
        self.bytes.resize(left.len() * usize::from(self.depth.frame_bytes()), 0);
        let (bytes, dither) = (&mut self.bytes[..], &mut self.dither);
        match self.depth {
            Depth::Int16 => interleave(left, right, bytes, |x| quantise::<2>(x, dither)),
            Depth::Int24 => interleave(left, right, bytes, |x| quantise::<3>(x, dither)),
            Depth::Float32 => interleave(left, right, bytes, f32::to_le_bytes),
        }
        self.out.write_all(&self.bytes)
    }

    /// Fills in the length. A pipe keeps the first header, which readers take as "to the end".
    pub fn finish(mut self) -> io::Result<Levels> {
        match self.out.seek(SeekFrom::Start(0)) {
            Ok(_) => self.out.write_all(&header(self.sample_rate, self.depth, self.frames))?,
            Err(error) if error.kind() == io::ErrorKind::NotSeekable => {}
            Err(error) => return Err(error),
        }
        self.out.flush().map(|()| self.levels)
    }
}

impl Levels {
    fn measure(&mut self, samples: &[f32]) {
        // Magnitudes are ordered as their bits are, and an integer maximum vectorises.
        let peak = samples.iter().map(|x| x.abs().to_bits() as i32).fold(0, i32::max);
        let peak = f32::from_bits(peak as u32);
        self.peak = self.peak.max(peak);
        if peak > 1.0 {
            self.overs += samples.iter().filter(|x| x.abs() > 1.0).count() as u64;
        }
    }
}

fn interleave<const WIDTH: usize>(
    left: &[f32],
    right: &[f32],
    bytes: &mut [u8],
    mut encode: impl FnMut(f32) -> [u8; WIDTH],
) {
    let frames = bytes.as_chunks_mut::<WIDTH>().0.as_chunks_mut::<2>().0;
    for (frame, (&left, &right)) in frames.iter_mut().zip(left.iter().zip(right)) {
        *frame = [encode(left), encode(right)];
    }
}

/// Rounds with triangular dither of ±1 step, which turns the error into steady noise whatever the
/// signal. Digital silence has no error, and stays silent.
fn quantise<const WIDTH: usize>(sample: f32, dither: &mut fastrand::Rng) -> [u8; WIDTH] {
    let full_scale = 1_i32 << (8 * WIDTH - 1);
    let random = dither.u64(..);
    let noise = (f64::from(random as u32) - f64::from((random >> 32) as u32)) / 2_f64.powi(32);
    let steps = f64::from(sample) * f64::from(full_scale) + if sample == 0.0 { 0.0 } else { noise };
    // Shifted to be positive, so that the cast rounds down.
    let shifted = (steps + f64::from(full_scale) + 0.5) as i32;
    let bytes = (shifted.clamp(0, 2 * full_scale - 1) - full_scale).to_le_bytes();
    std::array::from_fn(|index| bytes[index])
}

fn header(sample_rate: u32, depth: Depth, frames: u64) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_le_bytes(), body].concat();
    let is_float = depth == Depth::Float32;
    let mut format = [if is_float { 3 } else { 1 }, CHANNELS].map(u16::to_le_bytes).concat();
    let bytes_per_second = sample_rate * u32::from(depth.frame_bytes());
    format.extend([sample_rate, bytes_per_second].map(u32::to_le_bytes).concat());
    format.extend([depth.frame_bytes(), depth.bits()].map(u16::to_le_bytes).concat());
    let mut chunks = Vec::new();
    // Any encoding but PCM must state the size of its extension, here none, and its frames.
    if is_float {
        format.extend([0, 0]);
        chunks = chunk(b"fact", &(frames as u32).to_le_bytes());
    }
    let data_bytes = frames as u32 * u32::from(depth.frame_bytes());
    let form =
        [&b"WAVE"[..], &chunk(b"fmt ", &format), &chunks, b"data", &data_bytes.to_le_bytes()];
    let form = form.concat();
    [&b"RIFF"[..], &(form.len() as u32 + data_bytes).to_le_bytes(), &form].concat()
}
