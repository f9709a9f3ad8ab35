//! The equations Y·θ = τ of a log of any length, summed into a small square matrix for each joint.

use nalgebra::{DMatrix, DVector};

use super::PARTS;
use super::regressor::Regressor;
use super::signal::LowPass;
use super::stretch::Record;

/// One joint's normal equations.
#[derive(Clone)]
pub struct Equations {
    /// The parameters that the joint's torque depends on.
    pub used: Vec<usize>,
    /// ∫ r·rᵀ dt, where r is the joint's row of Y with τ after it.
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
        let mut rows: Vec<DVector<f64>> = joints.iter().map(|joint| DVector::zeros(joint.used.len() + 1)).collect();
        let mut states: Vec<Vec<[f64; 2]>> = rows.iter().map(|row| vec![[0.0; 2]; row.len()]).collect();
        let mut parts = vec![joints; PARTS];
        for stretch in &record.stretches {
            let interval = stretch.interval(cutoff);
            let filter = LowPass::new(cutoff, interval);
            // Once filtered, six rows to a cycle say all that there is to say.
            let every = ((1.0 / (6.0 * cutoff * interval)) as usize).max(1);
            let (mut part, mut count) = (None, 0_usize);
            record.visit(stretch, cutoff, |sample| {
                // The filter must not carry one part into the next.
                if part.replace(sample.part) != Some(sample.part) {
                    states.iter_mut().for_each(|state| state.fill([0.0; 2]));
                }
                count += 1;
                let y = regressor.at(&sample.q, &sample.v, &sample.a);
                for (j, joint) in parts[sample.part].iter_mut().enumerate() {
                    // A row that is left out becomes 0 = 0.
                    let (tau, weight) = sample.tau[j].map_or((0.0, 0.0), |tau| (tau, 1.0));
                    let column = &y.as_slice()[j * y.nrows()..];
                    let raw = joint.used.iter().map(|&k| weight * column[k]).chain([tau]);
                    for ((out, state), value) in rows[j].as_mut_slice().iter_mut().zip(&mut states[j]).zip(raw) {
                        *out = filter.next(state, value);
                    }
                    if sample.tau[j].is_some() && count.is_multiple_of(every) {
                        joint.products.ger(interval * every as f64, &rows[j], &rows[j], 1.0);
                        joint.seconds += interval * every as f64;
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
