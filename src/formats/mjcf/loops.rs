//! `<connect>`: loops that are parallelograms, as in the fingers of most two-finger grippers.
//!
//! In a parallelogram each joint turns just as far as the driven one, one way or the other. A finger that can wrap round
//! things has a joint more, which a spring holds still until it meets one. So each passive joint is tried at 1, −1 and 0
//! times the driver's motion, and the ratios that keep the loop closed make them its followers.

use nalgebra::{Isometry3, Point3, Translation3};

use super::actuators::Drive;
use super::bodies::Tree;
use super::compiler::Compiler;
use super::defaults::Element;
use super::followers::{Follows, hand_over};
use super::joints::Joint;
use crate::input::Result;

const RATIOS: [f64; 3] = [1.0, -1.0, 0.0];
const MOST_PASSIVE: usize = 5;
/// How far the loop may come apart, as a share of the way that the driver alone would pull it apart. Published
/// parallelograms are not exact.
const SLACK: f64 = 0.03;
/// The driver is tried this far each way, within its range: in radians, or in metres for a slide.
const TURN: f64 = 0.8;
const SLIDE: f64 = 0.02;

/// One of the two points that are joined, and the bodies that lead to it from the last body that both have above them.
struct End {
    bodies: Vec<usize>,
    point: Point3<f64>,
}

pub struct Loop<'a> {
    tree: &'a Tree<'a>,
    joints: &'a [Joint<'a>],
    ends: [End; 2],
}

impl<'a> Loop<'a> {
    /// `None` if `connect` names something that is not there.
    pub fn of(connect: &Element, tree: &'a Tree, joints: &'a [Joint], compiler: &Compiler) -> Result<Option<Self>> {
        let by_sites = connect.text("site1").is_some();
        let mut found = Vec::new();
        for number in ["1", "2"] {
            let name = connect.text(&format!("{}{number}", if by_sites { "site" } else { "body" }));
            for (index, body) in tree.bodies.iter().enumerate() {
                if by_sites {
                    for site in
                        body.sites.iter().filter(|site| name.is_some() && site.element.node.text("name") == name)
                    {
                        found.push((index, site.pose(compiler)? * Point3::origin()));
                    }
                } else if name.unwrap_or("world")
                    == if index == 0 { "world" } else { body.node.text("name").unwrap_or("") }
                {
                    found.push((index, connect.vector("anchor")?.unwrap_or_default().into()));
                }
            }
        }
        let &[first, second] = &found[..] else { return Ok(None) };
        let above =
            |body: usize| std::iter::successors(Some(body), |&body| tree.bodies[body].parent).collect::<Vec<_>>();
        let mut ends = [first, second].map(|(body, point)| End { bodies: above(body), point });
        while !ends[0].bodies.is_empty() && ends[0].bodies.last() == ends[1].bodies.last() {
            ends[0].bodies.pop();
            ends[1].bodies.pop();
        }
        let mut whole = Self { tree, joints, ends };
        if !by_sites {
            // The anchor is on the first body, and is joined to the point of the second that the file puts there.
            let [one, other] = [0, 1].map(|end| whole.pose(end, &|joint| joints[joint].reference));
            whole.ends[1].point = other.inverse() * one * first.1;
        }
        Ok(Some(whole))
    }

    /// Makes the loop's passive joints follow its driven one, and tells whether that keeps it closed.
    pub fn close(&self, drives: &[Drive], follows: &mut [Follows]) -> bool {
        // One joint of the loop for each coordinate that moves it.
        let mut free: Vec<usize> = Vec::new();
        for joint in self.ends.iter().flat_map(|end| &end.bodies).flat_map(|&body| self.joints_of(body)) {
            if follows[joint].ratio != 0.0 && free.iter().all(|&it| follows[it].leader != follows[joint].leader) {
                free.push(joint);
            }
        }
        free.sort_unstable();
        let is_driven = |joint: &usize| {
            follows.iter().zip(drives).any(|(it, drive)| it.leader == follows[*joint].leader && drive.range.is_some())
        };
        let (mut driven, mut passive): (Vec<usize>, Vec<usize>) = free.iter().copied().partition(is_driven);
        if driven.is_empty() && !passive.is_empty() {
            driven.push(passive.remove(0));
        }
        let &[driver] = &driven[..] else { return driven.is_empty() };
        if passive.len() > MOST_PASSIVE {
            return false;
        }
        let with_ratios = |choice: usize| {
            let mut tried = follows.to_vec();
            for (digit, &joint) in passive.iter().enumerate() {
                let ratio = RATIOS[choice / RATIOS.len().pow(digit as u32) % RATIOS.len()];
                let ratio = ratio * follows[driver].ratio / follows[joint].ratio;
                let (old, leader) = (follows[joint].leader, follows[driver].leader);
                let offset = self.joints[old].reference - ratio * self.joints[leader].reference;
                hand_over(&mut tried, old, Follows { leader, ratio, offset });
            }
            (self.widest_gap(driver, &tried), tried)
        };
        let choices = RATIOS.len().pow(passive.len() as u32);
        let Some((gap, best)) = (0..choices).map(with_ratios).min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        // The last choice holds all the passive joints still.
        let is_closed = gap <= SLACK * with_ratios(choices - 1).0 || gap < 1e-4;
        if is_closed {
            follows.copy_from_slice(&best);
        }
        is_closed
    }

    /// How far the two points come apart as `driver` moves.
    fn widest_gap(&self, driver: usize, follows: &[Follows]) -> f64 {
        let Joint { reference, range: [lower, upper], slides, .. } = self.joints[driver];
        let mut widest = 0.0_f64;
        for share in [-1.0, -0.5, 0.5, 1.0] {
            let moved = (reference + share * if slides { SLIDE } else { TURN }).clamp(lower, upper);
            let leading = (moved - follows[driver].offset) / follows[driver].ratio;
            let value = |joint: usize| follows[joint].ratio * leading + follows[joint].offset;
            let [one, other] = [0, 1].map(|end| self.pose(end, &value) * self.ends[end].point);
            widest = widest.max((one - other).norm());
        }
        widest
    }

    /// Where the body of an end is in the body that both ends hang from.
    fn pose(&self, end: usize, value: &dyn Fn(usize) -> f64) -> Isometry3<f64> {
        let mut pose = Isometry3::identity();
        for &body in self.ends[end].bodies.iter().rev() {
            pose *= self.tree.bodies[body].parent_from_body;
            for index in self.joints_of(body) {
                let (joint, anchor) = (&self.joints[index], Translation3::from(self.joints[index].anchor));
                pose *= anchor * joint.motion(value(index) - joint.reference) * anchor.inverse();
            }
        }
        pose
    }

    fn joints_of(&self, body: usize) -> std::ops::Range<usize> {
        self.joints.partition_point(|joint| joint.body < body)..self.joints.partition_point(|joint| joint.body <= body)
    }
}
