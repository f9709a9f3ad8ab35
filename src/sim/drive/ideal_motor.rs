//! τ = command.

use super::actuator::Actuator;
use super::solver::Solver;

pub struct IdealMotor;

impl Actuator for IdealMotor {
    fn drive(&mut self, command: f64, _: f64, _: &mut Solver) -> f64 {
        command
    }
}
