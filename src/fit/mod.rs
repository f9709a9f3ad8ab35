//! Identifying a robot's inertias, damping, dry friction and armature from logs of its motion and torque.
//!
//! Torque is linear in these parameters: τ = Y(q, v, a)·θ (Atkeson, An and Hollerbach, 1986). So the fit is least
//! squares, over the θ that real bodies can have, with a pull towards the given robot. The work is in the rest:
//! getting `a` from a noisy log, and judging the result on data that it has not seen.
//!
//! To read it in order: `read` makes a `log`; `stretch` and `record` resample it; `regressor` gives Y, for the θ of
//! `parameters`; `equations` sums them; `solve` fits, from a `prior`; and `validate` chooses the filter.

mod comparison;
mod equations;
mod evidence;
mod findings;
mod log;
mod parameters;
mod prior;
mod read;
mod record;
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

pub use self::comparison::Comparison;
use self::equations::Equations;
pub use self::evidence::{Evidence, Parameter};
pub use self::findings::Fit;
use self::findings::JointErrors;
pub use self::log::Log;
use self::prior::Prior;
pub use self::read::Columns;
pub use self::record::PARTS;
use self::record::Record;
use self::regressor::Regressor;
pub use self::urdf::fitted_urdf;
use self::validate::{Candidate, Parts, Validator};
use crate::input::Result;
use crate::robot::Robot;

/// The cut-offs that validation chooses from, in Hz.
const CUTOFFS: [f64; 13] = [0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0];

/// Fits `robot` to `logs`. Its geometry and springs are taken as known.
pub fn fit(robot: &Robot, gravity: Vector3<f64>, logs: &[Log]) -> Result<Fit> {
    let mut warnings = Vec::new();
    let record = Record::new(robot, logs, &mut warnings)?;
    let prior = Prior::new(robot, &record.torque_sizes);
    let mut regressor = Regressor::new(robot, gravity);
    let (cutoffs, judged_at) = cutoffs(&record);
    let mut candidates = Vec::new();
    for cutoff in cutoffs {
        candidates.push(Candidate { cutoff, parts: Equations::of_parts(&record, &mut regressor, cutoff) });
    }
    let mut validator = Validator::new(&prior, &candidates, judged_at)?;

    // The answer is fitted to all the data. It is judged by fits that each had one part kept out.
    let (chosen, fitted) = validator.best_fit(Parts::ALL);
    let mut kept_out = Vec::new();
    for part in 0..PARTS {
        let (_, theta) = validator.best_fit(Parts::ALL.without(part));
        kept_out.push(theta);
    }

    // With θ = 0, the error is the measured torque itself.
    let nothing = DVector::zeros(fitted.len());
    let torque = validator.errors(Parts::ALL, |_| &nothing);
    let before = validator.errors(Parts::ALL, |_| &prior.given);
    let after = validator.errors(Parts::ALL, |part| &kept_out[part]);
    let joint = |j| Some(JointErrors { torque: torque.of(j)?, before: before.of(j)?, after: after.of(j)? });
    let (parameters, determined) = evidence::parameters(robot, &prior, &chosen.sum(Parts::ALL), &fitted);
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
        comparisons: comparison::comparisons(logs, &record, &mut regressor, judged_at, &prior.given, &kept_out),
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
