//! A stretch: a piece of a log with no gap in it, evenly sampled.

use std::ops::Range;

use super::signal::{LowPass, derivative, resample};
use crate::formats::log::Log;
use crate::formats::log::statistics::{moves, percentile};
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::robot::Robot;

const FEWEST_ROWS: usize = 12;

pub struct Stretch {
    /// Which log it is from.
    pub log: usize,
    /// When it starts, in seconds from the start of its log and from the start of the record.
    pub in_log: f64,
    pub in_record: f64,
    /// The time between its samples.
    pub step: f64,
    pub joints: Vec<Signals>,
}

/// One joint's samples.
pub struct Signals {
    pub q: Vec<f64>,
    v: Option<Vec<f64>>,
    /// Less the spring's.
    pub tau: Vec<f64>,
    spring: f64,
    pub moves: bool,
    /// Whether the motor's torque is all that acts. Friction or a brake holds a still joint, and a stop one at its limit.
    pub free: Vec<bool>,
}

/// The same after a filter, with the derivatives.
pub struct Smoothed {
    pub q: Vec<f64>,
    pub v: Vec<f64>,
    pub a: Vec<f64>,
    pub tau: Vec<f64>,
    /// Of the torque as it was logged.
    pub tau_rate: Vec<f64>,
}

pub fn too_short() -> Error {
    Error::new("there is too little motion to fit").help("log several seconds of it, without a break")
}

pub fn check_rate(log: &Log) -> Result<()> {
    let usual = percentile(log.t.windows(2).map(|pair| pair[1] - pair[0]), 0.5);
    if usual > 0.26 {
        return Err(Error::new(format!("the rows are {} s apart: too far to see acceleration", short_number(usual)))
            .at(&log.name)
            .help("if time is in milliseconds, give `--t-unit ms`; a fit needs many rows a second"));
    }
    Ok(())
}

/// For each sample, whether the joint is in a pause longer than a reversal takes. Static friction then bears a torque
/// that could be anything up to its limit.
fn stuck(q: &[f64], step: f64) -> Vec<bool> {
    let shortest = ((0.05 / step) as usize).max(3);
    let pauses = q.chunk_by(|a, b| (a - b).abs() < 1e-4 * step);
    pauses.flat_map(|pause| std::iter::repeat_n(pause.len() >= shortest, pause.len())).collect()
}

/// The pieces of a log between its gaps.
pub fn stretches(robot: &Robot, log: &Log, index: usize) -> Result<Vec<Stretch>> {
    let lists = || [&log.q, &log.tau].into_iter().chain(&log.v);
    let sound = |values: &Vec<f64>| values.len() == log.t.len() && values.iter().all(|value| value.is_finite());
    if !lists().all(|list| list.len() == robot.dof() && list.iter().all(sound)) || !log.t.is_sorted_by(|a, b| a < b) {
        return Err(Error::new("a log needs rising times, and finite numbers for every joint").at(&log.name));
    }
    check_rate(log)?;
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
        let mut joints = Vec::new();
        for (j, joint) in robot.coordinates.iter().enumerate() {
            let q = even(&t, &log.q[j]);
            let v = log.v.as_ref().map(|v| even(&t, &v[j]));
            // The spring is taken as known, so its part of the torque is not left to fit.
            let tau = even(&acts, &log.tau[j]).iter().zip(&q).map(|(tau, q)| tau - joint.spring * q).collect();
            let moves = moves(&q, robot.slides(j));
            let near = if robot.slides(j) { 2e-4 } else { 2e-3 };
            let off_the_stops = |q: f64| (q - joint.lower).abs() > near && (q - joint.upper).abs() > near;
            let free = q.iter().zip(stuck(&q, step)).map(|(&q, stuck)| moves && !stuck && off_the_stops(q)).collect();
            joints.push(Signals { q, v, tau, spring: joint.spring, moves, free });
        }
        Self { log: index, in_log: log.t[rows.start] - log.t[0], in_record: 0.0, step, joints }
    }

    pub fn len(&self) -> usize {
        self.joints[0].q.len()
    }

    /// A hundred samples to a cycle of the cut-off place each reversal of friction well enough.
    pub fn stride(&self, cutoff: f64) -> usize {
        ((0.01 / (cutoff * self.step)) as usize).max(1)
    }

    /// The time between the samples that are visited.
    pub fn interval(&self, cutoff: f64) -> f64 {
        self.step * self.stride(cutoff) as f64
    }
}

impl Signals {
    pub fn smoothed(&self, filter: LowPass, step: f64) -> Smoothed {
        let q = filter.smooth(&self.q);
        let v = match &self.v {
            _ if !self.moves => vec![0.0; q.len()],
            Some(v) => filter.smooth(v),
            None => derivative(&q, step),
        };
        let a = derivative(&v, step);
        let tau = filter.smooth(&self.tau);
        let tau_rate = derivative(&tau, step).iter().zip(&v).map(|(rate, v)| rate + self.spring * v).collect();
        Smoothed { q, v, a, tau, tau_rate }
    }
}
