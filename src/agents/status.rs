//! What an agent shows of itself, to the recorder and the window.

use std::collections::VecDeque;

use nalgebra::Vector3;

use super::Frame;
use crate::planning::Capsule;

/// Seconds of the timeline that are kept.
const HISTORY: f64 = 4.0;
/// Discarded plans that are kept.
const DISCARDED: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Status {
    /// Goals reached. On a `pick_place` task, the times that it has opened its jaws over a place.
    pub goals: u32,
    /// The index of the goal that the arm is making for.
    pub goal: usize,
    /// Plans made after the first.
    pub replans: u32,
    /// Seconds spent standing short of a goal.
    pub frozen_time: f64,
    /// The newest frame to have come through perception.
    pub seen: Option<Frame>,
    /// The space that it avoids for each hand: from where it takes it to be, `a`, to where it expects it to get, `b`.
    /// The forearms' follow.
    pub swept: Vec<Capsule>,
    /// The distance that it keeps beyond that, m. For the hybrid, the separation at which the arm must be at rest.
    pub margin: f64,
    pub activity: Activity,
    /// Only on a tick when the agent starts to stop or steer because of a hand: when the frame it acted on was taken.
    pub reacted_on: Option<f64>,
    /// The way that the tip is about to go. For the policy, its chunk of actions.
    pub plan: Vec<Vector3<f64>>,
    /// The last few plans that a hand spoiled, oldest first.
    pub discarded: Vec<Vec<Vector3<f64>>>,
    /// The plan's corners, in joint space.
    pub path: Vec<Vec<f64>>,
    /// The last few seconds of work. A span is entered when it starts, so its end may still be to come.
    pub timeline: VecDeque<Span>,
    /// Frames that the classical pipeline has finished with, not counting those it was too busy to start on.
    pub passes: u32,
    /// Those of them on which all six stages worked.
    pub passes_ok: u32,
    /// Why it cannot go on. That ends the run.
    pub fault: Option<String>,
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

/// One stage's work on one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// When the frame was taken.
    pub frame: f64,
    pub stage: PipelineStage,
    pub start: f64,
    pub end: f64,
    pub fate: PassOutcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PipelineStage {
    Camera,
    Detect,
    Model,
    Replan,
    TimePath,
    Execute,
    Solve,
    Inference,
    /// A chunk's actions, for as long as they drive the arm.
    Actions,
    Safety,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PassOutcome {
    Done,
    Failed,
    /// The stage was busy, or its result was out of date by the time it was ready.
    Dropped,
}

impl Status {
    pub(super) fn log(&mut self, frame: f64, stage: PipelineStage, [start, end]: [f64; 2], fate: PassOutcome) {
        if self.timeline.front().is_some_and(|oldest| oldest.start < start - HISTORY - 1.0) {
            self.timeline.retain(|span| span.end >= start - HISTORY);
        }
        self.timeline.push_back(Span { frame, stage, start, end, fate });
    }

    /// Enters the camera's work on the frames that arrive at `t`.
    pub(super) fn log_arrivals(&mut self, t: f64, frames: &[Frame]) {
        for frame in frames {
            self.log(frame.taken, PipelineStage::Camera, [frame.taken, t], PassOutcome::Done);
        }
    }

    /// The newest span of a stage.
    pub(super) fn latest(&mut self, stage: PipelineStage) -> Option<&mut Span> {
        self.timeline.iter_mut().rev().find(|span| span.stage == stage)
    }

    /// Ends the newest span of a stage at `t`, if it was to go on beyond that.
    pub(super) fn cut_short(&mut self, t: f64, stage: PipelineStage, fate: PassOutcome) {
        if let Some(span) = self.timeline.iter_mut().rev().find(|span| span.stage == stage && span.end > t) {
            (span.end, span.fate) = (t, fate);
        }
    }

    pub(super) fn discard(&mut self, plan: Vec<Vector3<f64>>) {
        if self.discarded.len() == DISCARDED {
            self.discarded.remove(0);
        }
        self.discarded.push(plan);
    }
}

impl Activity {
    pub fn word(self) -> &'static str {
        match self {
            Self::Moving => "moving",
            Self::Braking => "braking",
            Self::Planning => "planning",
            Self::Waiting(Wait::Trapped) => "stuck",
            Self::Waiting(_) => "waiting",
            Self::Retreating => "retreating",
            Self::Dodging => "dodging",
            Self::Slowed => "slowed",
            Self::Held => "held",
            Self::Gripping => "gripping",
            Self::Done => "done",
        }
    }

    pub fn why(self) -> &'static str {
        match self {
            Self::Moving => "on its way to the goal",
            Self::Braking => "a hand is across its path",
            Self::Planning => "it has no path yet",
            Self::Waiting(Wait::Camera) => "no frame has come through",
            Self::Waiting(Wait::HandAtGoal) => "a hand is at the goal",
            Self::Waiting(Wait::ObstacleAtGoal) => "an obstacle is at the goal",
            Self::Waiting(Wait::NoPath) => "it found no way through",
            Self::Waiting(Wait::StageFailed) => "a stage of the pipeline failed",
            Self::Waiting(Wait::Actions) => "its next actions are not ready",
            Self::Waiting(Wait::Trapped) => "every small step towards the goal is blocked",
            Self::Waiting(Wait::Arm) => "the controller has not brought the arm to the goal",
            Self::Waiting(Wait::Object) => "it sees nothing that it can pick up",
            Self::Gripping => "its jaws are closing or opening",
            Self::Retreating => "a hand is too close, and there is no way to the goal",
            Self::Dodging => "steering round a hand",
            Self::Slowed => "the safety layer is limiting its speed",
            Self::Held => "the safety layer has stopped it",
            Self::Done => "it is at its only goal",
        }
    }
}

impl PipelineStage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Camera => "camera",
            Self::Detect => "detect",
            Self::Model => "model",
            Self::Replan => "replan",
            Self::TimePath => "time the path",
            Self::Execute => "execute",
            Self::Solve => "solve",
            Self::Inference => "inference",
            Self::Actions => "actions",
            Self::Safety => "safety",
        }
    }
}
