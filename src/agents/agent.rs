//! What every agent is given on a tick, and what it gives back.

use super::goals::GoalSequence;
use super::{Decision, Description, Frame};
use crate::control::Reference;

/// A way to get between the goals of a shuttle task.
pub trait Agent: Send + Sync {
    /// Turns last tick's `reference` into this tick's, and returns what it did.
    fn decide(&mut self, inputs: &Inputs, reference: &mut Reference) -> Decision;

    /// What it believes and intends at the time `t`. Only the window asks.
    fn describe(&self, _t: f64) -> Description {
        Description::default()
    }
}

/// It holds nothing about the true hand or the true plant.
pub struct Inputs<'a> {
    pub t: f64,
    /// The goal, those after it, and the limits on the way.
    pub goals: &'a GoalSequence,
    /// Whether the encoders show the arm so near to its reference that it will reach any goal that the reference does.
    pub is_following: bool,
    /// Those that have arrived since the last tick.
    pub frames: &'a [Frame],
}
