//! Tasks: what the arm is asked to do, as a reference over time.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Vector3;

use super::follow::Follower;
use super::{Excitation, Follow, JointState, LoggedTrajectory, Model, Reference, minimum_jerk};

#[derive(Clone, Debug)]
pub enum Task {
    Hold,
    Step {
        to: Vec<f64>,
        at: f64,
    },
    /// From the time `at`, each joint moves at a steady speed.
    Ramp {
        speed: Vec<f64>,
        at: f64,
    },
    Sine {
        amplitude: Vec<f64>,
        frequency: Vec<f64>,
    },
    /// A minimum-jerk leg to each point in turn, `time` seconds a leg.
    Waypoints {
        points: Vec<Vec<f64>>,
        time: f64,
    },
    Excite(Excitation),
    Replay(Arc<LoggedTrajectory>),
    Follow(Follow),
}

impl Task {
    /// How far the reference jumps from an arm at rest at the start: a step's distance, or the speed that a sine starts at.
    pub fn jump(&self, model: &Model, timestep: f64) -> JointState {
        let (t, mut reference) =
            (if let Self::Step { at, .. } = self { *at } else { 0.0 }, Reference::at_rest(&model.start));
        TrajectoryGenerator::new(model, self, timestep).update(t, &JointState::at_rest(&model.start), &mut reference);
        JointState { q: reference.q.iter().zip(&model.start).map(|(to, from)| to - from).collect(), v: reference.v }
    }
}

/// A task under way.
pub struct TrajectoryGenerator {
    task: Task,
    start: Vec<f64>,
    follower: Option<Follower>,
    /// Whether a log's rows are goals for servos, each held until the next, and not points on a curve.
    pub holds_rows: bool,
}

impl TrajectoryGenerator {
    pub fn new(model: &Model, task: &Task, timestep: f64) -> Self {
        let follower = match task {
            Task::Follow(follow) => Some(Follower::new(model, follow, timestep)),
            _ => None,
        };
        Self { task: task.clone(), start: model.start.clone(), follower, holds_rows: false }
    }

    /// Updates the reference for the time `t`.
    pub fn update(&mut self, t: f64, sensed: &JointState, reference: &mut Reference) {
        match &self.task {
            Task::Hold => reference.hold(&self.start),
            Task::Step { to, at } => reference.hold(if t >= at - 1e-9 { to } else { &self.start }),
            Task::Ramp { at, .. } if t < at - 1e-9 => reference.hold(&self.start),
            Task::Ramp { speed, at } => reference.set(|i| [self.start[i] + speed[i] * (t - at), speed[i], 0.0]),
            Task::Sine { amplitude, frequency } => reference.set(|i| {
                let w = TAU * frequency[i];
                let (sin, cos) = (w * t).sin_cos();
                [self.start[i] + amplitude[i] * sin, amplitude[i] * w * cos, -amplitude[i] * w * w * sin]
            }),
            Task::Waypoints { points, time } => {
                let leg = ((t / time) as usize).min(points.len() - 1);
                let (from, to) = (leg.checked_sub(1).map_or(&self.start, |before| &points[before]), &points[leg]);
                let [s, speed, acceleration] = minimum_jerk(t - leg as f64 * time, *time);
                reference.set(|i| {
                    let distance = to[i] - from[i];
                    [from[i] + distance * s, distance * speed, distance * acceleration]
                });
            }
            Task::Excite(excitation) => reference.set(|i| excitation.at(i, t)),
            Task::Replay(recording) if self.holds_rows => reference.set(|i| [recording.last_goal(i, t), 0.0, 0.0]),
            Task::Replay(recording) => reference.set(|i| recording.at(i, t)),
            Task::Follow(follow) => {
                if let Some(follower) = &mut self.follower {
                    follower.update(follow, t, sensed, reference);
                }
            }
        }
    }

    /// Where a `follow` task wants the tip at the time `t`.
    pub fn target(&self, t: f64) -> Option<Vector3<f64>> {
        match &self.task {
            Task::Follow(follow) => Some(follow.target(t).0),
            _ => None,
        }
    }

    /// Moves a `follow` task's target from the time `t` on.
    pub fn send_target(&mut self, t: f64, to: Vector3<f64>) {
        if let Task::Follow(follow) = &mut self.task {
            follow.moves.send(t, to);
        }
    }
}
