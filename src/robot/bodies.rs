//! A robot in the large: its rigid bodies, what each joint carries, and its size.

use nalgebra::{Isometry3, Vector3};

use super::{Inertia, JointKind, Robot};

/// Links that fixed joints weld into one rigid body. Its frame is that of `link`.
#[derive(Clone, Debug)]
pub struct Body {
    /// The link whose joint moves this body; for the base, the root.
    pub link: usize,
    /// An earlier body.
    pub parent: Option<usize>,
    /// From the parent body's frame, or for the base the world's, when the joint's value is 0.
    pub parent_from_joint: Isometry3<f64>,
    pub inertia: Inertia,
    /// Each link, starting with `link`, and its `body_from_link`.
    pub members: Vec<(usize, Isometry3<f64>)>,
}

impl Robot {
    /// The base, then a body for each joint that moves, mimic joints included, in the order of `links`.
    pub(crate) fn bodies(&self) -> Vec<Body> {
        let mut bodies: Vec<Body> = Vec::new();
        let mut homes: Vec<(usize, Isometry3<f64>)> = Vec::with_capacity(self.links.len());
        for (index, link) in self.links.iter().enumerate() {
            let (parent, body_from_parent) = link.parent.map(|parent| homes[parent]).unzip();
            let body_from_joint = body_from_parent.unwrap_or_default() * link.joint.parent_from_joint;
            if let (Some(home), JointKind::Fixed) = (parent, link.joint.kind) {
                bodies[home].inertia = bodies[home].inertia.joined(&link.inertia.transformed(&body_from_joint));
                bodies[home].members.push((index, body_from_joint));
                homes.push((home, body_from_joint));
            } else {
                homes.push((bodies.len(), Isometry3::identity()));
                let members = vec![(index, Isometry3::identity())];
                bodies.push(Body {
                    link: index,
                    parent,
                    parent_from_joint: body_from_joint,
                    inertia: link.inertia,
                    members,
                });
            }
        }
        bodies
    }

    /// The coordinates that no torque is needed to accelerate: they move no mass or inertia, and have no armature.
    pub(crate) fn massless_joints(&self) -> Vec<usize> {
        // Round numbers could put a mass on a joint's axis by chance.
        let pose: Vec<f64> = (0..self.dof()).map(|i| 0.4 + 0.3 * (i as f64).sin()).collect();
        let mut carried: Vec<Inertia> = self.links.iter().map(|link| link.inertia).collect();
        let mut loaded: Vec<bool> = self.coordinates.iter().map(|joint| joint.armature > 0.0).collect();
        for (index, link) in self.links.iter().enumerate().rev() {
            let (axis, about_joint) = (link.joint.axis, carried[index].about(&Vector3::zeros()));
            match link.joint.kind {
                JointKind::Fixed => {}
                JointKind::Prismatic(by) => loaded[by.coordinate] |= by.ratio != 0.0 && carried[index].mass > 0.0,
                JointKind::Revolute(by) => {
                    let resists = axis.dot(&(about_joint * *axis)) > 1e-14 * about_joint.trace();
                    loaded[by.coordinate] |= by.ratio != 0.0 && resists;
                }
            }
            if let Some(parent) = link.parent {
                let in_parent = carried[index].transformed(&link.joint.parent_from_link(&pose));
                carried[parent] = carried[parent].joined(&in_parent);
            }
        }
        (0..self.dof()).filter(|&coordinate| !loaded[coordinate]).collect()
    }

    /// Roughly how far the arm extends from its first joint, in metres: for scaling views and tolerances.
    /// A stand under that joint does not count. Always finite and positive.
    pub(crate) fn reach(&self) -> f64 {
        const WITHOUT_ANY_LENGTH: f64 = 0.3;
        let mut farthest = 0.0_f64;
        for (link, distance) in self.links.iter().zip(self.distances_along()) {
            // With no link at its end, the last one is taken to have its mass in the middle.
            farthest = farthest.max(distance.map_or(0.0, |distance| distance + 2.0 * link.inertia.centre.norm()));
        }
        if farthest < 1e-4 { WITHOUT_ANY_LENGTH } else { farthest }
    }

    /// How far each link's origin is from the first joint above it, with the arm stretched out. `None` on the base.
    pub(super) fn distances_along(&self) -> Vec<Option<f64>> {
        const LONGEST_TRAVEL: f64 = 2.0;
        let mut along: Vec<Option<f64>> = Vec::with_capacity(self.links.len());
        for link in &self.links {
            let offset = link.joint.parent_from_joint.translation.vector.norm();
            let before = link.parent.and_then(|parent| along[parent]).map(|distance| distance + offset);
            along.push(match link.joint.kind {
                JointKind::Fixed => before,
                JointKind::Revolute(_) => before.or(Some(0.0)),
                JointKind::Prismatic(by) => {
                    let joint = &self.coordinates[by.coordinate];
                    let travel = by.ratio.abs() * joint.lower.abs().max(joint.upper.abs()).min(LONGEST_TRAVEL);
                    Some(before.unwrap_or(0.0) + travel)
                }
            });
        }
        along
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::robot::random_tree;

    #[test]
    fn bodies_put_the_same_mass_in_the_same_places_as_links() {
        fn total(parts: impl Iterator<Item = (Option<usize>, Isometry3<f64>, Inertia)>) -> Inertia {
            let mut poses: Vec<Isometry3<f64>> = Vec::new();
            parts.fold(Inertia::default(), |sum, (parent, parent_from_part, inertia)| {
                poses.push(parent.map_or(parent_from_part, |parent| poses[parent] * parent_from_part));
                sum.joined(&inertia.transformed(&poses[poses.len() - 1]))
            })
        }
        for seed in 0..20 {
            let robot = random_tree(&mut ChaCha8Rng::seed_from_u64(seed), 6, true);
            let links = total(robot.links.iter().map(|link| (link.parent, link.joint.parent_from_joint, link.inertia)));
            let bodies = total(robot.bodies().iter().map(|body| (body.parent, body.parent_from_joint, body.inertia)));
            assert!((links.centre - bodies.centre).norm() + (links.about_centre - bodies.about_centre).norm() < 1e-10);
        }
    }

    #[test]
    fn a_point_on_the_axis_is_no_load_but_an_armature_is() {
        let mut robot = Robot::load("rr").unwrap();
        assert_eq!(robot.massless_joints(), [0; 0]);
        robot.links[robot.coordinates[1].link].inertia = Inertia::point(1.0, Vector3::y());
        assert_eq!(robot.massless_joints(), [1]);
        robot.coordinates[1].armature = 0.1;
        assert_eq!(robot.massless_joints(), [0; 0]);
    }

    #[test]
    fn a_planar_arm_reaches_the_sum_of_its_lengths() {
        assert!((Robot::load("rr").unwrap().reach() - 1.8).abs() < 1e-12);
    }
}
