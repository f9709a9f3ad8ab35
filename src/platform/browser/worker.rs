//! Slow work, a slice at a time between frames.

use std::pin::Pin;
use std::time::Duration;

use web_time::Instant;

use crate::platform::Progress;
use crate::platform::progress::resume;

/// A slice is as long as the frame before it, within these, so that a slow renderer does not starve the work.
const SHORTEST_SLICE: Duration = Duration::from_millis(12);
const LONGEST_SLICE: Duration = Duration::from_millis(200);

/// Dropping it cancels the work.
pub struct Worker<T> {
    work: Option<Pin<Box<dyn Future<Output = T>>>>,
    paused_at: Instant,
    pub progress: Progress,
}

impl<T: 'static> Worker<T> {
    pub fn start(work: impl AsyncFnOnce(&Progress) -> T + 'static) -> Self {
        let progress = Progress::default();
        let shared = progress.clone();
        Self { work: Some(Box::pin(async move { work(&shared).await })), paused_at: Instant::now(), progress }
    }

    /// Does a slice of the work. Gives the result, once, when it is ready.
    pub fn poll(&mut self) -> Option<Result<T, String>> {
        let until = Instant::now() + self.paused_at.elapsed().clamp(SHORTEST_SLICE, LONGEST_SLICE);
        while Instant::now() < until {
            if let Some(result) = resume(self.work.as_mut()?.as_mut()) {
                self.work = None;
                return Some(Ok(result));
            }
        }
        self.paused_at = Instant::now();
        None
    }

    /// As [`poll`](Self::poll): only that moves the work on, so there is no use in resting.
    pub fn wait(&mut self) -> Option<Result<T, String>> {
        self.poll()
    }
}

pub async fn on_all_cores<T: Sync, R: Send>(items: &[T], _: &Progress, work: impl AsyncFn(&T) -> R + Sync) -> Vec<R> {
    let mut results = Vec::new();
    for item in items {
        results.push(work(item).await);
    }
    results
}
