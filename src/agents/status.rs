//! What an agent did on a tick, and what that adds up to.

use super::Frame;
use crate::planning::Trajectory;

/// What an agent did on one tick, besides moving the reference.
#[derive(Default)]
pub struct Decision {
    pub activity: Activity,
    /// A frame that has just come all the way through its perception.
    pub seen: Option<Frame>,
    /// If it has just begun to stop or steer because of a hand: when the frame that it acted on was taken.
    pub reacted_on: Option<f64>,
    /// Plans that a hand has just spoiled.
    pub discarded: Vec<Trajectory>,
    /// The totals so far, from an agent that keeps them.
    pub counts: Option<Counts>,
}

/// The classical pipeline's totals.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub plans: u32,
    /// Frames that it has finished with, not counting those it was too busy to start on.
    pub passes: u32,
    /// Those of them on which all six stages worked.
    pub passes_ok: u32,
}

/// How the task is going, for the recorder.
#[derive(Clone, Debug, Default)]
pub struct Status {
    /// Goals reached. On a `pick_place` task, the times that it has let go of an object at its place.
    pub goals: u32,
    /// The index of the goal that the arm is making for.
    pub goal: usize,
    /// Seconds spent standing short of a goal.
    pub frozen_time: f64,
    /// The newest frame to have come through perception.
    pub seen: Option<Frame>,
    // The rest are as in the newest `Decision`.
    pub activity: Activity,
    pub reacted_on: Option<f64>,
    pub counts: Counts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Activity {
    #[default]
    Moving,
    Braking,
    Planning,
    Waiting(Wait),
    Retreating,
    Dodging,
    /// The safety layer is holding the speed down.
    Slowed,
    /// The safety layer has stopped the arm.
    Held,
    Gripping,
    Done,
}

/// Why an arm is waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    Camera,
    HandAtGoal,
    ObstacleAtGoal,
    NoPath,
    StageFailed,
    Actions,
    Trapped,
    Arm,
    Object,
}

impl From<Activity> for Decision {
    fn from(activity: Activity) -> Self {
        Self { activity, ..Self::default() }
    }
}

impl Status {
    pub(super) fn record(&mut self, decision: Decision) {
        (self.activity, self.reacted_on) = (decision.activity, decision.reacted_on);
        self.counts = decision.counts.unwrap_or(self.counts);
        if decision.seen.is_some() {
            self.seen = decision.seen;
        }
    }
}

impl Activity {
    /// What it is doing, in a word, and why.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Moving => ("moving", "on its way to the goal"),
            Self::Braking => ("braking", "a hand is across its path"),
            Self::Planning => ("planning", "it has no path yet"),
            Self::Waiting(Wait::Camera) => ("waiting", "no frame has come through"),
            Self::Waiting(Wait::HandAtGoal) => ("waiting", "a hand is at the goal"),
            Self::Waiting(Wait::ObstacleAtGoal) => ("waiting", "an obstacle is at the goal"),
            Self::Waiting(Wait::NoPath) => ("waiting", "it found no way through"),
            Self::Waiting(Wait::StageFailed) => ("waiting", "a stage of the pipeline failed"),
            Self::Waiting(Wait::Actions) => ("waiting", "its next actions are not ready"),
            Self::Waiting(Wait::Trapped) => ("stuck", "every small step towards the goal is blocked"),
            Self::Waiting(Wait::Arm) => ("waiting", "the controller has not brought the arm to the goal"),
            Self::Waiting(Wait::Object) => ("waiting", "it sees nothing that it can pick up"),
            Self::Gripping => ("gripping", "its jaws are closing or opening"),
            Self::Retreating => ("retreating", "a hand is too close, and there is no way to the goal"),
            Self::Dodging => ("dodging", "steering round a hand"),
            Self::Slowed => ("slowed", "the safety layer is limiting its speed"),
            Self::Held => ("held", "the safety layer has stopped it"),
            Self::Done => ("done", "it is at its only goal"),
        }
    }
}
