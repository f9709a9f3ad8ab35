//! The record: every stretch of every log in which the arm moves, laid end to end.

use std::f64::consts::TAU;

use super::signal::{LowPass, derivative};
use super::stretch::{Smoothed, Stretch, stretches};
use crate::formats::log::statistics::{mean_square, variance};
use crate::formats::log::{Log, the_sound_ones};
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::robot::Robot;

/// The logs are cut into this many consecutive parts, and each is kept out in turn.
pub const PARTS: usize = 4;

/// Signals are smoothed at this multiple of the cut-off: enough to take the noise out of v² and of the sign of v, but
/// too lightly to change the motion. It is the equations that are filtered at the cut-off itself.
const LIGHTLY: f64 = 4.0;

/// The cut-offs that validation chooses from, in Hz.
const CUTOFFS: [f64; 13] = [0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0];

pub struct Record {
    pub stretches: Vec<Stretch>,
    /// In seconds.
    pub duration: f64,
    /// The usual size of each joint's torque. Never zero.
    pub torque_sizes: Vec<f64>,
}

/// One moment of a stretch, with a value for each joint.
pub struct Sample {
    /// From the start of the log.
    pub t: f64,
    /// Which of the record's `PARTS` it is in.
    pub part: usize,
    pub q: Vec<f64>,
    pub v: Vec<f64>,
    pub a: Vec<f64>,
    /// `None` where more than the motor acts on the joint.
    pub tau: Vec<Option<f64>>,
    pub tau_rate: Vec<f64>,
}

impl Record {
    pub fn new(robot: &Robot, logs: &[Log], warnings: &mut Vec<String>) -> Result<Self> {
        let mut record = Self { stretches: Vec::new(), duration: 0.0, torque_sizes: Vec::new() };
        let mut still = Vec::new();
        let cut = |(index, log)| (Log::title(log), stretches(robot, log, index).map(|stretches| (log, stretches)));
        for (log, mut moving) in the_sound_ones(logs.iter().enumerate().map(cut), logs.len(), warnings)? {
            moving.retain(|stretch| stretch.joints.iter().any(|joint| joint.moves));
            if moving.is_empty() {
                still.push(log.title());
            }
            for stretch in moving {
                let in_record = record.duration;
                record.duration += stretch.step * stretch.len() as f64;
                record.stretches.push(Stretch { in_record, ..stretch });
            }
        }
        if record.stretches.is_empty() {
            return Err(Error::new("the arm never moves, so there is nothing to fit")
                .at(still.join(", "))
                .help("log it moving every joint, both ways and at several speeds, as an `excite` task does"));
        }
        for name in still {
            warnings.push(format!("{name}: the arm never moves, so this log is left out"));
        }
        if record.duration < 3.0 {
            warnings.push(format!("only {} s of motion: too little to trust the fit", short_number(record.duration)));
        }
        record.torque_sizes = record.measure_torques(robot.dof())?;
        Ok(record)
    }

    /// Each joint's RMS torque in its hardest stretch, but at least 3 % of the largest.
    fn measure_torques(&self, dof: usize) -> Result<Vec<f64>> {
        let size = |j: usize| {
            let each = self.stretches.iter().map(|stretch| mean_square(stretch.joints[j].tau.iter().copied()));
            each.fold(0.0, f64::max).sqrt()
        };
        let sizes: Vec<f64> = (0..dof).map(size).collect();
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        if largest < 1e-12 {
            return Err(Error::new("every torque is zero, so the logs cannot tell a heavy arm from a light one")
                .help("log the arm while its motors drive it"));
        }
        Ok(sizes.iter().map(|size| size.max(0.03 * largest)).collect())
    }

    /// The cut-offs worth trying, and the one at which to judge them all: the lowest that leaves the motion whole.
    ///
    /// Judged by its own filter, the smoothest fit would always win, since it has the least left to explain.
    pub fn cutoffs(&self) -> (Vec<f64>, f64) {
        let highest = (self.rate() / 8.0).max(CUTOFFS[0]);
        let possible = || CUTOFFS.into_iter().filter(|&cutoff| cutoff <= highest);
        let wanted = (2.5 * self.motion_frequency()).max(1.5).max(6.0 / self.duration);
        let judged_at = possible().find(|&cutoff| cutoff >= wanted).or(possible().next_back()).unwrap_or(highest);
        (possible().filter(|&cutoff| cutoff >= judged_at / 4.0).collect(), judged_at)
    }

    /// Samples a second, in the slowest stretch.
    fn rate(&self) -> f64 {
        1.0 / self.stretches.iter().map(|stretch| stretch.step).fold(0.0, f64::max)
    }

    /// The frequency of the sine that has the motion's ratio of speed to distance, in Hz.
    fn motion_frequency(&self) -> f64 {
        let mut speeds = 0.0;
        let mut distances = 0.0;
        for stretch in &self.stretches {
            for joint in stretch.joints.iter().filter(|joint| joint.moves) {
                let q = LowPass::new(15.0, stretch.step).smooth(&joint.q);
                let seconds = stretch.step * q.len() as f64;
                speeds += seconds * mean_square(derivative(&q, stretch.step).into_iter());
                distances += seconds * variance(&q);
            }
        }
        (speeds / distances).sqrt() / TAU
    }

    /// Visits a stretch every [`Stretch::interval`], lightly smoothed, leaving out the ends where smoothing is a guess.
    pub fn visit(&self, stretch: &Stretch, cutoff: f64, mut visitor: impl FnMut(&Sample)) {
        let filter = LowPass::new(LIGHTLY * cutoff, stretch.step);
        let smooth: Vec<Smoothed> = stretch.joints.iter().map(|joint| joint.smoothed(filter, stretch.step)).collect();
        let [q, v, a, tau_rate] = [(); 4].map(|()| vec![0.0; smooth.len()]);
        let mut sample = Sample { t: 0.0, part: 0, q, v, a, tau: vec![None; smooth.len()], tau_rate };
        for i in (filter.memory()..stretch.len().saturating_sub(filter.memory())).step_by(stretch.stride(cutoff)) {
            let elapsed = stretch.step * i as f64;
            sample.t = stretch.in_log + elapsed;
            sample.part = ((PARTS as f64 * (stretch.in_record + elapsed) / self.duration) as usize).min(PARTS - 1);
            for (j, joint) in smooth.iter().enumerate() {
                sample.q[j] = joint.q[i];
                sample.v[j] = joint.v[i];
                sample.a[j] = joint.a[i];
                sample.tau[j] = stretch.joints[j].free[i].then_some(joint.tau[i]);
                sample.tau_rate[j] = joint.tau_rate[i];
            }
            visitor(&sample);
        }
    }
}
