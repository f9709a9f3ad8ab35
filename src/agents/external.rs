//! An external command, from a program or a network, made into a reference.

use super::goals::GoalSequence;
use super::motion::{Braking, steer};
use crate::control::Reference;
use crate::interface::{Action, ActionKind};

/// Moves last tick's reference on by `dt`, just as asked but for the `range` of each joint.
pub fn follow_as_written(action: &Action, range: &[(f64, f64)], dt: f64, reference: &mut Reference) {
    for (i, &(lower, upper)) in range.iter().enumerate() {
        let (q, v) = match action.kind {
            ActionKind::Position => (action.values[i], 0.0),
            _ => (reference.q[i] + reference.v[i] * dt, action.values[i]),
        };
        let is_stopped = (q <= lower && v < 0.0) || (q >= upper && v > 0.0);
        reference.q[i] = q.clamp(lower, upper);
        (reference.v[i], reference.a[i]) = (if is_stopped { 0.0 } else { v }, 0.0);
    }
}

/// The same on a shuttle task, where it is held to the speed and acceleration that every agent is.
pub fn follow_within_limits(action: &Action, goals: &GoalSequence, dt: f64, reference: &mut Reference) {
    steer(goals, dt, reference, &mut action.values.clone(), |q, velocity| {
        if action.kind == ActionKind::Position {
            let inside = action.values.iter().zip(&goals.range).map(|(q, &(lower, upper))| q.clamp(lower, upper));
            Braking::at_once(dt).head_for(q, &inside.collect::<Vec<_>>(), &goals.limits, velocity);
        }
    });
}
