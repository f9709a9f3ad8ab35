//! Another program's commands, made into a reference.

use super::agent::{Agent, Observation};
use super::motion::{accelerate, scale, stopping_speed};
use super::{Activity, Status};
use crate::control::Reference;
use crate::planning::Limits;
use crate::robot::Coordinate;

/// The share of the acceleration limit that is counted on for stopping.
const BRAKING: f64 = 0.95;
/// Planning to stop this many ticks late makes the last of an approach smooth, with no overshoot.
const LAG: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Steering {
    Position(Vec<f64>),
    Velocity(Vec<f64>),
}

impl Steering {
    /// Moves last tick's reference on by `dt`, just as asked but for the joints' stops.
    pub fn follow(&self, joints: &[Coordinate], dt: f64, reference: &mut Reference) {
        for (i, joint) in joints.iter().enumerate() {
            let (q, v) = match self {
                Self::Position(q) => (q[i], 0.0),
                Self::Velocity(v) => (reference.q[i] + reference.v[i] * dt, v[i]),
            };
            let stopped = (q <= joint.lower && v < 0.0) || (q >= joint.upper && v > 0.0);
            reference.q[i] = q.clamp(joint.lower, joint.upper);
            (reference.v[i], reference.a[i]) = (if stopped { 0.0 } else { v }, 0.0);
        }
    }
}

/// Steering on a shuttle task, held to the speed and acceleration that every other agent is.
pub struct Steered {
    steering: Steering,
    velocity: Vec<f64>,
    timestep: f64,
}

impl Steered {
    pub fn new(steering: Steering, timestep: f64) -> Self {
        let (Steering::Position(values) | Steering::Velocity(values)) = &steering;
        Self { velocity: values.clone(), steering, timestep }
    }
}

impl Agent for Steered {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        let (course, dt) = (observation.course, self.timestep);
        status.activity = Activity::Moving;
        if let Some(frame) = observation.frames.last() {
            status.seen = Some(frame.clone());
        }
        reference.integrate(dt);
        course.keep_inside_limits(reference);
        let (limits, velocity) = (&course.limits, &mut self.velocity);
        let stoppable = |distance: f64, acceleration: f64| stopping_speed(distance, BRAKING * acceleration, LAG * dt);
        match &self.steering {
            Steering::Velocity(asked) => velocity.copy_from_slice(asked),
            Steering::Position(target) => {
                for (i, &(lower, upper)) in course.range.iter().enumerate() {
                    velocity[i] = target[i].clamp(lower, upper) - reference.q[i];
                }
                let cruising = 1.0 / Limits::load(velocity.iter().copied(), &limits.speed).max(1e-12);
                let pace = cruising.min(stoppable(1.0, 1.0 / limits.stopping_time(velocity).max(1e-12)));
                scale(velocity, pace);
            }
        }
        for (i, &(lower, upper)) in course.range.iter().enumerate() {
            let top = |room| stoppable(room, limits.acceleration[i]).min(limits.speed[i]);
            velocity[i] = velocity[i].clamp(-top(reference.q[i] - lower), top(upper - reference.q[i]));
        }
        accelerate(reference, |joint| velocity[joint], dt, limits);
    }
}
