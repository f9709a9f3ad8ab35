//! Lays a `pick_place` task's objects out for another arm: as large as its jaws take, and where it can reach them.

use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::{Isometry3, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::swing::Swing;
use crate::agents::{Item, PickPlaceSpec};
use crate::input::{Error, Result};
use crate::kinematics::Kinematics;
use crate::planning::{Gripper, Space};
use crate::robot::Robot;

/// Poses that the search for a start sets out from. An arm can reach one place in several ways, as with its elbow up or down.
const GUESSES: usize = 12;
/// The desk's distance, as a share of what the arm's reach suggests.
const DISTANCES: [f64; 5] = [1.0, 1.2, 0.85, 1.4, 0.7];

pub struct Desk {
    pub gripper: Gripper,
    /// How far the base is turned about z, so that the arm faces the desk.
    pub yaw: f64,
    /// With the gripper pointing down, over the middle of the desk.
    pub start: Vec<f64>,
    pub items: Vec<Item>,
    /// How many times as far from the base everything now is.
    pub scale: f64,
    /// How deep the arm goes into the floor or itself, summed over its poses, as a share of its reach.
    overlap: f64,
    /// Low with the elbow up, and with little for the joints to do.
    awkwardness: f64,
}

/// The arm, turned to face one way.
struct Stand {
    robot: Robot,
    yaw: f64,
    gripper: Gripper,
    space: Space,
    /// The first is the pose to stay near.
    guesses: Vec<Vec<f64>>,
}

impl Desk {
    /// `scale` is the new arm's reach over the old one's.
    pub fn lay_out(old: &PickPlaceSpec, scale: f64, robot: &Robot, swing: &Swing) -> Result<Self> {
        let middle: Vec<f64> = swing.ends[0].iter().zip(&swing.ends[1]).map(|(a, b)| a.midpoint(*b)).collect();
        let stands = [0.0, FRAC_PI_2, -FRAC_PI_2, PI].into_iter().map(|yaw| Stand::new(robot, yaw, &middle));
        let mut stands = stands.collect::<Result<Vec<_>>>()?;
        let mut desks: Vec<Self> = Vec::new();
        // The arm is turned, or the desk moved, only if there is no good way without.
        'search: for share in DISTANCES {
            for group in [0..1, 1..stands.len()] {
                desks.extend(stands[group].iter_mut().flat_map(|stand| stand.desks(old, scale, share)));
                if desks.iter().any(|desk| desk.overlap == 0.0) {
                    break 'search;
                }
            }
        }
        let best = desks
            .into_iter()
            .min_by(|a, b| a.overlap.total_cmp(&b.overlap).then(a.awkwardness.total_cmp(&b.awkwardness)));
        best.ok_or_else(|| Error::new("this robot cannot point its gripper down at a desk in front of it"))
    }
}

impl Stand {
    fn new(robot: &Robot, yaw: f64, near: &[f64]) -> Result<Self> {
        let mut robot = robot.clone();
        let base = &mut robot.links[0].joint.parent_from_joint;
        *base = Isometry3::rotation(Vector3::z() * yaw) * *base;
        let gripper = Gripper::find(&robot).map_err(|cause| {
            Error::new(format!("this robot has no gripper to carry things with: {cause}"))
                .help("`--from hand_race` needs none")
        })?;
        let space = Space::new(&robot, &[]);
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut guesses = vec![near.to_vec(); GUESSES];
        for axis in Kinematics::new(&robot).joints_above(gripper.palm) {
            let joint = axis.coupling.coordinate;
            let ((lower, upper), half_turn) = (space.limits[joint], space.half_turns[joint]);
            for guess in &mut guesses[1..] {
                guess[joint] = (near[joint] + half_turn * rng.random_range(-0.8..0.8)).clamp(lower, upper);
            }
        }
        Ok(Self { robot, yaw, gripper, space, guesses })
    }

    /// One for each start from which the arm can take hold at all the places.
    fn desks(&mut self, old: &PickPlaceSpec, scale: f64, share: f64) -> Vec<Desk> {
        let mut spec = PickPlaceSpec { gripper: self.gripper.clone(), ..old.clone() };
        let widest = old.items.iter().map(|item| item.size.max()).fold(0.0, f64::max);
        let (growth, scale) = (scale.min(0.5 * spec.gripper.span() / widest), scale * share);
        let ground = Vector3::z() * self.robot.ground();
        for item in &mut spec.items {
            // In whole pairs of millimetres, so that a centre is as round a number as a size.
            let grown = (item.size.x * growth / 0.002).floor().max(1.0) * 0.002 / item.size.x;
            item.size *= grown;
            item.places = item.places.map(|place| place.component_mul(&Vector3::new(scale, scale, grown)) + ground);
        }
        spec.lift = PickPlaceSpec::lift_for(&spec.items, self.robot.reach());
        let [to, from] = spec.items[0].places;
        let over = (to + from) / 2.0 + Vector3::new(0.1 * self.robot.reach(), 0.0, spec.lift);
        let mut starts: Vec<Vec<f64>> = Vec::new();
        for guess in &self.guesses {
            for across in [Vector3::x(), -Vector3::x(), Vector3::y(), -Vector3::y()] {
                let start = spec.gripper.reach_for(over, &across, 0.3, guess);
                starts.extend(start.filter(|q| starts.iter().all(|known| squared_distance(q, known) > 0.01)));
            }
        }
        starts.into_iter().filter_map(|start| self.starting_at(start, &mut spec, scale)).collect()
    }

    fn starting_at(&mut self, mut start: Vec<f64>, spec: &mut PickPlaceSpec, scale: f64) -> Option<Desk> {
        start[spec.gripper.joint] = spec.gripper.opened_to(f64::INFINITY);
        spec.home = start.clone();
        let mut poses = vec![start.clone()];
        for item in 0..spec.items.len() {
            for place in spec.items[item].places {
                let grasp = spec.grasp(item, &Isometry3::from(place), false)?;
                poses.extend([grasp.above, grasp.down]);
            }
        }
        let kinematics = Kinematics::at(&self.robot, &start);
        let heights: Vec<f64> = kinematics.joints_above(spec.gripper.palm).map(|joint| joint.origin.z).collect();
        // The joints nearest to the base are the shoulder and the elbow.
        let elbow =
            heights[heights.len().saturating_sub(1) / 2..].iter().copied().fold(0.0, f64::max) / self.space.size;
        let farthest = poses.iter().map(|q| squared_distance(q, &start)).fold(0.0, f64::max);
        let awkwardness = farthest + 0.1 * squared_distance(&start, &self.guesses[0]) - 5.0 * elbow;
        let overlap = poses.iter().map(|q| self.overlap(q)).sum();
        let (gripper, items) = (self.gripper.clone(), spec.items.clone());
        Some(Desk { gripper, yaw: self.yaw, start, items, scale, overlap, awkwardness })
    }

    /// The gripper itself must go down to the floor, and its fingers come together.
    fn overlap(&mut self, q: &[f64]) -> f64 {
        /// Capsules are fatter than the links inside them. This is a share of the reach.
        const PADDING: f64 = 0.02;
        self.space.place(q);
        let (space, kinematics) = (&self.space, Kinematics::new(&self.robot));
        let wrist = kinematics.joints_above(self.gripper.palm).next().map(|joint| joint.coupling.coordinate);
        let is_gripper =
            |capsule| kinematics.joints_above(space.link_of(capsule)).any(|it| Some(it.coupling.coordinate) == wrist);
        let mut overlap = 0.0;
        space.own_gaps(-PADDING * space.size, |gap, one, other| {
            if !(is_gripper(one) && other.is_none_or(is_gripper)) {
                overlap -= gap.distance / space.size;
            }
        });
        overlap
    }
}

fn squared_distance(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum()
}
