//! A joint's stops. Each gives just the torque that keeps the link's next position within its limit.

use bevy::prelude::*;

use super::solver::{Constraint, On, PULL_BACK, Slot, Solver};
use crate::sim::arm::{Joint, JointLimits};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems, Clock};

/// A joint that could not reach a stop in one tick at this acceleration, in rad/s², is not near it.
const HARD_ACCELERATION: f64 = 1000.0;
/// One that would be on its stop within a tick at this speed, in rad/s, rests there.
const RESTING: f64 = 1.0;

#[derive(Component)]
struct Stops {
    at_lower: Slot,
    at_upper: Slot,
}

/// It comes after the other effects, as stops are stated whenever any of those is.
pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let any = lane.give_joints(app, |app, joint, _| {
        let limits = &lane.robot.coordinates[joint];
        (limits.lower.is_finite() || limits.upper.is_finite())
            .then(|| Stops { at_lower: Slot::new(app, joint, On::Stop), at_upper: Slot::new(app, joint, On::Stop) })
    });
    if any {
        app.add_systems(Act, stop.in_set(ActSystems::Stops));
    }
}

fn stop(clock: Res<Clock>, joints: Query<(&Joint, &JointLimits, &Stops)>, mut solver: Single<&mut Solver>) {
    let h = clock.timestep;
    // A stop that is pushing may throw another joint at its own, so it is all of them or none.
    let matters = |(joint, limits, stops): (&Joint, &JointLimits, &Stops)| {
        let reach = 2.0 * h * joint.v.abs() + HARD_ACCELERATION * h * h;
        let is_pushing = solver.torque(stops.at_lower) != 0.0 || solver.torque(stops.at_upper) != 0.0;
        is_pushing || joint.q - reach < limits.lower || joint.q + reach > limits.upper
    };
    if !solver.has_constraints() && !joints.iter().any(matters) {
        return;
    }
    let fastest_towards = |room: f64, speed: f64| (room / h - speed / 2.0).max(PULL_BACK * room.min(0.0) / h);
    for (joint, limits, stops) in joints {
        let slowest = -fastest_towards(joint.q - limits.lower, -joint.v);
        let fastest = fastest_towards(limits.upper - joint.q, joint.v);
        // The engine's own limit bears a contact that presses a joint on to its stop. The solver learns of the contact a
        // tick late, and would only keep it going.
        let contact = &mut solver.contact[joint.index];
        if (*contact > 0.0 && fastest <= joint.v.max(RESTING)) || (*contact < 0.0 && slowest >= joint.v.min(-RESTING)) {
            *contact = 0.0;
        }
        solver.state(stops.at_lower, Constraint { target: slowest, most: f64::INFINITY, ..Constraint::default() });
        solver.state(stops.at_upper, Constraint { target: fastest, least: f64::NEG_INFINITY, ..Constraint::default() });
    }
}
