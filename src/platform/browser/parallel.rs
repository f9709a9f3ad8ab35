//! A page has one thread, so it does things in turn.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use rten::ThreadPool;

/// It has no threads, and so does its work where it is asked to.
pub fn pool() -> Arc<ThreadPool> {
    static POOL: LazyLock<Arc<ThreadPool>> = LazyLock::new(|| Arc::new(ThreadPool::with_num_threads(1)));
    Arc::clone(&POOL)
}

pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    items.iter().map(work).collect()
}

pub fn each_mut<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    items.iter_mut().enumerate().for_each(|(index, item)| work(index, item));
}

pub fn try_each<E: Send>(
    numbers: Range<usize>,
    _threads: Option<usize>,
    work: impl Fn(usize) -> Result<(), E> + Sync,
) -> Result<(), E> {
    numbers.into_iter().try_for_each(work)
}

pub fn apart<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    work()
}

pub fn with_own_threads<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    work()
}

pub fn spawn(work: impl FnOnce() + Send + 'static) {
    work();
}
