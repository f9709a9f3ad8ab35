//! One joint in one log, simulated by itself:
//!
//! ```text
//! (M_jj + armature)·a = τ_motor − damping·v − dry friction − load
//! ```
//!
//! M_jj and the load, which is all that gravity and the other joints do to it, are worked out once from the arm's
//! measured motion. That is a hundred times quicker than the whole arm, and a fit needs thousands of runs. The result is
//! then judged on the whole arm, which is told nothing of what was measured.

use nalgebra::{DMatrix, Vector3};

use super::shaft::{Shaft, TIMESTEP};
use crate::dynamics::{Dynamics, Ramp, Servo};
use crate::fit::signal::{LowPass, derivative};
use crate::formats::log::Log;
use crate::robot::Robot;

/// In Hz. Steps in the readings would otherwise pass for acceleration.
const CUTOFF: f64 = 6.0;
/// A log may begin in mid-motion, which a simulation from rest takes this long to forget.
pub const SETTLING: f64 = 0.5;
/// Rows closer than this say the same.
const CLOSEST_ROWS: f64 = 0.03;
/// A joint is blocked, as a gripper is by what it holds, if it moves less than `STILL` in `STILL_FOR` seconds while its
/// motor has this share of all its torque to spare.
const TO_SPARE: f64 = 0.25;
const STILL: f64 = 0.005;
const STILL_FOR: f64 = 0.3;

pub struct Track {
    pub joint: usize,
    /// From 0, with the three lists after it.
    t: Vec<f64>,
    goal: Vec<f64>,
    inertia: Vec<f64>,
    load: Vec<f64>,
    /// The first reading, and the goal that held the joint there.
    start: f64,
    resting_goal: f64,
    /// The readings at its stops.
    stops: [f64; 2],
    /// The times and readings that it is scored on.
    scored: Vec<[f64; 2]>,
    /// The seconds that each of those stands for.
    pub interval: f64,
}

impl Track {
    /// One for each joint. The log has at least two rows.
    pub fn of_each_joint(robot: &Robot, gravity: Vector3<f64>, servos: &[Servo], log: &Log) -> Vec<Self> {
        let t: Vec<f64> = log.t.iter().map(|t| t - log.t[0]).collect();
        let interval = log.duration() / (t.len() - 1) as f64;
        let filter = LowPass::new(CUTOFF, interval);
        let positions =
            |(read, servo): (&Vec<f64>, &Servo)| filter.smooth(read).iter().map(|q| q - servo.offset).collect();
        let q: Vec<Vec<f64>> = log.q.iter().zip(servos).map(positions).collect();
        let v: Vec<Vec<f64>> = q.iter().map(|q| derivative(q, interval)).collect();
        let a: Vec<Vec<f64>> = v.iter().map(|v| derivative(v, interval)).collect();
        let at = |joints: &[Vec<f64>], row: usize| joints.iter().map(|all| all[row]).collect::<Vec<_>>();

        let mut dynamics = Dynamics::new(robot, gravity);
        let mut torque = vec![0.0; robot.dof()];
        dynamics.gravity(&at(&q, 0), &mut torque);
        let stride = ((CLOSEST_ROWS / interval).ceil() as usize).max(1);
        let mut tracks = Vec::new();
        for (j, (joint, servo)) in robot.coordinates.iter().zip(servos).enumerate() {
            let start = log.q[j][0];
            tracks.push(Self {
                joint: j,
                t: t.clone(),
                goal: log.wanted()[j].clone(),
                inertia: Vec::new(),
                load: Vec::new(),
                start,
                resting_goal: start + servo.sag(torque[j]),
                stops: [joint.lower + servo.offset, joint.upper + servo.offset],
                scored: Vec::new(),
                interval: stride as f64 * interval,
            });
        }
        let mut mass = DMatrix::zeros(robot.dof(), robot.dof());
        for row in 0..t.len() {
            let (q, a) = (at(&q, row), at(&a, row));
            dynamics.mass_matrix(&q, &mut mass);
            dynamics.inverse(&q, &at(&v, row), &a, &mut torque);
            for (j, track) in tracks.iter_mut().enumerate() {
                track.inertia.push(mass[(j, j)]);
                track.load.push(torque[j] - mass[(j, j)] * a[j] + robot.coordinates[j].spring * q[j]);
            }
        }
        for (j, track) in tracks.iter_mut().enumerate() {
            let rows = track.free_rows(&log.q[j], &servos[j]).into_iter().step_by(stride);
            track.scored = rows.map(|row| [t[row], log.q[j][row]]).collect();
        }
        tracks
    }

    /// The rows in which nothing but the servo and the arm acts on the joint, nor has for a while.
    fn free_rows(&self, readings: &[f64], servo: &Servo) -> Vec<usize> {
        let t = &self.t;
        let has_torque_to_spare = |row: usize| {
            let spare = servo.torque_at_rest(self.goal[row] - readings[row]) - self.load[row];
            spare.abs() > TO_SPARE * servo.torque_at_rest(f64::INFINITY)
        };
        let mut rows = Vec::new();
        let mut free_from = SETTLING;
        for row in 0..t.len() {
            let mut coming = row..t.partition_point(|&then| then <= t[row] + STILL_FOR);
            if coming.all(|later| (readings[later] - readings[row]).abs() < STILL && has_torque_to_spare(later)) {
                free_from = t[row] + STILL_FOR + SETTLING;
            }
            if t[row] >= free_from {
                rows.push(row);
            }
        }
        rows
    }

    /// How many errors it has.
    pub fn rows(&self) -> usize {
        self.scored.len()
    }

    /// Simulated less measured, at each row that is scored, with each of some `servos` in turn.
    ///
    /// They are stepped side by side. A tick must wait for the one before, but a processor can overlap those of several
    /// servos, and so does a dozen in little more than the time of three.
    pub fn errors(&self, servos: &[Servo]) -> Vec<Vec<f64>> {
        let h = TIMESTEP;
        // Only the limits of speed and acceleration change a ramp.
        let same_ramp = |a: &Servo, b: &Servo| (a.speed, a.acceleration) == (b.speed, b.acceleration);
        let mut limits: Vec<Servo> = servos.to_vec();
        limits.dedup_by(|a, b| same_ramp(a, b));
        let ramps = self.ramps(&limits);
        let ramp_of = |servo: &Servo| &ramps[limits.iter().position(|it| same_ramp(it, servo)).unwrap_or(0)];
        let mut shafts: Vec<Shaft> = servos.iter().map(|servo| Shaft::new(servo, ramp_of(servo), self.start)).collect();

        let mut errors = vec![Vec::with_capacity(self.scored.len()); servos.len()];
        let mut scored = self.scored.iter().peekable();
        let mut row = 0;
        for tick in 0..self.ticks() {
            let t = tick as f64 * h;
            while row + 2 < self.t.len() && self.t[row + 1] <= t {
                row += 1;
            }
            let share = ((t - self.t[row]) / (self.t[row + 1] - self.t[row])).min(1.0);
            let load = self.load[row] + (self.load[row + 1] - self.load[row]) * share;
            for shaft in &mut shafts {
                shaft.step(tick, self.inertia[row], load, self.stops);
            }
            while let Some([then, read]) = scored.next_if(|[then, _]| *then <= t + h) {
                for (errors, shaft) in errors.iter_mut().zip(&shafts) {
                    errors.push(shaft.last_q + (shaft.q - shaft.last_q) * (then - t) / h - read);
                }
            }
        }
        errors
    }

    fn ticks(&self) -> usize {
        (self.t[self.t.len() - 1] / TIMESTEP) as usize + 2
    }

    /// Each servo's ramp at each tick, with no delay.
    fn ramps(&self, servos: &[Servo]) -> Vec<Vec<f64>> {
        let mut ramps = vec![Ramp::at_rest(self.resting_goal); servos.len()];
        let mut positions = vec![vec![0.0; self.ticks()]; servos.len()];
        let mut row = 0;
        for tick in 0..self.ticks() {
            while row + 1 < self.t.len() && self.t[row + 1] <= (tick as f64 + 0.5) * TIMESTEP {
                row += 1;
            }
            for ((ramp, positions), servo) in ramps.iter_mut().zip(&mut positions).zip(servos) {
                ramp.advance(self.goal[row], servo, TIMESTEP);
                positions[tick] = ramp.position;
            }
        }
        positions
    }
}
