//! What every agent is given on a tick, and what it gives back.

use super::course::GoalSequence;
use super::{Frame, Status};
use crate::control::{JointState, Reference};

/// A way to get between the goals of a shuttle task.
pub trait Agent: Send + Sync {
    /// Turns last tick's `reference` into this tick's, and says in `status` what it is doing.
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status);
}

/// It holds nothing about the true hand or the true plant.
pub struct Observation<'a> {
    pub t: f64,
    pub encoders: &'a JointState,
    /// The goal, those after it, and the limits on the way.
    pub course: &'a GoalSequence,
    /// Those that have arrived since the last tick.
    pub frames: &'a [Frame],
}
