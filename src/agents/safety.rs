//! Speed and separation monitoring, after the idea in ISO/TS 15066. It is a lesson, not a certified safety function.
//!
//! The hand may have come straight at the arm at `hand_speed` ever since it was last seen. The arm may go only so
//! fast that it could still stop before they met:
//!
//! gap ≥ hand_speed·(age + T) + arm_speed·T + sensing error, where T is the time that the arm needs to stop.

use super::course::Course;
use super::motion::accelerate;
use super::perception::{INSTANT, Job};
use super::{Activity, Briefing, Fate, Frame, PipelineStage, Status};
use crate::control::Reference;
use crate::planning::{Capsule, Limits, Space};

pub struct Safety {
    space: Space,
    detect_time: f64,
    hand_speed: f64,
    /// Three standard deviations of the camera's noise, m.
    sensing_error: f64,
    /// The age that a frame reaches just before the next replaces it. Always allowing for this keeps the speed steady.
    usual_age: f64,
    timestep: f64,
    waiting: Option<Frame>,
    detecting: Option<Job<Frame>>,
    /// When the newest detected frame was taken, its hands, and whether the layer has yet acted on it.
    taken: Option<f64>,
    hands: Vec<Capsule>,
    reacted: bool,
    next_velocity: Vec<f64>,
}

impl Safety {
    pub fn new(briefing: &Briefing) -> Self {
        let detect_time = briefing.settings.detect.0;
        Self {
            space: Course::space(briefing),
            detect_time,
            hand_speed: briefing.settings.hand_speed.0,
            sensing_error: 3.0 * briefing.camera_noise,
            usual_age: briefing.camera_latency + detect_time + briefing.camera_period.max(detect_time),
            timestep: briefing.timestep,
            waiting: None,
            detecting: None,
            taken: None,
            hands: Vec::new(),
            reacted: false,
            next_velocity: vec![0.0; briefing.start.len()],
        }
    }

    /// The layer trusts nothing inside the policy, so it has a detector of its own, and waits for it.
    pub fn watch(&mut self, t: f64, frames: &[Frame], status: &mut Status) {
        if let Some(frame) = frames.last() {
            self.waiting = Some(frame.clone());
        }
        self.finish_detecting(t);
        if self.detecting.is_none()
            && let Some(frame) = self.waiting.take()
        {
            status.log(frame.taken, PipelineStage::Safety, [t, t + self.detect_time], Fate::Done);
            self.detecting = Some(Job { on: frame, ready: t + self.detect_time, works: true });
            self.finish_detecting(t);
        }
    }

    /// Overrides the acceleration in `state` if it would leave the arm too fast to stop in time.
    pub fn restrain(&mut self, t: f64, limits: &Limits, state: &mut Reference, status: &mut Status) {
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
        status.margin = self.hand_speed * (t - taken).max(self.usual_age) + self.sensing_error;
        let space = &mut self.space;
        space.place(q);
        let arm_speed: f64 = space.levers.iter().zip(&self.next_velocity).map(|(lever, v)| lever * v.abs()).sum();
        (space.gap_to_hands(&self.hands) - status.margin).max(0.0) / (self.hand_speed + arm_speed).max(1e-9)
    }

    fn finish_detecting(&mut self, t: f64) {
        if let Some(job) = self.detecting.take_if(|job| job.ready <= t + INSTANT) {
            (self.taken, self.reacted) = (Some(job.on.taken), false);
            self.hands.clear();
            self.hands.extend(job.on.hands.into_iter().flatten().map(Capsule::from));
        }
    }
}
