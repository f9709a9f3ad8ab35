//! Taking over: the one way in which a program or a network commands a lane, on any task.
//!
//! A position or a velocity stands in for the task or the agent, in `decide`. A torque stands in for the controller, in
//! `control`.

use bevy::prelude::*;

use crate::agents::Decision;
use crate::interface::{Action, ActionKind};

/// What the arm was last told. It is on every arm, and is empty until something takes over.
#[derive(Component, Default)]
pub struct Held {
    /// A position or a velocity. It stays for the rest of the run, under a torque too.
    pub motion: Option<Action>,
    /// It stays until the next action.
    pub torque: Option<Vec<f64>>,
    /// Whether a torque has just given way to a motion. It may have taken the arm far from its reference.
    pub starts_afresh: bool,
    /// What a network did on this tick. Of a program, nothing is known.
    pub decision: Option<Decision>,
}

impl Held {
    /// With no action, the arm goes back to the controller.
    pub fn take(&mut self, action: Option<&Action>) {
        let had_torque = self.torque.take().is_some();
        match action {
            Some(Action { kind: ActionKind::Torque, values }) => self.torque = Some(values.clone()),
            Some(motion) => {
                self.motion = Some(motion.clone());
                self.starts_afresh |= had_torque;
            }
            None => {}
        }
    }
}
