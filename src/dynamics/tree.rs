//! The robot as the recursive algorithms want it: one body for each moving joint, with that joint along its z axis.

use nalgebra::{Isometry3, Matrix3, Translation3, Vector3};

use super::spatial::{ArticulatedInertia, Placement, RigidInertia, Spatial};
use crate::kinematics::{sin_cos, z_onto};
use crate::robot::{Coupling, JointKind, Robot};

#[derive(Clone, Debug)]
pub(super) struct Tree {
    /// A parent comes before its children.
    pub bodies: Vec<Body>,
    pub dof: usize,
    pub gravity: Vector3<f64>,
}

/// A moving link, with all that is welded to it.
#[derive(Clone, Debug)]
pub(super) struct Body {
    /// `None` for the world.
    pub parent: Option<usize>,
    pub coupling: Coupling,
    pub inertia: RigidInertia,
    slides: bool,
    parent_from_joint: Placement,
}

fn bodies(robot: &Robot) -> Vec<Body> {
    let welded = robot.bodies();
    let joint = |body: usize| &robot.links[welded[body].link].joint;
    let link_from_body = |body: usize| Isometry3::from_parts(Translation3::identity(), z_onto(&joint(body).axis));
    let aligned = |i: usize| {
        // The first of the welded bodies is the base, which is part of the world.
        let (parent, coupling) = (welded[i].parent?, joint(i).coupling()?);
        let parent_from_link = if parent == 0 { welded[0].parent_from_joint } else { link_from_body(parent).inverse() };
        let placed = parent_from_link * welded[i].parent_from_joint * link_from_body(i);
        let rotation = placed.rotation.to_rotation_matrix().into_inner();
        Some(Body {
            parent: parent.checked_sub(1),
            coupling,
            inertia: RigidInertia::new(&welded[i].inertia.transformed(&link_from_body(i).inverse())),
            slides: matches!(joint(i).kind, JointKind::Prismatic(_)),
            parent_from_joint: Placement { rotation, translation: placed.translation.vector },
        })
    };
    (0..welded.len()).filter_map(aligned).collect()
}

impl Tree {
    pub fn new(robot: &Robot, gravity: Vector3<f64>) -> Self {
        Self { bodies: bodies(robot), dof: robot.dof(), gravity }
    }

    pub fn has_mimics(&self) -> bool {
        self.bodies.len() > self.dof
    }

    /// Gravity acts on every body as an upward acceleration of the world would.
    pub fn world_acceleration(&self) -> Spatial {
        Spatial { angular: Vector3::zeros(), linear: -self.gravity }
    }

    #[track_caller]
    pub fn expect_one_each(&self, slices: &[&[f64]]) {
        assert!(slices.iter().all(|slice| slice.len() == self.dof), "each slice needs one value for each joint");
    }
}

/// The joint's own motion S is a unit turn about z or a unit slide along it, so products with S only pick entries.
impl Body {
    #[inline(always)]
    pub fn parent_from_body(&self, q: &[f64]) -> Placement {
        let Placement { rotation, translation } = self.parent_from_joint;
        let [x, y, z] = rotation.data.0.map(Vector3::from);
        let value = self.coupling.value(q);
        if self.slides {
            return Placement { rotation, translation: translation + z * value };
        }
        let (sin, cos) = sin_cos(value);
        Placement { rotation: Matrix3::from_columns(&[x * cos + y * sin, y * cos - x * sin, z]), translation }
    }

    /// This joint's speed or acceleration, from those of the coordinates.
    #[inline]
    pub fn rate(&self, rates: &[f64]) -> f64 {
        self.coupling.ratio * rates[self.coupling.coordinate]
    }

    /// motion + S·rate
    #[inline]
    pub fn plus_joint(&self, mut motion: Spatial, rate: f64) -> Spatial {
        if self.slides {
            motion.linear.z += rate;
        } else {
            motion.angular.z += rate;
        }
        motion
    }

    /// c = velocity × S·speed: the acceleration that comes from the joint's axis being carried along.
    #[inline]
    pub fn bias_acceleration(&self, velocity: &Spatial, speed: f64) -> Spatial {
        let across = |v: &Vector3<f64>| Vector3::new(v.y * speed, -v.x * speed, 0.0);
        if self.slides {
            Spatial { angular: Vector3::zeros(), linear: across(&velocity.angular) }
        } else {
            Spatial { angular: across(&velocity.angular), linear: across(&velocity.linear) }
        }
    }

    /// Sᵀ·force: the part of a force that the joint's motor feels.
    #[inline]
    pub fn along_joint(&self, force: &Spatial) -> f64 {
        if self.slides { force.linear.z } else { force.angular.z }
    }

    /// U = inertia·S: the force that gives the joint a unit acceleration.
    #[inline]
    pub fn inertia_times_axis(&self, inertia: &ArticulatedInertia) -> Spatial {
        if self.slides {
            Spatial { angular: inertia.coupling.column(2).into(), linear: inertia.linear.column(2).into() }
        } else {
            Spatial { angular: inertia.angular.column(2).into(), linear: inertia.coupling.row(2).transpose() }
        }
    }
}
