//! Dry friction on a shaft: the torque that stops it, if that is no more than F, and otherwise F against the motion.
//!
//! A servo's gears rub harder under load: F = friction + load_friction·|load|.

use bevy::prelude::*;

use super::solver::{Constraint, On, PULL_BACK, Slot, Solver};
use crate::sim::arm::{Joint, Rotor, shaft};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems, Clock};

#[derive(Component)]
struct Friction {
    unloaded: f64,
    load_friction: f64,
    /// F, as it was on the last tick.
    limit: f64,
    /// Where the shaft stuck. Holding it there, and not just still, is what keeps it from creeping.
    anchor: Option<f64>,
    slot: Slot,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let any = lane.give_joints(app, |app, joint, _| {
        let limit = lane.robot.coordinates[joint].friction;
        let load_friction = lane.setup.servos.get(joint).map_or(0.0, |servo| servo.load_friction);
        (limit > 0.0 || load_friction > 0.0).then(|| Friction {
            unloaded: limit,
            load_friction,
            limit,
            anchor: None,
            slot: Slot::new(app, joint, On::Shaft),
        })
    });
    if any {
        app.add_systems(Act, apply_friction.in_set(ActSystems::Friction));
    }
}

fn apply_friction(
    clock: Res<Clock>,
    joints: Query<(&Joint, Option<&Rotor>, &mut Friction)>,
    mut solver: Single<&mut Solver>,
) {
    let h = clock.timestep;
    for (joint, rotor, mut friction) in joints {
        let shaft = shaft(joint, rotor);
        let has_stuck = solver.torque(friction.slot).abs() < friction.limit;
        friction.limit = friction.unloaded + friction.load_friction * solver.load[joint.index].abs();
        friction.anchor = has_stuck.then(|| friction.anchor.unwrap_or(shaft.angle));
        let target =
            friction.anchor.map_or(0.0, |anchor| PULL_BACK * (anchor - shaft.angle - h * shaft.speed / 2.0) / h);
        solver.state(friction.slot, Constraint { target, softness: 0.0, least: -friction.limit, most: friction.limit });
    }
}
