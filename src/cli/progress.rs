//! How far slow work has got: a bar on a terminal, and now and then a line in a log.

use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::print;
use crate::input::{Error, Result};
use crate::platform::{self, Worker};

const SECONDS_BETWEEN_LINES: u64 = 10;

pub struct Progress {
    bar: ProgressBar,
    /// The runs that were done before this process began, which say nothing of its speed.
    before: u64,
    total: u64,
    lines: AtomicU64,
}

impl Progress {
    pub fn new(done: usize, total: usize) -> Self {
        let (before, total) = (done as u64, total as u64);
        let style = ProgressStyle::with_template("{wide_bar} {msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(total).with_style(style).with_position(before).with_finish(ProgressFinish::AndClear);
        bar.set_message(format!("{before} of {total} runs"));
        Self { bar, before, total, lines: AtomicU64::new(0) }
    }

    pub fn advance(&self) {
        self.bar.inc(1);
        let (done, spent) = (self.bar.position(), self.bar.elapsed());
        let left = HumanDuration(spent.mul_f64((self.total - done) as f64 / (done - self.before) as f64));
        let message = || format!("{done} of {} runs, about {left} left", self.total);
        let due = spent.as_secs() / SECONDS_BETWEEN_LINES;
        if !self.bar.is_hidden() {
            self.bar.set_message(message());
        } else if self.lines.fetch_max(due, Ordering::Relaxed) < due {
            print::note(message());
        }
    }
}

/// Does `work` to its end, with a bar on a terminal.
pub fn watched<T: Send + 'static>(
    doing: &'static str,
    work: impl AsyncFnOnce(&platform::Progress) -> Result<T> + Send + 'static,
) -> Result<T> {
    let style = ProgressStyle::with_template("{wide_bar} {msg} {percent} %");
    let bar = ProgressBar::new(100).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let bar = bar.with_message(doing).with_finish(ProgressFinish::AndClear);
    let mut worker = Worker::start(work);
    loop {
        if let Some(outcome) = worker.wait() {
            return outcome.map_err(|cause| Error::new(format!("the work broke down: {cause}")))?;
        }
        bar.set_position((100.0 * worker.progress.share()) as u64);
    }
}
