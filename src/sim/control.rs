//! Running the controller. It is given nothing but the model, the reference and the encoders.

use bevy::prelude::*;

use super::arm::Joint;
use super::blueprint::Blueprint;
use super::decide::ActiveReference;
use super::encoders::Sensed;
use super::failure::{Failed, Failure};
use super::tick::{Act, ActSystems, Clock};
use crate::control::ControlLoop;

#[derive(Component)]
pub struct Control(pub ControlLoop);

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    lane.give_arm(app, Control(ControlLoop::new(&lane.setup.model, &lane.setup.tuning)));
    if lane.setup.servos.is_empty() {
        app.add_systems(Act, control.in_set(ActSystems::Control));
    } else {
        app.add_systems(Act, send_goals.in_set(ActSystems::Control));
    }
}

/// A servo is its own controller.
fn send_goals(reference: Single<&ActiveReference>, joints: Query<&mut Joint>) {
    for mut joint in joints {
        joint.command = reference.0.q[joint.index];
    }
}

fn control(
    clock: Res<Clock>,
    arm: Single<(&Sensed, &ActiveReference, &mut Control)>,
    joints: Query<&mut Joint>,
    mut failed: ResMut<Failed>,
) {
    let (sensed, reference, mut control) = arm.into_inner();
    if let Err(cause) = control.0.update(clock.t(), &sensed.0, &reference.0) {
        failed.0 = Some(Failure::Fault(cause));
    }
    for mut joint in joints {
        joint.command = control.0.torque()[joint.index];
    }
}
