//! What an agent is told before it starts.

use nalgebra::Vector3;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Settings;
use super::pick_place_spec::PickPlaceSpec;
use crate::dynamics::Servo;
use crate::planning::{Obstacle, Space};
use crate::robot::Robot;

/// Poses to visit in a loop, and each joint's greatest speed and acceleration on the way.
#[derive(Clone, Debug)]
pub struct Shuttle {
    /// On a `pick_place` task. The goals are then only those that it expects, if nothing is moved.
    pub pick_place: Option<PickPlaceSpec>,
    pub goals: Vec<Vec<f64>>,
    pub speed: Vec<f64>,
    pub acceleration: Vec<f64>,
    /// How near each joint's reading must come to a goal.
    pub tolerance: Vec<f64>,
}

impl Shuttle {
    pub fn is_episodic(&self) -> bool {
        self.pick_place.as_ref().is_some_and(|spec| spec.is_episodic)
    }
}

/// All that an agent knows beforehand. It holds nothing about the true hand or the true plant.
#[derive(Clone, Copy)]
pub struct AgentConfig<'a> {
    pub robot: &'a Robot,
    pub gravity: Vector3<f64>,
    /// One a joint, or none.
    pub servos: &'a [Servo],
    /// How long an input shaper holds back part of each move, s.
    pub shaper_delay: f64,
    pub start: &'a [f64],
    pub shuttle: &'a Shuttle,
    pub obstacles: &'a [Obstacle],
    pub settings: &'a Settings,
    pub camera_period: f64,
    pub camera_latency: f64,
    pub camera_noise: f64,
    pub timestep: f64,
    pub seed: u64,
}

impl AgentConfig<'_> {
    /// The arm's configuration space, with the start and the goals taken to be allowed.
    pub(super) fn space(&self) -> Space {
        let poses: Vec<_> = self.shuttle.goals.iter().map(Vec::as_slice).chain([self.start]).collect();
        Space::new(self.robot, &poses)
    }

    /// How far the arm is known to trail its reference, s. A servo trails by its delay, and by its damping over its
    /// stiffness.
    pub(super) fn lag(&self) -> f64 {
        let lag = |servo: &Servo| servo.delay + servo.sag(servo.back_emf() + servo.damping);
        self.shaper_delay + self.servos.iter().map(lag).fold(0.0, f64::max)
    }

    /// Each use of chance has a stream of its own, so that none changes another's numbers.
    pub(super) fn rng(&self, stream: &[u8; 8]) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(u64::from_le_bytes(*stream));
        rng
    }
}
