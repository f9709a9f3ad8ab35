//! What an agent is told before it starts.

use std::sync::Arc;

use super::Settings;
use super::cargo::PickPlaceSpec;
use super::onnx::Onnx;
use crate::planning::Obstacle;
use crate::robot::Robot;

/// Poses to visit in a loop, and each joint's greatest speed and acceleration on the way.
#[derive(Clone, Debug)]
pub struct Shuttle {
    /// On a `pick_place` task. The goals are then only those that it expects, if nothing is moved.
    pub cargo: Option<PickPlaceSpec>,
    pub goals: Vec<Vec<f64>>,
    pub speed: Vec<f64>,
    pub acceleration: Vec<f64>,
}

/// All that an agent knows beforehand. It holds nothing about the true hand or the true plant.
#[derive(Clone, Copy)]
pub struct AgentConfig<'a> {
    pub robot: &'a Robot,
    pub start: &'a [f64],
    pub shuttle: &'a Shuttle,
    pub obstacles: &'a [Obstacle],
    pub settings: &'a Settings,
    /// What `settings.network` names.
    pub network: Option<&'a Arc<Onnx>>,
    /// How many hands the camera looks for.
    pub hands: usize,
    pub camera_period: f64,
    pub camera_latency: f64,
    pub camera_noise: f64,
    pub timestep: f64,
    pub seed: u64,
}
