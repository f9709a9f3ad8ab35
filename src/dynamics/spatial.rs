//! Spatial vectors: a body's turning and sliding, or the moment and force on it, as one quantity.
//!
//! The notation is that of Featherstone's *Rigid Body Dynamics Algorithms*. Each quantity is taken at the origin of a
//! body's frame and in its axes. Six-by-six matrices are kept as their 3 × 3 blocks, so that no zero is multiplied.
//! Every operation is inlined, so that the blocks stay in registers.

use std::ops::{Add, AddAssign, Mul};

use nalgebra::{ArrayStorage, Matrix3, Vector3};

use crate::robot::Inertia;

/// A velocity or an acceleration, or else a force or a momentum: then `angular` is the moment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spatial {
    pub angular: Vector3<f64>,
    pub linear: Vector3<f64>,
}

impl Spatial {
    /// The power of a force over a velocity.
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> f64 {
        self.angular.dot(&other.angular) + self.linear.dot(&other.linear)
    }

    /// v × m: how quickly a motion changes as this velocity carries it along.
    #[inline(always)]
    pub fn cross_motion(&self, motion: &Self) -> Self {
        Self {
            angular: self.angular.cross(&motion.angular),
            linear: self.angular.cross(&motion.linear) + self.linear.cross(&motion.angular),
        }
    }

    /// v ×* f: the same for a force or a momentum.
    #[inline(always)]
    pub fn cross_force(&self, force: &Self) -> Self {
        Self {
            angular: self.angular.cross(&force.angular) + self.linear.cross(&force.linear),
            linear: self.angular.cross(&force.linear),
        }
    }
}

impl Add for Spatial {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { angular: self.angular + other.angular, linear: self.linear + other.linear }
    }
}

impl AddAssign for Spatial {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Spatial {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { angular: self.angular * factor, linear: self.linear * factor }
    }
}

/// Where a body is in its parent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placement {
    pub rotation: Matrix3<f64>,
    pub translation: Vector3<f64>,
}

impl Placement {
    /// The parent's motion, as the body sees it.
    #[inline(always)]
    pub fn motion_to_body(&self, motion: &Spatial) -> Spatial {
        Spatial {
            angular: self.rotation.tr_mul(&motion.angular),
            linear: self.rotation.tr_mul(&(motion.linear + motion.angular.cross(&self.translation))),
        }
    }

    /// A force on the body, as the parent feels it.
    #[inline(always)]
    pub fn force_to_parent(&self, force: &Spatial) -> Spatial {
        let linear = self.rotation * force.linear;
        Spatial { angular: self.rotation * force.angular + self.translation.cross(&linear), linear }
    }

    /// An inertia of the body, as the parent feels it: turned into its axes, then moved to its origin.
    #[inline(always)]
    pub fn inertia_to_parent(&self, inertia: &ArticulatedInertia) -> ArticulatedInertia {
        let angular = turned(&self.rotation, &inertia.angular);
        let coupling = turned(&self.rotation, &inertia.coupling);
        let linear = symmetric(turned(&self.rotation, &inertia.linear));
        let levered = |block: &Matrix3<f64>| map_columns(block, |column| self.translation.cross(&column));
        let moved = coupling + levered(&linear);
        let angular = angular + levered(&coupling.transpose()) + levered(&moved.transpose()).transpose();
        ArticulatedInertia { angular: symmetric(angular), coupling: moved, linear }
    }

    /// The same for a rigid body, by the parallel-axis theorem. With the first moment h turned, and moved by p:
    ///
    /// h′ = h + m·p,   I′ = R·I·Rᵀ + p·(h + h′)·1 − h·pᵀ − p·h′ᵀ
    #[inline(always)]
    pub fn rigid_to_parent(&self, inertia: &RigidInertia) -> RigidInertia {
        let (p, h) = (self.translation, self.rotation * inertia.first_moment);
        let moved = h + p * inertia.mass;
        let shift = Matrix3::from_diagonal_element(p.dot(&(h + moved))) - h * p.transpose() - p * moved.transpose();
        let about_origin = symmetric(turned(&self.rotation, &inertia.about_origin) + shift);
        RigidInertia { mass: inertia.mass, first_moment: moved, about_origin }
    }
}

#[inline(always)]
fn map_columns(matrix: &Matrix3<f64>, f: impl Fn(Vector3<f64>) -> Vector3<f64>) -> Matrix3<f64> {
    let [x, y, z] = matrix.data.0;
    Matrix3::from_data(ArrayStorage([f(x.into()).into(), f(y.into()).into(), f(z.into()).into()]))
}

/// R·A·Rᵀ, written out so that it is inlined.
#[inline(always)]
fn turned(rotation: &Matrix3<f64>, block: &Matrix3<f64>) -> Matrix3<f64> {
    let half = map_columns(block, |column| rotation * column);
    map_columns(&rotation.transpose(), |row| half * row)
}

/// Mirrors the upper triangle, which lets the compiler drop the work for the lower one.
#[inline(always)]
fn symmetric(m: Matrix3<f64>) -> Matrix3<f64> {
    Matrix3::new(m.m11, m.m12, m.m13, m.m12, m.m22, m.m23, m.m13, m.m23, m.m33)
}

/// The inertia of a rigid body.
#[derive(Clone, Copy, Debug, Default)]
pub struct RigidInertia {
    pub mass: f64,
    /// The mass times the centre of mass.
    pub first_moment: Vector3<f64>,
    pub about_origin: Matrix3<f64>,
}

impl RigidInertia {
    pub fn new(inertia: &Inertia) -> Self {
        let about_origin = inertia.about(&Vector3::zeros());
        Self { mass: inertia.mass, first_moment: inertia.mass * inertia.centre, about_origin }
    }

    /// The momentum at a velocity, or the force for an acceleration from rest.
    #[inline(always)]
    pub fn times(&self, motion: &Spatial) -> Spatial {
        Spatial {
            angular: self.about_origin * motion.angular + self.first_moment.cross(&motion.linear),
            linear: motion.linear * self.mass - self.first_moment.cross(&motion.angular),
        }
    }
}

impl AddAssign for RigidInertia {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.mass += other.mass;
        self.first_moment += other.first_moment;
        self.about_origin += other.about_origin;
    }
}

/// The inertia that a body seems to have with others hanging from it: the symmetric 6 × 6 matrix
/// `[angular, coupling; couplingᵀ, linear]`.
#[derive(Clone, Copy, Debug, Default)]
pub struct ArticulatedInertia {
    pub angular: Matrix3<f64>,
    pub coupling: Matrix3<f64>,
    pub linear: Matrix3<f64>,
}

impl ArticulatedInertia {
    #[inline(always)]
    pub fn new(rigid: &RigidInertia) -> Self {
        let linear = Matrix3::from_diagonal_element(rigid.mass);
        Self { angular: rigid.about_origin, coupling: rigid.first_moment.cross_matrix(), linear }
    }

    #[inline(always)]
    pub fn times(&self, motion: &Spatial) -> Spatial {
        Spatial {
            angular: self.angular * motion.angular + self.coupling * motion.linear,
            linear: self.coupling.tr_mul(&motion.angular) + self.linear * motion.linear,
        }
    }

    /// I − a·bᵀ, where a and b are parallel.
    #[inline(always)]
    pub fn minus_outer(&self, a: &Spatial, b: &Spatial) -> Self {
        Self {
            angular: self.angular - a.angular * b.angular.transpose(),
            coupling: self.coupling - a.angular * b.linear.transpose(),
            linear: self.linear - a.linear * b.linear.transpose(),
        }
    }
}

impl AddAssign for ArticulatedInertia {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.angular += other.angular;
        self.coupling += other.coupling;
        self.linear += other.linear;
    }
}
