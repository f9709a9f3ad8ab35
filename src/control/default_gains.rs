//! The natural frequency that a scene with no gains gets: 40 rad/s, or as much of that as the arm can take.

use nalgebra::DVector;

use super::{JointState, Model, ModelDynamics};

const HIGHEST: f64 = 40.0;
/// However much of a motor's torque the arm's weight takes, this share is counted as spare.
const LEAST_SPARE: f64 = 0.1;

/// What the default gains must allow for.
pub struct Demands<'a> {
    pub model: &'a Model,
    /// How long each torque is held.
    pub period: f64,
    /// Of the reference, if the task has one.
    pub jump: Option<JointState>,
}

impl Demands<'_> {
    /// For a law with a gain for each joint, scaled by the diagonal of M.
    ///
    /// The arm's modes are those of the whole of M. The quickest meets up to trace(M⁻¹·diag M) times the damping that
    /// was meant, and a held torque can only take so much.
    pub fn frequency_by_joint(&self) -> f64 {
        let mass = self.model.mass_at_start();
        let diagonal = mass.diagonal();
        let coupling = mass.try_inverse().map_or(1.0, |inverse| inverse.diagonal().dot(&diagonal)).max(1.0);
        HIGHEST.min(0.3 / (self.period * coupling))
    }

    /// For a law that acts through the whole of M.
    ///
    /// It gives each joint the torque that the others' accelerations call for. If a heavy joint's motor falls short, the
    /// light ones still get their share, which throws them about. So the torque that meets the reference's jump,
    /// M·(ωn²·e + 2·ωn·ė), must fit in what each motor has to spare.
    pub fn frequency_through_mass(&self) -> f64 {
        let (model, mut wn) = (self.model, HIGHEST.min(0.3 / self.period));
        let Some(jump) = &self.jump else { return wn };
        let (mut dynamics, mut weight) = (ModelDynamics::new(model), vec![0.0; model.start.len()]);
        dynamics.gravity(&model.start, &mut weight);
        let mass = dynamics.mass_matrix(&model.start);
        let [by_error, by_speed] = [&jump.q, &jump.v].map(|jump| (&mass * DVector::from_column_slice(jump)).abs());
        for (i, joint) in model.robot.coordinates.iter().enumerate() {
            let most = model.motors.get(i).map_or(joint.effort, |motor| motor.stall.min(joint.effort));
            let spare = (most - weight[i].abs()).max(LEAST_SPARE * most);
            // The positive root of a·ωn² + 2·b·ωn = spare.
            let (a, b) = (by_error[i], by_speed[i]);
            if a * wn * wn + 2.0 * b * wn > spare {
                wn = spare / (b + (b * b + a * spare).sqrt());
            }
        }
        wn
    }
}
