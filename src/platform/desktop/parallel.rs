//! Work on several cores. What comes back never depends on how many there are.

use std::ops::Range;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::platform::reads;

/// `work` on every item, on all cores, with the results in the items' order. What it reads counts as read by the caller.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    // Items differ widely in cost, so they are handed out one at a time.
    let done: Vec<_> = items.par_iter().with_max_len(1).map(|item| reads::record(|| work(item))).collect();
    let mut results = Vec::with_capacity(done.len());
    for (result, read) in done {
        reads::repeat(&read);
        results.push(result);
    }
    results
}

/// `work` on every item, with its index, on all cores. It must read no files.
pub fn each_mut<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    items.par_iter_mut().enumerate().for_each(|(index, item)| work(index, item));
}

/// `work` on every number, on `threads` threads or else on all cores. The error is that of the lowest number that fails.
pub fn try_each<E: Send>(
    numbers: Range<usize>,
    threads: Option<usize>,
    work: impl Fn(usize) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let mut threads = threads.unwrap_or_else(cores).min(numbers.len());
    while threads > 1 {
        if let Ok(pool) = ThreadPoolBuilder::new().num_threads(threads).build() {
            let first_error = || numbers.into_par_iter().with_max_len(1).find_map_first(|number| work(number).err());
            return pool.install(first_error).map_or(Ok(()), Err);
        }
        // The system allows fewer threads than were asked for.
        threads /= 2;
    }
    numbers.into_iter().try_for_each(work)
}

/// Runs `work` that waits for another pool of threads. One of ours would start on further items while it waited, each
/// inside the last, until its stack overflowed.
pub fn apart<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    if rayon::current_thread_index().is_none() {
        return work();
    }
    std::thread::scope(|scope| scope.spawn(work).join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs `work` that all of our threads may be waiting for, with as many again of its own.
pub fn with_own_threads<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    let pool = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
    apart(|| pool.expect("threads can be started").install(work))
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
        let (other, under_way) = (ThreadPoolBuilder::new().num_threads(1).build().unwrap(), AtomicUsize::new(0));
        let outcome = try_each(0..100, Some(2), |_| {
            let others = under_way.fetch_add(1, Ordering::SeqCst);
            apart(|| other.install(std::thread::yield_now));
            under_way.fetch_sub(1, Ordering::SeqCst);
            if others < 2 { Ok(()) } else { Err(others) }
        });
        assert_eq!(outcome, Ok(()));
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
