//! The scene run again on other seeds, in the background, for a lesson whose claim is about more than one run.

use bevy_egui::egui::Context;

use crate::experiment::claims::{MOST_SEEDS, mean, metrics_of, with_seed};
use crate::scene::{Metric, Metrics};
use crate::sim;
use crate::viewer::background::Job;
use crate::viewer::session::Session;

#[derive(Default)]
pub struct Tally {
    /// The revision of the scene that it is of.
    revision: u64,
    /// For each seed from 0 on, each lane's metrics.
    runs: Vec<Vec<Metrics>>,
    job: Job<u64, Vec<Metrics>>,
    /// A seed gave a scene that does not run.
    has_failed: bool,
}

impl Tally {
    /// One seed at a time, so that the means are there early and the window keeps a core.
    pub fn go_on(&mut self, context: &Context, session: &Session) {
        if self.revision != session.scene_revision {
            *self = Self { revision: session.scene_revision, ..Self::default() };
        }
        match self.job.take(context, &self.revision) {
            Some(Ok(lanes)) => self.runs.push(lanes),
            Some(Err(_)) => self.has_failed = true,
            None => {}
        }
        let (seed, wanted) = (self.runs.len() as u32, session.shown.lesson.seeds.unwrap_or(0).min(MOST_SEEDS));
        let is_dragging = context.input(|input| input.pointer.any_down());
        if seed < wanted && self.job.share().is_none() && !is_dragging && !self.has_failed {
            let scene = session.scene.clone();
            self.job.start(self.revision, async move |progress| {
                let mut lanes = Vec::new();
                for lane in 0..scene.lanes.len() {
                    let setup = with_seed(&scene, lane, seed)?;
                    sim::train(&setup, progress, &sim::Losses::default()).await?;
                    lanes.push(metrics_of(&setup, progress).await);
                }
                Ok(lanes)
            });
            context.request_repaint();
        }
    }

    pub fn seeds(&self) -> usize {
        self.runs.len()
    }

    pub fn mean(&self, lane: usize, metric: Metric) -> Option<f64> {
        mean(self.runs.iter().filter_map(|lanes| lanes.get(lane)), metric)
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
        let (context, mut tally) = (Context::default(), Tally::default());
        while tally.seeds() < 3 {
            tally.go_on(&context, &session);
        }
        let headless = |seed| {
            let scene = Scene::parse(&format!("seed = {seed}\n{text}")).unwrap();
            Simulation::new(&scene, "main").unwrap().finish().metrics.get(Metric::RmsError).unwrap()
        };
        assert_eq!(tally.mean(0, Metric::RmsError), Some((headless(0) + headless(1) + headless(2)) / 3.0));
        session.restart();
        tally.go_on(&context, &session);
        assert_eq!(tally.seeds(), 3);
        session.set(None, "reality.noise", 0.02);
        tally.go_on(&context, &session);
        assert_eq!(tally.seeds(), 0);
    }
}
