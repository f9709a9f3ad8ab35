//! What a fit has to say besides the robot: which parameters the logs determine, and torques to plot.

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

use super::equations::Equations;
use super::parameters::{Prior, moving_bodies};
use super::regressor::Regressor;
use super::signal::LowPass;
use super::solve::Problem;
use super::stretch::Record;
use super::{Fit, Log};
use crate::output::Thinned;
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
    joints: &[Equations],
    fitted: &DVector<f64>,
) -> (Vec<Parameter>, usize) {
    /// A parameter is determined when the logs shrink its standard deviation to this share.
    const SHRUNK: f64 = 0.2;
    let inverse = |matrix: &DMatrix<f64>| matrix.clone().cholesky().map(|factor| factor.inverse());
    let hessian = Problem::new(prior, joints).hessian;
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
    let parameter = |(k, (of, (name, unit)))| Parameter {
        of,
        name,
        unit,
        given: prior.given[k],
        fitted: fitted[k],
        evidence: evidence(k),
    };
    // The trace of (H_logs + H_prior)⁻¹·H_logs counts the directions in which the logs outweigh the prior.
    (names(robot).into_iter().enumerate().map(parameter).collect(), after.dot(&from_logs).round() as usize)
}

/// The owner, name and unit of each entry of θ.
fn names(robot: &Robot) -> Vec<(String, (&'static str, &'static str))> {
    let moments = ["mx", "my", "mz"].map(|name| (name, "kg·m"));
    let inertias = ["ixx", "iyy", "izz", "ixy", "ixz", "iyz"].map(|name| (name, "kg·m²"));
    let mut names = Vec::new();
    for body in moving_bodies(robot) {
        let own = [("mass", "kg")].into_iter().chain(moments).chain(inertias);
        names.extend(own.map(|name| (robot.links[body.link].name.clone(), name)));
    }
    for (j, joint) in robot.joint_names().enumerate() {
        let units = if robot.slides(j) { ["N·s/m", "N", "kg"] } else { ["N·m·s", "N·m", "kg·m²"] };
        names.extend(["damping", "friction", "armature"].into_iter().zip(units).map(|name| (joint.to_owned(), name)));
    }
    names
}

/// One log's torques against time from its start, smoothed and thinned for plotting.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub name: String,
    /// For each joint: as measured, by the given robot, and by the fit that kept that part of the logs out.
    pub joints: Vec<[Thinned; 3]>,
}

pub fn comparisons(
    logs: &[Log],
    record: &Record,
    regressor: &mut Regressor,
    cutoff: f64,
    given: &DVector<f64>,
    kept_out: &[DVector<f64>],
) -> Vec<Comparison> {
    let dof = regressor.used.len();
    let blank =
        |log: &Log| Comparison { name: log.name.clone(), joints: vec![[(); 3].map(|()| Thinned::new(400)); dof] };
    let mut comparisons: Vec<Comparison> = logs.iter().map(blank).collect();
    for stretch in &record.stretches {
        let mut rows: Vec<Vec<[f64; 4]>> = vec![Vec::new(); dof];
        record.visit(stretch, cutoff, |sample| {
            let y = regressor.at(&sample.q, &sample.v, &sample.a);
            for (j, rows) in rows.iter_mut().enumerate() {
                let [before, after] = [given, &kept_out[sample.part]].map(|theta| y.column(j).dot(theta));
                rows.push([sample.t, sample.tau[j].unwrap_or(f64::NAN), before, after]);
            }
        });
        let filter = LowPass::new(cutoff, stretch.interval(cutoff));
        for (rows, lines) in rows.iter().zip(&mut comparisons[stretch.log].joints) {
            for run in rows.split(|row| row[1].is_nan()).filter(|run| run.len() > 1) {
                for (column, line) in (1..).zip(lines.iter_mut()) {
                    let smooth = filter.smooth(&run.iter().map(|row| row[column]).collect::<Vec<_>>());
                    run.iter().zip(smooth).for_each(|(row, tau)| line.push(row[0], tau));
                    line.push(run[run.len() - 1][0], f64::NAN);
                }
            }
        }
    }
    comparisons
}

/// Reasons not to trust a fit. `torque` is the RMS of all that was measured.
pub fn doubts(fit: &Fit, torque: f64) -> Vec<String> {
    let still = fit.robot.joint_names().zip(&fit.joints).filter(|(_, errors)| errors.is_none());
    let mut doubts: Vec<String> =
        still.map(|(joint, _)| format!("joint `{joint}` never moves freely, so its torque is not used")).collect();
    if fit.after > 0.5 * torque {
        doubts.push(
            "the fit explains little of the torque that it did not see: check the order of the columns, each joint's \
             zero and direction, and gravity, or log more varied motion"
                .to_owned(),
        );
    } else if fit.after > fit.before + 0.002 * torque {
        doubts.push("on data kept out, the given robot does better than the fit: keep it, or log more".to_owned());
    }
    doubts
}
