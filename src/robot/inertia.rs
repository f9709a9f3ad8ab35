//! The mass of a rigid body and how it is spread.

use nalgebra::{Isometry3, Matrix3, Point3, Vector3};

/// A body's mass, centre of mass and rotational inertia about that centre, in the axes of its link.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Inertia {
    pub mass: f64,
    pub centre: Vector3<f64>,
    pub about_centre: Matrix3<f64>,
}

impl Inertia {
    pub fn point(mass: f64, centre: Vector3<f64>) -> Self {
        Self { mass, centre, about_centre: Matrix3::zeros() }
    }

    /// The parallel-axis theorem: I = I_c + m(|r|²·1 − r·rᵀ).
    pub fn about(&self, point: &Vector3<f64>) -> Matrix3<f64> {
        let r = self.centre - point;
        self.about_centre + self.mass * (Matrix3::identity() * r.norm_squared() - r * r.transpose())
    }

    /// The same body, described in another frame.
    pub fn transformed(&self, new_from_old: &Isometry3<f64>) -> Self {
        let rotation = new_from_old.rotation.to_rotation_matrix().into_inner();
        Self {
            mass: self.mass,
            centre: (new_from_old * Point3::from(self.centre)).coords,
            about_centre: rotation * self.about_centre * rotation.transpose(),
        }
    }

    /// This body and `other` welded together.
    pub fn joined(&self, other: &Self) -> Self {
        let mass = self.mass + other.mass;
        let centre =
            if mass > 0.0 { (self.mass * self.centre + other.mass * other.centre) / mass } else { self.centre };
        Self { mass, centre, about_centre: self.about(&centre) + other.about(&centre) }
    }

    /// Published files have inertias that no body can have, and other tools take them as they are.
    pub fn warning(&self, link: &str) -> Option<String> {
        (self.about_centre.symmetric_eigenvalues().min() < -1e-9 * self.about_centre.trace())
            .then(|| format!("link `{link}` has an inertia that no body can have: it is negative about some axis"))
    }

    /// The same shape, `factor` times as dense.
    pub fn scaled(&self, factor: f64) -> Self {
        Self { mass: self.mass * factor, centre: self.centre, about_centre: self.about_centre * factor }
    }
}
