//! The scripted policy, with a safety layer that has the last word on its speed.
//!
//! An arm that the layer has stopped can do nothing until the person leaves. So the policy gives people a berth: never
//! less than the gap at which the layer stops the arm, and where it can, the gap at which it may go at full speed. It
//! retreats and goes round while it still may.

use super::agent::{Agent, Observation};
use super::policy::Policy;
use super::safety::Safety;
use super::{Briefing, Status};
use crate::control::Reference;
use crate::planning::Limits;

pub struct Hybrid {
    policy: Policy,
    safety: Safety,
}

impl Hybrid {
    pub fn new(briefing: &Briefing) -> Self {
        let (mut policy, safety) = (Policy::new(briefing), Safety::new(briefing));
        let (least, shuttle) = (safety.separation(0.0), briefing.shuttle);
        let stopping_time = Limits::load(shuttle.speed.iter().copied(), &shuttle.acceleration);
        let widest = least
            + briefing.settings.margin.0
            + super::rule::env("W", 1.0) * briefing.settings.hand_speed.0 * stopping_time;
        policy.rule.berth =
            [super::rule::env("S", 1.0) * least + super::rule::env("L", 1.0) * briefing.settings.margin.0, widest];
        Self { policy, safety }
    }
}

impl Agent for Hybrid {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        let Observation { t, course, frames, .. } = *observation;
        let proposal = self.policy.propose(observation, status);
        self.safety.watch(t, frames, status);
        self.safety.restrain(t, &course.limits, proposal, status);
        self.policy.carry_out(course, reference);
    }
}
