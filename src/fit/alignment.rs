//! A logged torque's delay and offset, which no robot file has a place for.
//!
//! ```text
//! Y(q, v, a)·θ at the time t  =  logged τ at the time (t − delay)  −  offset
//! ```
//!
//! An offset is one more linear parameter for each joint. A delay is not linear, but a small change δ to it is:
//!
//! ```text
//! τ(t − δ) ≈ τ − δ·τ̇,   and so   Y·θ + offset + δ·τ̇ = τ
//! ```
//!
//! That is solved by plain least squares, the torques are shifted by δ, and it is solved again until δ vanishes: the
//! Gauss–Newton method. Both are then taken out of the logs before the real fit.

use nalgebra::{DMatrix, DVector, Vector3};

use super::equations::Equations;
use super::prior::Prior;
use super::record::Record;
use super::regressor::Regressor;
use super::signal::resample;
use super::solve::FINEST;
use super::stretch::too_short;
use crate::formats::log::Log;
use crate::input::Result;
use crate::robot::Robot;

/// The search reaches this many seconds either way.
const LONGEST_DELAY: f64 = 0.25;
/// The prior's standard deviation of a delay, in seconds.
const USUAL_DELAY: f64 = 0.1;
/// A delay is believed if it is known to this many seconds, or to half of itself.
const KNOWN_TO: f64 = 0.01;
const MOST_STEPS: usize = 15;

/// A figure that the user knows, or that is to be found.
#[derive(Clone, Debug, Default)]
pub enum Given<T> {
    Known(T),
    #[default]
    Auto,
}

/// What is said of the torques before the fit. A delay that is left out passes for damping, and an offset for weight, so
/// by default both are looked for.
#[derive(Clone, Debug, Default)]
pub struct Assumed {
    pub delay: Given<f64>,
    pub offset: Given<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub struct Alignment {
    /// How long after its row's time a torque acts. It is negative for a measurement that is logged late.
    pub delay: f64,
    /// What each joint's column says when its torque is zero.
    pub offset: Vec<f64>,
}

impl Assumed {
    /// The prior's precision of each offset, and then of the delay. What is known has no room to move.
    fn precision(&self, prior: &Prior) -> DMatrix<f64> {
        const NO_ROOM: f64 = 1e-12;
        // A tenth of its joint's torque or so, which settles an offset that gravity cannot be told from.
        let offset = if matches!(self.offset, Given::Auto) { 0.1 } else { NO_ROOM };
        let delay = if matches!(self.delay, Given::Auto) { USUAL_DELAY } else { NO_ROOM };
        let deviations: Vec<f64> = prior.torque_sizes.iter().map(|size| offset * size).chain([delay]).collect();
        DMatrix::from_diagonal(&DVector::from(deviations).map(|deviation| deviation.powi(-2)))
    }

    /// How much of the logs' Hessian of θ is spent on the offsets and the delay, n: H_θn·(H_nn + P_n)⁻¹·H_nθ.
    pub(super) fn information_spent(&self, prior: &Prior, joints: &[Equations], variances: &[f64]) -> DMatrix<f64> {
        let (terms, others) = (prior.given.len(), joints.len() + 1);
        let (hessian, _) = normal_equations(joints, variances, terms);
        let across = hessian.view((terms, 0), (others, terms)).into_owned();
        match (hessian.view((terms, terms), (others, others)) + self.precision(prior)).cholesky() {
            Some(factor) => across.tr_mul(&factor.solve(&across)),
            None => DMatrix::zeros(terms, terms),
        }
    }
}

impl Alignment {
    pub fn find(
        robot: &Robot,
        gravity: Vector3<f64>,
        logs: &[Log],
        assumed: &Assumed,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let step = Step::last(robot, gravity, logs, assumed)?;
        let delay = step.to.delay.abs();
        let shows_delay = delay <= LONGEST_DELAY && step.deviations.delay < KNOWN_TO.max(delay / 2.0);
        let shows_offset =
            step.to.offset.iter().zip(&step.deviations.offset).any(|(offset, sd)| offset.abs() > 2.0 * sd);

        // What the logs do not show is taken as 0, and the other is found again.
        let mut fewer = assumed.clone();
        if matches!(assumed.offset, Given::Auto) && !shows_offset {
            fewer.offset = Given::Known(vec![0.0; robot.dof()]);
        } else if matches!(assumed.delay, Given::Auto) && !shows_delay {
            fewer.delay = Given::Known(0.0);
            warnings.push(
                "the logs cannot tell a delay of the torques from damping, so it is taken as 0: give it with --delay, or \
                 log motion at several frequencies"
                    .to_owned(),
            );
        } else {
            return Ok(step.to);
        }
        Self::find(robot, gravity, logs, &fewer, warnings)
    }

    /// The logs, with the delay and the offsets taken out.
    pub fn applied(&self, logs: &[Log]) -> Vec<Log> {
        let mut logs = logs.to_vec();
        for log in &mut logs {
            for (tau, offset) in log.tau.iter_mut().zip(&self.offset) {
                if self.delay != 0.0 && log.t.len() > 1 {
                    *tau = resample(&log.t, tau, log.t.iter().map(|t| t - self.delay));
                }
                for tau in tau {
                    *tau -= offset;
                }
            }
        }
        logs
    }
}

/// One step of Gauss–Newton. Its unknowns x are θ, then each offset, and then δ.
struct Step {
    to: Alignment,
    /// The standard deviations of those, if the given robot is not trusted.
    deviations: Alignment,
}

impl Step {
    /// Takes steps until the delay stays put, or leaves the range of the search.
    fn last(robot: &Robot, gravity: Vector3<f64>, logs: &[Log], assumed: &Assumed) -> Result<Self> {
        let mut delay = if let Given::Known(delay) = assumed.delay { delay } else { 0.0 };
        let mut step = Self::from(robot, gravity, logs, assumed, delay)?;
        for _ in 1..MOST_STEPS {
            if (step.to.delay - delay).abs() < 2e-5 || step.to.delay.abs() > LONGEST_DELAY {
                break;
            }
            delay = step.to.delay;
            step = Self::from(robot, gravity, logs, assumed, delay)?;
        }
        Ok(step)
    }

    fn from(robot: &Robot, gravity: Vector3<f64>, logs: &[Log], assumed: &Assumed, delay: f64) -> Result<Self> {
        let offset = match &assumed.offset {
            Given::Known(offset) => offset.clone(),
            Given::Auto => vec![0.0; robot.dof()],
        };
        let mut alignment = Alignment { delay, offset };
        let record = Record::new(robot, &alignment.applied(logs), &mut Vec::new())?;
        let prior = Prior::new(robot, &record.torque_sizes);
        let joints = Equations::of_all(&record, &mut Regressor::new(robot, gravity), record.cutoffs().1);
        let (terms, dof) = (prior.given.len(), robot.dof());
        let last = terms + dof;

        let precision = |trust: f64| {
            let mut precision = (trust * &prior.precision).resize(last + 1, last + 1, 0.0);
            precision.view_mut((terms, terms), (dof + 1, dof + 1)).copy_from(&assumed.precision(&prior));
            precision
        };
        let mut believed = prior.given.clone().resize_vertically(last + 1, 0.0);
        if matches!(assumed.delay, Given::Auto) {
            believed[last] = -delay;
        }
        let least: Vec<f64> = record.torque_sizes.iter().map(|size| (FINEST * size).powi(2)).collect();
        let mut variances = least.clone();
        let mut x = believed.clone();
        // The second time round, each joint counts by how well the first explained it.
        for _ in 0..2 {
            let (hessian, pull) = normal_equations(&joints, &variances, terms);
            let factor = (hessian + precision(1.0)).cholesky().ok_or_else(too_short)?;
            x = factor.solve(&(pull + precision(1.0) * &believed));
            for (j, joint) in joints.iter().enumerate() {
                variances[j] = least[j] + joint.squared_error_with(&x, x[terms + j], x[last]) / joint.seconds.max(1e-9);
            }
        }
        let unaided = (normal_equations(&joints, &variances, terms).0 + precision(1e-4)).cholesky();
        let sd = unaided.map_or(DVector::repeat(last + 1, f64::INFINITY), |it| it.inverse().diagonal().map(f64::sqrt));
        let deviations = Alignment { delay: sd[last], offset: sd.as_slice()[terms..last].to_vec() };

        if matches!(assumed.delay, Given::Auto) {
            alignment.delay += x[last];
        }
        if matches!(assumed.offset, Given::Auto) {
            alignment.offset = x.as_slice()[terms..last].to_vec();
        }
        Ok(Self { to: alignment, deviations })
    }
}

/// The logs' H and b, as in `solve`, for the `terms` of θ, then each offset, and then δ.
fn normal_equations(joints: &[Equations], variances: &[f64], terms: usize) -> (DMatrix<f64>, DVector<f64>) {
    let last = terms + joints.len();
    let (mut hessian, mut pull) = (DMatrix::zeros(last + 1, last + 1), DVector::zeros(last + 1));
    for (j, (joint, variance)) in joints.iter().zip(variances).enumerate() {
        let unknowns = [&joint.used[..], &[terms + j, last]].concat();
        joint.add_to(&mut hessian, &mut pull, &unknowns, *variance);
    }
    (hessian, pull)
}
