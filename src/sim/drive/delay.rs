//! A command that takes a whole number of ticks to reach its joint.

use std::collections::VecDeque;

use bevy::prelude::*;

use super::servo::resting_goals;
use crate::control::{ControlLoop, JointState, Reference};
use crate::scene::Setup;
use crate::sim::arm::Joint;
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems};

#[derive(Component)]
struct Delay {
    ticks: usize,
    on_the_way: VecDeque<f64>,
    /// What arrives until the first command does.
    earlier: f64,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    let seconds = |joint: usize| setup.reality.joints[joint].delay + setup.servos.get(joint).map_or(0.0, |it| it.delay);
    if (0..setup.model.start.len()).all(|joint| seconds(joint) == 0.0) {
        return;
    }
    // Before t = 0 the arm was being held still, and those commands are still on their way.
    let earlier = if setup.servos.is_empty() { holding_torques(setup) } else { resting_goals(setup) };
    lane.give_joints(app, |_, joint, _| {
        let ticks = (seconds(joint) / setup.timestep).round() as usize;
        (ticks > 0).then(|| Delay { ticks, on_the_way: VecDeque::new(), earlier: earlier[joint] })
    });
    app.add_systems(Act, delay.in_set(ActSystems::Delay));
}

fn holding_torques(setup: &Setup) -> Vec<f64> {
    let mut holding = ControlLoop::new(&setup.model, &setup.tuning);
    // A law that fails here holds nothing. The run reports it, if it fails there too.
    holding.update(0.0, &JointState::at_rest(&setup.model.start), &Reference::at_rest(&setup.model.start), None).ok();
    holding.torque().to_vec()
}

fn delay(joints: Query<(&mut Joint, &mut Delay)>) {
    for (mut joint, mut delay) in joints {
        delay.on_the_way.push_back(joint.command);
        let arrived = if delay.on_the_way.len() > delay.ticks { delay.on_the_way.pop_front() } else { None };
        joint.command = arrived.unwrap_or(delay.earlier);
    }
}
