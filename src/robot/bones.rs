//! Stand-in shapes for links that have none.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use super::{Geometry, Robot, Shape};

impl Robot {
    /// What a moving link is seen and felt as, in an arm that has no shapes at all. In any other arm a link with no shape
    /// is meant to have none, as between the joints of a gantry or a gimbal.
    pub(crate) fn bones(&self, link: usize) -> Vec<Geometry> {
        let along = self.distances_along();
        let is_bare = self.links.iter().zip(&along).all(|(link, along)| along.is_none() || link.solids().is_empty());
        if is_bare && along[link].is_some() { self.rods(link, 0.01 * self.reach()) } else { Vec::new() }
    }

    /// A ball at a link's origin, and rods from there to its children's, or else through its centre of mass.
    pub(crate) fn rods(&self, link: usize, radius: f64) -> Vec<Geometry> {
        let children = self.links.iter().filter(|child| child.parent == Some(link));
        let mut ends: Vec<Vector3<f64>> =
            children.map(|child| child.joint.parent_from_joint.translation.vector).collect();
        if ends.is_empty() {
            ends.push(2.0 * self.links[link].inertia.centre);
        }
        let rod = |end: Vector3<f64>| {
            let along = UnitQuaternion::rotation_between(&Vector3::z(), &end).unwrap_or_default();
            let shape = Shape::Cylinder { radius, length: end.norm() };
            Geometry { link_from_shape: Isometry3::from_parts((end / 2.0).into(), along), shape, colour: None }
        };
        let knuckle =
            Geometry { link_from_shape: Isometry3::identity(), shape: Shape::Sphere { radius }, colour: None };
        ends.into_iter().filter(|end| end.norm() > radius).map(rod).chain([knuckle]).collect()
    }
}
