//! From a command to the torque on each link. Each effect is a component on a joint, and the system that reads it.
//!
//! ```text
//! command → Delay → Actuator → shaft, with Friction → Backlash and Flex → link, with its Stop, Load and Push
//! ```
//!
//! The shaft is the link itself, unless backlash or flex sets a `Rotor` apart from it. Effects that depend on how the
//! joint is about to move state a constraint to the `Solver`, which finds all their torques together.

mod actuator;
mod delay;
mod friction;
mod gear;
mod geared_motor;
mod ideal_motor;
mod load;
mod next_velocity;
mod push;
mod rotor;
mod servo;
mod solver;
mod stop;

pub use gear::Gear;
pub use push::Push;
pub use solver::Solver;

use bevy::prelude::*;

use self::actuator::{Actuated, actuate};
use self::geared_motor::GearedMotor;
use self::ideal_motor::IdealMotor;
use self::servo::ServoMotor;
use super::blueprint::Blueprint;
use super::tick::{Act, ActSystems};
use crate::scene::Engine;

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    app.add_plugins(push::plugin);
    if lane.setup.engine == Engine::Kinematic {
        return;
    }
    lane.give_arm(app, Solver::new(&lane.robot, &lane.setup));
    app.add_plugins((load::plugin, delay::plugin, motors));
    app.add_plugins((rotor::plugin, friction::plugin, gear::plugin, stop::plugin));
    app.add_systems(Act, solver::solve.in_set(ActSystems::Drive));
}

fn motors(app: &mut App) {
    let lane = Blueprint::of(app);
    let resting_goals = servo::resting_goals(&lane.setup);
    lane.give_joints(app, |app, joint, _| {
        Some(Actuated(match lane.setup.model.motors.get(joint) {
            _ if !lane.setup.servos.is_empty() => Box::new(ServoMotor::new(app, joint, resting_goals[joint])),
            Some(&motor) => Box::new(GearedMotor::new(app, joint, motor)),
            None => Box::new(IdealMotor),
        }))
    });
    app.add_systems(Act, actuate.in_set(ActSystems::Motors));
}
