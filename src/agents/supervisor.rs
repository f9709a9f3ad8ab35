//! Running an agent on a shuttle task, and counting its goals by the one rule that holds for all of them.

use nalgebra::Vector3;

use super::agent::{Agent, Inputs};
use super::blind::Blind;
use super::classical::Classical;
use super::description::History;
use super::external::follow_within_limits;
use super::goals::GoalSequence;
use super::hybrid::Hybrid;
use super::judge::{Arrival, Judge};
use super::motion::is_standing;
use super::pick_place::{Next, PickPlace};
use super::policy::Policy;
use super::reactive::Reactive;
use super::sag::SagCompensation;
use super::tracker::Tracker;
use super::{Activity, AgentConfig, Decision, Description, Frame, Kind, Status, Wait};
use crate::control::{JointState, Reference};
use crate::interface::Action;

pub struct Supervisor {
    /// It is gone once a program or a network has taken over.
    agent: Option<Box<dyn Agent>>,
    goals: GoalSequence,
    pick_place: Option<PickPlace>,
    /// The agent's own. On a `pick_place` task the gripper is the task's to work, and in these it never moves.
    reference: Reference,
    readings: Vec<f64>,
    judge: Judge,
    sag: SagCompensation,
    /// For its advice.
    pub(super) tracker: Tracker,
    status: Status,
    history: History,
    /// On an episodic task, the zeros that stand for a goal.
    hidden_goal: Option<Vec<f64>>,
    timestep: f64,
}

pub(super) fn new_agent(config: &AgentConfig) -> Box<dyn Agent> {
    match config.settings.kind {
        // A network takes over from this one, unless it gives only torques.
        Kind::Blind | Kind::Network => Box::new(Blind::new(config)),
        Kind::Classical => Box::new(Classical::new(config)),
        Kind::Reactive => Box::new(Reactive::new(config)),
        Kind::Policy => Box::new(Policy::new(config)),
        Kind::Hybrid => Box::new(Hybrid::new(config)),
    }
}

impl Supervisor {
    pub fn new(config: &AgentConfig) -> Self {
        let goals = GoalSequence::new(config);
        Self {
            agent: Some(new_agent(config)),
            status: Status { goal: goals.index(), ..Status::default() },
            goals,
            pick_place: config.shuttle.pick_place.as_ref().map(|spec| PickPlace::new(config, spec)),
            reference: Reference::at_rest(config.start),
            readings: config.start.to_vec(),
            judge: Judge::new(config),
            sag: SagCompensation::new(config),
            tracker: Tracker::new(config),
            history: History::new(),
            hidden_goal: config.shuttle.is_episodic().then(|| vec![0.0; config.start.len()]),
            timestep: config.timestep,
        }
    }

    /// Writes the reference for the time `t`, given the frames that have arrived since the last tick.
    ///
    /// An `external` command decides in the agent's place, within the same limits and under the same rule for a goal.
    /// On an episodic task it has no goals, and works the gripper itself.
    pub fn tick(
        &mut self,
        t: f64,
        encoders: &JointState,
        frames: &[Frame],
        external: Option<(&Action, Decision)>,
        reference: &mut Reference,
    ) {
        frames.iter().for_each(|frame| self.tracker.observe(frame, 0.0));
        if self.hidden_goal.is_some()
            && let Some((action, decision)) = external
        {
            self.agent = None;
            follow_within_limits(action, &self.goals, self.timestep, &mut self.reference);
            self.history.record(t, frames, &decision);
            self.status.record(decision);
            return reference.copy_from(&self.reference);
        }
        self.readings.copy_from_slice(&encoders.q);
        if let Some(task) = &mut self.pick_place {
            for frame in frames {
                task.see(frame);
            }
            task.plan(t, &self.reference, &mut self.goals);
            let grip = task.joint();
            task.jaws.sense(t, encoders.q[grip]);
            // The gripper has no part in reaching a goal.
            self.readings[grip] = self.goals.goal()[grip];
        }

        let is_following = self.goals.is_following(&self.readings, &self.reference, self.timestep);
        let inputs = Inputs { t, goals: &self.goals, is_following, frames };
        let decision = match (external, &mut self.agent) {
            (Some((action, decision)), _) => {
                self.agent = None;
                follow_within_limits(action, &self.goals, self.timestep, &mut self.reference);
                decision
            }
            (None, Some(agent)) => agent.decide(&inputs, &mut self.reference),
            (None, None) => Decision::default(),
        };
        self.goals.keep_inside_limits(&mut self.reference);
        self.history.record(t, frames, &decision);
        self.status.record(decision);
        self.score(t);

        reference.copy_from(&self.reference);
        if self.agent.is_some() {
            self.compensate(reference);
        }
        self.work_gripper(t, reference);
    }

    pub(super) fn work_gripper(&self, t: f64, reference: &mut Reference) {
        if let Some(task) = &self.pick_place {
            let grip = task.joint();
            [reference.q[grip], reference.v[grip], reference.a[grip]] = task.jaws.reference(t);
        }
    }

    /// Moves on to the next goal if this one has been reached, and counts it.
    fn score(&mut self, t: f64) {
        let Self { goals, status, reference, .. } = self;
        if goals.is_done() {
            if status.activity != Activity::Dodging {
                status.activity = Activity::Done;
            }
            return;
        }
        let arrival = self.judge.arrival(t, &self.readings, reference, goals);
        let next = match (&mut self.pick_place, arrival) {
            (Some(task), _) => task.next(t, arrival, goals),
            (None, Arrival::Reached | Arrival::Settled) => Next::Advance { scores: true },
            (None, _) => Next::KeepGoing,
        };
        match next {
            Next::KeepGoing => {
                if is_standing(reference, &goals.limits) {
                    status.frozen_time += self.timestep;
                }
                if matches!(arrival, Arrival::Lagging | Arrival::Blocked) && status.activity != Activity::Held {
                    status.activity = Activity::Waiting(Wait::Arm);
                }
            }
            Next::Wait(activity) => status.activity = activity,
            Next::Advance { scores } => {
                if scores {
                    status.goals += 1;
                }
                goals.advance();
            }
        }
        status.goal = goals.index();
        self.judge.blame(status.activity);
    }

    /// Makes up for sag, for a scripted agent. A network or a program must do that itself.
    fn compensate(&mut self, reference: &mut Reference) {
        if self.judge.is_short && !matches!(self.status.activity, Activity::Held | Activity::Gripping) {
            self.sag.integrate(&reference.q, &self.readings);
        } else if !is_standing(reference, &self.goals.limits) {
            self.sag.fade();
        }
        self.sag.apply(reference);
        self.goals.keep_inside_limits(reference);
    }

    /// Why the job is not getting done, if it is not.
    pub fn warnings(&self) -> Vec<String> {
        let failures = self.pick_place.as_ref().and_then(PickPlace::warning);
        [self.goals.warning(), self.judge.warning(), failures].into_iter().flatten().collect()
    }

    /// The pose that the arm is making for.
    pub fn goal(&self) -> &[f64] {
        self.hidden_goal.as_deref().unwrap_or(self.goals.goal())
    }

    pub(super) fn goals(&self) -> &GoalSequence {
        &self.goals
    }

    /// Where each object is to go now, on a `pick_place` task.
    pub fn places(&self) -> impl Iterator<Item = Vector3<f64>> {
        self.pick_place.iter().flat_map(PickPlace::places)
    }

    /// Goes on from where the arm is, and not from its last reference.
    pub fn resume_from(&mut self, sensed: &JointState) {
        self.reference.set(|i| [sensed.q[i], sensed.v[i], 0.0]);
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    pub fn describe(&self, t: f64) -> Description {
        self.history.added_to(self.agent.as_ref().map(|agent| agent.describe(t)).unwrap_or_default())
    }
}
