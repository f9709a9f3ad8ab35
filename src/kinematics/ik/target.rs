//! Where the tip should be, and how far from there it is.

use nalgebra::{Isometry3, Vector3, Vector6};

use crate::kinematics::Axes;

/// A tip this near to its target, in metres and in radians, has reached it.
const TOLERANCE: f64 = 1e-5;
/// To a closed form: how far from parallel, square or zero a direction or a length may be, and still count as such.
pub const SQUARE: f64 = 1e-7;

/// A pose for the tip, of which only some coordinates may count.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub pose: Isometry3<f64>,
    pub axes: Axes,
}

/// How far the tip is from its target, along the axes that count.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Miss {
    /// In metres.
    pub distance: f64,
    /// In radians.
    pub angle: f64,
}

impl Target {
    /// A point, at any orientation.
    pub fn position(point: Vector3<f64>) -> Self {
        Self { pose: point.into(), axes: Axes::POSITION }
    }

    pub fn pose(pose: Isometry3<f64>) -> Self {
        Self { pose, axes: Axes::ALL }
    }
}

impl Miss {
    pub fn new(error: &Vector6<f64>, axes: Axes) -> Self {
        let counted = error.component_mul(&axes.mask());
        Self { distance: counted.fixed_rows::<3>(0).norm(), angle: counted.fixed_rows::<3>(3).norm() }
    }

    /// Metres and radians as one number.
    pub fn size(&self) -> f64 {
        (self.distance * self.distance + self.angle * self.angle).sqrt()
    }

    pub fn is_hit(&self) -> bool {
        self.size() < TOLERANCE
    }
}
