//! The scripted policy, with a safety layer that has the last word on its speed.

use super::agent::{Agent, Observation};
use super::policy::Policy;
use super::safety::Safety;
use super::{Briefing, Status};
use crate::control::Reference;

pub struct Hybrid {
    policy: Policy,
    safety: Safety,
}

impl Hybrid {
    pub fn new(briefing: &Briefing) -> Self {
        Self { policy: Policy::new(briefing), safety: Safety::new(briefing) }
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
