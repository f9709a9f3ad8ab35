//! Training the lanes' networks in the background, one after another. Until its own is ready, a lane holds still.

use std::sync::Arc;
use std::time::Duration;

use super::Session;
use crate::input::{Error, Result};
use crate::platform::Worker;
use crate::scene::Setup;
use crate::sim::{self, Losses};

#[derive(Default)]
pub struct Training {
    job: Option<Job>,
    /// Whether it waits for [`Session::learn`], or for an edit.
    pub(super) is_put_off: bool,
}

struct Job {
    setup: Setup,
    losses: Losses,
    worker: Worker<Result<()>>,
}

impl Training {
    pub(super) fn start(&mut self, setup: &Setup) {
        let losses = Losses::default();
        let (own, filled) = (setup.clone(), losses.clone());
        let worker = Worker::start(async move |progress| sim::train(&own, progress, &filled).await);
        self.job = Some(Job { setup: setup.clone(), losses, worker });
    }

    /// The job, if it is the one that `setup` waits for.
    fn of(&self, setup: &Setup) -> Option<&Job> {
        let identity = |setup: &Setup| setup.training.as_ref().map(Arc::as_ptr);
        self.job.as_ref().filter(|job| identity(&job.setup) == identity(setup))
    }
}

impl Session {
    /// How much of the training that is under way is done, from 0 to 1.
    pub fn training(&self) -> Option<f32> {
        self.training.job.as_ref().map(|job| job.worker.progress.share())
    }

    /// Steps of a lane's training, each with its loss, as far as that has got.
    pub fn losses(&self, lane: usize) -> Vec<[f64; 2]> {
        let run = &self.runs[lane];
        let losses = match &run.to_train {
            Some(setup) => self.training.of(setup).map(|job| job.losses.so_far()),
            None => run.training().and_then(|training| Some(training.trained()?.losses.clone())),
        };
        losses.unwrap_or_default()
    }

    /// Whether any lane holds still for want of its network.
    pub fn is_untrained(&self) -> bool {
        self.runs.iter().any(|run| run.to_train.is_some())
    }

    /// Whether nothing will be learned until the user asks.
    pub fn is_waiting_to_learn(&self) -> bool {
        self.attempt.is_some() || !self.can_learn() || (self.training.is_put_off && self.is_untrained())
    }

    pub fn learn(&mut self) {
        self.restart();
        self.training.is_put_off = false;
    }

    pub fn cancel_training(&mut self) {
        self.training = Training { job: None, is_put_off: true };
    }

    pub(super) fn is_training(&self) -> bool {
        self.training.job.is_some() || (self.is_untrained() && !self.is_waiting_to_learn())
    }

    /// Drops a training that no lane waits for any more.
    pub(super) fn review_training(&mut self) {
        if !self.runs.iter().filter_map(|run| run.to_train.as_ref()).any(|setup| self.training.of(setup).is_some()) {
            self.training.job = None;
        }
    }

    /// With no limit on the `budget`, as for a screenshot, it waits until all is trained.
    pub(super) fn train(&mut self, budget: Duration) {
        while self.is_training() {
            if self.training.job.is_none() {
                let next = self.runs.iter().find_map(|run| run.to_train.as_ref());
                next.into_iter().for_each(|setup| self.training.start(setup));
            }
            let Some(Job { worker, .. }) = &mut self.training.job else { return };
            match if budget == Duration::MAX { worker.wait() } else { worker.poll() } {
                Some(outcome) => self.end_training(outcome.unwrap_or_else(|cause| Err(Error::new(cause)))),
                None if budget == Duration::MAX => {}
                None => return,
            }
        }
    }

    fn end_training(&mut self, outcome: Result<()>) {
        self.training.job = None;
        // Otherwise it was for a case of the challenge.
        if self.is_untrained() {
            if self.playback.playing { self.restart() } else { self.rerun() }
        }
        if let Err(error) = outcome {
            self.cancel_training();
            self.refuse(error, None);
        }
    }
}
