//! A script that stands in for a learned policy. Nothing here is trained.
//!
//! It has a learned policy's outward form. An observation goes in; `inference` seconds later a chunk of joint
//! velocities comes out; and the arm follows that chunk, unseeing, until the next one comes. An action is the velocity
//! and the pose to have by its end.

use super::agent::{Agent, Observation};
use super::chunks::Player;
use super::course::GoalSequence;
use super::motion::{accelerate, is_standing};
use super::perception::Inbox;
use super::rule::SeparationRule;
use super::tracker::Tracker;
use super::{Activity, AgentConfig, Chunking, Frame, PipelineStage, Settings, Status, Wait};
use crate::control::Reference;
use crate::planning::{Capsule, MotionLimits};

/// How quickly the arm closes on the pose that blended chunks ask for, in 1/s.
const CATCH_UP: f64 = 10.0;

pub struct Policy {
    settings: Settings,
    timestep: f64,
    pub rule: SeparationRule,
    tracker: Tracker,
    inbox: Inbox,
    /// The newest frame that an inference has started on.
    frame: Option<Frame>,
    player: Player,
    /// The longest that an inference waits for a new frame.
    patience: f64,
    /// What was meant by the newest chunk that is playing, and by the one being inferred.
    intent: Intent,
    coming: Intent,
    /// The reference, a copy that an inference runs ahead, and what that copy would do with no hand about.
    state: Reference,
    imagined: Reference,
    unhindered: Reference,
    wanted: Vec<f64>,
}

#[derive(Default)]
struct Intent {
    /// Where each action leads.
    poses: Vec<Vec<f64>>,
    /// Whether a hand shaped each action, and whether the arm has yet begun one that it did.
    dodges: Vec<bool>,
    reacted: bool,
}

impl Policy {
    pub fn new(briefing: &AgentConfig) -> Self {
        let step = (1.0 / briefing.settings.rate.0).max(briefing.timestep);
        Self {
            settings: briefing.settings.clone(),
            timestep: briefing.timestep,
            rule: SeparationRule::new(briefing, step),
            tracker: Tracker::new(briefing),
            inbox: Inbox::default(),
            frame: None,
            player: Player::new(briefing, briefing.settings.chunking, step, 2 * briefing.start.len()),
            patience: briefing.camera_period.min(2.0 * step),
            intent: Intent::default(),
            coming: Intent::default(),
            state: Reference::at_rest(briefing.start),
            imagined: Reference::at_rest(briefing.start),
            unhindered: Reference::at_rest(briefing.start),
            wanted: vec![0.0; 2 * briefing.start.len()],
        }
    }

    /// This tick's reference. A safety layer may still change its acceleration.
    pub fn propose(&mut self, observation: &Observation, status: &mut Status) -> &mut Reference {
        let Observation { t, course, frames, .. } = *observation;
        status.log_arrivals(t, frames);
        self.inbox.receive(t, frames, PipelineStage::Inference, status);
        self.finish_inference(t, status);
        self.start_inference(t, course, status);
        self.finish_inference(t, status);
        follow(&self.player, t, self.timestep, &course.limits, &mut self.wanted, &mut self.state);
        self.report(t, course, status);
        &mut self.state
    }

    pub fn carry_out(&mut self, course: &GoalSequence, reference: &mut Reference) {
        reference.copy_from(&self.state);
        self.state.integrate(self.timestep);
        course.keep_inside_limits(&mut self.state);
    }

    /// Starts on a new frame as soon as one is due. If none comes, it makes do with the last.
    fn start_inference(&mut self, t: f64, course: &GoalSequence, status: &mut Status) {
        if !self.player.is_due(t) {
            return;
        }
        if let Some(frame) = self.inbox.take() {
            self.tracker.observe(&frame, self.settings.anticipate.0);
            self.frame = Some(frame);
        } else if t < self.player.next_inference + self.patience {
            return;
        }
        let Some(taken) = self.frame.as_ref().map(|frame| frame.taken) else { return };
        self.imagined.copy_from(&self.state);
        let mut goal = course.index();
        if self.player.starts_on_arrival() {
            // The new chunk must join on where the old one will have taken the arm by then.
            for tick in 0..(self.player.inference / self.timestep).round() as u32 {
                goal = course.onwards(goal, &self.imagined);
                let then = t + f64::from(tick) * self.timestep;
                follow(&self.player, then, self.timestep, &course.limits, &mut self.wanted, &mut self.imagined);
                self.imagined.integrate(self.timestep);
            }
        }
        let actions = self.roll_out(goal, course);
        self.player.infer(t, taken, actions, status);
    }

    /// Makes a chunk by applying the rule to the imagined arm, again and again.
    fn roll_out(&mut self, mut goal: usize, course: &GoalSequence) -> Vec<f64> {
        let Self { rule, coming, imagined, unhindered, wanted, .. } = self;
        let (step, mut actions) = (self.player.step, Vec::new());
        let wanted = &mut wanted[..imagined.q.len()];
        *coming = Intent::default();
        for _ in 0..self.settings.chunk {
            // Otherwise a chunk ends at the goal. A blend of ones that pass it at different times would never be on it.
            if self.settings.chunking == Chunking::Latest {
                goal = course.onwards(goal, imagined);
            }
            let mut act = |state: &mut Reference, hands: &[Capsule]| {
                let heeded = rule.act(&state.q, course.pose(goal), hands, &course.limits, wanted);
                accelerate(state, |joint| wanted[joint], step, &course.limits);
                heeded
            };
            let mut dodges = act(imagined, &self.tracker.swept);
            // The limits may undo all that a hand asked for, and a reaction is timed from the first real change.
            if dodges && !coming.dodges.contains(&true) {
                unhindered.copy_from(imagined);
                act(unhindered, &[]);
                dodges = imagined.a.iter().zip(&unhindered.a).any(|(with, without)| (with - without).abs() > 1e-6);
            }
            imagined.integrate(step);
            coming.dodges.push(dodges);
            coming.poses.push(imagined.q.clone());
            actions.extend(imagined.v.iter().chain(&imagined.q));
        }
        actions
    }

    fn finish_inference(&mut self, t: f64, status: &mut Status) {
        if !self.player.receive(t, status) {
            return;
        }
        self.intent = std::mem::take(&mut self.coming);
        if let Some(frame) = &self.frame {
            self.tracker.publish(frame, status);
        }
        status.plan = self.intent.poses.iter().map(|q| self.rule.space.tip_at(q)).collect();
        status.path.clone_from(&self.intent.poses);
    }

    fn report(&mut self, t: f64, course: &GoalSequence, status: &mut Status) {
        let playing = self.player.newest().and_then(|chunk| Some((chunk.frame, self.player.index(chunk, t)?)));
        let (Some((frame, action)), Some(end)) = (playing, self.intent.poses.last()) else {
            status.activity = Activity::Waiting(if self.frame.is_none() { Wait::Camera } else { Wait::Actions });
            return;
        };
        let dodging = self.intent.dodges[action];
        if dodging && !std::mem::replace(&mut self.intent.reacted, true) {
            status.reacted_on = Some(frame);
        }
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

/// Sets the acceleration that follows the actions from time `t`, or that stops the arm if they have run out.
fn follow(player: &Player, t: f64, timestep: f64, limits: &MotionLimits, wanted: &mut [f64], state: &mut Reference) {
    let end = player.action(t, wanted);
    let (velocity, pose) = wanted.split_at_mut(state.q.len());
    let left = end.map_or(0.0, |end| end - t).max(timestep);
    // A chunk that starts on arrival joins on where the arm is. Any other was meant for where the arm was.
    if end.is_some() && !player.starts_on_arrival() {
        for (joint, v) in velocity.iter_mut().enumerate() {
            let behind = pose[joint] - state.q[joint] - (state.v[joint] + *v) / 2.0 * left;
            *v = (*v + CATCH_UP * behind).clamp(-limits.speed[joint], limits.speed[joint]);
        }
    }
    accelerate(state, |joint| velocity[joint], left, limits);
}

impl Agent for Policy {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        self.propose(observation, status);
        self.carry_out(observation.course, reference);
    }
}
