//! The prior: how far from the given robot a fit may go without evidence.

use nalgebra::{DMatrix, DVector, Matrix3, SMatrix};

use super::parameters::{self, BODY, log_det_slopes, moving_bodies, nearest_possible, of_body};
use crate::robot::{Inertia, Robot};

/// What is believed before the logs are seen: the given robot, give or take about half.
pub struct Prior {
    pub given: DVector<f64>,
    /// The inverse of the covariance.
    pub precision: DMatrix<f64>,
    /// Near `given`, but well inside what is possible, even where that has a point mass or no friction.
    pub roomy: DVector<f64>,
    /// How many bodies θ has, before the joints' terms.
    pub bodies: usize,
    pub torque_sizes: Vec<f64>,
}

impl Prior {
    pub fn new(robot: &Robot, torque_sizes: &[f64]) -> Self {
        const SPREAD: f64 = 0.5;
        let given = parameters::of(robot);
        let bodies = moving_bodies(robot);
        let mut roomy = given.clone();
        let mut precision = DMatrix::zeros(given.len(), given.len());
        // However light a link is said to be, it may carry a load of the kind that the arm's weight or torques suggest.
        let lifted = |j: usize| torque_sizes[j] / (9.81 * if robot.slides(j) { 1.0 } else { robot.reach() });
        let mean_mass = bodies.iter().map(|body| body.inertia.mass).sum::<f64>() / bodies.len() as f64;
        let load = 0.5 * (0..robot.dof()).map(lifted).fold(mean_mass, f64::max);
        let radius = 0.25 * robot.reach() / bodies.len().min(4) as f64;
        for (index, body) in bodies.iter().enumerate() {
            let about_centre = Matrix3::identity() * 2.0 * load * radius * radius;
            let cloud = Inertia { mass: load, centre: body.inertia.centre, about_centre };
            let padded = nearest_possible(&body.inertia) + of_body(&cloud);
            roomy.fixed_rows_mut::<BODY>(BODY * index).copy_from(&padded);
            // This measures a change against the body itself, whatever the units and the frame.
            let (_, metric) = log_det_slopes(&padded).unwrap_or((padded, SMatrix::identity()));
            precision.fixed_view_mut::<BODY, BODY>(BODY * index, BODY * index).copy_from(&(metric / SPREAD.powi(2)));
        }
        // Each term could be most of its joint's torque, at 2 rad/s or 20 rad/s².
        let sizes = torque_sizes.iter().flat_map(|torque| [torque / 2.0, *torque, torque / 20.0]);
        for (k, size) in (BODY * bodies.len()..).zip(sizes) {
            roomy[k] += size;
            precision[(k, k)] = (SPREAD * roomy[k]).powi(-2);
        }
        Self { given, precision, roomy, bodies: bodies.len(), torque_sizes: torque_sizes.to_vec() }
    }
}
