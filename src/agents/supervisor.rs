//! Running an agent on a shuttle task, and counting its goals by the one rule that holds for all of them.

use super::agent::{Agent, Observation};
use super::blind::Blind;
use super::classical::Classical;
use super::course::GoalSequence;
use super::hybrid::Hybrid;
use super::motion::is_standing;
use super::network::Network;
use super::pick_place::PickPlace;
use super::policy::Policy;
use super::reactive::Reactive;
use super::steering::{Steered, Steering};
use super::{Activity, AgentConfig, Frame, Kind, Status, Wait};
use crate::control::{JointState, Reference};

pub struct Supervisor {
    agent: Box<dyn Agent>,
    course: GoalSequence,
    status: Status,
    timestep: f64,
    carrying: Option<Carrying>,
}

/// On a `pick_place` task the gripper is the task's to work. The agent has a reference of its own, and encoders that show
/// the gripper wherever that is.
struct Carrying {
    task: PickPlace,
    reference: Reference,
    encoders: JointState,
}

impl Supervisor {
    pub fn new(briefing: &AgentConfig) -> Self {
        let agent: Box<dyn Agent> = match briefing.settings.kind {
            Kind::Blind => Box::new(Blind::new(briefing)),
            Kind::Classical => Box::new(Classical::new(briefing)),
            Kind::Reactive => Box::new(Reactive::new(briefing)),
            Kind::Policy => Box::new(Policy::new(briefing)),
            Kind::Hybrid => Box::new(Hybrid::new(briefing)),
            Kind::Network => Box::new(Network::new(briefing, briefing.network.expect("a scene's check has loaded it"))),
        };
        let course = GoalSequence::new(briefing);
        let status = Status { goal: course.index(), margin: briefing.settings.margin.0, ..Status::default() };
        let carrying = briefing.shuttle.cargo.as_ref().map(|cargo| Carrying {
            task: PickPlace::new(briefing, cargo),
            reference: Reference::at_rest(briefing.start),
            encoders: JointState::at_rest(briefing.start),
        });
        Self { agent, course, status, timestep: briefing.timestep, carrying }
    }

    /// Writes the reference for the time `t`, given the frames that have arrived since the last tick.
    pub fn tick(&mut self, t: f64, encoders: &JointState, frames: &[Frame], reference: &mut Reference) {
        let Some(mut carrying) = self.carrying.take() else { return self.drive(t, encoders, frames, reference, None) };
        let Carrying { task, reference: own, encoders: shown } = &mut carrying;
        for frame in frames {
            task.see(frame);
        }
        task.plan(t, own, &mut self.course);
        let grip = task.joint();
        shown.clone_from(encoders);
        (shown.q[grip], shown.v[grip]) = (own.q[grip], own.v[grip]);
        self.drive(t, shown, frames, own, Some(task));
        reference.set(|i| if i == grip { task.gripper_at(t) } else { [own.q[i], own.v[i], own.a[i]] });
        self.carrying = Some(carrying);
    }

    fn drive(
        &mut self,
        t: f64,
        encoders: &JointState,
        frames: &[Frame],
        reference: &mut Reference,
        mut task: Option<&mut PickPlace>,
    ) {
        let Self { agent, course, status, .. } = self;
        status.reacted_on = None;
        agent.decide(&Observation { t, encoders, course, frames }, reference, status);
        course.keep_inside_limits(reference);
        if course.is_done() {
            if status.activity != Activity::Dodging {
                status.activity = Activity::Done;
            }
        } else if !course.is_reached(course.index(), reference) {
            if is_standing(reference, &course.limits) {
                status.frozen_time += self.timestep;
            }
        } else if !course.is_near(encoders) {
            status.activity = Activity::Waiting(Wait::Arm);
            status.frozen_time += self.timestep;
        } else if task.as_mut().is_none_or(|task| task.lets_go_on(t, course)) {
            status.goals += u32::from(task.is_none_or(|task| task.delivers(course)));
            course.advance();
            status.goal = course.index();
        } else {
            let is_idle = task.is_some_and(|task| task.is_idle());
            status.activity = if is_idle { Activity::Waiting(Wait::Object) } else { Activity::Gripping };
        }
    }

    /// The pose that the arm is making for.
    pub fn goal(&self) -> &[f64] {
        self.course.goal()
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
