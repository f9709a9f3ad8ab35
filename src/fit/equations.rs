//! The equations Y·θ = τ of a log of any length, summed into a small square matrix for each joint.
//!
//! Let r be a joint's row of Y with its τ after it, and x be θ with −1 after it. The error at one moment is rᵀ·x, so
//! ∫ (Y·θ − τ)² dt = xᵀ·(∫ r·rᵀ dt)·x. That integral is all that a fit needs of the log.
//!
//! Between those two, r has a 1 and τ̇, by which `alignment` finds an offset and a delay.

use nalgebra::{DMatrix, DVector};

use super::record::{PARTS, Record};
use super::regressor::Regressor;
use super::signal::LowPass;

/// The entries of r that follow the row of Y: 1, τ̇ and τ.
const AFTER_Y: usize = 3;

/// One joint's normal equations.
#[derive(Clone)]
pub struct Equations {
    /// The parameters that the joint's torque depends on.
    pub used: Vec<usize>,
    /// ∫ r·rᵀ dt
    pub products: DMatrix<f64>,
    pub seconds: f64,
}

impl Equations {
    fn empty(used: &[usize]) -> Self {
        let length = used.len() + AFTER_Y;
        Self { used: used.to_vec(), products: DMatrix::zeros(length, length), seconds: 0.0 }
    }

    /// Each joint's equations over the whole record.
    pub fn of_all(record: &Record, regressor: &mut Regressor, cutoff: f64) -> Vec<Self> {
        Self::summed(Self::of_parts(record, regressor, cutoff).iter())
    }

    /// Each joint's equations over some parts.
    pub fn summed<'a>(mut parts: impl Iterator<Item = &'a Vec<Self>>) -> Vec<Self> {
        let mut totals = parts.next().cloned().unwrap_or_default();
        for part in parts {
            for (total, joint) in totals.iter_mut().zip(part) {
                total.products += &joint.products;
                total.seconds += joint.seconds;
            }
        }
        totals
    }

    /// For each part of the record, each joint's equations.
    ///
    /// Both sides pass through the same filter. That takes out noise and leaves Y·θ = τ true, which filtering the
    /// motion alone would not: Y is not linear in it.
    pub fn of_parts(record: &Record, regressor: &mut Regressor, cutoff: f64) -> Vec<Vec<Self>> {
        let joints: Vec<Self> = regressor.used.iter().map(|used| Self::empty(used)).collect();
        let mut rows: Vec<FilteredRow> = joints.iter().map(|joint| FilteredRow::new(joint.products.nrows())).collect();
        let mut parts = vec![joints; PARTS];
        for stretch in &record.stretches {
            let interval = stretch.interval(cutoff);
            let filter = LowPass::new(cutoff, interval);
            // Once filtered, six rows to a cycle say all that there is to say.
            let every = ((1.0 / (6.0 * cutoff * interval)) as usize).max(1);
            let mut part = None;
            let mut count = 0_usize;
            record.visit(stretch, cutoff, |sample| {
                // The filter must not carry one part into the next.
                if part.replace(sample.part) != Some(sample.part) {
                    for row in &mut rows {
                        row.states.fill([0.0; 2]);
                    }
                }
                count += 1;
                let y = regressor.at(&sample.q, &sample.v, &sample.a);
                for (j, joint) in parts[sample.part].iter_mut().enumerate() {
                    // A row that is left out becomes 0 = 0.
                    let weight = if sample.tau[j].is_some() { 1.0 } else { 0.0 };
                    let after_y = [weight, weight * sample.tau_rate[j], sample.tau[j].unwrap_or(0.0)];
                    let column = &y.as_slice()[j * y.nrows()..];
                    let r = rows[j].next(&filter, joint.used.iter().map(|&k| weight * column[k]).chain(after_y));
                    if sample.tau[j].is_some() && count.is_multiple_of(every) {
                        // products += dt·r·rᵀ
                        let dt = interval * every as f64;
                        joint.products.ger(dt, r, r, 1.0);
                        joint.seconds += dt;
                    }
                }
            });
        }
        parts
    }

    /// Adds ∫ r·rᵀ dt / σ² to a problem's H and b. The first entries of r multiply those `unknowns` of the problem.
    pub fn add_to(&self, hessian: &mut DMatrix<f64>, pull: &mut DVector<f64>, unknowns: &[usize], variance: f64) {
        let tau = self.products.nrows() - 1;
        for (column, &l) in unknowns.iter().enumerate() {
            pull[l] += self.products[(tau, column)] / variance;
            for (row, &k) in unknowns.iter().enumerate() {
                hessian[(k, l)] += self.products[(row, column)] / variance;
            }
        }
    }

    /// ∫ (Y·θ − τ)² dt
    pub fn squared_error(&self, theta: &DVector<f64>) -> f64 {
        self.squared_error_with(theta, 0.0, 0.0)
    }

    /// ∫ (Y·θ + offset + delay·τ̇ − τ)² dt
    pub fn squared_error_with(&self, theta: &DVector<f64>, offset: f64, delay: f64) -> f64 {
        let entries = self.used.iter().map(|&k| theta[k]).chain([offset, delay, -1.0]);
        let x = DVector::from_iterator(self.products.nrows(), entries);
        x.dot(&(&self.products * &x)).max(0.0)
    }
}

/// A joint's r, each entry of which has a filter of its own.
struct FilteredRow {
    entries: DVector<f64>,
    states: Vec<[f64; 2]>,
}

impl FilteredRow {
    fn new(length: usize) -> Self {
        Self { entries: DVector::zeros(length), states: vec![[0.0; 2]; length] }
    }

    fn next(&mut self, filter: &LowPass, raw: impl Iterator<Item = f64>) -> &DVector<f64> {
        for ((entry, state), value) in self.entries.as_mut_slice().iter_mut().zip(&mut self.states).zip(raw) {
            *entry = filter.next(state, value);
        }
        &self.entries
    }
}
