//! Running an agent on a shuttle task, and counting its goals by the one rule that holds for all of them.

use super::agent::{Agent, Observation};
use super::blind::Blind;
use super::classical::Classical;
use super::course::Course;
use super::hybrid::Hybrid;
use super::motion::is_standing;
use super::policy::Policy;
use super::steering::{Steered, Steering};
use super::{Activity, Briefing, Frame, Kind, Status, Wait};
use crate::control::{JointState, Reference};

pub struct Supervisor {
    agent: Box<dyn Agent>,
    course: Course,
    status: Status,
    timestep: f64,
}

impl Supervisor {
    pub fn new(briefing: &Briefing) -> Self {
        let agent: Box<dyn Agent> = match briefing.settings.kind {
            Kind::Blind => Box::new(Blind::new(briefing)),
            Kind::Classical => Box::new(Classical::new(briefing)),
            Kind::Policy => Box::new(Policy::new(briefing)),
            Kind::Hybrid => Box::new(Hybrid::new(briefing)),
        };
        let course = Course::new(briefing);
        let status = Status { goal: course.index(), margin: briefing.settings.margin.0, ..Status::default() };
        Self { agent, course, status, timestep: briefing.timestep }
    }

    /// Writes the reference for the time `t`, given the frames that have arrived since the last tick.
    pub fn tick(&mut self, t: f64, encoders: &JointState, frames: &[Frame], reference: &mut Reference) {
        let observation = Observation { t, encoders, course: &self.course, frames };
        self.status.reacted_on = None;
        self.agent.decide(&observation, reference, &mut self.status);
        self.course.keep_inside_limits(reference);
        let has_arrived = self.course.is_near(observation.encoders);
        self.keep_score(reference, has_arrived);
    }

    fn keep_score(&mut self, reference: &Reference, arm_has_arrived: bool) {
        let Self { course, status, .. } = self;
        if course.is_done() {
            if status.activity != Activity::Dodging {
                status.activity = Activity::Done;
            }
        } else if !course.is_reached(course.index(), reference) {
            if is_standing(reference, &course.limits) {
                status.frozen_time += self.timestep;
            }
        } else if arm_has_arrived {
            course.advance();
            status.goals += 1;
            status.goal = course.index();
        } else {
            status.activity = Activity::Waiting(Wait::Arm);
            status.frozen_time += self.timestep;
        }
    }

    /// From now on another program decides, within the same limits and under the same rule for reaching a goal.
    pub fn hand_over(&mut self, steering: Steering) {
        self.agent = Box::new(Steered::new(steering, self.timestep));
        let Status { goals, goal, replans, frozen_time, passes, passes_ok, .. } = self.status;
        let seen = self.status.seen.take();
        self.status = Status { goals, goal, replans, frozen_time, passes, passes_ok, seen, ..Status::default() };
    }

    pub fn status(&self) -> &Status {
        &self.status
    }
}
