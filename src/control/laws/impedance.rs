//! τ = Jᵀ·(K·(p_ref − p) + D·(ṗ_ref − ṗ)) + g(q). The tip feels tied to its reference by a spring and a damper, so a
//! steady force F moves it by F/K.
//!
//! With Λ = (J·M⁻¹·Jᵀ)⁻¹, the mass that the tip seems to have, D gives each way of swinging the damping ratio ζ. For one
//! axis that is D = 2·ζ·√(K·Λ).
//!
//! Spare joints would be left limp. They get M·u − Jᵀ·Λ·J·u, with u = ωn²·e + 2·ωn·ė, which puts no force on the tip.

use nalgebra::{Cholesky, DMatrix, DVector, DVectorView, Matrix3, Matrix3xX, Matrix6xX, MatrixXx3, Vector3};

use super::law::{Blocks, Law, LinearJoint, LinearLaw, Outline};
use super::pd_gravity::PdGravity;
use crate::control::{Gains, Model, ModelDynamics, Signals};
use crate::kinematics::Kinematics;

#[derive(Clone)]
pub struct Impedance {
    kinematics: Kinematics,
    stiffness: Matrix3<f64>,
    zeta: f64,
    spare: Gains,
    /// J, M, D and Λ at the last pose.
    jacobian: Matrix3xX<f64>,
    mass: DMatrix<f64>,
    damping: Matrix3<f64>,
    tip_mass: Matrix3<f64>,
    /// The forces of the spring and of the damper.
    forces: [Vector3<f64>; 2],
    // Room to work in, so that a tick does not allocate.
    whole_jacobian: Matrix6xX<f64>,
    factor: DMatrix<f64>,
    solved: MatrixXx3<f64>,
    u: DVector<f64>,
}

impl Impedance {
    /// `stiffness` is the tip's along x, y and z, in N/m. `wn` is for the spare joints.
    pub fn new(model: &Model, stiffness: Vector3<f64>, zeta: f64, wn: f64) -> Self {
        let n = model.start.len();
        Self {
            kinematics: Kinematics::new(&model.robot),
            stiffness: Matrix3::from_diagonal(&stiffness),
            zeta,
            spare: Gains::second_order(1.0, wn, 1.0),
            jacobian: Matrix3xX::zeros(n),
            mass: DMatrix::zeros(n, n),
            damping: Matrix3::zeros(),
            tip_mass: Matrix3::zeros(),
            forces: [Vector3::zeros(); 2],
            whole_jacobian: Matrix6xX::zeros(n),
            factor: DMatrix::zeros(n, n),
            solved: MatrixXx3::zeros(n),
            u: DVector::zeros(n),
        }
    }

    /// p and ṗ. It leaves J at this pose.
    fn tip(&mut self, q: &[f64], v: &[f64]) -> [Vector3<f64>; 2] {
        self.kinematics.update(q);
        self.kinematics.tip_jacobian(&mut self.whole_jacobian);
        self.jacobian.copy_from(&self.whole_jacobian.fixed_rows::<3>(0));
        [self.kinematics.world_from_tip().translation.vector, &self.jacobian * DVectorView::from_slice(v, v.len())]
    }

    /// Works out M, Λ and D = 2·ζ·√K·(√K·Λ⁻¹·√K)^(−½)·√K, at the pose that J is for.
    fn weigh(&mut self, model: &mut ModelDynamics, q: &[f64]) {
        model.fill_mass_matrix(q, &mut self.mass);
        self.factor.copy_from(&self.mass);
        self.jacobian.transpose_to(&mut self.solved);
        let cholesky = Cholesky::new_unchecked(std::mem::take(&mut self.factor));
        cholesky.solve_mut(&mut self.solved);
        self.factor = cholesky.unpack_dirty();
        let mobility = &self.jacobian * &self.solved;
        let root = self.stiffness.map(f64::sqrt);
        self.damping = 2.0 * self.zeta * root * power(root * mobility * root, -0.5) * root;
        self.tip_mass = power(mobility, -1.0);
    }
}

/// A power of a symmetric matrix, which leaves out the directions that the tip cannot move in.
fn power(matrix: Matrix3<f64>, exponent: f64) -> Matrix3<f64> {
    let eigen = matrix.iter().all(|x| x.is_finite()).then(|| matrix.try_symmetric_eigen(f64::EPSILON, 100));
    let Some(mut eigen) = eigen.flatten() else { return Matrix3::zeros() };
    let lost = (1e-9 * eigen.eigenvalues.max()).max(1e-18);
    eigen.eigenvalues.apply(|value| *value = if *value > lost { value.powf(exponent) } else { 0.0 });
    eigen.recompose()
}

impl Law for Impedance {
    fn outline(&self) -> Outline {
        Outline { equation: "τ = Jᵀ·(K·Δp + D·Δṗ) + g", has_own_gains: true, ..PdGravity.outline() }
    }

    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        let [p_ref, speed_ref] = self.tip(signals.q_ref, signals.v_ref);
        let [p, speed] = self.tip(signals.q, signals.v);
        self.weigh(&mut blocks.model, signals.q);
        self.forces = [self.stiffness * (p_ref - p), self.damping * (speed_ref - speed)];
        for (i, u) in self.u.iter_mut().enumerate() {
            *u = self.spare.kp * (signals.q_ref[i] - signals.q[i]) + self.spare.kd * (signals.v_ref[i] - signals.v[i]);
        }
        let force = self.forces[0] + self.forces[1] - self.tip_mass * (&self.jacobian * &self.u);
        blocks.model.gravity(signals.q, torque);
        for (i, torque) in torque.iter_mut().enumerate() {
            *torque += self.jacobian.column(i).dot(&force) + self.mass.column(i).dot(&self.u);
        }
        Ok(())
    }

    fn linearise(&self, joint: &LinearJoint, pose: &[f64]) -> Result<LinearLaw, String> {
        PdGravity.linearise(joint, pose)
    }

    fn pid_parts(&self, _: &mut Blocks, _: &[f64]) -> Vec<[f64; 3]> {
        let [spring, damper] = self.forces;
        self.jacobian.column_iter().map(|column| [column.dot(&spring), 0.0, column.dot(&damper)]).collect()
    }

    /// The diagonals of Jᵀ·K·J and Jᵀ·D·J, with what a spare joint gets.
    fn gains_at(&self, model: &Model, q: &[f64]) -> Option<Vec<Gains>> {
        let mut law = self.clone();
        law.tip(q, &vec![0.0; q.len()]);
        law.weigh(&mut ModelDynamics::new(model), q);
        let gains = |i: usize| {
            let column = law.jacobian.column(i).into_owned();
            let along = |matrix: Matrix3<f64>| column.dot(&(matrix * column));
            let spare = law.mass[(i, i)] - along(law.tip_mass);
            Gains {
                kp: along(law.stiffness) + spare * law.spare.kp,
                ki: 0.0,
                kd: along(law.damping) + spare * law.spare.kd,
            }
        };
        Some((0..q.len()).map(gains).collect())
    }
}
