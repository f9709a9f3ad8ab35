//! A force on the tip that the controller does not expect: the user's push. τ = JᵀF.

use bevy::prelude::*;
use nalgebra::Matrix6xX;

use crate::control::Moves;
use crate::sim::arm::{Joint, Skeleton};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems, Clock};

#[derive(Component)]
pub struct Push {
    pub forces: Moves,
    tip: usize,
    jacobian: Matrix6xX<f64>,
}

/// Every lane has one, as the user may push at any time.
pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let forces = lane.setup.reality.pushes.clone();
    lane.give_arm(app, Push { forces, tip: lane.robot.tip, jacobian: Matrix6xX::zeros(lane.robot.dof()) });
    app.add_systems(Act, push.in_set(ActSystems::Push));
}

fn push(clock: Res<Clock>, arm: Single<(&mut Push, &mut Skeleton)>, joints: Query<&mut Joint>) {
    let (mut push, mut skeleton) = arm.into_inner();
    let Some(force) = push.forces.at(clock.t()) else { return };
    let links = skeleton.posed(&joints);
    links.point_jacobian(push.tip, &links.world_from_tip().translation.vector, &mut push.jacobian);
    for mut joint in joints {
        joint.torque += push.jacobian.column(joint.index).xyz().dot(&force);
    }
}
