//! A person, as far as a lane cares: where they want their hand, and when it is there.

use bevy::prelude::*;
use bevy_rapier3d::prelude::CollisionGroups;
use nalgebra::Vector3;

use crate::scene::Setup;
use crate::sim::shapes::Layer;

/// No person moves a hand faster than this to catch up, in m/s.
const TOP_SPEED: f64 = 2.0;

#[derive(Component)]
pub struct Person {
    /// Their place among the scene's hands.
    pub index: usize,
    pub appears: f64,
    pub leaves: f64,
    pub radius: f64,
    pub pointing: Vector3<f64>,
    pub groups: CollisionGroups,
    /// Their hand, while it exists.
    pub hand: Option<Entity>,
    pub intended: Motion,
    /// Speed that the hand still has from a reach that was broken off.
    pub left_over: Vector3<f64>,
    /// When the hand was first there and moving.
    pub started: Option<f64>,
    /// When the arm touched the hand, until they have answered that.
    pub touched: Option<f64>,
}

impl Person {
    pub fn new(setup: &Setup, index: usize) -> Self {
        let script = &setup.hands[index];
        let towards_the_arm = Vector3::new(-script.from.x, -script.from.y, 0.0);
        let pointing = (script.to - script.from).try_normalize(1e-9).or(towards_the_arm.try_normalize(1e-9));
        Self {
            index,
            appears: script.appears,
            leaves: script.leaves,
            radius: script.radius,
            pointing: pointing.unwrap_or(-Vector3::x()),
            groups: Layer::Hand.groups(setup),
            hand: None,
            intended: Motion { position: script.from, velocity: Vector3::zeros() },
            left_over: Vector3::zeros(),
            started: None,
            touched: None,
        }
    }

    pub fn start(&mut self, t: f64) {
        self.started.get_or_insert(t.max(self.appears));
    }
}

#[derive(Clone, Copy, Default)]
pub struct Motion {
    pub position: Vector3<f64>,
    pub velocity: Vector3<f64>,
}

impl Motion {
    /// The velocity after one implicit step `h` of a critically damped spring towards `rest`, of natural frequency `w`.
    pub fn sprung_towards(&self, rest: Vector3<f64>, w: f64, h: f64) -> Vector3<f64> {
        ((self.velocity + h * w * w * (rest - self.position)) / (1.0 + h * w).powi(2)).cap_magnitude(TOP_SPEED)
    }
}
