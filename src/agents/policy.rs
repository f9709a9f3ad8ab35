//! A script that stands in for a learned policy. Nothing here is trained.
//!
//! It has a learned policy's outward form. An observation goes in; `inference` seconds later a chunk of joint
//! velocities comes out; and the arm follows that chunk, unseeing, until the next one comes. An action is the velocity
//! and the pose to have by its end.

use super::agent::{Agent, Inputs};
use super::chunks::Player;
use super::goals::GoalSequence;
use super::motion::{accelerate, is_standing};
use super::rule::SeparationRule;
use super::tracker::Tracker;
use super::{Activity, AgentConfig, Chunking, Decision, Description, Frame, Settings, Wait};
use crate::control::Reference;
use crate::planning::{Capsule, MotionLimits};

/// How quickly the arm closes on the pose that blended chunks ask for, in 1/s.
const CATCH_UP: f64 = 10.0;

pub struct Policy {
    settings: Settings,
    timestep: f64,
    pub rule: SeparationRule,
    tracker: Tracker,
    /// The newest frame that an inference has started on.
    frame: Option<Frame>,
    player: Player,
    /// The longest that an inference waits for a new frame.
    patience: f64,
    /// The roll-outs behind the newest chunk that is playing, and behind the one being inferred.
    playing: RollOut,
    coming: RollOut,
    /// Whether the arm has yet begun an action of the playing chunk that a hand shaped.
    has_reacted: bool,
    /// The reference, and a copy that an inference runs ahead.
    pub state: Reference,
    predicted: Reference,
    action: Vec<f64>,
}

#[derive(Default)]
struct RollOut {
    /// The space that the hands were expected to sweep.
    hands: Vec<Capsule>,
    /// Where each action leads, and whether a hand shaped it.
    poses: Vec<Vec<f64>>,
    dodges: Vec<bool>,
}

impl Policy {
    pub fn new(config: &AgentConfig) -> Self {
        let step = (1.0 / config.settings.rate.0).max(config.timestep);
        Self {
            settings: config.settings.clone(),
            timestep: config.timestep,
            rule: SeparationRule::new(config, step),
            tracker: Tracker::new(config),
            frame: None,
            player: Player::new(
                config.settings,
                config.timestep,
                config.settings.chunking,
                step,
                2 * config.start.len(),
            ),
            patience: config.camera_period.min(2.0 * step),
            playing: RollOut::default(),
            coming: RollOut::default(),
            has_reacted: false,
            state: Reference::at_rest(config.start),
            predicted: Reference::at_rest(config.start),
            action: vec![0.0; 2 * config.start.len()],
        }
    }

    /// Sets this tick's acceleration in `state`. A safety layer may still change it.
    pub fn propose(&mut self, inputs: &Inputs) -> Decision {
        let Inputs { t, goals, frames, .. } = *inputs;
        self.player.worker.offer(t, frames);
        let earlier = self.finish_inference(t);
        self.start_inference(inputs);
        // An inference may take no time.
        let seen = self.finish_inference(t).or(earlier);
        follow(&self.player, t, self.timestep, &goals.limits, &mut self.action, &mut self.state);
        Decision { seen, ..self.explain(t, goals) }
    }

    pub fn carry_out(&mut self, goals: &GoalSequence, reference: &mut Reference) {
        reference.copy_from(&self.state);
        self.state.integrate(self.timestep);
        goals.keep_inside_limits(&mut self.state);
    }

    /// Starts on a new frame as soon as one is due. If none comes, it makes do with the last.
    fn start_inference(&mut self, &Inputs { t, goals, is_following, .. }: &Inputs) {
        if !self.player.is_due(t) {
            return;
        }
        if let Some(frame) = self.player.worker.next_frame() {
            self.tracker.observe(&frame, self.settings.anticipate.0);
            self.frame = Some(frame);
        } else if t < self.player.next_inference + self.patience {
            return;
        }
        let Some(taken) = self.frame.as_ref().map(|frame| frame.taken) else { return };
        self.predicted.copy_from(&self.state);
        // Only an arm that follows closely can count on reaching a goal when its reference does, and plan beyond it.
        let mut goal = goals.index();
        let looks_beyond = is_following && !goals.has_arrived(goal, &self.state);
        if self.player.starts_on_arrival() {
            // The new chunk must join on where the old one will have taken the arm by then.
            for tick in 0..(self.player.inference / self.timestep).round() as u32 {
                if looks_beyond {
                    goal = goals.onwards(goal, &self.predicted);
                }
                let then = t + f64::from(tick) * self.timestep;
                follow(&self.player, then, self.timestep, &goals.limits, &mut self.action, &mut self.predicted);
                self.predicted.integrate(self.timestep);
            }
        }
        let actions = self.roll_out(goal, looks_beyond, goals);
        self.player.infer(t, taken, actions);
    }

    /// Makes a chunk by applying the rule to the predicted arm, again and again.
    fn roll_out(&mut self, mut goal: usize, looks_beyond: bool, goals: &GoalSequence) -> Vec<f64> {
        let Self { rule, predicted, .. } = self;
        let mut roll_out = RollOut { hands: self.tracker.swept.clone(), ..RollOut::default() };
        let mut actions = Vec::new();
        for _ in 0..self.settings.chunk {
            // Otherwise a chunk ends at the goal. A blend of ones that pass it at different times would never be on it.
            if looks_beyond && self.settings.chunking == Chunking::Latest {
                goal = goals.onwards(goal, predicted);
            }
            let mut dodges = rule.act(predicted, goals.pose(goal), &roll_out.hands, &goals.limits);
            // The limits may undo all that a hand asked for, and a reaction is timed from the first real change.
            if dodges && !roll_out.dodges.contains(&true) {
                let mut alone = predicted.clone();
                rule.act(&mut alone, goals.pose(goal), &[], &goals.limits);
                dodges = predicted.a.iter().zip(&alone.a).any(|(with, without)| (with - without).abs() > 1e-6);
            }
            predicted.integrate(self.player.step);
            roll_out.dodges.push(dodges);
            roll_out.poses.push(predicted.q.clone());
            actions.extend(predicted.v.iter().chain(&predicted.q));
        }
        self.coming = roll_out;
        actions
    }

    /// The frame behind the chunk that has just become ready, if one has.
    fn finish_inference(&mut self, t: f64) -> Option<Frame> {
        if !self.player.receive(t) {
            return None;
        }
        self.playing = std::mem::take(&mut self.coming);
        self.has_reacted = false;
        self.frame.clone()
    }

    /// What the action for the time `t` amounts to.
    fn explain(&mut self, t: f64, goals: &GoalSequence) -> Decision {
        let playing = self.player.newest().and_then(|chunk| Some((chunk.frame, self.player.index(chunk, t)?)));
        let (Some((frame, action)), Some(end)) = (playing, self.playing.poses.last()) else {
            return Activity::Waiting(if self.frame.is_none() { Wait::Camera } else { Wait::Actions }).into();
        };
        let mut decision = Decision::default();
        if self.playing.dodges[action] {
            decision.activity = Activity::Dodging;
            if !self.has_reacted {
                self.has_reacted = true;
                decision.reacted_on = Some(frame);
            }
        }
        let ends_at = |pose| self.rule.space.travel(end, pose) < 0.02 * self.rule.space.size;
        if is_standing(&self.state, &goals.limits) && ends_at(&self.state.q) && !ends_at(goals.goal()) {
            decision.activity = Activity::Waiting(Wait::Trapped);
        }
        decision
    }
}

/// Sets the acceleration that follows the actions from time `t`, or that stops the arm if they have run out.
fn follow(player: &Player, t: f64, timestep: f64, limits: &MotionLimits, action: &mut [f64], state: &mut Reference) {
    let end = player.action(t, action);
    let (velocity, pose) = action.split_at_mut(state.q.len());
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
    fn decide(&mut self, inputs: &Inputs, reference: &mut Reference) -> Decision {
        let decision = self.propose(inputs);
        self.carry_out(inputs.goals, reference);
        decision
    }

    fn describe(&self, _t: f64) -> Description {
        Description::of_roll_out(&self.playing.hands, &self.playing.poses, self.player.timeline())
    }
}
