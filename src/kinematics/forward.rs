//! Forward kinematics: from joint values to where each link is.

use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};

use super::sin_cos;
use crate::robot::{Coupling, JointKind, Link, Robot};

/// Where a robot's links are at one pose, and the Jacobians there.
///
/// ```
/// # fn main() -> armlab::Result<()> {
/// let robot = armlab::Robot::load("ur5")?;
/// let mut kinematics = armlab::Kinematics::new(&robot);
/// kinematics.update(&[0.0, -1.0, 1.0, 0.0, 1.0, 0.0]);
/// let tip = kinematics.world_from_tip().translation;
///
/// // Turning the first joint, about the vertical, carries the tip round a circle.
/// let jacobian = kinematics.jacobian();
/// assert!((jacobian[(0, 0)] + tip.y).abs() < 1e-9 && (jacobian[(1, 0)] - tip.x).abs() < 1e-9);
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct Kinematics {
    frames: Vec<Frame>,
    world_from_links: Vec<Isometry3<f64>>,
    tip: usize,
    dof: usize,
}

/// A link's joint, with all that does not depend on q worked out.
#[derive(Clone, Debug)]
struct Frame {
    /// The root stands in for its own parent.
    parent: usize,
    kind: JointKind,
    axis: Vector3<f64>,
    parent_from_joint: Isometry3<f64>,
    /// The link's rotation in its parent after half a turn. After θ it is cos(θ/2)·unturned + sin(θ/2)·half_turned.
    half_turned: Quaternion<f64>,
}

/// The line that a joint turns about or slides along, in the world.
#[derive(Clone, Copy, Debug)]
pub struct JointAxis {
    /// The link that the joint carries.
    pub link: usize,
    pub coupling: Coupling,
    pub slides: bool,
    pub origin: Vector3<f64>,
    /// Of unit length.
    pub direction: Vector3<f64>,
}

impl Frame {
    fn new(link: &Link) -> Self {
        let (axis, parent_from_joint) = (link.joint.axis.into_inner(), link.joint.parent_from_joint);
        let half_turned = *parent_from_joint.rotation * Quaternion::from_imag(axis);
        Self { parent: link.parent.unwrap_or(0), kind: link.joint.kind, axis, parent_from_joint, half_turned }
    }

    #[inline]
    fn parent_from_link(&self, q: &[f64]) -> Isometry3<f64> {
        let Isometry3 { mut rotation, mut translation } = self.parent_from_joint;
        match self.kind {
            JointKind::Fixed => {}
            JointKind::Revolute(coupling) => {
                let (sin, cos) = sin_cos(0.5 * coupling.value(q));
                rotation = UnitQuaternion::new_unchecked(*rotation * cos + self.half_turned * sin);
            }
            JointKind::Prismatic(coupling) => translation.vector += rotation * self.axis * coupling.value(q),
        }
        Isometry3 { rotation, translation }
    }
}

impl Kinematics {
    /// Starts at the robot's default pose.
    pub fn new(robot: &Robot) -> Self {
        Self::at(robot, &robot.default_pose())
    }

    pub(crate) fn at(robot: &Robot, q: &[f64]) -> Self {
        let frames: Vec<Frame> = robot.links.iter().map(Frame::new).collect();
        let world_from_links = vec![frames[0].parent_from_joint; frames.len()];
        let mut kinematics = Self { frames, world_from_links, tip: robot.tip, dof: robot.dof() };
        kinematics.update(q);
        kinematics
    }

    /// Moves to the pose `q`: world_from_link = world_from_parent · parent_from_link(q), from the root outwards.
    ///
    /// # Panics
    /// Unless `q` has one value for each joint.
    pub fn update(&mut self, q: &[f64]) {
        assert_eq!(q.len(), self.dof, "q needs one value for each joint");
        for (link, frame) in self.frames.iter().enumerate().skip(1) {
            self.world_from_links[link] = self.world_from_links[frame.parent] * frame.parent_from_link(q);
        }
    }

    /// The tip's position and orientation in the world.
    pub fn world_from_tip(&self) -> Isometry3<f64> {
        self.world_from_link(self.tip)
    }

    pub(crate) fn world_from_link(&self, link: usize) -> Isometry3<f64> {
        self.world_from_links[link]
    }

    pub(crate) fn tip(&self) -> usize {
        self.tip
    }

    pub(crate) fn dof(&self) -> usize {
        self.dof
    }

    /// The joints that move the tip, from the base outwards.
    pub(crate) fn chain(&self) -> Vec<JointAxis> {
        let mut joints: Vec<JointAxis> = self.joints_above(self.tip).collect();
        joints.reverse();
        joints
    }

    /// The joints that move `link`, from its own back to the base.
    pub(crate) fn joints_above(&self, link: usize) -> impl Iterator<Item = JointAxis> {
        let lineage = std::iter::successors(Some(link), |&link| (link > 0).then(|| self.frames[link].parent));
        lineage.filter_map(|link| self.joint_of(link))
    }

    /// `None` for a link that is welded on.
    #[inline]
    pub(crate) fn joint_of(&self, link: usize) -> Option<JointAxis> {
        let (frame, world_from_link) = (&self.frames[link], &self.world_from_links[link]);
        let (coupling, slides) = match frame.kind {
            JointKind::Fixed => return None,
            JointKind::Revolute(coupling) => (coupling, false),
            JointKind::Prismatic(coupling) => (coupling, true),
        };
        let (origin, direction) = (world_from_link.translation.vector, world_from_link.rotation * frame.axis);
        Some(JointAxis { link, coupling, slides, origin, direction })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinematics::fixtures::{gap, planar, point, random_robots, values};

    #[test]
    fn a_two_link_arms_tip_is_where_the_textbook_puts_it() {
        let tip = Kinematics::at(&planar(&[1.0, 0.8]), &[45_f64.to_radians(), 30_f64.to_radians()]).world_from_tip();
        assert!((tip.translation.vector - point(0.914, 1.480)).amax() < 5e-4);
    }

    #[test]
    fn each_link_is_at_the_product_of_the_joints_above_it() {
        for (robot, mut rng) in random_robots() {
            let q = values(&robot, &mut rng);
            let kinematics = Kinematics::at(&robot, &q);
            for (i, link) in robot.links.iter().enumerate() {
                let parent = link.parent.map_or_else(Isometry3::identity, |parent| kinematics.world_from_link(parent));
                assert!(gap(&kinematics.world_from_link(i), &(parent * link.joint.parent_from_link(&q))) < 1e-12);
            }
        }
    }
}
