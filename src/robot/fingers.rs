//! Two fingers that a file leaves as two joints, made into one gripper.

use super::{Coupling, JointKind, PairedFinger, Robot};

impl Robot {
    /// Makes the finger that faces the joint `grip`, or else the last such pair's second, mirror the first.
    pub(crate) fn pair_fingers(&mut self, grip: Option<&str>) {
        let is_meant = |&joint: &usize| grip.is_none_or(|name| self.coordinates[joint].name == name);
        let seconds = (0..self.dof()).rev();
        let pairs = seconds.flat_map(|second| (0..self.dof()).filter(is_meant).map(move |first| (first, second)));
        let mut pairs = pairs.filter(|&(first, second)| first < second || (grip.is_some() && first != second));
        if let Some((second, by)) = pairs.find_map(|(first, second)| Some((second, self.mirror(first, second)?))) {
            self.make_follow(second, by);
        }
    }

    /// How `second` would follow `first`, if they are fingers alike but for the way that they face.
    fn mirror(&self, first: usize, second: usize) -> Option<Coupling> {
        let [a, b] = [first, second].map(|joint| &self.coordinates[joint]);
        let travel = a.upper - a.lower;
        let is_alike = travel.is_finite() && (b.upper - b.lower - travel).abs() < 0.1 * travel;
        if !is_alike || self.slides(first) != self.slides(second) {
            return None;
        }
        let bodies = self.bodies();
        let body_of = |link| bodies.iter().find(|body| body.link == link);
        let (one, other) = (body_of(a.link)?, body_of(b.link)?);
        let is_finger = self.fingers();
        let carries = |link: usize| {
            let above = |joint: usize| std::iter::successors(self.links[joint].parent, |&link| self.links[link].parent);
            self.coordinates.iter().any(|joint| above(joint.link).any(|above| above == link))
        };
        if one.parent != other.parent || [a.link, b.link].iter().any(|&link| !is_finger[link] || carries(link)) {
            return None;
        }
        // Whether they slide or turn, mirror images move in opposite directions.
        let [axis_a, axis_b] = [one, other].map(|body| body.parent_from_joint * self.links[body.link].joint.axis);
        let agreement = axis_a.dot(&axis_b);
        let ratio = -agreement.signum();
        let offset = if ratio > 0.0 { b.lower - a.lower } else { b.upper + a.lower };
        (agreement.abs() > 0.9).then_some(Coupling { coordinate: first, ratio, offset })
    }

    /// Turns a coordinate into a mimic joint, with a ratio of 1 or −1. Its motor and its losses join its leader's.
    fn make_follow(&mut self, follower: usize, by: Coupling) {
        let gone = self.coordinates[follower].clone();
        let leader = &mut self.coordinates[by.coordinate];
        leader.effort += gone.effort;
        leader.damping += gone.damping;
        leader.friction += gone.friction;
        leader.armature += gone.armature;
        leader.spring += gone.spring;
        self.paired_finger = Some(PairedFinger { place: follower, leader: leader.name.clone() });
        self.coordinates.remove(follower);
        for link in &mut self.links {
            let (JointKind::Revolute(own) | JointKind::Prismatic(own)) = &mut link.joint.kind else { continue };
            if own.coordinate == follower {
                *own = Coupling { ratio: own.ratio * by.ratio, offset: own.offset + own.ratio * by.offset, ..by };
            }
            own.coordinate -= usize::from(own.coordinate > follower);
        }
    }

    /// A list that has an entry for each joint of the file, without that of a finger that now mirrors another.
    pub(crate) fn without_paired_finger<T: Clone>(&self, list: &[T]) -> Vec<T> {
        let mut list = list.to_vec();
        if let Some(finger) = self.paired_finger.as_ref().filter(|_| list.len() == self.dof() + 1) {
            list.remove(finger.place);
        }
        list
    }
}
