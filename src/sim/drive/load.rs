//! A steady torque on a link, which the controller does not expect.

use bevy::prelude::*;

use crate::sim::arm::Joint;
use crate::sim::lane::Lane;
use crate::sim::tick::{Clock, Stage};

#[derive(Component)]
struct Load {
    torque: f64,
    from: f64,
}

pub fn plugin(lane: &mut Lane) {
    if lane.give_joints(|_, _, real| (real.load != 0.0).then_some(Load { torque: real.load, from: real.load_at })) {
        lane.add_system(Stage::Load, load);
    }
}

fn load(clock: Res<Clock>, joints: Query<(&mut Joint, &Load)>) {
    for (mut joint, load) in joints {
        if clock.has_reached(load.from) {
            joint.torque += load.torque;
        }
    }
}
