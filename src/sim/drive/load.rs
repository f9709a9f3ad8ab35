//! A steady torque on a link, which the controller does not expect.

use bevy::prelude::*;

use crate::sim::arm::Joint;
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems, Clock};

#[derive(Component)]
struct Load {
    torque: f64,
    from: f64,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    if lane.give_joints(app, |_, _, real| (real.load != 0.0).then_some(Load { torque: real.load, from: real.load_at }))
    {
        app.add_systems(Act, load.in_set(ActSystems::Load));
    }
}

fn load(clock: Res<Clock>, joints: Query<(&mut Joint, &Load)>) {
    for (mut joint, load) in joints {
        if clock.has_reached(load.from) {
            joint.torque += load.torque;
        }
    }
}
