//! A steady or swinging torque on a link, which the controller does not expect.

use bevy::prelude::*;

use crate::scene::JointReality;
use crate::sim::arm::Joint;
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems, Clock};

#[derive(Component)]
struct Load(JointReality);

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    if lane.give_joints(app, |_, _, real| (real.load != 0.0).then_some(Load(real))) {
        app.add_systems(Act, load.in_set(ActSystems::Load));
    }
}

fn load(clock: Res<Clock>, joints: Query<(&mut Joint, &Load)>) {
    for (mut joint, Load(real)) in joints {
        if clock.has_reached(real.load_at) {
            // It is held for a tick, so it is taken in the middle of that.
            joint.torque += real.load_since_start(clock.t() + clock.timestep / 2.0);
        }
    }
}
