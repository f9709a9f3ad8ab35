//! The arm with no camera: straight to each goal, as fast as its limits allow.

use super::agent::{Agent, Observation};
use super::{Activity, AgentConfig, Status};
use crate::control::Reference;
use crate::planning::Trajectory;

pub struct Blind {
    trajectory: Trajectory,
    bound_for: Option<usize>,
}

impl Blind {
    pub fn new(briefing: &AgentConfig) -> Self {
        Self { trajectory: Trajectory::at_rest(briefing.start), bound_for: None }
    }
}

impl Agent for Blind {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        let Observation { t, course, .. } = *observation;
        if self.bound_for != Some(course.index()) {
            self.bound_for = Some(course.index());
            status.path = vec![self.trajectory.destination(), course.goal().to_vec()];
            self.trajectory = self.trajectory.then(t, &status.path, &course.limits, |_| false);
        }
        status.activity = Activity::Moving;
        self.trajectory.sample(t, reference);
    }
}
