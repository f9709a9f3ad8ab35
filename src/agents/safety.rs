//! Speed and separation monitoring, after the idea in ISO/TS 15066. It is a lesson, not a certified safety function.
//!
//! A hand or forearm may have come straight at the arm at `hand_speed` ever since it was last seen. The arm may go only
//! so fast that it could still stop before they met. So for every part of the arm,
//!
//! gap ≥ hand_speed·(age + T) + speed·T/2 + sensing error,
//!
//! where T is the time that the arm needs to stop, and speed·T/2 is how far that part goes as it does.

use super::course::GoalSequence;
use super::motion::accelerate;
use super::perception::Detector;
use super::{Activity, AgentConfig, Frame, PipelineStage, Status};
use crate::control::Reference;
use crate::planning::{Capsule, MotionLimits, Space};

pub struct Safety {
    space: Space,
    hand_speed: f64,
    /// Three standard deviations of the camera's noise, m.
    sensing_error: f64,
    /// The age that a frame reaches just before the next replaces it. Always allowing for this keeps the speed steady.
    usual_age: f64,
    timestep: f64,
    /// The layer trusts nothing inside the policy, so it has a detector of its own, and waits for it.
    detector: Detector,
    /// When the newest detected frame was taken, its hands, and whether the layer has yet acted on it.
    taken: Option<f64>,
    hands: Vec<Capsule>,
    reacted: bool,
    next_velocity: Vec<f64>,
}

impl Safety {
    pub fn new(briefing: &AgentConfig) -> Self {
        let detect_time = briefing.settings.detect.0;
        Self {
            space: GoalSequence::space(briefing),
            hand_speed: briefing.settings.hand_speed.0,
            sensing_error: 3.0 * briefing.camera_noise,
            usual_age: briefing.camera_latency + detect_time + briefing.camera_period.max(detect_time),
            timestep: briefing.timestep,
            detector: Detector::new(briefing, PipelineStage::Safety),
            taken: None,
            hands: Vec::new(),
            reacted: false,
            next_velocity: vec![0.0; briefing.start.len()],
        }
    }

    /// The gap below which the arm must be at rest, when the newest frame is this old.
    pub fn separation(&self, age: f64) -> f64 {
        self.hand_speed * age.max(self.usual_age) + self.sensing_error
    }

    pub fn watch(&mut self, t: f64, frames: &[Frame], status: &mut Status) {
        if let Some(frame) = self.detector.tick(t, frames, status) {
            (self.taken, self.reacted) = (Some(frame.taken), false);
            self.hands = frame.hands.iter().flatten().flat_map(|limb| limb.capsules()).collect();
        }
    }

    /// Overrides the acceleration in `state` if it would leave the arm too fast to stop in time.
    pub fn restrain(&mut self, t: f64, limits: &MotionLimits, state: &mut Reference, status: &mut Status) {
        for (joint, next) in self.next_velocity.iter_mut().enumerate() {
            *next = state.v[joint] + state.a[joint] * self.timestep;
        }
        let allowed = self.time_to_stop_in(t, &state.q, status);
        let needed = limits.stopping_time(&self.next_velocity);
        if needed > allowed {
            accelerate(state, |joint| self.next_velocity[joint] * allowed / needed, self.timestep, limits);
            if !std::mem::replace(&mut self.reacted, true) {
                status.reacted_on = status.reacted_on.or(self.taken);
            }
        }
        if self.taken.is_some() && needed >= allowed {
            status.activity = if allowed > 0.0 { Activity::Slowed } else { Activity::Held };
        }
    }

    /// The inequality at the top of this file, solved for T.
    fn time_to_stop_in(&mut self, t: f64, q: &[f64], status: &mut Status) -> f64 {
        let Some(taken) = self.taken else { return 0.0 };
        status.margin = self.separation(t - taken);
        self.space.place(q);
        let mut time = f64::INFINITY;
        for (index, part) in self.space.moving() {
            let gap = self.hands.iter().map(|hand| part.gap_to(hand).distance).fold(f64::INFINITY, f64::min);
            let closing = self.hand_speed + self.space.top_speed(index, &self.next_velocity) / 2.0;
            time = time.min((gap - status.margin).max(0.0) / closing.max(1e-9));
        }
        time
    }
}
