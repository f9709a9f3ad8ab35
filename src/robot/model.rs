//! A robot as every other module sees it: a tree of links, and the coordinates that move them.

use nalgebra::{Isometry3, Translation3, Unit, UnitQuaternion, Vector3};

use super::{Geometry, Inertia};

/// A tree of rigid links on a fixed base.
#[derive(Clone, Debug)]
pub struct Robot {
    pub(crate) name: String,
    /// Depth first, siblings in file order, so a parent comes before its children. The root is `links[0]`, and its
    /// fixed joint's `parent_from_joint` is where the base stands in the world.
    pub(crate) links: Vec<Link>,
    /// The joints that have a coordinate of their own, in the order of `links`.
    pub(crate) coordinates: Vec<Coordinate>,
    /// The link whose origin is the tip.
    pub(crate) tip: usize,
    /// What was wrong with the file but could be worked around.
    pub(crate) warnings: Vec<String>,
    /// The links whose shapes armlab made up, and which so say nothing about the real ones.
    pub(crate) made_up_shapes: Vec<usize>,
    /// Its name, if it is a built-in robot.
    pub(crate) built_in: Option<&'static str>,
    pub(crate) scenery: Scenery,
    pub(crate) paired_finger: Option<PairedFinger>,
}

/// A finger that the file leaves free, and that has been made to mirror another.
#[derive(Clone, Debug)]
pub struct PairedFinger {
    /// The place that it had in q.
    pub place: usize,
    pub leader: String,
}

/// The shapes that the robot's file stands round it, such as a table. They are placed in the root link's frame.
#[derive(Clone, Debug, Default)]
pub struct Scenery {
    pub visuals: Vec<Geometry>,
    pub solids: Vec<Geometry>,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub name: String,
    pub parent: Option<usize>,
    /// The joint to the parent.
    pub joint: Joint,
    pub inertia: Inertia,
    pub visuals: Vec<Geometry>,
    pub collisions: Vec<Geometry>,
}

#[derive(Clone, Debug)]
pub struct Joint {
    pub name: String,
    /// Where the link is in its parent when the joint's value is 0.
    pub parent_from_joint: Isometry3<f64>,
    /// In the link's own frame.
    pub axis: Unit<Vector3<f64>>,
    pub kind: JointKind,
}

/// A continuous joint is a revolute one without limits. A locked joint is a fixed one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JointKind {
    Fixed,
    Revolute(Coupling),
    Prismatic(Coupling),
}

/// A joint's value is `ratio · q[coordinate] + offset`. Only a mimic joint has other than 1 and 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coupling {
    pub coordinate: usize,
    pub ratio: f64,
    pub offset: f64,
}

/// One entry of q. Damping, friction and armature include those of the joints that mimic it.
#[derive(Clone, Debug, PartialEq)]
pub struct Coordinate {
    pub name: String,
    /// The link that this joint carries.
    pub link: usize,
    /// Where the file starts it: 0, but for MJCF.
    pub home: f64,
    /// Limits, effort, speed and acceleration are infinite where there is none.
    pub lower: f64,
    pub upper: f64,
    pub effort: f64,
    pub speed: f64,
    /// Of speeding up and of slowing down alike.
    pub acceleration: f64,
    pub damping: f64,
    pub friction: f64,
    pub armature: f64,
    /// Stiffness towards q = 0.
    pub spring: f64,
}

impl Joint {
    pub fn coupling(&self) -> Option<Coupling> {
        match self.kind {
            JointKind::Fixed => None,
            JointKind::Revolute(coupling) | JointKind::Prismatic(coupling) => Some(coupling),
        }
    }

    /// Where the link is in its parent at the pose `q`.
    pub fn parent_from_link(&self, q: &[f64]) -> Isometry3<f64> {
        match self.kind {
            JointKind::Fixed => self.parent_from_joint,
            JointKind::Revolute(by) => {
                self.parent_from_joint * UnitQuaternion::from_axis_angle(&self.axis, by.value(q))
            }
            JointKind::Prismatic(by) => self.parent_from_joint * Translation3::from(self.axis.scale(by.value(q))),
        }
    }
}

impl Coupling {
    pub fn value(&self, q: &[f64]) -> f64 {
        self.ratio * q[self.coordinate] + self.offset
    }
}

impl Scenery {
    /// The shapes to draw: the visible ones, or else the solids.
    pub fn looks(&self) -> &[Geometry] {
        if self.visuals.is_empty() { &self.solids } else { &self.visuals }
    }
}

impl Link {
    /// The shapes that touch things: the collision shapes, or the visible ones where the file gives none.
    pub fn solids(&self) -> &[Geometry] {
        if self.collisions.is_empty() { &self.visuals } else { &self.collisions }
    }

    /// The shapes to draw: the visible ones, or the collision shapes where the file gives none.
    pub fn looks(&self) -> &[Geometry] {
        if self.visuals.is_empty() { &self.collisions } else { &self.visuals }
    }
}

impl Robot {
    /// With its tip at the root, and nothing round it.
    pub(crate) fn new(name: String, links: Vec<Link>, coordinates: Vec<Coordinate>) -> Self {
        let (warnings, made_up_shapes, scenery) = Default::default();
        Self {
            name,
            links,
            coordinates,
            tip: 0,
            warnings,
            made_up_shapes,
            built_in: None,
            scenery,
            paired_finger: None,
        }
    }

    /// The number of coordinates: the length of q.
    pub fn dof(&self) -> usize {
        self.coordinates.len()
    }

    /// The names of the coordinates, in the order of q.
    pub fn joint_names(&self) -> impl Iterator<Item = &str> {
        self.coordinates.iter().map(|coordinate| coordinate.name.as_str())
    }

    /// Zeros, or an MJCF file's first keyframe, moved inside the limits.
    pub fn default_pose(&self) -> Vec<f64> {
        self.coordinates.iter().map(|joint| joint.home.clamp(joint.lower, joint.upper)).collect()
    }

    /// Shapes of its scenery, placed in the world.
    pub(crate) fn in_the_world<'a>(&'a self, shapes: &'a [Geometry]) -> impl Iterator<Item = Geometry> + 'a {
        shapes.iter().map(|shape| shape.moved(&self.links[0].joint.parent_from_joint))
    }

    /// Whether a coordinate is a length rather than an angle.
    pub(crate) fn slides(&self, coordinate: usize) -> bool {
        matches!(self.links[self.coordinates[coordinate].link].joint.kind, JointKind::Prismatic(_))
    }
}
