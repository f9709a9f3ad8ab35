//! A script that stands in for a learned policy. Nothing here is trained.
//!
//! It has a learned policy's outward form. An observation goes in; `inference` seconds later a chunk of joint
//! velocities comes out; and the arm follows that chunk, unseeing, until the next one replaces it.

use super::agent::{Agent, Observation};
use super::course::Course;
use super::motion::{accelerate, is_standing};
use super::perception::{INSTANT, Inbox};
use super::rule::Rule;
use super::tracker::Tracker;
use super::{Activity, Briefing, Fate, Frame, PipelineStage, Settings, Status, Wait};
use crate::control::Reference;
use crate::planning::{Capsule, Limits};

pub struct Policy {
    settings: Settings,
    timestep: f64,
    rule: Rule,
    tracker: Tracker,
    inbox: Inbox,
    /// The newest frame that an inference has started on.
    frame: Option<Frame>,
    /// The chunk being followed, and the one being inferred.
    chunk: Chunk,
    coming: Chunk,
    inferring: bool,
    /// The soonest that the next inference may start, and the longest that it then waits for a new frame.
    next_inference: f64,
    patience: f64,
    /// The reference, a copy that an inference runs ahead, and what that copy would do with no hand about.
    state: Reference,
    imagined: Reference,
    unhindered: Reference,
    wanted: Vec<f64>,
}

/// Actions of `step` seconds each. An action is the velocity to reach by its end.
#[derive(Clone, Default)]
struct Chunk {
    frame: f64,
    start: f64,
    step: f64,
    velocities: Vec<f64>,
    poses: Vec<f64>,
    /// Whether a hand shaped each action, and whether the arm has yet begun one that it did.
    dodges: Vec<bool>,
    reacted: bool,
}

impl Chunk {
    fn action_at(&self, t: f64) -> Option<usize> {
        Some(((t - self.start + INSTANT) / self.step) as usize).filter(|&action| action < self.dodges.len())
    }

    /// Sets the acceleration that follows the chunk from time `t`, or that stops the arm if it has run out.
    fn steer(&self, t: f64, timestep: f64, limits: &Limits, state: &mut Reference) {
        let Some(action) = self.action_at(t) else { return accelerate(state, |_| 0.0, timestep, limits) };
        let wanted = &self.velocities[action * state.v.len()..];
        let left = self.start + (action + 1) as f64 * self.step - t;
        accelerate(state, |joint| wanted[joint], left.max(timestep), limits);
    }
}

impl Policy {
    pub fn new(briefing: &Briefing) -> Self {
        let step = (1.0 / briefing.settings.rate.0).max(briefing.timestep);
        let chunk = Chunk { step, ..Chunk::default() };
        Self {
            settings: briefing.settings.clone(),
            timestep: briefing.timestep,
            rule: Rule::new(briefing, step),
            tracker: Tracker::new(briefing),
            inbox: Inbox::default(),
            frame: None,
            coming: chunk.clone(),
            chunk,
            inferring: false,
            next_inference: 0.0,
            patience: briefing.camera_period.min(2.0 * step),
            state: Reference::at_rest(briefing.start),
            imagined: Reference::at_rest(briefing.start),
            unhindered: Reference::at_rest(briefing.start),
            wanted: vec![0.0; briefing.start.len()],
        }
    }

    /// This tick's reference. A safety layer may still change its acceleration.
    pub fn propose(&mut self, observation: &Observation, status: &mut Status) -> &mut Reference {
        let Observation { t, course, frames, .. } = *observation;
        for frame in frames {
            status.log(frame.taken, PipelineStage::Camera, [frame.taken, t], Fate::Done);
        }
        self.inbox.receive(t, frames, PipelineStage::Inference, status);
        self.finish_inference(t, status);
        self.start_inference(t, course, status);
        self.finish_inference(t, status);
        self.chunk.steer(t, self.timestep, &course.limits, &mut self.state);
        self.report(t, course, status);
        &mut self.state
    }

    pub fn carry_out(&mut self, course: &Course, reference: &mut Reference) {
        reference.copy_from(&self.state);
        self.state.integrate(self.timestep);
        course.keep_inside_limits(&mut self.state);
    }

    /// Starts on a new frame as soon as the rate allows. If none comes, it makes do with the last.
    fn start_inference(&mut self, t: f64, course: &Course, status: &mut Status) {
        if self.inferring || t + INSTANT < self.next_inference {
            return;
        }
        if let Some(frame) = self.inbox.take() {
            self.tracker.observe(&frame, self.settings.anticipate.0);
            self.frame = Some(frame);
        } else if t < self.next_inference + self.patience {
            return;
        }
        let Some(frame) = &self.frame else { return };
        let ticks = (self.settings.inference.0 / self.timestep - 1e-6).ceil().max(0.0);
        (self.coming.frame, self.coming.start) = (frame.taken, t + ticks * self.timestep);
        (self.inferring, self.next_inference) = (true, t + self.chunk.step);
        status.log(frame.taken, PipelineStage::Inference, [t, self.coming.start], Fate::Done);
        // The new chunk must join on where the old one will have taken the arm by then.
        self.imagined.copy_from(&self.state);
        let mut goal = course.index();
        for tick in 0..ticks as u32 {
            goal = course.onwards(goal, &self.imagined);
            self.chunk.steer(t + f64::from(tick) * self.timestep, self.timestep, &course.limits, &mut self.imagined);
            self.imagined.integrate(self.timestep);
        }
        self.roll_out(goal, course);
    }

    /// Fills the coming chunk by applying the rule to the imagined arm, again and again.
    fn roll_out(&mut self, mut goal: usize, course: &Course) {
        let Self { rule, coming, imagined, unhindered, wanted, .. } = self;
        coming.velocities.clear();
        coming.poses.clear();
        coming.dodges.clear();
        coming.reacted = false;
        for _ in 0..self.settings.chunk {
            goal = course.onwards(goal, imagined);
            let mut act = |state: &mut Reference, hands: &[Capsule]| {
                let heeded = rule.act(&state.q, course.pose(goal), hands, &course.limits, wanted);
                accelerate(state, |joint| wanted[joint], coming.step, &course.limits);
                heeded
            };
            let mut dodges = act(imagined, &self.tracker.swept);
            // The limits may undo all that a hand asked for, and a reaction is timed from the first real change.
            if dodges && !coming.dodges.contains(&true) {
                unhindered.copy_from(imagined);
                act(unhindered, &[]);
                dodges = imagined.a.iter().zip(&unhindered.a).any(|(with, without)| (with - without).abs() > 1e-6);
            }
            imagined.integrate(coming.step);
            coming.dodges.push(dodges);
            coming.velocities.extend_from_slice(&imagined.v);
            coming.poses.extend_from_slice(&imagined.q);
        }
    }

    fn finish_inference(&mut self, t: f64, status: &mut Status) {
        if !self.inferring || t + INSTANT < self.coming.start {
            return;
        }
        self.inferring = false;
        std::mem::swap(&mut self.chunk, &mut self.coming);
        if let Some(frame) = &self.frame {
            self.tracker.publish(frame, status);
        }
        let poses = self.chunk.poses.chunks_exact(self.wanted.len());
        status.plan.clear();
        status.plan.extend(poses.clone().map(|q| self.rule.space.tip_at(q)));
        status.path.resize(poses.len(), Vec::new());
        for (corner, q) in status.path.iter_mut().zip(poses) {
            q.clone_into(corner);
        }
    }

    fn report(&mut self, t: f64, course: &Course, status: &mut Status) {
        let Some(action) = self.chunk.action_at(t) else {
            status.activity = Activity::Waiting(if self.frame.is_none() { Wait::Camera } else { Wait::Actions });
            return;
        };
        let dodging = self.chunk.dodges[action];
        if dodging && !std::mem::replace(&mut self.chunk.reacted, true) {
            status.reacted_on = Some(self.chunk.frame);
        }
        let end = &self.chunk.poses[self.chunk.poses.len() - self.wanted.len()..];
        let short_of = |pose| self.rule.space.travel(end, pose) / self.rule.space.size;
        let trapped = is_standing(&self.state, &course.limits)
            && short_of(&self.state.q) < 0.02
            && short_of(course.goal()) > 0.02;
        status.activity = match (trapped, dodging) {
            (true, _) => Activity::Waiting(Wait::Trapped),
            (false, true) => Activity::Dodging,
            (false, false) => Activity::Moving,
        };
    }
}

impl Agent for Policy {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        self.propose(observation, status);
        self.carry_out(observation.course, reference);
    }
}
