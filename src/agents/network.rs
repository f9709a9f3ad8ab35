//! A neural network as an agent. It sees and acts just as it would in the Gymnasium environment.
//!
//! observation = q, v, tip, goal, and with hands: the newest frame's age, each hand, and each elbow if asked for
//! velocity    = action·speed, with each action from −1 to 1

use std::sync::Arc;

use super::agent::{Agent, Inputs};
use super::chunks::Player;
use super::onnx::Onnx;
use super::steering::steer;
use super::{Activity, AgentConfig, Chunking, Decision, Description, Frame, Wait};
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
    pub fn new(config: &AgentConfig, onnx: &Arc<Onnx>) -> Self {
        // A whole number of ticks, as a step of the environment is.
        let step = (1.0 / config.settings.rate.0 / config.timestep).round().max(1.0) * config.timestep;
        let chunking = if onnx.gives_chunks { config.settings.chunking } else { Chunking::Latest };
        Self {
            onnx: Arc::clone(onnx),
            kinematics: Kinematics::new(config.robot),
            hands: config.hands,
            elbows: config.settings.elbows,
            timestep: config.timestep,
            player: Player::new(config, chunking, step, config.start.len()),
            newest: None,
            inferring_on: None,
            velocity: vec![0.0; config.start.len()],
        }
    }

    fn observe(&mut self, &Inputs { t, encoders, goals, .. }: &Inputs) -> Vec<f32> {
        self.kinematics.update(&encoders.q);
        let tip = self.kinematics.world_from_tip().translation.vector;
        let mut values = [&encoders.q, &encoders.v, tip.as_slice(), goals.goal()].concat();
        if self.hands > 0 {
            values.push(self.newest.as_ref().map_or(-1.0, |frame| t - frame.taken));
            values.extend(self.newest.iter().flat_map(Frame::centres).flatten());
            values.extend(self.newest.iter().flat_map(Frame::elbows).flatten());
        }
        // That adds the zeros before the first frame, and leaves out elbows that were not asked for.
        values.resize(observation_size(encoders.q.len(), self.hands, self.elbows), 0.0);
        values.into_iter().map(|value| value as f32).collect()
    }

    fn start_inference(&mut self, inputs: &Inputs) -> Result<(), String> {
        let t = inputs.t;
        let input = self.observe(inputs);
        let actions = self.onnx.infer(&input).map_err(|cause| format!("at {t:.3} s the network {cause}"))?;
        let speeds = inputs.goals.limits.speed.iter().cycle();
        let mut velocities: Vec<f64> =
            actions.iter().zip(speeds).map(|(&action, speed)| f64::from(action).clamp(-1.0, 1.0) * speed).collect();
        if !self.onnx.gives_chunks {
            // A lone action is held until the next comes.
            velocities = velocities.repeat((self.player.inference / self.player.step).ceil().max(1.0) as usize);
        }
        self.inferring_on.clone_from(&self.newest);
        self.player.infer(t, self.newest.as_ref().map_or(t, |frame| frame.taken), velocities);
        Ok(())
    }

    /// The frame behind the chunk that has just become ready, if one has.
    fn finish_inference(&mut self, t: f64) -> Option<Frame> {
        if self.player.receive(t) { self.inferring_on.take() } else { None }
    }
}

impl Agent for Network {
    fn decide(&mut self, inputs: &Inputs, reference: &mut Reference) -> Decision {
        let Inputs { t, goals, frames, .. } = *inputs;
        if let Some(frame) = frames.last() {
            self.newest = Some(frame.clone());
        }
        let mut decision = Decision { seen: self.finish_inference(t), ..Decision::default() };
        if self.player.is_due(t) {
            decision.fault = self.start_inference(inputs).err();
            decision.seen = self.finish_inference(t).or(decision.seen);
        }
        steer(goals, self.timestep, reference, &mut self.velocity, |_, velocity| {
            if self.player.action(t, velocity).is_none() {
                decision.activity = Activity::Waiting(Wait::Actions);
            }
        });
        decision
    }

    fn describe(&self, _t: f64) -> Description {
        Description { timeline: self.player.timeline(), ..Description::default() }
    }
}
