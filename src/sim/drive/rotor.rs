//! A motor's rotor, as seen from the joint, where backlash or flex lets it turn apart from its link.

use bevy::prelude::*;

use super::solver::Solver;
use crate::sim::arm::Joint;
use crate::sim::lane::Lane;
use crate::sim::tick::{Clock, Stage};

#[derive(Component)]
pub struct Rotor {
    pub angle: f64,
    pub speed: f64,
    inertia: f64,
}

/// What the motor turns, friction rubs on and the encoder reads.
pub struct Shaft {
    pub angle: f64,
    pub speed: f64,
}

pub fn shaft(joint: &Joint, rotor: Option<&Rotor>) -> Shaft {
    match rotor {
        Some(rotor) => Shaft { angle: rotor.angle, speed: rotor.speed },
        None => Shaft { angle: joint.q, speed: joint.v },
    }
}

impl Rotor {
    pub fn energy(&self) -> f64 {
        self.inertia * self.speed * self.speed / 2.0
    }
}

pub fn plugin(lane: &mut Lane) {
    let start = &lane.setup.model.start;
    if lane.give_joints(|_, joint, real| Some(Rotor { angle: start[joint], speed: 0.0, inertia: real.rotor?.inertia }))
    {
        lane.add_system(Stage::Physics, turn);
    }
}

/// No engine knows of rotors. Each ends the tick at just the speed that the solver foresaw.
fn turn(clock: Res<Clock>, solver: Single<&Solver>, rotors: Query<(&Joint, &mut Rotor)>) {
    for (joint, mut rotor) in rotors {
        let speed = solver.forecast.rotor_speed[joint.index];
        rotor.angle += clock.timestep * (rotor.speed + speed) / 2.0;
        rotor.speed = speed;
    }
}
