//! Giving a thin body back its true moment of inertia.
//!
//! Rapier keeps the inverse of each inertia in `f32` and inverts it back, which fails for a thin rod or a point. So it is
//! given no principal moment below 0.2 % of the largest. That adds ΔM to the mass matrix, which may be most of it for a
//! joint that rolls a rod about its own axis. If a is the true arm's acceleration, the heavier one has the same under
//!
//! τ + ΔM·a + ΔC·v
//!
//! The last two terms are the inverse dynamics of an arm that has only the added moments.

use bevy::prelude::*;
use nalgebra::{DMatrix, Matrix3, Vector3};

use crate::control::JointState;
use crate::dynamics::Dynamics;
use crate::robot::{Inertia, Robot};

/// The principal moments that Rapier is given for these.
pub fn raised(moments: &Vector3<f64>) -> Vector3<f64> {
    let least = (2e-3 * moments.max()).max(1e-10);
    moments.map(|moment| moment.max(least))
}

#[derive(Component)]
pub struct AddedInertia {
    dynamics: Dynamics,
    torque: Vec<f64>,
}

impl AddedInertia {
    /// `None` if it adds next to nothing to any joint's inertia, as in a planar arm of rods.
    pub fn of(robot: &Robot, start: &[f64]) -> Option<Self> {
        let mut added = robot.clone();
        for link in &mut added.links {
            link.inertia = Inertia::default();
        }
        for body in robot.bodies() {
            let principal = body.inertia.about_centre.symmetric_eigen();
            let moments = Matrix3::from_diagonal(&(raised(&principal.eigenvalues) - principal.eigenvalues));
            added.links[body.link].inertia.about_centre =
                principal.eigenvectors * moments * principal.eigenvectors.transpose();
        }
        let n = robot.dof();
        let [mut whole, mut dynamics] = [robot, &added].map(|robot| Dynamics::new(robot, Vector3::zeros()));
        let (mut mass, mut added_mass) = (DMatrix::zeros(n, n), DMatrix::zeros(n, n));
        let askew: Vec<f64> = start.iter().map(|q| q + 0.7).collect();
        let matters = [start, &askew].iter().any(|q| {
            whole.mass_matrix(q, &mut mass);
            dynamics.mass_matrix(q, &mut added_mass);
            (0..n).any(|i| added_mass[(i, i)] > 1e-3 * (mass[(i, i)] + robot.coordinates[i].armature))
        });
        matters.then(|| Self { dynamics, torque: vec![0.0; n] })
    }

    /// ΔM·a + ΔC·v
    pub fn torque(&mut self, JointState { q, v }: &JointState, a: &[f64]) -> &[f64] {
        self.dynamics.inverse(q, v, a, &mut self.torque);
        &self.torque
    }
}
