//! The `model` request: poses, Jacobians, dynamics and inverse kinematics of the lane's model, for many states at once.

use nalgebra::{DMatrix, DVector, Dim, Isometry3, Matrix, Matrix4, RawStorage, Vector3};
use serde::Deserialize;
use serde_json::json;

use crate::control::{Model, ModelDynamics};
use crate::kinematics::Kinematics;
use crate::kinematics::ik::{Solver, Status, Target};

/// In an answer.
const MOST_NUMBERS: usize = 1 << 24;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    Pose,
    Jacobian,
    MassMatrix,
    CoriolisMatrix,
    Gravity,
    InverseDynamics,
    ForwardDynamics,
    IkPoint,
    IkPose,
}

impl Quantity {
    /// How many numbers make one state, for an arm of `n` joints.
    fn width(self, n: usize) -> usize {
        match self {
            Self::Pose | Self::Jacobian | Self::MassMatrix | Self::Gravity => n,
            Self::CoriolisMatrix => 2 * n,
            Self::InverseDynamics | Self::ForwardDynamics => 3 * n,
            Self::IkPoint => n + 3,
            Self::IkPose => n + 16,
        }
    }
}

/// A line of JSON, and then the raw numbers: a row for each state in `states`.
pub fn answer(model: &Model, quantity: Quantity, states: &[f64]) -> Result<Vec<u8>, String> {
    let width = quantity.width(model.start.len());
    if !states.len().is_multiple_of(width) {
        return Err(format!("each state has {width} numbers, and {} is no multiple of that", states.len()));
    }
    let (mut arm, mut numbers) = (Arm::new(model), Vec::new());
    for state in states.chunks(width) {
        arm.work_out(quantity, state, &mut numbers)?;
        if numbers.len() > MOST_NUMBERS {
            return Err(format!("the answer would be past the limit of {MOST_NUMBERS} numbers: send fewer states"));
        }
    }
    let mut answer = format!("{}\n", json!({"rows": states.len() / width, "bytes": 8 * numbers.len()})).into_bytes();
    numbers.iter().for_each(|number| answer.extend_from_slice(&number.to_le_bytes()));
    Ok(answer)
}

/// The terms are those of τ = M·a + C·v + g, as a typed law has them: M has the armature, and nothing has the joints'
/// damping, friction or springs.
struct Arm<'a> {
    model: &'a Model,
    dynamics: ModelDynamics,
    kinematics: Kinematics,
    solver: Option<Solver>,
    torque: Vec<f64>,
    at_rest: Vec<f64>,
}

impl<'a> Arm<'a> {
    fn new(model: &'a Model) -> Self {
        let (dynamics, kinematics) = (ModelDynamics::new(model), Kinematics::new(&model.robot));
        let zeros = vec![0.0; model.start.len()];
        Self { model, dynamics, kinematics, solver: None, torque: zeros.clone(), at_rest: zeros }
    }

    /// `state` starts with q.
    fn work_out(&mut self, quantity: Quantity, state: &[f64], out: &mut Vec<f64>) -> Result<(), String> {
        let n = self.torque.len();
        let (q, rest) = state.split_at(n);
        match quantity {
            Quantity::Pose => {
                self.kinematics.update(q);
                by_rows(&self.kinematics.world_from_tip().to_homogeneous(), out);
            }
            Quantity::Jacobian => {
                self.kinematics.update(q);
                by_rows(&self.kinematics.jacobian(), out);
            }
            Quantity::MassMatrix => by_rows(&self.dynamics.mass_matrix(q), out),
            Quantity::CoriolisMatrix => by_rows(&self.dynamics.rigid.coriolis_matrix(q, rest), out),
            Quantity::Gravity => {
                self.dynamics.gravity(q, &mut self.torque);
                out.extend_from_slice(&self.torque);
            }
            Quantity::InverseDynamics => {
                let (v, a) = rest.split_at(n);
                self.dynamics.rigid.inverse(q, v, a, &mut self.torque);
                let joints = self.model.robot.coordinates.iter().enumerate();
                out.extend(joints.map(|(i, joint)| self.torque[i] + joint.armature * a[i]));
            }
            // a = M⁻¹·(τ − C·v − g)
            Quantity::ForwardDynamics => {
                let (v, tau) = rest.split_at(n);
                self.dynamics.rigid.inverse(q, v, &self.at_rest, &mut self.torque);
                let mass: DMatrix<f64> = self.dynamics.mass_matrix(q);
                let factor = mass.cholesky().ok_or("a joint moves no mass, so it has no acceleration")?;
                out.extend(&factor.solve(&DVector::from_fn(n, |i, _| tau[i] - self.torque[i])));
            }
            Quantity::IkPoint => out.extend(self.reach(&Target::position(Vector3::from_row_slice(rest)), q)?),
            Quantity::IkPose => out.extend(self.reach(&Target::pose(rigid(Matrix4::from_row_slice(rest))?), q)?),
        }
        Ok(())
    }

    fn reach(&mut self, target: &Target, near: &[f64]) -> Result<Vec<f64>, String> {
        let solution = self.solver.get_or_insert_with(|| Solver::new(&self.model.robot)).solve(target, near);
        let place = target.pose.translation.vector;
        match solution.status {
            Status::Solved => Ok(solution.q),
            status => Err(format!("the target at {:?} is {}", place.as_slice(), status.describe())),
        }
    }
}

fn by_rows<R: Dim, C: Dim>(matrix: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>, out: &mut Vec<f64>) {
    for row in 0..matrix.nrows() {
        out.extend((0..matrix.ncols()).map(|column| matrix[(row, column)]));
    }
}

/// The pose that a 4 × 4 matrix stands for, allowing for entries that were rounded to a few places.
fn rigid(matrix: Matrix4<f64>) -> Result<Isometry3<f64>, String> {
    let mut pose: Isometry3<f64> = nalgebra::convert_unchecked(matrix);
    pose.rotation.renormalize();
    let is_near = (pose.to_homogeneous() - matrix).iter().all(|difference| difference.abs() < 1e-3);
    is_near.then_some(pose).ok_or_else(|| "a pose must be a rotation and a position, over a row of 0, 0, 0, 1".into())
}
