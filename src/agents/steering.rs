//! Another program's commands, made into a reference.

use super::Decision;
use super::agent::{Agent, Inputs};
use super::goals::GoalSequence;
use super::motion::{Braking, accelerate};
use crate::control::Reference;
use crate::robot::Coordinate;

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
    fn decide(&mut self, &Inputs { goals, frames, .. }: &Inputs, reference: &mut Reference) -> Decision {
        steer(goals, self.timestep, reference, &mut self.velocity, |q, velocity| match &self.steering {
            Steering::Velocity(asked) => velocity.copy_from_slice(asked),
            Steering::Position(target) => {
                let inside = target.iter().zip(&goals.range).map(|(q, &(lower, upper))| q.clamp(lower, upper));
                Braking::at_once(self.timestep).head_for(q, &inside.collect::<Vec<_>>(), &goals.limits, velocity);
            }
        });
        Decision { seen: frames.last().cloned(), ..Decision::default() }
    }
}

/// Moves last tick's reference on by `dt`, and accelerates it towards the velocity that `choose` writes for its new
/// pose, as far as the limits allow.
pub fn steer(
    goals: &GoalSequence,
    dt: f64,
    reference: &mut Reference,
    velocity: &mut [f64],
    choose: impl FnOnce(&[f64], &mut [f64]),
) {
    reference.integrate(dt);
    goals.keep_inside_limits(reference);
    choose(&reference.q, velocity);
    Braking::at_once(dt).bound(&reference.q, &goals.range, &goals.limits, velocity);
    accelerate(reference, |joint| velocity[joint], dt, &goals.limits);
}
