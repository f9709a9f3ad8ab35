//! Slow work that can be watched, cut into slices and cancelled.
//!
//! Such work is an `async fn` that calls [`pause`] every millisecond or so. Nothing waits for anything: `async` is only
//! how Rust lets a function stop halfway and go on later, which a browser needs in order to draw its next frame.

use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Context, Poll, Waker};

/// Shared between the work and whoever watches it.
#[derive(Clone, Default)]
pub struct Progress(Arc<Counts>);

#[derive(Default)]
struct Counts {
    expected: AtomicU64,
    done: AtomicU64,
    #[cfg(not(target_arch = "wasm32"))]
    is_cancelled: std::sync::atomic::AtomicBool,
}

impl Progress {
    /// Adds to the work that there is to do, in whatever unit suits it.
    pub fn expect(&self, amount: u64) {
        self.0.expected.fetch_add(amount, Ordering::Relaxed);
    }

    pub fn advance(&self, amount: u64) {
        self.0.done.fetch_add(amount, Ordering::Relaxed);
    }

    /// From 0 to 1.
    pub fn share(&self) -> f32 {
        (self.0.done.load(Ordering::Relaxed) as f32 / self.0.expected.load(Ordering::Relaxed).max(1) as f32).min(1.0)
    }
}

/// Work on another thread cannot simply be dropped.
#[cfg(not(target_arch = "wasm32"))]
impl Progress {
    pub(super) fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Does `work` to its end, or until its first pause after it has been cancelled.
    pub(super) fn unless_cancelled<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        let mut work = pin!(work);
        while !self.0.is_cancelled.load(Ordering::Relaxed) {
            if let Some(result) = resume(work.as_mut()) {
                return Some(result);
            }
        }
        None
    }
}

/// A place at which the work may be set aside or dropped.
pub async fn pause() {
    let mut has_paused = false;
    std::future::poll_fn(|_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending })
        .await
}

/// Does `work` to its end, here and now.
pub fn complete<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Some(result) = resume(work.as_mut()) {
            return result;
        }
    }
}

/// Goes on with `work` as far as its next pause.
pub(super) fn resume<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Option<T> {
    match work.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => Some(result),
        Poll::Pending => None,
    }
}
