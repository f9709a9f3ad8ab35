//! A page has one thread, so it does things in turn.

use std::ops::Range;

pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    items.iter().map(work).collect()
}

pub fn try_each<E: Send>(
    numbers: Range<usize>,
    _threads: Option<usize>,
    work: impl Fn(usize) -> Result<(), E> + Sync,
) -> Result<(), E> {
    numbers.into_iter().try_for_each(work)
}

pub fn spawn(work: impl FnOnce() + Send + 'static) {
    work();
}
