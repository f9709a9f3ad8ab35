//! The library's kinematics and dynamics against Pinocchio's, as `pinocchio/reference.py` stored them.

use armlab::nalgebra::{DMatrix, Vector3};
use armlab::{Dynamics, Kinematics, Robot};
use serde_json::Value;

/// A robot, a state of it, and what Pinocchio gives there.
struct Case {
    robot: Robot,
    stored: Value,
}

impl Case {
    fn all() -> Vec<Self> {
        let stored: Vec<Value> = serde_json::from_str(include_str!("pinocchio/reference.json")).unwrap();
        assert!(!stored.is_empty());
        stored.into_iter().map(Self::new).collect()
    }

    fn new(stored: Value) -> Self {
        let robot = match stored["robot"].as_str().unwrap() {
            "awkward.urdf" => Robot::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/pinocchio/awkward.urdf")),
            built_in => Robot::load(built_in),
        };
        let robot = robot.unwrap();
        assert_eq!(Value::from_iter(robot.joint_names()), stored["joints"]);
        Self { robot, stored }
    }

    fn numbers(&self, key: &str) -> Vec<f64> {
        serde_json::from_value(self.stored[key].clone()).unwrap()
    }

    /// To 1e-9, or to that share of a value above 1. A matrix is given row by row.
    #[track_caller]
    fn assert_agrees(&self, key: &str, ours: &[f64]) {
        let theirs = self.numbers(key);
        assert_eq!(ours.len(), theirs.len());
        for (i, (ours, theirs)) in ours.iter().zip(theirs).enumerate() {
            let agrees = (ours - theirs).abs() <= 1e-9 * theirs.abs().max(1.0);
            assert!(agrees, "{}: {key}[{i}] is {ours}, and Pinocchio's is {theirs}", self.stored["robot"]);
        }
    }
}

#[test]
fn poses_and_jacobians_agree_with_pinocchio() {
    for case in Case::all() {
        let mut kinematics = Kinematics::new(&case.robot);
        kinematics.update(&case.numbers("q"));
        let pose = kinematics.world_from_tip().to_homogeneous();
        case.assert_agrees("pose", pose.fixed_rows::<3>(0).transpose().as_slice());
        case.assert_agrees("jacobian", kinematics.jacobian().transpose().as_slice());
    }
}

#[test]
fn the_mass_matrix_and_inverse_and_forward_dynamics_agree_with_pinocchio() {
    for case in Case::all() {
        let [q, v, a, tau] = ["q", "v", "a", "tau"].map(|key| case.numbers(key));
        let mut dynamics = Dynamics::new(&case.robot, Vector3::new(0.0, 0.0, -9.81));

        let mut mass = DMatrix::zeros(0, 0);
        dynamics.mass_matrix(&q, &mut mass);
        case.assert_agrees("mass_matrix", mass.transpose().as_slice());

        let mut ours = vec![0.0; q.len()];
        dynamics.inverse(&q, &v, &a, &mut ours);
        case.assert_agrees("inverse", &ours);
        dynamics.forward(&q, &v, &tau, &mut ours);
        case.assert_agrees("forward", &ours);
    }
}
