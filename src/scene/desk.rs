//! Lays a `pick_place` task's objects out for another arm: as large as its jaws take, and where it can reach them.

use nalgebra::{Isometry3, Vector3};

use super::swing::Swing;
use crate::agents::{Item, PickPlaceSpec};
use crate::input::{Error, Result};
use crate::planning::Gripper;
use crate::robot::Robot;

pub struct Desk {
    pub grip: usize,
    /// With the gripper pointing down, over the middle of the desk.
    pub start: Vec<f64>,
    pub items: Vec<Item>,
    /// How many times as far from the base everything now is.
    pub scale: f64,
}

impl Desk {
    /// `scale` is the new arm's reach over the old one's.
    pub fn lay_out(old: &PickPlaceSpec, scale: f64, robot: &Robot, swing: &Swing) -> Result<Self> {
        let gripper = (0..robot.dof()).rev().find_map(|joint| Gripper::of(robot, joint).ok());
        let gripper = gripper.ok_or_else(|| {
            Error::new("this robot has no gripper to carry things with").help("`--from hand_race` needs none")
        })?;
        let widest = old.items.iter().map(|item| item.size.max()).fold(0.0, f64::max);
        let growth = scale.min(0.5 * gripper.span() / widest);
        let middle: Vec<f64> = swing.ends[0].iter().zip(&swing.ends[1]).map(|(a, b)| a.midpoint(*b)).collect();
        let tried = [1.0, 1.2, 0.85, 1.4, 0.7].into_iter().find_map(|share| {
            let spec = PickPlaceSpec { gripper: gripper.clone(), ..old.clone() };
            Self::at_scale(spec, scale * share, growth, robot, &middle)
        });
        tried.ok_or_else(|| Error::new("this robot cannot point its gripper down at a desk in front of it"))
    }

    /// `None` if the arm cannot take hold at one of the places.
    fn at_scale(mut spec: PickPlaceSpec, scale: f64, growth: f64, robot: &Robot, near: &[f64]) -> Option<Self> {
        for item in &mut spec.items {
            // In whole pairs of millimetres, so that a centre is as round a number as a size.
            let grown = (item.size.x * growth / 0.002).floor().max(1.0) * 0.002 / item.size.x;
            item.size *= grown;
            item.places = item.places.map(|place| place.component_mul(&Vector3::new(scale, scale, grown)));
        }
        spec.lift = PickPlaceSpec::lift_for(&spec.items, robot.reach());
        let [to, from] = spec.items[0].places;
        let over = (to + from) / 2.0 + Vector3::new(0.1 * robot.reach(), 0.0, spec.lift);
        let strain = |q: &Vec<f64>| q.iter().zip(near).map(|(q, near)| (q - near).powi(2)).sum::<f64>();
        let ways = [Vector3::x(), -Vector3::x(), Vector3::y(), -Vector3::y()];
        let starts = ways.iter().filter_map(|across| spec.gripper.reach_for(over, across, 0.3, near));
        spec.home = starts.min_by(|a, b| strain(a).total_cmp(&strain(b)))?;
        spec.home[spec.gripper.joint] = spec.gripper.opened_to(f64::INFINITY);
        for item in 0..spec.items.len() {
            for place in spec.items[item].places {
                spec.grasp(item, &Isometry3::from(place), false)?;
            }
        }
        Some(Self { grip: spec.gripper.joint, start: spec.home, items: spec.items, scale })
    }
}
