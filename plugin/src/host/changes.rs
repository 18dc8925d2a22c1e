//! Tells the audio thread which parameters moved, and the editor that anything did.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

use nice_plug_egui::RepaintNotifier;

use crate::patch::Param;

const WORDS: usize = Param::COUNT.div_ceil(64);

/// Any thread may write here. Nothing waits.
#[derive(Default)]
pub(super) struct Changes {
    /// One bit for each parameter that the engine has not heard of yet.
    moved: [AtomicU64; WORDS],
    /// Odd while a whole patch is being written.
    loads: AtomicU64,
    watched: AtomicBool,
    revision: AtomicU64,
    pub repaint: RepaintNotifier,
}

impl Changes {
    pub fn mark(&self, index: usize) {
        self.moved[index / 64].fetch_or(1 << (index % 64), Release);
        self.wake_editor();
    }

    pub fn any_moved(&self) -> bool {
        self.moved.iter().any(|word| word.load(Relaxed) != 0)
    }

    /// Visits the index of each moved parameter, and forgets them.
    pub fn take_moved(&self, mut visit: impl FnMut(usize)) {
        for (number, word) in self.moved.iter().enumerate() {
            let mut bits = if word.load(Relaxed) == 0 { 0 } else { word.swap(0, Acquire) };
            while bits != 0 {
                visit(64 * number + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }

    /// Makes many writes look like one to a reader that checks [`Self::loads`] before and after.
    /// Writers must take turns.
    pub fn as_one(&self, write: impl FnOnce()) {
        self.loads.fetch_add(1, AcqRel);
        std::sync::atomic::fence(Release);
        write();
        self.loads.fetch_add(1, Release);
        self.wake_editor();
    }

    /// A number that differs after each load, or `None` in the middle of one.
    pub fn loads(&self) -> Option<u64> {
        std::sync::atomic::fence(Acquire);
        Some(self.loads.load(Acquire)).filter(|count| count.is_multiple_of(2))
    }

    pub fn set_watched(&self, watched: bool) {
        self.watched.store(watched, Relaxed);
    }

    /// Whether an editor is open.
    pub fn is_watched(&self) -> bool {
        self.watched.load(Relaxed)
    }

    pub fn wake_editor(&self) {
        if self.is_watched() {
            self.revision.fetch_add(1, Release);
            self.repaint.request_repaint();
        }
    }

    pub fn revision(&self) -> u64 {
        self.revision.load(Acquire)
    }
}
