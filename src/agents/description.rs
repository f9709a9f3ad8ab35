//! What the window shows of an agent. No result depends on it.

use super::timeline::{PassOutcome, PipelineStage, Span, Timeline};
use super::{Decision, Frame};
use crate::planning::Capsule;

/// Discarded plans that are kept.
const DISCARDED: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Description {
    /// The space that it avoids for each hand: from where it takes it to be, `a`, to where it expects it to get, `b`.
    /// The forearms' follow.
    pub swept: Vec<Capsule>,
    /// The poses that the arm is about to go through, and the corners of its path.
    pub plan: Vec<Vec<f64>>,
    pub path: Vec<Vec<f64>>,
    /// The last few plans that a hand spoiled, oldest first.
    pub discarded: Vec<Vec<Vec<f64>>>,
    /// The last few seconds of each stage's work.
    pub timeline: Vec<Span>,
}

impl Description {
    /// For an agent whose plan is a roll-out, with a corner at every step.
    pub(super) fn of_roll_out(swept: &[Capsule], poses: &[Vec<f64>], timeline: Vec<Span>) -> Self {
        Self { swept: swept.to_vec(), plan: poses.to_vec(), path: poses.to_vec(), timeline, discarded: Vec::new() }
    }
}

/// What the window shows of the past, which no agent needs to remember.
pub struct History {
    camera: Timeline,
    discarded: Vec<Vec<Vec<f64>>>,
}

impl History {
    pub fn new() -> Self {
        Self { camera: Timeline::new(PipelineStage::Camera), discarded: Vec::new() }
    }

    pub fn record(&mut self, t: f64, arrived: &[Frame], decision: &Decision) {
        for frame in arrived {
            self.camera.add(frame.taken, [frame.taken, t], PassOutcome::Done);
        }
        for plan in &decision.discarded {
            if self.discarded.len() == DISCARDED {
                self.discarded.remove(0);
            }
            self.discarded.push(plan.poses_after(t));
        }
    }

    pub fn added_to(&self, present: Description) -> Description {
        let timeline = [self.camera.spans.as_slice(), &present.timeline].concat();
        Description { timeline, discarded: self.discarded.clone(), ..present }
    }
}
