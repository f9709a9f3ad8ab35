//! Work on several cores. What comes back never depends on how many there are.
//!
//! The threads are rayon's, in pools that `rten` made. It runs a network only in such a pool, and for a small network,
//! handing the work over to another thread would take ten times as long as the work.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, LazyLock, Weak};

use rayon::prelude::*;
use rten::ThreadPool;

use crate::platform::reads;

thread_local! {
    static OWN_POOL: RefCell<Weak<ThreadPool>> = const { RefCell::new(Weak::new()) };
}

/// 0 threads are `RAYON_NUM_THREADS`, or else one for each core.
fn new_pool(threads: usize) -> Arc<ThreadPool> {
    let pool = Arc::new(ThreadPool::with_num_threads(threads));
    if pool.run(rayon::current_thread_index).is_none() && threads != 1 {
        // The system allows fewer threads than were asked for.
        return new_pool((threads / 2).max(1));
    }
    pool.run(|| rayon::broadcast(|_| OWN_POOL.set(Arc::downgrade(&pool))));
    pool
}

/// The one that this thread is in, or else the one that all share.
pub fn pool() -> Arc<ThreadPool> {
    static SHARED: LazyLock<Arc<ThreadPool>> = LazyLock::new(|| new_pool(0));
    OWN_POOL.with_borrow(Weak::upgrade).unwrap_or_else(|| Arc::clone(&SHARED))
}

/// `work` on every item, on all cores, with the results in the items' order. What it reads counts as read by the caller.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    // Items differ widely in cost, so they are handed out one at a time.
    let done: Vec<_> =
        pool().run(|| items.par_iter().with_max_len(1).map(|item| reads::record(|| work(item))).collect());
    let mut results = Vec::with_capacity(done.len());
    for (result, read) in done {
        reads::repeat(&read);
        results.push(result);
    }
    results
}

/// `work` on every item, with its index, on all cores. It must read no files.
pub fn each_mut<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    pool().run(|| items.par_iter_mut().enumerate().for_each(|(index, item)| work(index, item)));
}

/// `work` on every number, on `threads` threads or else on all cores. The error is that of the lowest number that fails.
pub fn try_each<E: Send>(
    numbers: Range<usize>,
    threads: Option<usize>,
    work: impl Fn(usize) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let pool = new_pool(threads.unwrap_or_else(cores).min(numbers.len()).max(1));
    pool.run(|| numbers.into_par_iter().with_max_len(1).find_map_first(|number| work(number).err())).map_or(Ok(()), Err)
}

/// Runs `work` that waits for another pool of threads. One of ours would start on further items while it waited, each
/// inside the last, until its stack overflowed or it met a lock that it held itself.
pub fn apart<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    std::thread::scope(|scope| scope.spawn(work).join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs `work` that all of our threads may be waiting for, with as many again of its own.
pub fn with_own_threads<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    let threads = pool().run(rayon::current_num_threads);
    apart(|| new_pool(threads).run(work))
}

/// Starts `work` on a thread that nobody waits for.
pub fn spawn(work: impl FnOnce() + Send + 'static) {
    std::thread::spawn(work);
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn no_item_is_started_inside_one_that_waits_for_another_pool() {
        let under_way = AtomicUsize::new(0);
        let outcome = try_each(0..100, Some(2), |_| {
            let others = under_way.fetch_add(1, Ordering::SeqCst);
            with_own_threads(std::thread::yield_now);
            under_way.fetch_sub(1, Ordering::SeqCst);
            if others < 2 { Ok(()) } else { Err(others) }
        });
        assert_eq!(outcome, Ok(()));
    }

    #[test]
    fn a_network_would_run_on_the_very_thread_that_asks() {
        let here = || std::thread::current().id();
        assert!(map(&[(); 8], |()| pool().run(here) == here()).into_iter().all(|is_same| is_same));
        assert_eq!(
            try_each(0..8, Some(3), |number| if pool().run(here) == here() { Ok(()) } else { Err(number) }),
            Ok(())
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_map_is_that_of_a_plain_loop(items: Vec<u8>) {
            prop_assert_eq!(map(&items, u8::to_string), items.iter().map(u8::to_string).collect::<Vec<_>>());
        }

        #[test]
        fn every_number_before_the_first_failure_is_done_once(
            fails in prop::collection::vec(prop::bool::weighted(0.02), 0..100),
            threads in 1..6_usize,
        ) {
            let times: Vec<_> = fails.iter().map(|_| AtomicUsize::new(0)).collect();
            let outcome = try_each(0..fails.len(), Some(threads), |number| {
                times[number].fetch_add(1, Ordering::Relaxed);
                if fails[number] { Err(number) } else { Ok(()) }
            });
            let first = fails.iter().position(|&fails| fails);
            prop_assert_eq!(outcome.err(), first);
            prop_assert!(times[..first.unwrap_or(fails.len())].iter().all(|it| it.load(Ordering::Relaxed) == 1));
        }
    }
}
