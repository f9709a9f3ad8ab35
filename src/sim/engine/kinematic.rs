//! The `kinematic` engine: the arm is wherever its reference is, and coasts from there to the next tick.

use bevy::prelude::*;

use crate::sim::arm::{Joint, JointLimits};
use crate::sim::decide::ActiveReference;
use crate::sim::failure::{Failed, Failure, has_run_away};
use crate::sim::tick::{Act, ActSystems, Clock, Sense, SenseSystems};

pub fn plugin(app: &mut App) {
    app.add_systems(Sense, coast.in_set(SenseSystems::Physics));
    app.add_systems(Act, follow_reference.in_set(ActSystems::Drive));
}

fn coast(clock: Res<Clock>, joints: Query<(&mut Joint, &JointLimits)>, mut failed: ResMut<Failed>) {
    for (mut joint, limits) in joints {
        if has_run_away(joint.q, joint.v) {
            failed.0 = Some(Failure::Diverged);
            return;
        }
        (joint.q, joint.v) = limits.keep(joint.q + clock.timestep * joint.v, joint.v);
        joint.torque = 0.0;
    }
}

fn follow_reference(wanted: Single<&ActiveReference>, joints: Query<(&mut Joint, &JointLimits)>) {
    for (mut joint, limits) in joints {
        (joint.q, joint.v) = limits.keep(wanted.0.q[joint.index], wanted.0.v[joint.index]);
    }
}
