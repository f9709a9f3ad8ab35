//! Identifying hobby servos from their goals and readings alone, by simulating the logs.
//!
//! Each unknown x is counted in widths of its prior, from the given servo. The fit is nonlinear least squares:
//!
//! ```text
//! minimise   Σ over joints and logs  ∫ (simulated − read)² dt / (σ²·T)   +   Σ x²
//! ```
//!
//! σ is that joint's own error in that log, and T is how long an error lasts. With J the Jacobian of all those terms,
//! (JᵀJ)⁻¹ is the covariance of x. A figure that the logs do not clearly move is put back, and the rest are fitted again.
//!
//! To read it in order: `parts` picks the logs, by each joint's `response`; `servo_figures` has the unknowns,
//! `track` simulates one joint, and `problem` is the least squares.

mod parts;
mod problem;
mod response;
mod shaft;
mod track;

use nalgebra::{DMatrix, DVector};

pub use self::parts::Part;
use self::problem::Problem;
pub use self::response::Response;
pub use self::track::{SETTLING, Track};
pub use super::servo_figures::Estimate;
use super::servo_figures::{Uncertainty, Unknowns};
use crate::dynamics::Servo;
use crate::platform::{Progress, pause};
use crate::robot::Robot;

/// How far a fit advances its [`Progress`].
pub const STEPS: u64 = 3;

pub struct ServoFit {
    pub servos: Vec<Servo>,
    pub estimates: Vec<Estimate>,
    pub uncertainty: Uncertainty,
}

/// Fits the servos of the joints that `tracks` are of, from the `given` ones.
pub async fn fit_servos(robot: &Robot, tracks: Vec<&Track>, given: &[Servo], progress: &Progress) -> ServoFit {
    let unknowns = Unknowns::new(given);
    let mut problem = Problem::new(tracks, &unknowns);
    // The second time round, each track counts by how well the first explained it.
    for _ in 1..STEPS {
        problem = problem.solved();
        progress.advance(1);
        pause().await;
    }
    let (loose, covariance) = (problem.x.clone(), problem.covariance());
    put_back_the_unmoved(&unknowns, covariance.clone(), &mut problem.x, &mut problem.free);
    problem = problem.solved();
    while let Some((unknown, at_zero)) =
        problem.free.iter().find_map(|&i| Some((i, unknowns.below_zero(i, &problem.x)?)))
    {
        problem.x[unknown] = at_zero;
        problem.free.retain(|&other| other != unknown);
        problem = problem.solved();
    }
    progress.advance(1);
    ServoFit {
        servos: unknowns.servos(&problem.x),
        estimates: unknowns.estimates(&problem.x, &loose, &covariance),
        uncertainty: unknowns.uncertainty(robot, &covariance),
    }
}

/// Backward elimination. While some unknown is within two standard deviations of 0, the nearest is fixed there. The
/// others then take its place as far as they can, and are known better: the usual conditioning of a Gaussian.
fn put_back_the_unmoved(
    unknowns: &Unknowns,
    mut covariance: DMatrix<f64>,
    x: &mut DVector<f64>,
    free: &mut Vec<usize>,
) {
    loop {
        let evidence = |&i: &usize| (x[i].abs() / covariance[(i, i)].max(1e-30).sqrt() / unknowns.doubt(i), i);
        let weakest = free.iter().map(evidence).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, i)) = weakest.filter(|(evidence, _)| *evidence < 2.0) else { return };
        let column = covariance.column(i).into_owned();
        let share = x[i] / column[i];
        x.axpy(-share, &column, 1.0);
        x[i] = 0.0;
        covariance.ger(-1.0 / column[i], &column, &column, 1.0);
        free.retain(|&other| other != i);
        // Rounding must not stir those that were fixed before.
        for fixed in (0..x.len()).filter(|other| !free.contains(other)) {
            x[fixed] = 0.0;
        }
    }
}
