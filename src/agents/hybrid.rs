//! The scripted policy, with a safety layer that has the last word on its speed.
//!
//! An arm that the layer has stopped can do nothing until the person leaves. So the policy keeps a safety margin a little
//! wider than the gap at which that happens: it retreats and goes round while it still may.

use super::agent::{Agent, Inputs};
use super::policy::Policy;
use super::safety::Safety;
use super::{AgentConfig, Decision, Description};
use crate::control::Reference;

pub struct Hybrid {
    policy: Policy,
    safety: Safety,
}

impl Hybrid {
    pub fn new(config: &AgentConfig) -> Self {
        let (mut policy, safety) = (Policy::new(config), Safety::new(config));
        // At the separation itself, the arm could only creep.
        policy.rule.hand_margin += 1.25 * safety.separation(0.0);
        Self { policy, safety }
    }
}

impl Agent for Hybrid {
    fn decide(&mut self, inputs: &Inputs, reference: &mut Reference) -> Decision {
        let mut decision = self.policy.propose(inputs);
        self.safety.restrain(inputs, &mut self.policy.state, &mut decision);
        self.policy.carry_out(inputs.goals, reference);
        decision
    }

    fn describe(&self, t: f64) -> Description {
        let mut description = self.policy.describe(t);
        description.timeline.extend(&self.safety.detector.timeline.spans);
        description
    }
}
