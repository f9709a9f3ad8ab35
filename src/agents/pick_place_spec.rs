//! What a `pick_place` task is told of its objects and its gripper, and the poses that follow from that.

use nalgebra::{Isometry3, Vector3};

use crate::control::Grip;
use crate::planning::Gripper;

/// An object within this distance of its place is there, m.
pub const IN_PLACE: f64 = 0.02;
/// The room between an open jaw and an object, as a share of its width.
const PLAY: f64 = 0.25;
/// How far the gripper may lean from upright, rad: as it takes hold, and above.
const LEAN: [f64; 2] = [0.3, 0.9];

#[derive(Clone, Debug)]
pub struct PickPlaceSpec {
    pub gripper: Gripper,
    pub items: Vec<Item>,
    /// How far above an object the gripper travels, m.
    pub lift: f64,
    /// The force with which each jaw presses, N.
    pub squeeze: f64,
    /// The arm's start. Poses are sought near it.
    pub home: Vec<f64>,
    /// Whether nothing goes back, and the run ends on success. A network or a program is then given no help.
    pub is_episodic: bool,
}

#[derive(Clone, Debug)]
pub struct Item {
    /// A ball's is its diameter, three times.
    pub size: Vector3<f64>,
    /// Where its centre is to be taken, and where it came from.
    pub places: [Vector3<f64>; 2],
}

/// Two poses of the arm: above an object, and round it.
#[derive(Clone)]
pub struct Grasp {
    pub above: Vec<f64>,
    pub down: Vec<f64>,
    /// The gripper's joint, when it is open enough.
    pub open: f64,
}

impl PickPlaceSpec {
    /// High enough for one object to pass over another.
    pub fn lift_for(items: &[Item], reach: f64) -> f64 {
        items.iter().map(|item| 2.0 * item.size.max()).fold(0.1 * reach, f64::max)
    }

    /// For the gripper's controller. By virtual work, its torque is each jaw's force times the rate at which the gap closes,
    /// and what the joint's friction takes.
    pub fn grip(&self) -> Grip {
        let Gripper { joint, closed, lever, friction, .. } = self.gripper;
        Grip { joint, closed, open: self.gripper.opened_to(f64::INFINITY), squeeze: self.squeeze * lever + friction }
    }

    /// The gripper's joint, when it is open enough to come down round something of this width.
    pub fn opened_for(&self, width: f64) -> f64 {
        self.gripper.opened_to(width * (1.0 + 3.0 * PLAY))
    }

    /// For an item that lies at `world_from_item`. With `is_held`, it is already against a fixed jaw.
    ///
    /// Of the ways to hold it by two upright sides, this takes the one that turns the wrist least.
    pub fn grasp(&mut self, item: usize, world_from_item: &Isometry3<f64>, is_held: bool) -> Option<Grasp> {
        self.other_grasp(item, world_from_item, is_held, 0)
    }

    /// The same, with the `tried` best ways put last.
    pub fn other_grasp(
        &mut self,
        item: usize,
        world_from_item: &Isometry3<f64>,
        is_held: bool,
        tried: usize,
    ) -> Option<Grasp> {
        let (centre, size) = (world_from_item.translation.vector, self.items[item].size);
        let natural = self.gripper.natural_opening(&centre, &self.home);
        let mut ways: Vec<(Vector3<f64>, f64)> = Vec::new();
        for axis in 0..3 {
            let side = world_from_item.rotation * Vector3::ith(axis, 1.0);
            if side.z.abs() < 0.7 && size[axis] * (1.0 + PLAY) <= self.gripper.span() {
                let across = Vector3::new(side.x, side.y, 0.0).normalize();
                ways.extend([(across, size[axis]), (-across, size[axis])]);
            }
        }
        ways.sort_by(|a, b| b.0.dot(&natural).total_cmp(&a.0.dot(&natural)));
        let tried = tried % ways.len().max(1);
        ways.rotate_left(tried);
        ways.into_iter().find_map(|(across, width)| {
            let beside =
                |play: f64| if self.gripper.is_one_sided { centre - across * width * (0.5 + play) } else { centre };
            let (low, high) = (beside(if is_held { 0.0 } else { PLAY }), beside(PLAY) + Vector3::z() * self.lift);
            let down = self.gripper.reach_for(low, &across, LEAN[0], &self.home)?;
            let above = self.gripper.reach_for(high, &across, LEAN[1], &down)?;
            Some(Grasp { above, down, open: self.opened_for(width) })
        })
    }
}
