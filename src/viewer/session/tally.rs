//! The scene run again on other seeds, in the background, for a lesson whose claim is about more than one run.

use super::Session;
use crate::experiment::claims::{MOST_SEEDS, mean, metrics_of, with_seed};
use crate::input::Result;
use crate::platform::Worker;
use crate::scene::{Metric, Metrics, Plot};
use crate::sim;

/// What a learning curve is drawn from, unless the lesson says.
const SEEDS_OF_A_CURVE: u32 = 20;

#[derive(Default)]
pub struct Tally {
    /// The revision of the scene that it is of.
    revision: u64,
    /// For each seed from 0 on, each lane's metrics.
    runs: Vec<Vec<Metrics>>,
    worker: Option<Worker<Result<Vec<Metrics>>>>,
    /// A seed gave a scene that does not run.
    has_failed: bool,
}

impl Tally {
    pub fn seeds(&self) -> usize {
        self.runs.len()
    }

    pub fn mean(&self, lane: usize, metric: Metric) -> Option<f64> {
        mean(self.runs.iter().filter_map(|lanes| lanes.get(lane)), metric)
    }
}

impl Session {
    /// One seed at a time, so that the means are there early and the window keeps a core. A new one is begun only if it
    /// `may_start`. Says whether one is under way.
    pub fn count_on(&mut self, may_start: bool) -> bool {
        if self.tally.revision != self.scene_revision {
            self.tally = Tally { revision: self.scene_revision, ..Tally::default() };
        }
        if let Some(outcome) = self.tally.worker.as_mut().and_then(Worker::poll) {
            self.end_seed(outcome.ok().and_then(Result::ok));
        }
        let usual = self.plots.contains(&Plot::LearningCurve).then_some(SEEDS_OF_A_CURVE);
        let (seed, wanted) =
            (self.tally.seeds() as u32, self.shown.lesson.seeds.or(usual).unwrap_or(0).min(MOST_SEEDS));
        if may_start && seed < wanted && self.tally.worker.is_none() && !self.tally.has_failed && !self.is_untrained() {
            let scene = self.scene.clone();
            self.tally.worker = Some(Worker::start(async move |progress| {
                let mut lanes = Vec::new();
                for lane in 0..scene.lanes.len() {
                    let setup = with_seed(&scene, lane, seed)?;
                    sim::train(&setup, progress, &sim::Losses::default()).await?;
                    lanes.push(metrics_of(&setup, progress).await);
                }
                Ok(lanes)
            }));
        }
        self.tally.worker.is_some()
    }

    /// All the seeds, at once.
    pub(super) fn count_all(&mut self) {
        while self.count_on(true) {
            if let Some(outcome) = self.tally.worker.as_mut().and_then(Worker::wait) {
                self.end_seed(outcome.ok().and_then(Result::ok));
            }
        }
    }

    fn end_seed(&mut self, lanes: Option<Vec<Metrics>>) {
        (self.tally.worker, self.tally.has_failed) = (None, lanes.is_none());
        self.tally.runs.extend(lanes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;
    use crate::sim::Simulation;

    #[test]
    fn the_tally_is_the_mean_of_headless_runs_and_starts_again_after_an_edit() {
        let text =
            "duration = 0.2\nworld.engine = 'exact'\nrobot.source = 'rr'\nreality.noise = 0.01\nlesson.seeds = 3";
        let mut session = Session::new(Scene::parse(text).unwrap()).unwrap();
        session.count_all();
        let headless = |seed| {
            let scene = Scene::parse(&format!("seed = {seed}\n{text}")).unwrap();
            Simulation::new(&scene, "main").unwrap().finish().metrics.get(Metric::RmsError).unwrap()
        };
        assert_eq!(session.tally.mean(0, Metric::RmsError), Some((headless(0) + headless(1) + headless(2)) / 3.0));
        session.restart();
        session.count_on(true);
        assert_eq!(session.tally.seeds(), 3);
        session.set(None, "reality.noise", 0.02);
        session.count_on(true);
        assert_eq!(session.tally.seeds(), 0);
    }
}
