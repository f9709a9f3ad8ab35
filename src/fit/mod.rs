//! Identifying a robot's inertias, damping, dry friction and armature from logs of its motion and torque.
//!
//! Torque is linear in these parameters: τ = Y(q, v, a)·θ (Atkeson, An and Hollerbach, 1986). So the fit is least
//! squares, over the θ that real bodies can have, with a pull towards the given robot. The work is in the rest:
//! getting `a` from a noisy log, and judging the result on data that it has not seen.

mod equations;
mod findings;
mod log;
mod parameters;
mod regressor;
mod signal;
mod solve;
mod stretch;
#[cfg(test)]
mod tests;
mod units;
mod urdf;
mod validate;

use nalgebra::{DVector, Vector3};

use self::equations::Equations;
pub use self::findings::{Comparison, Evidence, Parameter};
pub use self::log::{Columns, Log};
use self::parameters::Prior;
use self::regressor::Regressor;
use self::stretch::Record;
pub use self::urdf::fitted_urdf;
use self::validate::{Candidate, Parts, Validator};
use crate::input::{Error, Result};
use crate::robot::Robot;

/// The logs are cut into this many consecutive parts, and each is kept out in turn.
pub const PARTS: usize = 4;

/// The cut-offs that validation chooses from, in Hz.
const CUTOFFS: [f64; 13] = [0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0];

/// A fitted robot, and how far to trust it. Every error is an RMS torque, after the filter at `judged_at`.
#[derive(Clone, Debug)]
pub struct Fit {
    /// Fitted to all the data.
    pub robot: Robot,
    /// The given robot's error, over all joints.
    pub before: f64,
    /// The error on each part of the logs of a fit that never saw that part, not even to choose its filter.
    pub after: f64,
    /// The same for each joint. `None` for one whose torque says nothing, because it stood still.
    pub joints: Vec<Option<JointErrors>>,
    /// The chosen filter's cut-off, in Hz.
    pub cutoff: f64,
    /// The cut-off at which all errors are measured, in Hz.
    pub judged_at: f64,
    /// Each cut-off tried, and its error on data kept out.
    pub cutoffs: Vec<[f64; 2]>,
    pub parameters: Vec<Parameter>,
    /// How many independent combinations of the parameters the logs determine.
    pub determined: usize,
    /// One for each log.
    pub comparisons: Vec<Comparison>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct JointErrors {
    /// The RMS of the measured torque itself.
    pub torque: f64,
    pub before: f64,
    pub after: f64,
}

/// Fits `robot` to `logs`. Its geometry and springs are taken as known.
pub fn fit(robot: &Robot, gravity: Vector3<f64>, logs: &[Log]) -> Result<Fit> {
    let mut warnings = Vec::new();
    let record = Record::new(robot, logs, &mut warnings)?;
    let prior = Prior::new(robot, &record.torque_sizes);
    let mut regressor = Regressor::new(robot, gravity);
    let (cutoffs, judged_at) = cutoffs(&record);
    let candidate = |cutoff| Candidate { cutoff, parts: Equations::of_parts(&record, &mut regressor, cutoff) };
    let candidates: Vec<Candidate> = cutoffs.into_iter().map(candidate).collect();
    let mut validator = Validator::new(&prior, &candidates, judged_at)?;

    let kept_out: Vec<DVector<f64>> = (0..PARTS).map(|part| validator.best_fit(Parts::ALL.without(part)).1).collect();
    let (chosen, fitted) = validator.best_fit(Parts::ALL);
    let nothing = DVector::zeros(fitted.len());
    let torque = validator.errors(Parts::ALL, |_| &nothing);
    let before = validator.errors(Parts::ALL, |_| &prior.given);
    let after = validator.errors(Parts::ALL, |part| &kept_out[part]);
    let joint = |j| Some(JointErrors { torque: torque.of(j)?, before: before.of(j)?, after: after.of(j)? });
    let (parameters, determined) = findings::parameters(robot, &prior, &chosen.sum(Parts::ALL), &fitted);
    let mut fit = Fit {
        robot: parameters::applied(robot, &fitted),
        before: before.overall(),
        after: after.overall(),
        joints: (0..robot.dof()).map(joint).collect(),
        cutoff: chosen.cutoff,
        judged_at,
        cutoffs: validator.curve(),
        parameters,
        determined,
        comparisons: findings::comparisons(logs, &record, &mut regressor, judged_at, &prior.given, &kept_out),
        warnings,
    };
    fit.warnings.extend(findings::doubts(&fit, torque.overall()));
    Ok(fit)
}

/// The cut-offs worth trying, and the one at which to judge them all: the lowest that leaves the motion whole.
///
/// Judged by its own filter, the smoothest fit would always win, since it has the least left to explain.
fn cutoffs(record: &Record) -> (Vec<f64>, f64) {
    let highest = (record.rate() / 8.0).max(CUTOFFS[0]);
    let possible = || CUTOFFS.into_iter().filter(|&cutoff| cutoff <= highest);
    let wanted = (2.5 * record.motion_frequency()).max(1.5).max(6.0 / record.duration);
    let judged_at = possible().find(|&cutoff| cutoff >= wanted).or(possible().next_back()).unwrap_or(highest);
    (possible().filter(|&cutoff| cutoff >= judged_at / 4.0).collect(), judged_at)
}

fn too_short() -> Error {
    Error::new("there is too little motion to fit").help("log several seconds of it, without a break")
}
