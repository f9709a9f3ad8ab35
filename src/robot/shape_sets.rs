//! A link's two sets of shapes, those that are seen and those that are felt, and what stands in for a missing one.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use super::mesh::{Colour, Parts};
use super::source::Detail;
use super::{Geometry, Robot, Shape};
use crate::input::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Seen,
    Felt,
}

/// A link's shapes for one purpose.
#[derive(Default)]
pub struct Set {
    shapes: Vec<Geometry>,
    /// The same, with each mesh split by colour.
    painted: Vec<Geometry>,
    /// Whether a shape could not be read.
    pub has_gap: bool,
}

impl Set {
    pub fn add(&mut self, geometry: Geometry) {
        self.shapes.push(geometry.clone());
        self.painted.push(geometry);
    }

    /// `colour` is for the faces that have none of their own.
    pub fn add_mesh(&mut self, link_from_shape: Isometry3<f64>, mesh: &Parts, colour: Option<Colour>) {
        self.shapes.push(Geometry { link_from_shape, shape: Shape::Mesh(mesh.whole.clone()), colour });
        for (part, own) in &mesh.by_colour {
            self.painted.push(Geometry { link_from_shape, shape: Shape::Mesh(part.clone()), colour: own.or(colour) });
        }
    }

    fn is_usable(&self) -> bool {
        !self.has_gap && !self.shapes.is_empty()
    }

    /// The best stand-in for a missing shape is the link's other set.
    fn make_up_from(&mut self, other: &Self, stand_in: impl Fn() -> Vec<Geometry>) {
        if self.has_gap {
            for geometry in if other.is_usable() { other.shapes.clone() } else { stand_in() } {
                self.add(geometry);
            }
        }
    }
}

/// Gives each link the sets that `read` finds for it. A set that `detail` does not need is not asked for.
pub fn fill(robot: &mut Robot, detail: Detail, mut read: impl FnMut(usize, Purpose) -> Result<Set>) -> Result<()> {
    let thickness = robot.reach() / 30.0;
    for index in 0..robot.links.len() {
        let mut felt = read(index, Purpose::Felt)?;
        if detail == Detail::Solids && felt.is_usable() {
            robot.links[index].collisions = felt.shapes;
            continue;
        }
        let mut seen = read(index, Purpose::Seen)?;
        if (seen.has_gap || felt.has_gap) && !seen.is_usable() && !felt.is_usable() {
            robot.made_up_shapes.push(index);
        }
        let stand_in = || stand_in(robot, index, thickness);
        seen.make_up_from(&felt, stand_in);
        felt.make_up_from(&seen, stand_in);
        if detail == Detail::Unpainted {
            seen.painted.clone_from(&seen.shapes);
        }
        // A mesh is felt and weighed whole, however many colours it has.
        let is_split = seen.painted.len() > seen.shapes.len();
        robot.links[index].collisions = if felt.shapes.is_empty() && is_split { seen.shapes } else { felt.shapes };
        robot.links[index].visuals = seen.painted;
    }
    Ok(())
}

/// A ball at the link's joint, and a rod from there to each joint that it carries, or else through its mass.
fn stand_in(robot: &Robot, link: usize, radius: f64) -> Vec<Geometry> {
    let children = robot.links.iter().filter(|child| child.parent == Some(link));
    let mut ends: Vec<_> = children.map(|child| child.joint.parent_from_joint.translation.vector).collect();
    if ends.is_empty() {
        ends.push(2.0 * robot.links[link].inertia.centre);
    }
    let rods = ends.into_iter().filter(|end| end.norm() > radius).map(|end| {
        let along = UnitQuaternion::rotation_between(&Vector3::z(), &end).unwrap_or_default();
        (Isometry3::from_parts((end / 2.0).into(), along), Shape::Cylinder { radius, length: end.norm() })
    });
    let parts = rods.chain([(Isometry3::identity(), Shape::Sphere { radius })]);
    parts.map(|(link_from_shape, shape)| Geometry { link_from_shape, shape, colour: None }).collect()
}
