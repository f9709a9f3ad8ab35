//! Model-predictive control by sampling (Howell et al., 2022): classical, and quick.
//!
//! On each frame it rolls out the next half second under a few dozen manoeuvres, within the limits that every agent has,
//! and takes the one of least cost:
//!
//! cost = mean over the horizon of (time still needed to reach the goal + Σ weight·(room lacking / margin)²)
//!
//! The hands are where the tracker expects them to sweep. The answer is held back for `solve` seconds. It makes no plan
//! beyond its horizon, so it is no search: a deep pocket can hold it.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::agent::{Agent, Inputs};
use super::goals::GoalSequence;
use super::motion::{Braking, accelerate, is_standing, steer};
use super::tracker::Tracker;
use super::worker::{Job, Worker};
use super::{Activity, AgentConfig, Decision, Description, Frame, PipelineStage, Settings, Wait};
use crate::control::Reference;
use crate::planning::{Capsule, MotionLimits, Obstacle, Space};

/// The horizon is at least this long, s, and is rolled out in this many steps.
const HORIZON: f64 = 0.5;
const STEPS: u32 = 10;
/// Random manoeuvres tried on each frame.
const SAMPLES: u32 = 36;
/// The seconds that a whole margin of lacking room is worth: to people and obstacles, and to the floor and itself.
const KEEP_CLEAR: f64 = 10.0;
const KEEP_WHOLE: f64 = 100.0;

/// Until the time `until`, the arm is asked for the velocity  pace·(straight for the goal) + swerve.
#[derive(Clone)]
struct Manoeuvre {
    pace: f64,
    swerve: Vec<f64>,
    until: f64,
}

/// The best manoeuvre for a frame, the space that the hands were expected to sweep, and the poses that it leads through.
struct Solution {
    frame: Frame,
    manoeuvre: Manoeuvre,
    hands: Vec<Capsule>,
    poses: Vec<Vec<f64>>,
}

pub struct Reactive {
    settings: Settings,
    timestep: f64,
    obstacles: Vec<Obstacle>,
    space: Space,
    detector: Worker<Frame>,
    solver: Worker<Solution>,
    tracker: Tracker,
    rng: ChaCha8Rng,
    /// `None` until a frame has come all the way through.
    solution: Option<Solution>,
    /// The last roll-out: its state, and the pose after each step.
    predicted: Reference,
    poses: Vec<Vec<f64>>,
    velocity: Vec<f64>,
}

impl Manoeuvre {
    fn straight(joints: usize) -> Self {
        Self { pace: 1.0, swerve: vec![0.0; joints], until: f64::NEG_INFINITY }
    }

    /// Writes the velocity to ask for at the time `t` and the pose `q`.
    fn velocity(&self, t: f64, q: &[f64], goals: &GoalSequence, braking: Braking, v: &mut [f64]) {
        braking.head_for(q, goals.goal(), &goals.limits, v);
        if t < self.until {
            for (v, swerve) in v.iter_mut().zip(&self.swerve) {
                *v = self.pace * *v + swerve;
            }
        }
    }
}

impl Reactive {
    pub fn new(config: &AgentConfig) -> Self {
        Self {
            settings: config.settings.clone(),
            timestep: config.timestep,
            obstacles: config.obstacles.to_vec(),
            space: config.space(),
            detector: Worker::new(PipelineStage::Detect),
            solver: Worker::new(PipelineStage::Solve),
            tracker: Tracker::new(config),
            rng: config.rng(b"reactive"),
            solution: None,
            predicted: Reference::at_rest(config.start),
            poses: vec![config.start.to_vec(); STEPS as usize],
            velocity: vec![0.0; config.start.len()],
        }
    }

    /// The best manoeuvre for an arm that is in the state `now` at the time `t`.
    fn optimise(&mut self, t: f64, now: &Reference, goals: &GoalSequence) -> Manoeuvre {
        let mut best = Manoeuvre::straight(now.q.len());
        self.roll_out(&best, t, now, goals);
        let (mut least, lacks_room) = self.cost(goals, f64::INFINITY);
        if !lacks_room {
            return best;
        }
        // The manoeuvre in hand is tried first, then stopping, and then random ones.
        let mut known = vec![Manoeuvre { pace: 0.0, until: t + horizon(&goals.limits), ..best.clone() }];
        known.extend(self.solution.as_ref().map(|solution| solution.manoeuvre.clone()));
        for sample in 0..SAMPLES {
            let tried = known.pop().unwrap_or_else(|| self.vary(&best, sample, t, &goals.limits));
            self.roll_out(&tried, t, now, goals);
            let (cost, _) = self.cost(goals, least);
            if cost < least {
                (best, least) = (tried, cost);
            }
        }
        best
    }

    /// A random manoeuvre: far from `best` at first, and nearer to it as the samples run out.
    fn vary(&mut self, best: &Manoeuvre, sample: u32, t: f64, limits: &MotionLimits) -> Manoeuvre {
        let spread = 0.15 + 0.85 * (1.0 - f64::from(sample) / f64::from(SAMPLES)).powi(2);
        let mut normal = || spread * self.rng.sample::<f64, _>(StandardNormal);
        // Each sample forgets a little of the swerve, so that a joint which does no good comes to rest.
        let swerve =
            best.swerve.iter().zip(&limits.speed).map(|(old, top)| (1.0 - spread / 2.0) * old + top * normal());
        let swerve = swerve.collect();
        let lasts = (best.until - t).max(0.0) / horizon(limits) + normal();
        Manoeuvre {
            pace: (best.pace + normal()).clamp(0.0, 1.0),
            swerve,
            until: t + lasts.clamp(0.3, 1.0) * horizon(limits),
        }
    }

    /// Fills `poses` with where a manoeuvre takes an arm that is in the state `now` at the time `t`.
    fn roll_out(&mut self, manoeuvre: &Manoeuvre, t: f64, now: &Reference, goals: &GoalSequence) {
        let Self { predicted, velocity, .. } = self;
        let dt = horizon(&goals.limits) / f64::from(STEPS);
        let braking = Braking { share: 0.95, lag: dt };
        predicted.copy_from(now);
        for (step, pose) in self.poses.iter_mut().enumerate() {
            manoeuvre.velocity(t + step as f64 * dt, &predicted.q, goals, braking, velocity);
            braking.bound(&predicted.q, &goals.range, &goals.limits, velocity);
            accelerate(predicted, |joint| velocity[joint], dt, &goals.limits);
            predicted.integrate(dt);
            pose.copy_from_slice(&predicted.q);
        }
    }

    /// The cost of `poses`, or anything above `enough` once it is past that; and whether the arm ever lacks room.
    fn cost(&mut self, goals: &GoalSequence, enough: f64) -> (f64, bool) {
        let (space, margin) = (&mut self.space, self.settings.margin.0);
        let scale = margin.max(0.02 * space.size);
        let squared = |lacking: f64| (lacking.max(0.0) / scale).powi(2);
        let (mut cost, mut lacks_room) = (0.0, false);
        for q in &self.poses {
            space.place(q);
            let penalty = KEEP_CLEAR * squared(margin - space.gap_to_hands(&self.tracker.swept))
                + KEEP_CLEAR * squared(margin - space.gap_to_obstacles(&self.obstacles))
                + KEEP_WHOLE * squared(space.own_overlap());
            lacks_room |= penalty > 0.0;
            cost += (time_to_go(q, goals) + penalty) / f64::from(STEPS);
            if cost > enough {
                break;
            }
        }
        (cost, lacks_room)
    }

    fn start_solving(&mut self, t: f64, now: &Reference, goals: &GoalSequence) {
        let Some(frame) = self.solver.next_frame() else { return };
        self.tracker.observe(&frame, self.settings.anticipate.0);
        let manoeuvre = self.optimise(t, now, goals);
        self.roll_out(&manoeuvre, t, now, goals);
        let (taken, hands, poses) = (frame.taken, self.tracker.swept.clone(), self.poses.clone());
        let result = Some(Solution { frame, manoeuvre, hands, poses });
        self.solver.start(t, Job { frame: taken, ready: t + self.settings.solve.0, result });
    }

    /// Takes up the solution if it is ready, and says whether it was.
    fn finish_solving(&mut self, t: f64) -> bool {
        let Some(job) = self.solver.finish(t) else { return false };
        self.solution = job.result;
        true
    }
}

/// Long enough to stop in, with time to spare.
fn horizon(limits: &MotionLimits) -> f64 {
    HORIZON.max(3.0 * limits.stopping_time(&limits.speed))
}

/// The slowest joint decides it. The others count a little, so that none strays for nothing.
fn time_to_go(q: &[f64], goals: &GoalSequence) -> f64 {
    let (mut slowest, mut sum) = (0.0_f64, 0.0);
    for (joint, (q, goal)) in q.iter().zip(goals.goal()).enumerate() {
        let time = (goal - q).abs() / goals.limits.speed[joint];
        slowest = slowest.max(time);
        sum += time;
    }
    slowest + 0.1 * sum
}

impl Agent for Reactive {
    fn decide(&mut self, &Inputs { t, goals, frames, .. }: &Inputs, reference: &mut Reference) -> Decision {
        let detected = self.detector.detect(t, frames, self.settings.detect.0);
        self.solver.offer(t, detected.as_slice());
        let mut is_new = self.finish_solving(t);
        self.start_solving(t, reference, goals);
        // Solving may take no time.
        is_new |= self.finish_solving(t);

        let Some(Solution { frame, manoeuvre, hands, .. }) = &self.solution else {
            return Activity::Waiting(Wait::Camera).into();
        };
        let braking = Braking::at_once(self.timestep);
        steer(goals, self.timestep, reference, &mut self.velocity, |q, v| manoeuvre.velocity(t, q, goals, braking, v));

        let swerves = t < manoeuvre.until;
        let activity = match swerves {
            true if is_standing(reference, &goals.limits) => Activity::Waiting(Wait::Trapped),
            true => Activity::Dodging,
            false => Activity::Moving,
        };
        let reacted_on = (is_new && swerves && !hands.is_empty()).then_some(frame.taken);
        Decision { activity, seen: is_new.then(|| frame.clone()), reacted_on, ..Decision::default() }
    }

    fn describe(&self, _t: f64) -> Description {
        let timeline = [self.detector.timeline.spans.as_slice(), &self.solver.timeline.spans].concat();
        match &self.solution {
            Some(solution) => Description::of_roll_out(&solution.hands, &solution.poses, timeline),
            None => Description { timeline, ..Description::default() },
        }
    }
}
