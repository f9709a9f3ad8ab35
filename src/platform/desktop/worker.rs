//! Slow work, on a thread of its own.

use std::thread::JoinHandle;
use std::time::Duration;

use super::parallel;
use crate::platform::Progress;

/// Dropping it cancels the work.
pub struct Worker<T> {
    thread: Option<JoinHandle<Option<T>>>,
    pub progress: Progress,
}

impl<T: Send + 'static> Worker<T> {
    pub fn start(work: impl AsyncFnOnce(&Progress) -> T + Send + 'static) -> Self {
        let progress = Progress::default();
        let shared = progress.clone();
        Self { thread: Some(std::thread::spawn(move || shared.unless_cancelled(work(&shared)))), progress }
    }

    /// The result, once, when it is ready; or what the work said as it panicked.
    pub fn poll(&mut self) -> Option<Result<T, String>> {
        match self.thread.take_if(|thread| thread.is_finished())?.join() {
            Ok(result) => result.map(Ok),
            Err(panic) => Some(Err(crate::platform::panic_message(&*panic))),
        }
    }

    /// As [`poll`](Self::poll), after a moment's rest, for a caller with nothing else to do.
    pub fn wait(&mut self) -> Option<Result<T, String>> {
        std::thread::sleep(Duration::from_millis(20));
        self.poll()
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// Slow `work` on every item, on all cores, with the results in the items' order.
pub async fn on_all_cores<T: Sync, R: Send>(
    items: &[T],
    progress: &Progress,
    work: impl AsyncFn(&T) -> R + Sync,
) -> Vec<R> {
    match parallel::map(items, |item| progress.unless_cancelled(work(item))).into_iter().collect() {
        Some(results) => results,
        // It was cancelled, and is about to be dropped.
        None => std::future::pending().await,
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::platform::pause;

    #[test]
    fn dropping_a_worker_ends_work_that_would_never_end() {
        let (held, released) = mpsc::channel::<()>();
        let worker = Worker::<Vec<()>>::start(async move |progress| {
            let _held = held;
            on_all_cores(&[1, 2, 3], progress, async |_| {
                loop {
                    pause().await
                }
            })
            .await
        });
        drop(worker);
        assert!(released.recv().is_err());
    }

    #[test]
    fn work_that_panics_says_why() {
        let mut worker = Worker::<()>::start(async |_| panic!("no {}", "luck"));
        let outcome = std::iter::repeat_with(|| worker.poll()).flatten().next();
        assert_eq!(outcome, Some(Err("no luck".to_owned())));
    }
}
