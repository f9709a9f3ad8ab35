//! The equations Y·θ = τ of a log of any length, summed into a small square matrix for each joint.
//!
//! Let r be a joint's row of Y with its τ after it, and x be θ with −1 after it. The error at one moment is rᵀ·x, so
//! ∫ (Y·θ − τ)² dt = xᵀ·(∫ r·rᵀ dt)·x. That integral is all that a fit needs of the log.

use nalgebra::{DMatrix, DVector};

use super::record::{PARTS, Record};
use super::regressor::Regressor;
use super::signal::LowPass;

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
        Self { used: used.to_vec(), products: DMatrix::zeros(used.len() + 1, used.len() + 1), seconds: 0.0 }
    }

    /// For each part of the record, each joint's equations.
    ///
    /// Both sides pass through the same filter. That takes out noise and leaves Y·θ = τ true, which filtering the
    /// motion alone would not: Y is not linear in it.
    pub fn of_parts(record: &Record, regressor: &mut Regressor, cutoff: f64) -> Vec<Vec<Self>> {
        let joints: Vec<Self> = regressor.used.iter().map(|used| Self::empty(used)).collect();
        let mut rows: Vec<FilteredRow> = joints.iter().map(|joint| FilteredRow::new(joint.used.len() + 1)).collect();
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
                    let tau = sample.tau[j].unwrap_or(0.0);
                    let column = &y.as_slice()[j * y.nrows()..];
                    let r = rows[j].next(&filter, joint.used.iter().map(|&k| weight * column[k]).chain([tau]));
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

    pub fn add(&mut self, other: &Self) {
        self.products += &other.products;
        self.seconds += other.seconds;
    }

    /// ∫ (Y·θ − τ)² dt
    pub fn squared_error(&self, theta: &DVector<f64>) -> f64 {
        let x = DVector::from_iterator(self.used.len() + 1, self.used.iter().map(|&k| theta[k]).chain([-1.0]));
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
