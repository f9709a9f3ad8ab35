//! From a command to the torque on each link. Each effect is a component on a joint, and the system that reads it.
//!
//! ```text
//! command → Delay → Actuator → shaft, with Friction → Backlash and Flex → link, with its Stop, Load and Push
//! ```
//!
//! The shaft is the link itself, unless backlash or flex sets a `Rotor` apart from it. Effects that depend on how the
//! joint is about to move state their law to the `Solver`, which finds all their torques together.

mod actuator;
mod delay;
mod forecast;
mod friction;
mod gear;
mod geared_motor;
mod ideal_motor;
mod load;
mod push;
mod rotor;
mod servo;
mod solver;
mod stop;

pub use gear::Gear;
pub use push::Push;
pub use rotor::{Rotor, shaft};
pub use servo::ServoTorque;
pub use solver::Solver;

use self::geared_motor::GearedMotor;
use self::ideal_motor::IdealMotor;
use self::servo::ServoMotor;
use super::lane::Lane;
use super::tick::Stage;
use crate::scene::Engine;

pub fn plugin(lane: &mut Lane) {
    push::plugin(lane);
    if lane.setup.engine == Engine::Kinematic {
        return;
    }
    lane.give_arm(Solver::new(lane.robot, lane.setup));
    load::plugin(lane);
    delay::plugin(lane);
    let resting_goals = servo::resting_goals(lane.setup);
    actuator::plugin(lane, |lane, joint| match lane.setup.model.motors.get(joint) {
        _ if !lane.setup.servos.is_empty() => Box::new(ServoMotor::new(lane, joint, resting_goals[joint])),
        Some(&motor) => Box::new(GearedMotor::new(lane, joint, motor)),
        None => Box::new(IdealMotor),
    });
    rotor::plugin(lane);
    friction::plugin(lane);
    gear::plugin(lane);
    stop::plugin(lane);
    lane.add_system(Stage::Drive, solver::solve);
}
