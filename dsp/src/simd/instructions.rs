//! Which vector instructions the processor has, and running code that is compiled for them.

use fearless_simd::Level;

/// A vector instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    name: &'static str,
    pub(crate) level: Level,
}

impl InstructionSet {
    /// The fastest.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// All of them, the fastest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let levels = [
            ("AVX-512", best.as_avx512().map(Level::Avx512)),
            ("AVX2", best.as_avx2().map(Level::Avx2)),
            ("SSE2", best.as_sse2().map(Level::Sse2)),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let levels =
            [(if cfg!(target_arch = "aarch64") { "NEON" } else { "portable" }, Some(best))];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// Its usual name, such as "AVX2".
    pub fn name(self) -> &'static str {
        self.name
    }
}

/// Runs the work, compiled for an [`InstructionSet`]. It leaves out SSE4.2, which would gain little
/// and add a third to the time of a build.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($set:expr, $simd:ident => $work:expr) => {
        let level = $set.level;
        if let Some($simd) = level.as_avx512() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            );
        } else if let Some($simd) = level.as_avx2() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            );
        } else if let Some($simd) = level.as_sse2() {
            $simd.vectorize(
                #[inline(always)]
                || $work,
            );
        }
    };
}

#[cfg(not(target_arch = "x86_64"))]
macro_rules! dispatch {
    ($set:expr, $simd:ident => $work:expr) => {
        fearless_simd::dispatch!($set.level, $simd => $work)
    };
}

pub(crate) use dispatch;
