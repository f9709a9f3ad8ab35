//! Running an agent on a shuttle task, and counting its goals by the one rule that holds for all of them.

use super::agent::{Agent, Inputs};
use super::blind::Blind;
use super::classical::Classical;
use super::description::History;
use super::goals::GoalSequence;
use super::hybrid::Hybrid;
use super::motion::is_standing;
use super::network::Network;
use super::pick_place::PickPlace;
use super::policy::Policy;
use super::reactive::Reactive;
use super::steering::{Steered, Steering};
use super::{Activity, AgentConfig, Description, Frame, Kind, Status, Wait};
use crate::control::{JointState, Reference};

pub struct Supervisor {
    agent: Box<dyn Agent>,
    goals: GoalSequence,
    pick_place: Option<PickPlace>,
    /// The agent's own. On a `pick_place` task the gripper is the task's to work, and in these it never moves.
    reference: Reference,
    encoders: JointState,
    status: Status,
    history: History,
    timestep: f64,
}

impl Supervisor {
    pub fn new(config: &AgentConfig) -> Self {
        let agent: Box<dyn Agent> = match config.settings.kind {
            Kind::Blind => Box::new(Blind::new(config)),
            Kind::Classical => Box::new(Classical::new(config)),
            Kind::Reactive => Box::new(Reactive::new(config)),
            Kind::Policy => Box::new(Policy::new(config)),
            Kind::Hybrid => Box::new(Hybrid::new(config)),
            Kind::Network => Box::new(Network::new(config, config.network.expect("a scene's check has loaded it"))),
        };
        let goals = GoalSequence::new(config);
        Self {
            agent,
            status: Status { goal: goals.index(), ..Status::default() },
            goals,
            pick_place: config.shuttle.pick_place.as_ref().map(|spec| PickPlace::new(config, spec)),
            reference: Reference::at_rest(config.start),
            encoders: JointState::at_rest(config.start),
            history: History::new(),
            timestep: config.timestep,
        }
    }

    /// Writes the reference for the time `t`, given the frames that have arrived since the last tick.
    pub fn tick(&mut self, t: f64, encoders: &JointState, frames: &[Frame], reference: &mut Reference) {
        self.encoders.q.copy_from_slice(&encoders.q);
        self.encoders.v.copy_from_slice(&encoders.v);
        if let Some(task) = &mut self.pick_place {
            for frame in frames {
                task.see(frame);
            }
            task.plan(t, &self.reference, &mut self.goals);
            let grip = task.joint();
            (self.encoders.q[grip], self.encoders.v[grip]) = (self.reference.q[grip], self.reference.v[grip]);
        }

        let inputs = Inputs { t, encoders: &self.encoders, goals: &self.goals, frames };
        let decision = self.agent.decide(&inputs, &mut self.reference);
        self.goals.keep_inside_limits(&mut self.reference);
        self.history.record(t, frames, &decision);
        self.status.record(decision);
        self.judge(t);

        reference.copy_from(&self.reference);
        if let Some(task) = &self.pick_place {
            let grip = task.joint();
            [reference.q[grip], reference.v[grip], reference.a[grip]] = task.gripper_at(t);
        }
    }

    /// Moves on to the next goal if this one has been reached, and counts it.
    fn judge(&mut self, t: f64) {
        let Self { goals, status, reference, .. } = self;
        if goals.is_done() {
            if status.activity != Activity::Dodging {
                status.activity = Activity::Done;
            }
            return;
        }
        if !goals.is_reached(goals.index(), reference) {
            if is_standing(reference, &goals.limits) {
                status.frozen_time += self.timestep;
            }
            return;
        }
        if !goals.is_near(&self.encoders) {
            status.activity = Activity::Waiting(Wait::Arm);
            status.frozen_time += self.timestep;
            return;
        }
        let mut counts = true;
        if let Some(task) = &mut self.pick_place {
            if !task.may_advance(t, goals) {
                status.activity = if task.is_idle() { Activity::Waiting(Wait::Object) } else { Activity::Gripping };
                return;
            }
            counts = task.delivers(goals);
        }
        if counts {
            status.goals += 1;
        }
        goals.advance();
        status.goal = goals.index();
    }

    /// The pose that the arm is making for.
    pub fn goal(&self) -> &[f64] {
        self.goals.goal()
    }

    /// From now on another program decides, within the same limits and under the same rule for reaching a goal.
    pub fn hand_over(&mut self, steering: Steering) {
        self.agent = Box::new(Steered::new(steering, self.timestep));
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    pub fn describe(&self, t: f64) -> Description {
        self.history.added_to(self.agent.describe(t))
    }
}
