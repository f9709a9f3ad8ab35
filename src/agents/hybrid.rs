//! The scripted policy, with a safety layer that has the last word on its speed.
//!
//! An arm that the layer has stopped can do nothing until the person leaves. So the policy gives people a berth a little
//! wider than the gap at which that happens: it retreats and goes round while it still may.

use super::agent::{Agent, Observation};
use super::policy::Policy;
use super::safety::Safety;
use super::{AgentConfig, Status};
use crate::control::Reference;

pub struct Hybrid {
    policy: Policy,
    safety: Safety,
}

impl Hybrid {
    pub fn new(briefing: &AgentConfig) -> Self {
        let (mut policy, safety) = (Policy::new(briefing), Safety::new(briefing));
        // At the separation itself, the arm could only creep.
        policy.rule.berth += 1.25 * safety.separation(0.0);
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
