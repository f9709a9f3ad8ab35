//! What a training will cost, for its progress bar and its limits. The figures are those of a modest processor's one core,
//! and are the same on every machine, so that a scene is refused everywhere or nowhere.

use crate::input::{Error, Result};
use crate::learn::BATCH;
use crate::scene::{Engine, Setup, Training};

const MOST_HOURS: f64 = 1.0;
const MOST_GIGABYTES: f64 = 2.0;
/// Multiplications and additions in a microsecond.
const OPERATIONS: f64 = 50_000.0;

/// In microseconds.
pub struct Estimate {
    pub episode: u64,
    pub step: u64,
    pub total: u64,
}

impl Estimate {
    /// `recorded` counts the examples that are not the teacher's.
    pub fn new(training: &Training, lane: &Setup, recorded: usize) -> Result<Self> {
        let (learn, joints) = (&training.learn, lane.model.start.len() as f64);
        let (observed, chunk) = (training.channels.size() as f64, f64::from(learn.chunk) * joints);
        let (mut weights, mut inputs) = (0.0, 2.0 * observed);
        for outputs in learn.layers.iter().map(|&neurons| f64::from(neurons)).chain([chunk]) {
            (weights, inputs) = (weights + inputs * outputs, outputs);
        }
        // Each weight is multiplied and added once on the way forward, and twice on the way back.
        let step = 10.0 + 6.0 * weights * BATCH as f64 / OPERATIONS;
        let (labels, episodes) =
            (lane.duration() / lane.agent.period(lane.timestep), f64::from(learn.taught_episodes()));
        let episode = lane.ticks as f64 * if lane.engine == Engine::Rapier { 40.0 } else { 5.0 } + labels * 100.0;

        let total = episodes * episode + f64::from(learn.steps) * step;
        let gigabytes = ((episodes * labels + recorded as f64) * (observed + chunk) * 12.0 + weights * 24.0) / 1e9;
        if total / 3.6e9 > MOST_HOURS || gigabytes > MOST_GIGABYTES {
            let cost = format!("{:.1} hours and {gigabytes:.1} GB", total / 3.6e9);
            let error = format!(
                "this training would take about {cost}; the limits are {MOST_HOURS} hour and {MOST_GIGABYTES} GB"
            );
            return Err(Error::new(error)
                .help("lower `learn.episodes`, `learn.steps`, `learn.layers`, `learn.chunk` or `duration`"));
        }
        Ok(Self { episode: episode as u64, step: step as u64, total: total as u64 })
    }
}
