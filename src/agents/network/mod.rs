//! A neural network as a driver. It observes and acts just as a program does, but its thinking takes time.

mod wiring;

use std::sync::Arc;

pub use self::wiring::Wiring;
use super::chunks::Player;
use super::{Activity, Chunking, Decision, Frame, Settings, Span, Wait};
use crate::formats::Tensor;
use crate::interface::{Action, ActionKind, Observation};

pub struct Network {
    wiring: Arc<Wiring>,
    states: Vec<Tensor>,
    player: Player,
    /// The frame that the last inference began on, and one whose actions have just arrived.
    inferring_on: Option<Frame>,
    seen: Option<Frame>,
    playing: Vec<f64>,
    pub action: Action,
}

impl Network {
    /// Until its first action comes, it asks the arm to stay at `start`, or for no velocity or torque.
    pub fn new(wiring: &Arc<Wiring>, settings: &Settings, start: &[f64], timestep: f64) -> Self {
        let step = settings.period(timestep);
        let chunking = if wiring.gives_chunks { settings.chunking } else { Chunking::Latest };
        let values = if wiring.kind == ActionKind::Position { start.to_vec() } else { vec![0.0; start.len()] };
        Self {
            wiring: Arc::clone(wiring),
            states: wiring.first_states.clone(),
            player: Player::new(settings, timestep, chunking, step, start.len()),
            inferring_on: None,
            seen: None,
            playing: values.clone(),
            action: Action { kind: wiring.kind, values },
        }
    }

    /// Updates its `action` for the time `t`. It calls `observe` only if an inference is due, and `frame` is the camera's
    /// newest.
    pub fn tick<'a>(
        &mut self,
        t: f64,
        frame: Option<&Frame>,
        observe: impl FnOnce() -> &'a Observation,
    ) -> Result<Decision, String> {
        self.finish_inference(t);
        if self.player.is_due(t) {
            let actions = self.wiring.infer(observe(), &mut self.states);
            self.start_inference(t, frame, actions.map_err(|cause| format!("at {t:.3} s the network {cause}"))?);
            self.finish_inference(t);
        }
        // With no action left, a position or a torque is held, and a velocity falls to zero.
        let has_action = self.player.action(t, &mut self.playing).is_some();
        if has_action || self.action.kind == ActionKind::Velocity {
            self.action.values.copy_from_slice(&self.playing);
        }
        let activity = if has_action { Activity::Moving } else { Activity::Waiting(Wait::Actions) };
        Ok(Decision { seen: self.seen.take(), ..activity.into() })
    }

    fn start_inference(&mut self, t: f64, frame: Option<&Frame>, mut actions: Vec<f64>) {
        if !self.wiring.gives_chunks {
            // A lone action is held until the next comes.
            actions = actions.repeat((self.player.inference / self.player.step).ceil().max(1.0) as usize);
        }
        self.inferring_on = frame.cloned();
        self.player.infer(t, frame.map_or(t, |frame| frame.taken), actions);
    }

    fn finish_inference(&mut self, t: f64) {
        if self.player.receive(t) && self.inferring_on.is_some() {
            self.seen = self.inferring_on.take();
        }
    }

    pub fn timeline(&self) -> Vec<Span> {
        self.player.timeline()
    }
}
