//! Turning a motor's rotor, where backlash or flex sets it apart from its link.

use bevy::prelude::*;

use super::solver::Solver;
use crate::sim::arm::{Joint, Rotor};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Clock, Sense, SenseSystems};

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let start = &lane.setup.model.start;
    if lane.give_joints(app, |_, joint, real| {
        Some(Rotor { angle: start[joint], speed: lane.setup.start_velocity[joint], inertia: real.rotor?.inertia })
    }) {
        app.add_systems(Sense, turn.in_set(SenseSystems::Rotors));
    }
}

/// No engine knows of rotors. Each ends the tick at just the speed that the solver foresaw.
fn turn(clock: Res<Clock>, solver: Single<&Solver>, rotors: Query<(&Joint, &mut Rotor)>) {
    for (joint, mut rotor) in rotors {
        let speed = solver.next.rotor_speed[joint.index];
        rotor.angle += clock.timestep * (rotor.speed + speed) / 2.0;
        rotor.speed = speed;
    }
}
