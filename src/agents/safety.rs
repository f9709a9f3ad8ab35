//! Speed and separation monitoring, after the idea in ISO/TS 15066. It is a lesson, not a certified safety function.
//!
//! A hand or forearm may have come straight at the arm at `hand_speed` ever since it was last seen. The arm may go only
//! so fast that it could still stop before they met. So for every part of the arm,
//!
//! gap ≥ hand_speed·(age + lag + T) + speed·T/2 + sensing error,
//!
//! where T is the time that the arm needs to stop, and speed·T/2 is how far that part goes as it does. The lag is
//! that of an input shaper or of servos, which stop the arm later than its reference.

use super::agent::Inputs;
use super::motion::accelerate;
use super::worker::Worker;
use super::{Activity, AgentConfig, Decision, Frame, PipelineStage};
use crate::control::Reference;
use crate::planning::{Capsule, Space};

pub struct Safety {
    space: Space,
    hand_speed: f64,
    /// Three standard deviations of the camera's noise, m.
    sensing_error: f64,
    /// The age that a frame reaches just before the next replaces it. Always allowing for this keeps the speed steady.
    usual_age: f64,
    lag: f64,
    timestep: f64,
    /// The layer trusts nothing inside the policy, so it has a detector of its own, and waits for it.
    pub detector: Worker<Frame>,
    detect_time: f64,
    /// When the newest detected frame was taken, its hands, and whether the layer has yet acted on it.
    taken: Option<f64>,
    hands: Vec<Capsule>,
    reacted: bool,
    next_velocity: Vec<f64>,
}

impl Safety {
    pub fn new(config: &AgentConfig) -> Self {
        let detect_time = config.settings.detect.0;
        Self {
            space: config.space(),
            hand_speed: config.settings.hand_speed.0,
            sensing_error: 3.0 * config.camera_noise,
            usual_age: config.camera_latency + detect_time + config.camera_period.max(detect_time),
            lag: config.lag(),
            timestep: config.timestep,
            detector: Worker::new(PipelineStage::Safety),
            detect_time,
            taken: None,
            hands: Vec::new(),
            reacted: false,
            next_velocity: vec![0.0; config.start.len()],
        }
    }

    /// The gap below which the arm must be at rest, when the newest frame is this old.
    pub fn separation(&self, age: f64) -> f64 {
        self.hand_speed * (age.max(self.usual_age) + self.lag) + self.sensing_error
    }

    /// Overrules the policy's acceleration in `state`, and its `decision`, if the arm would be too fast to stop in time.
    pub fn restrain(&mut self, inputs: &Inputs, state: &mut Reference, decision: &mut Decision) {
        let (t, limits) = (inputs.t, &inputs.goals.limits);
        if let Some(frame) = self.detector.detect(t, inputs.frames, self.detect_time) {
            (self.taken, self.reacted) = (Some(frame.taken), false);
            self.hands = frame.hands.iter().flatten().flat_map(|limb| limb.capsules()).collect();
        }
        for (joint, next) in self.next_velocity.iter_mut().enumerate() {
            *next = state.v[joint] + state.a[joint] * self.timestep;
        }
        let allowed = self.time_to_stop_in(t, &state.q);
        let needed = limits.stopping_time(&self.next_velocity);
        if needed > allowed {
            accelerate(state, |joint| self.next_velocity[joint] * allowed / needed, self.timestep, limits);
            if !self.reacted {
                self.reacted = true;
                decision.reacted_on = decision.reacted_on.or(self.taken);
            }
        }
        if self.taken.is_some() && needed >= allowed {
            decision.activity = if allowed > 0.0 { Activity::Slowed } else { Activity::Held };
        }
    }

    /// The inequality at the top of this file, solved for T.
    fn time_to_stop_in(&mut self, t: f64, q: &[f64]) -> f64 {
        let Some(taken) = self.taken else { return 0.0 };
        let separation = self.separation(t - taken);
        self.space.place(q);
        let mut time = f64::INFINITY;
        for (index, part) in self.space.moving() {
            let gap = self.hands.iter().map(|hand| part.gap_to(hand).distance).fold(f64::INFINITY, f64::min);
            let closing = self.hand_speed + self.space.top_speed(index, &self.next_velocity) / 2.0;
            time = time.min((gap - separation).max(0.0) / closing.max(1e-9));
        }
        time
    }
}
