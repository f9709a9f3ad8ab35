//! A logged torque's offset and delay, which no robot file has a place for.
//!
//! ```text
//! Y(q, v, a)·θ at the time t  =  logged τ at the time (t − delay)  −  offset
//! ```
//!
//! An offset is one more linear parameter for each joint. A delay is not linear, so it is searched for: the one that
//! leaves the least error wins. Both come from a plain least-squares fit, and are taken out of the logs before the
//! real one.

use nalgebra::{DMatrix, DVector, Vector3};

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
const LONGEST_DELAY: f64 = 0.1;

/// A figure that the user knows, or wants found.
#[derive(Clone, Debug)]
pub enum Given<T> {
    Known(T),
    Auto,
}

#[derive(Clone, Debug)]
pub struct Alignment {
    /// How long after its row's time a torque acts. It is negative for a measurement that is logged late.
    pub delay: f64,
    /// What each joint's column says when its torque is zero.
    pub offset: Vec<f64>,
}

impl Alignment {
    pub fn find(
        robot: &Robot,
        gravity: Vector3<f64>,
        logs: &[Log],
        delay: &Given<f64>,
        offset: &Given<Vec<f64>>,
    ) -> Result<Self> {
        let known = match offset {
            Given::Known(offset) => offset.clone(),
            Given::Auto => vec![0.0; robot.dof()],
        };
        let seeks_offset = matches!(offset, Given::Auto);
        let trial = |delay: f64| {
            let mut logs = logs.to_vec();
            Self { delay, offset: known.clone() }.apply(&mut logs);
            plain_fit(robot, gravity, &logs, seeks_offset)
        };
        let delay = match delay {
            Given::Known(delay) => *delay,
            Given::Auto => golden_section(-LONGEST_DELAY, LONGEST_DELAY, |delay| Ok(trial(delay)?.0))?,
        };
        Ok(Self { delay, offset: if seeks_offset { trial(delay)?.1 } else { known.clone() } })
    }

    /// Whether the search ran into its own bound, and so found nothing.
    pub fn is_at_the_end_of_the_search(&self) -> bool {
        self.delay.abs() > 0.98 * LONGEST_DELAY
    }

    pub fn apply(&self, logs: &mut [Log]) {
        for log in logs {
            for (tau, offset) in log.tau.iter_mut().zip(&self.offset) {
                if self.delay != 0.0 && log.t.len() > 1 {
                    *tau = resample(&log.t, tau, log.t.iter().map(|t| t - self.delay));
                }
                for tau in tau {
                    *tau -= offset;
                }
            }
        }
    }
}

/// Fits θ, and the offsets if `with_offsets`, with no constraint. Gives Σ log(variance of a joint's error), and those
/// offsets.
fn plain_fit(robot: &Robot, gravity: Vector3<f64>, logs: &[Log], with_offsets: bool) -> Result<(f64, Vec<f64>)> {
    let record = Record::new(robot, logs, &mut Vec::new())?;
    let prior = Prior::new(robot, &record.torque_sizes);
    let (terms, dof) = (prior.given.len(), robot.dof());
    let unknowns = terms + dof;
    let (products, seconds) = sum_rows(&record, Regressor::new(robot, gravity), terms, with_offsets);

    // An offset is believed to be a tenth of its joint's torque or so, which settles what gravity cannot be told from.
    let mut precision = prior.precision.clone().resize(unknowns, unknowns, 0.0);
    for (j, size) in record.torque_sizes.iter().enumerate() {
        precision[(terms + j, terms + j)] = (0.1 * size).powi(-2);
    }
    let believed = prior.given.clone().resize_vertically(unknowns, 0.0);
    let least: Vec<f64> = record.torque_sizes.iter().map(|size| (FINEST * size).powi(2)).collect();
    let mut variances = least.clone();
    let mut x = believed.clone();
    // The second time round, each joint counts by how well the first explained it.
    for _ in 0..2 {
        let mut hessian = precision.clone();
        let mut pull = &precision * &believed;
        for (products, &variance) in products.iter().zip(&variances) {
            hessian += products.view((0, 0), (unknowns, unknowns)) / variance;
            pull += products.column(unknowns).rows(0, unknowns) / variance;
        }
        x = hessian.cholesky().ok_or_else(too_short)?.solve(&pull);
        let with_torque = x.clone().push(-1.0);
        for j in 0..dof {
            variances[j] = least[j] + with_torque.dot(&(&products[j] * &with_torque)).max(0.0) / seconds[j].max(1e-9);
        }
    }
    Ok((variances.iter().map(|variance| variance.ln()).sum(), x.as_slice()[terms..].to_vec()))
}

/// Each joint's ∫ r·rᵀ dt and ∫ dt, where r is its row of Y, then a 1 for its own offset, and then its τ.
fn sum_rows(
    record: &Record,
    mut regressor: Regressor,
    terms: usize,
    with_offsets: bool,
) -> (Vec<DMatrix<f64>>, Vec<f64>) {
    /// Neighbouring samples say the same, once they are smoothed.
    const EVERY: usize = 4;
    let (dof, (_, cutoff)) = (regressor.used.len(), record.cutoffs());
    let length = terms + dof + 1;
    let mut products = vec![DMatrix::zeros(length, length); dof];
    let mut seconds = vec![0.0; dof];
    let mut r = DVector::zeros(length);
    for stretch in &record.stretches {
        let dt = EVERY as f64 * stretch.interval(cutoff);
        let mut count = 0_usize;
        record.visit(stretch, cutoff, |sample| {
            count += 1;
            if !count.is_multiple_of(EVERY) {
                return;
            }
            let y = regressor.at(&sample.q, &sample.v, &sample.a);
            for (j, tau) in sample.tau.iter().enumerate() {
                let Some(tau) = tau else { continue };
                r.fill(0.0);
                r.rows_mut(0, terms).copy_from(&y.column(j));
                r[terms + j] = if with_offsets { 1.0 } else { 0.0 };
                r[length - 1] = *tau;
                products[j].ger(dt, &r, &r, 1.0);
                seconds[j] += dt;
            }
        });
    }
    (products, seconds)
}

/// Where `cost` is least between `low` and `high`, to a thousandth of that range, if it has one dip.
fn golden_section(mut low: f64, mut high: f64, cost: impl Fn(f64) -> Result<f64>) -> Result<f64> {
    const SHARE: f64 = 0.381_966_011_250_105;
    let mut best = low + SHARE * (high - low);
    let mut least = cost(best)?;
    for _ in 0..15 {
        let tried = low + high - best;
        let there = cost(tried)?;
        let worse = if there < least { std::mem::replace(&mut best, tried) } else { tried };
        least = least.min(there);
        if worse < best {
            low = worse;
        } else {
            high = worse;
        }
    }
    Ok(best)
}
