//! Identifying a robot's inertias, damping, dry friction and armature from logs of its motion and torque.
//!
//! Torque is linear in these parameters: τ = Y(q, v, a)·θ (Atkeson, An and Hollerbach, 1986). So the fit is least
//! squares, over the θ that real bodies can have, with a pull towards the given robot. The work is in the rest:
//! getting `a` from a noisy log, and judging the result on data that it has not seen.
//!
//! To read it in order: `stretch` and `record` resample the logs; `regressor` gives Y, for the θ of
//! `parameters`; `equations` sums them; `alignment` finds the torques' delay; `solve` fits, from a `prior`;
//! and `validate` chooses the filter.
//!
//! Logs that have goals in place of torques, as a LeRobot data set does, are for `servo`.

mod alignment;
mod comparison;
mod equations;
mod evidence;
mod findings;
mod parameters;
mod prior;
mod record;
mod regressor;
#[cfg(feature = "sim")]
pub mod servo;
pub mod servo_figures;
mod signal;
mod solve;
mod stretch;
#[cfg(test)]
mod tests;
mod urdf;
mod validate;

use nalgebra::{DVector, Vector3};

pub use self::alignment::{Alignment, Assumed, Given};
pub use self::comparison::Comparison;
use self::equations::Equations;
pub use self::evidence::{Evidence, Parameter};
pub use self::findings::Fit;
use self::findings::JointErrors;
use self::prior::Prior;
pub use self::record::PARTS;
use self::record::Record;
use self::regressor::Regressor;
pub use self::urdf::fitted_urdf;
use self::validate::{Candidate, Parts, Validator};
use crate::formats::log::Log;
use crate::input::Result;
use crate::robot::Robot;

/// Fits `robot` to `logs`. Its geometry and springs are taken as known.
pub fn fit(robot: &Robot, gravity: Vector3<f64>, logs: &[Log], assumed: &Assumed) -> Result<Fit> {
    let mut warnings = Vec::new();
    let alignment = Alignment::find(robot, gravity, logs, assumed, &mut warnings)?;
    let logs = &alignment.applied(logs);
    let record = Record::new(robot, logs, &mut warnings)?;
    let prior = Prior::new(robot, &record.torque_sizes);
    let mut regressor = Regressor::new(robot, gravity);
    let (cutoffs, judged_at) = record.cutoffs();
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
    let (parameters, determined) = evidence::parameters(robot, &prior, assumed, &chosen.sum(Parts::ALL), &fitted);
    let mut fit = Fit {
        robot: parameters::applied(robot, &fitted),
        alignment,
        torque: torque.overall(),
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
    fit.warnings.extend(findings::doubts(robot, &fit));
    Ok(fit)
}
