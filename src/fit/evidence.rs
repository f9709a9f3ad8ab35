//! Which parameters the logs determine.
//!
//! The covariance of θ is P⁻¹ before the logs are seen, where P is the prior's precision, and (H_logs + P)⁻¹ after.
//! A parameter is determined if its own variance, on the diagonal, shrinks by much. What a delay or an
//! offset could explain as well is first taken out of H_logs.

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

use super::alignment::Assumed;
use super::equations::Equations;
use super::parameters::moving_bodies;
use super::prior::Prior;
use super::solve::Problem;
use crate::robot::Robot;

#[derive(Clone, Debug, Serialize)]
pub struct Parameter {
    /// The joint, or the link together with all that is welded to it.
    pub of: String,
    /// `mx` is the mass times the centre's x. Inertias are about the link's origin.
    pub name: &'static str,
    pub unit: &'static str,
    pub given: f64,
    pub fitted: f64,
    pub evidence: Evidence,
    /// Two standard deviations, if it is determined.
    pub plus_or_minus: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    Determined,
    /// It changes the torque, but others can undo the change.
    InCombination,
    /// It makes no difference to the torque that shows above the error.
    Unseen,
}

/// Every parameter, and how many independent combinations of them the equations determine.
pub fn parameters(
    robot: &Robot,
    prior: &Prior,
    assumed: &Assumed,
    joints: &[Equations],
    fitted: &DVector<f64>,
) -> (Vec<Parameter>, usize) {
    /// A parameter is determined when the logs shrink its standard deviation to this share.
    const SHRUNK: f64 = 0.2;
    let inverse = |matrix: &DMatrix<f64>| matrix.clone().cholesky().map(|factor| factor.inverse());
    let problem = Problem::new(prior, joints);
    let hessian = &problem.hessian - assumed.information_spent(prior, joints, &problem.variances);
    let before = inverse(&prior.precision).unwrap_or_else(|| prior.precision.clone());
    let after = inverse(&hessian).unwrap_or_else(|| before.clone());
    let from_logs = hessian - &prior.precision;
    // With the prior a hundred times as loose, what stays tight is held by the logs, and not by trust in the rest.
    let unaided = inverse(&(&from_logs + 1e-4 * &prior.precision)).unwrap_or_else(|| before.clone());
    let evidence = |k: usize| {
        if unaided[(k, k)] < SHRUNK.powi(2) * before[(k, k)] {
            Evidence::Determined
        } else if from_logs[(k, k)] * before[(k, k)] > SHRUNK.powi(-2) {
            Evidence::InCombination
        } else {
            Evidence::Unseen
        }
    };
    let mut parameters = Vec::new();
    for (k, (of, name, unit)) in names(robot).into_iter().enumerate() {
        let evidence = evidence(k);
        let plus_or_minus = (evidence == Evidence::Determined).then(|| 2.0 * unaided[(k, k)].sqrt());
        parameters.push(Parameter {
            of,
            name,
            unit,
            given: prior.given[k],
            fitted: fitted[k],
            evidence,
            plus_or_minus,
        });
    }
    // The trace of (H_logs + P)⁻¹·H_logs counts the directions in which the logs outweigh the prior.
    (parameters, after.dot(&from_logs).round() as usize)
}

/// The owner, name and unit of each entry of θ.
fn names(robot: &Robot) -> Vec<(String, &'static str, &'static str)> {
    let mut names = Vec::new();
    for body in moving_bodies(robot) {
        let link = &robot.links[body.link].name;
        names.push((link.clone(), "mass", "kg"));
        names.extend(["mx", "my", "mz"].map(|name| (link.clone(), name, "kg·m")));
        names.extend(["ixx", "iyy", "izz", "ixy", "ixz", "iyz"].map(|name| (link.clone(), name, "kg·m²")));
    }
    for (j, joint) in robot.joint_names().enumerate() {
        let units = if robot.slides(j) { ["N·s/m", "N", "kg"] } else { ["N·m·s", "N·m", "kg·m²"] };
        for (name, unit) in ["damping", "friction", "armature"].into_iter().zip(units) {
            names.push((joint.to_owned(), name, unit));
        }
    }
    names
}
