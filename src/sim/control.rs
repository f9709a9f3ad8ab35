//! Running the controller. It is given nothing but the model, the reference and the encoders.

use bevy::prelude::*;

use super::act::Held;
use super::arm::{Joint, JointLimits};
use super::blueprint::Blueprint;
use super::decide::ActiveReference;
use super::failure::{Failed, Failure};
use super::sensors::Sensed;
use super::tick::{Act, ActSystems, Clock};
use crate::control::ControlLoop;
use crate::interface::ActionKind;

#[derive(Component)]
pub struct Control(pub ControlLoop);

/// On an arm of servos.
#[derive(Component)]
struct Bus {
    /// The joint that a `pick_place` task works, whoever has taken over. In an episode, that is left to them.
    gripper: Option<usize>,
    /// Whether even those positions come by way of the `sampler`.
    is_sampled: bool,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    lane.give_arm(app, Control(ControlLoop::new(&lane.setup.model, &lane.setup.tuning)));
    if lane.setup.servos.is_empty() {
        app.add_systems(Act, control.in_set(ActSystems::Control));
    } else {
        lane.give_arm(
            app,
            Bus {
                gripper: lane.setup.pick_place().filter(|spec| !spec.is_episodic).map(|spec| spec.gripper.joint),
                is_sampled: lane.setup.sampled_at.is_some(),
            },
        );
        app.add_systems(Act, send_goals.in_set(ActSystems::Control));
    }
}

/// A servo is its own controller. A driver's positions go to it as they are, as on a real bus, and so are its reference.
fn send_goals(arm: Single<(&Bus, &Held, &mut ActiveReference)>, joints: Query<(&mut Joint, &JointLimits)>) {
    let (bus, held, reference) = arm.into_inner();
    let ActiveReference(reference) = reference.into_inner();
    let positions = held.motion.as_ref().filter(|action| action.kind == ActionKind::Position && !bus.is_sampled);
    for (mut joint, limits) in joints {
        let i = joint.index;
        if let Some(action) = positions.filter(|_| bus.gripper != Some(i)) {
            (reference.q[i], reference.v[i], reference.a[i]) =
                (action.values[i].clamp(limits.lower, limits.upper), 0.0, 0.0);
        }
        joint.command = reference.q[i];
    }
}

fn control(
    clock: Res<Clock>,
    arm: Single<(&Sensed, &ActiveReference, &Held, &mut Control)>,
    joints: Query<&mut Joint>,
    mut failed: ResMut<Failed>,
) {
    let (sensed, reference, held, mut control) = arm.into_inner();
    if let Err(cause) = control.0.update(clock.t(), &sensed.0, &reference.0, held.torque.as_deref()) {
        failed.0 = Some(Failure::Fault(cause));
    }
    for mut joint in joints {
        joint.command = control.0.torque()[joint.index];
    }
}
