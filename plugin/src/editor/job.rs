//! Work that may be slow, kept off the host's thread.

use std::sync::mpsc::{Receiver, channel};

pub struct Job<T>(Receiver<T>);

impl<T: Send + 'static> Job<T> {
    /// The editor is repainted when the work is done.
    pub fn start(ctx: &egui::Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        let ctx = ctx.clone();
        std::thread::spawn(move || {
            if sender.send(work()).is_ok() {
                ctx.request_repaint();
            }
        });
        Self(receiver)
    }

    /// The result, if there is a job and it has finished. The job is then gone.
    pub fn finish(job: &mut Option<Self>) -> Option<T> {
        let result = job.as_ref()?.0.try_recv().ok()?;
        *job = None;
        Some(result)
    }
}
