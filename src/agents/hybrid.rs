//! The scripted policy, with a safety layer that has the last word on its speed.
//!
//! An arm that the layer has stopped can do nothing until the person leaves. So the policy keeps a safety margin a little
//! wider than the gap at which that happens: it retreats and goes round while it still may. A quick hand leaves no time
//! for that, so the policy also leans away from a person all the while, where the layer lets it go faster.

use super::agent::{Agent, Inputs};
use super::policy::Policy;
use super::safety::Safety;
use super::{AgentConfig, Decision, Description};
use crate::control::Reference;
use crate::planning::MotionLimits;

pub struct Hybrid {
    policy: Policy,
    safety: Safety,
}

impl Hybrid {
    pub fn new(config: &AgentConfig) -> Self {
        let (mut policy, safety) = (Policy::new(config), Safety::new(config));
        // At the separation itself, the arm could only creep.
        policy.rule.hand_margin += 1.1 * safety.separation(0.0);
        // A gripper must come straight down on an object.
        if config.shuttle.pick_place.is_none() {
            let stopping_time = MotionLimits::load(config.shuttle.speed.iter().copied(), &config.shuttle.acceleration);
            let slows_within = safety.separation(0.0) + config.settings.hand_speed.0 * stopping_time;
            policy.rule.leans_within = config.robot.reach() + slows_within;
        }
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
