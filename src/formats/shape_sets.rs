//! A link's two sets of shapes, those that are seen and those that are felt, and what stands in for a missing one.

use nalgebra::Isometry3;

use super::mesh::{Colour, Parts};
use super::source::Detail;
use crate::input::Result;
use crate::robot::{Geometry, Robot, Shape};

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

    pub fn into_shapes(self, purpose: Purpose) -> Vec<Geometry> {
        if purpose == Purpose::Seen { self.painted } else { self.shapes }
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
        let stand_in = || robot.rods(index, thickness);
        seen.make_up_from(&felt, stand_in);
        felt.make_up_from(&seen, stand_in);
        // A mesh is felt and weighed whole, however many colours it has.
        let is_split = seen.painted.len() > seen.shapes.len();
        robot.links[index].collisions = if felt.shapes.is_empty() && is_split { seen.shapes } else { felt.shapes };
        robot.links[index].visuals = seen.painted;
    }
    Ok(())
}
