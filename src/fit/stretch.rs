//! Logs as unbroken, evenly sampled stretches, laid end to end.

use std::f64::consts::TAU;
use std::ops::Range;

use super::log::{Log, percentile};
use super::signal::{LowPass, derivative, mean_square, resample, variance};
use super::{PARTS, too_short};
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::robot::Robot;

/// Signals are smoothed at this multiple of the cut-off: enough to take the noise out of v² and of the sign of v, but
/// too lightly to change the motion. It is the equations that are filtered at the cut-off itself.
const LIGHTLY: f64 = 4.0;
const FEWEST_ROWS: usize = 12;

pub struct Record {
    pub stretches: Vec<Stretch>,
    /// In seconds.
    pub duration: f64,
    /// The usual size of each joint's torque. Never zero.
    pub torque_sizes: Vec<f64>,
}

pub struct Stretch {
    pub log: usize,
    /// When it starts, in seconds from the start of its log and from the start of the record.
    pub in_log: f64,
    in_record: f64,
    pub step: f64,
    joints: Vec<Signals>,
}

struct Signals {
    q: Vec<f64>,
    v: Option<Vec<f64>>,
    tau: Vec<f64>,
    moves: bool,
    /// Whether the motor's torque is all that acts. Friction or a brake holds a still joint, and a stop one at its limit.
    free: Vec<bool>,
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
}

/// Whether positions vary by more than a few encoder steps, and by more than their own noise.
pub fn moves(q: &[f64], slides: bool) -> bool {
    let least: f64 = if slides { 0.0003 } else { 0.003 };
    variance(q) > least.powi(2) + mean_square(q.windows(2).map(|pair| pair[1] - pair[0]))
}

/// For each sample, whether the joint is in a pause longer than a reversal takes. Static friction then bears a torque
/// that could be anything up to its limit.
fn stuck(q: &[f64], step: f64) -> Vec<bool> {
    let shortest = ((0.05 / step) as usize).max(3);
    let pauses = q.chunk_by(|a, b| (a - b).abs() < 1e-4 * step);
    pauses.flat_map(|pause| std::iter::repeat_n(pause.len() >= shortest, pause.len())).collect()
}

impl Record {
    pub fn new(robot: &Robot, logs: &[Log], warnings: &mut Vec<String>) -> Result<Self> {
        let mut record = Self { stretches: Vec::new(), duration: 0.0, torque_sizes: Vec::new() };
        let mut still = Vec::new();
        for (index, log) in logs.iter().enumerate() {
            let stretches = stretches(robot, log, index)?;
            let moving: Vec<_> = stretches.into_iter().filter(|it| it.joints.iter().any(|joint| joint.moves)).collect();
            if moving.is_empty() {
                still.push(log.name.as_str());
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
        warnings.extend(still.iter().map(|name| format!("{name}: the arm never moves, so this log is left out")));
        if record.duration < 3.0 {
            warnings.push(format!("only {} s of motion: too little to trust the fit", short_number(record.duration)));
        }
        record.torque_sizes = record.measure_torques(robot.dof())?;
        Ok(record)
    }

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

    /// Samples a second, in the slowest stretch.
    pub fn rate(&self) -> f64 {
        1.0 / self.stretches.iter().map(|stretch| stretch.step).fold(0.0, f64::max)
    }

    /// The frequency of the sine that has the motion's ratio of speed to distance, in Hz.
    pub fn motion_frequency(&self) -> f64 {
        let (mut speeds, mut distances) = (0.0, 0.0);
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
        let smooth: Vec<[Vec<f64>; 4]> = stretch.joints.iter().map(|it| it.smoothed(filter, stretch.step)).collect();
        let zeros = vec![0.0; smooth.len()];
        let mut sample =
            Sample { t: 0.0, part: 0, q: zeros.clone(), v: zeros.clone(), a: zeros, tau: vec![None; smooth.len()] };
        for i in (filter.memory()..stretch.len().saturating_sub(filter.memory())).step_by(stretch.stride(cutoff)) {
            let elapsed = stretch.step * i as f64;
            sample.t = stretch.in_log + elapsed;
            sample.part = ((PARTS as f64 * (stretch.in_record + elapsed) / self.duration) as usize).min(PARTS - 1);
            for (j, [q, v, a, tau]) in smooth.iter().enumerate() {
                (sample.q[j], sample.v[j], sample.a[j]) = (q[i], v[i], a[i]);
                sample.tau[j] = stretch.joints[j].free[i].then_some(tau[i]);
            }
            visitor(&sample);
        }
    }
}

/// The pieces of a log between its gaps.
fn stretches(robot: &Robot, log: &Log, index: usize) -> Result<Vec<Stretch>> {
    let lists = || [&log.q, &log.tau].into_iter().chain(&log.v);
    let sound = |values: &Vec<f64>| values.len() == log.t.len() && values.iter().all(|value| value.is_finite());
    if !lists().all(|list| list.len() == robot.dof() && list.iter().all(sound)) || !log.t.is_sorted_by(|a, b| a < b) {
        return Err(Error::new("a log needs rising times, and finite numbers for every joint").at(&log.name));
    }
    let usual = percentile(log.t.windows(2).map(|pair| pair[1] - pair[0]), 0.5);
    if usual > 0.26 {
        return Err(Error::new(format!("the rows are {} s apart: too far to see acceleration", short_number(usual)))
            .at(&log.name)
            .help("time must be in seconds, not milliseconds, with many rows a second"));
    }
    let bounds: Vec<usize> = [0].into_iter().chain(log.jumps()).chain([log.t.len()]).collect();
    let pieces = bounds.windows(2).map(|pair| pair[0]..pair[1]).filter(|rows| rows.len() >= FEWEST_ROWS);
    let stretches: Vec<Stretch> = pieces.map(|rows| Stretch::new(robot, log, index, rows)).collect();
    if stretches.is_empty() { Err(too_short().at(&log.name)) } else { Ok(stretches) }
}

impl Stretch {
    fn new(robot: &Robot, log: &Log, index: usize, rows: Range<usize>) -> Self {
        // Counting from zero keeps the digits of stamps that count from 1970.
        let t: Vec<f64> = log.t[rows.clone()].iter().map(|t| t - log.t[rows.start]).collect();
        let step = t[t.len() - 1] / (t.len() - 1) as f64;
        // A held torque acts, on average, half way to the next row.
        let next = |i: usize| t.get(i + 1).map_or(t[i] + step, |&t| t);
        let acts: Vec<f64> = (0..t.len()).map(|i| if log.held { t[i].midpoint(next(i)) } else { t[i] }).collect();
        let even = |t: &[f64], all: &[f64]| resample(t, &all[rows.clone()], (0..t.len()).map(|i| step * i as f64));
        let signals = |j: usize| {
            let (joint, q) = (&robot.coordinates[j], even(&t, &log.q[j]));
            let (moves, near) = (moves(&q, robot.slides(j)), if robot.slides(j) { 2e-4 } else { 2e-3 });
            let clear = |q: f64| (q - joint.lower).abs() > near && (q - joint.upper).abs() > near;
            let free = q.iter().zip(stuck(&q, step)).map(|(&q, stuck)| moves && !stuck && clear(q)).collect();
            let tau = even(&acts, &log.tau[j]).iter().zip(&q).map(|(tau, q)| tau - joint.spring * q).collect();
            Signals { v: log.v.as_ref().map(|v| even(&t, &v[j])), tau, moves, free, q }
        };
        let joints = (0..robot.dof()).map(signals).collect();
        Self { log: index, in_log: log.t[rows.start] - log.t[0], in_record: 0.0, step, joints }
    }

    fn len(&self) -> usize {
        self.joints[0].q.len()
    }

    /// A hundred samples to a cycle of the cut-off place each reversal of friction well enough.
    fn stride(&self, cutoff: f64) -> usize {
        ((0.01 / (cutoff * self.step)) as usize).max(1)
    }

    /// The time between the samples that are visited.
    pub fn interval(&self, cutoff: f64) -> f64 {
        self.step * self.stride(cutoff) as f64
    }
}

impl Signals {
    /// q, v, a and τ.
    fn smoothed(&self, filter: LowPass, step: f64) -> [Vec<f64>; 4] {
        let q = filter.smooth(&self.q);
        let v = match &self.v {
            _ if !self.moves => vec![0.0; q.len()],
            Some(v) => filter.smooth(v),
            None => derivative(&q, step),
        };
        let a = derivative(&v, step);
        [q, v, a, filter.smooth(&self.tau)]
    }
}
