//! The `exact` engine: the equations of motion, integrated in joint space. It has no contact forces.

use bevy::prelude::*;

use super::runge_kutta::RungeKutta;
use crate::control::JointState;
use crate::sim::arm::{Joint, JointLimits};
use crate::sim::blueprint::Blueprint;
use crate::sim::failure::{Failed, Failure, has_run_away};
use crate::sim::tick::{Clock, Sense, SenseSystems};

#[derive(Component)]
struct Exact {
    integrator: RungeKutta,
    state: JointState,
    torque: Vec<f64>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let model = &lane.setup.model;
    let integrator = RungeKutta::new(&lane.robot, model.gravity);
    lane.give_arm(
        app,
        Exact { integrator, state: JointState::at_rest(&model.start), torque: vec![0.0; model.start.len()] },
    );
    app.add_systems(Sense, step.in_set(SenseSystems::Physics));
}

fn step(
    clock: Res<Clock>,
    exact: Single<&mut Exact>,
    joints: Query<(&mut Joint, &JointLimits)>,
    mut failed: ResMut<Failed>,
) {
    if clock.tick == 0 {
        return;
    }
    let Exact { integrator, state, torque } = exact.into_inner().into_inner();
    for (joint, _) in &joints {
        state.q[joint.index] = joint.q;
        state.v[joint.index] = joint.v;
        torque[joint.index] = joint.torque;
    }
    integrator.step(state, torque, clock.timestep);
    if state.q.iter().zip(&state.v).any(|(&q, &v)| has_run_away(q, v)) {
        failed.0 = Some(Failure::Diverged);
        return;
    }
    for (mut joint, limits) in joints {
        (joint.q, joint.v) = limits.keep(state.q[joint.index], state.v[joint.index]);
        joint.torque = 0.0;
    }
}
