//! A neural network as an agent. It sees and acts just as it would in the Gymnasium environment.
//!
//! observation = q, v, tip, goal, and with hands: the newest frame's age, each hand, and each elbow if asked for
//! velocity    = action·speed, with each action from −1 to 1

use std::sync::Arc;

use super::agent::{Agent, Observation};
use super::chunks::Player;
use super::onnx::Onnx;
use super::steering::steer;
use super::{Activity, AgentConfig, Chunking, Frame, Status, Wait};
use crate::control::Reference;
use crate::kinematics::Kinematics;

pub struct Network {
    onnx: Arc<Onnx>,
    kinematics: Kinematics,
    hands: usize,
    elbows: bool,
    timestep: f64,
    player: Player,
    /// The newest frame out of the camera, and the one that the last inference began on.
    newest: Option<Frame>,
    inferring_on: Option<Frame>,
    velocity: Vec<f64>,
}

/// How many numbers an observation has.
pub fn observation_size(joints: usize, hands: usize, elbows: bool) -> usize {
    let points = if elbows { 2 * hands } else { hands };
    3 * joints + 3 + if hands > 0 { 1 + 3 * points } else { 0 }
}

impl Network {
    pub fn new(briefing: &AgentConfig, onnx: &Arc<Onnx>) -> Self {
        // A whole number of ticks, as a step of the environment is.
        let step = (1.0 / briefing.settings.rate.0 / briefing.timestep).round().max(1.0) * briefing.timestep;
        let chunking = if onnx.gives_chunks { briefing.settings.chunking } else { Chunking::Latest };
        Self {
            onnx: Arc::clone(onnx),
            kinematics: Kinematics::new(briefing.robot),
            hands: briefing.hands,
            elbows: briefing.settings.elbows,
            timestep: briefing.timestep,
            player: Player::new(briefing, chunking, step, briefing.start.len()),
            newest: None,
            inferring_on: None,
            velocity: vec![0.0; briefing.start.len()],
        }
    }

    fn observe(&mut self, &Observation { t, encoders, course, .. }: &Observation) -> Vec<f32> {
        self.kinematics.update(&encoders.q);
        let tip = self.kinematics.world_from_tip().translation.vector;
        let mut values = [&encoders.q, &encoders.v, tip.as_slice(), course.goal()].concat();
        if self.hands > 0 {
            values.push(self.newest.as_ref().map_or(-1.0, |frame| t - frame.taken));
            values.extend(self.newest.iter().flat_map(Frame::centres).flatten());
            values.extend(self.newest.iter().flat_map(Frame::elbows).flatten());
        }
        // That adds the zeros before the first frame, and leaves out elbows that were not asked for.
        values.resize(observation_size(encoders.q.len(), self.hands, self.elbows), 0.0);
        values.into_iter().map(|value| value as f32).collect()
    }

    fn start_inference(&mut self, observation: &Observation, status: &mut Status) {
        let t = observation.t;
        let input = self.observe(observation);
        let actions = match self.onnx.infer(&input) {
            Ok(actions) => actions,
            Err(cause) => {
                status.fault = Some(format!("at {t:.3} s the network {cause}"));
                return;
            }
        };
        let speeds = observation.course.limits.speed.iter().cycle();
        let mut velocities: Vec<f64> =
            actions.iter().zip(speeds).map(|(&action, speed)| f64::from(action).clamp(-1.0, 1.0) * speed).collect();
        if !self.onnx.gives_chunks {
            // A lone action is held until the next comes.
            velocities = velocities.repeat((self.player.inference / self.player.step).ceil().max(1.0) as usize);
        }
        self.inferring_on.clone_from(&self.newest);
        self.player.infer(t, self.newest.as_ref().map_or(t, |frame| frame.taken), velocities, status);
    }

    fn finish_inference(&mut self, t: f64, status: &mut Status) {
        if self.player.receive(t, status) {
            status.seen = self.inferring_on.take();
        }
    }
}

impl Agent for Network {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        let Observation { t, course, frames, .. } = *observation;
        status.log_arrivals(t, frames);
        if let Some(frame) = frames.last() {
            self.newest = Some(frame.clone());
        }
        self.finish_inference(t, status);
        if self.player.is_due(t) {
            self.start_inference(observation, status);
            self.finish_inference(t, status);
        }
        steer(course, self.timestep, reference, &mut self.velocity, |_, velocity| {
            let has_action = self.player.action(t, velocity).is_some();
            status.activity = if has_action { Activity::Moving } else { Activity::Waiting(Wait::Actions) };
        });
    }
}
