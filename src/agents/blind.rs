//! The arm with no camera: straight to each goal, as fast as its limits allow.

use super::agent::{Agent, Inputs};
use super::{Activity, AgentConfig, Decision, Description};
use crate::control::Reference;
use crate::planning::Trajectory;

pub struct Blind {
    /// The goal that the path leads to.
    goal: Option<usize>,
    path: Vec<Vec<f64>>,
    trajectory: Trajectory,
}

impl Blind {
    pub fn new(config: &AgentConfig) -> Self {
        Self { goal: None, path: Vec::new(), trajectory: Trajectory::at_rest(config.start) }
    }
}

impl Agent for Blind {
    fn decide(&mut self, &Inputs { t, goals, .. }: &Inputs, reference: &mut Reference) -> Decision {
        if self.goal != Some(goals.index()) {
            self.goal = Some(goals.index());
            self.path = vec![self.trajectory.destination(), goals.goal().to_vec()];
            self.trajectory = self.trajectory.then(t, &self.path, &goals.limits, |_| false);
        }
        self.trajectory.sample(t, reference);
        Activity::Moving.into()
    }

    fn describe(&self, _t: f64) -> Description {
        Description { path: self.path.clone(), ..Description::default() }
    }
}
