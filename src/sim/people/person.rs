//! A person, as far as a lane cares: where they want their hand, and when it is there.

use bevy::prelude::*;
use bevy_rapier3d::prelude::CollisionGroups;
use nalgebra::Vector3;

use crate::scene::{HandScript, Setup};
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
    /// The radius of their forearm; 0 for none.
    pub forearm: f64,
    /// Where they reach from. An elbow that nobody recorded lies from the hand towards here.
    pub home: Vector3<f64>,
    pub groups: CollisionGroups,
    /// Their hand, while it exists.
    pub hand: Option<Entity>,
    pub intended: Motion,
    pub recorded_elbow: Option<Motion>,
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
        Self {
            index,
            appears: script.appears,
            leaves: script.leaves,
            radius: script.radius,
            forearm: script.forearm,
            home: script.home(),
            groups: Layer::Hand.groups(setup),
            hand: None,
            intended: Motion { position: script.from, velocity: Vector3::zeros() },
            recorded_elbow: None,
            left_over: Vector3::zeros(),
            started: None,
            touched: None,
        }
    }

    /// Where they want their elbow.
    pub fn elbow(&self) -> Motion {
        self.recorded_elbow.unwrap_or_else(|| {
            let back = (self.home - self.intended.position).try_normalize(1e-9).unwrap_or(Vector3::z());
            Motion { position: self.intended.position + HandScript::FOREARM * back, ..self.intended }
        })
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
