//! Model-predictive control by sampling (Howell et al., 2022): classical, and quick.
//!
//! On each frame it imagines the next half second under a few dozen manoeuvres, within the limits that every agent has,
//! and takes the one of least cost:
//!
//! cost = mean over the horizon of (time still needed to reach the goal + Σ weight·(room lacking / margin)²)
//!
//! The hands are where the tracker expects them to sweep. The answer is held back for `solve` seconds. It makes no plan
//! beyond its horizon, so it is no search: a deep pocket can hold it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::agent::{Agent, Observation};
use super::course::GoalSequence;
use super::motion::{Braking, accelerate, is_standing};
use super::perception::{Detector, INSTANT, Inbox};
use super::steering::steer;
use super::tracker::Tracker;
use super::{Activity, AgentConfig, Frame, PassOutcome, PipelineStage, Settings, Status, Wait};
use crate::control::Reference;
use crate::planning::{MotionLimits, Obstacle, Space};

/// The horizon is at least this long, s, and is imagined in this many steps.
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

/// An optimisation that is under way.
struct Solving {
    ready: f64,
    frame: Frame,
    best: Manoeuvre,
    /// The poses that it leads through.
    path: Vec<Vec<f64>>,
}

pub struct Reactive {
    settings: Settings,
    timestep: f64,
    obstacles: Vec<Obstacle>,
    space: Space,
    detector: Detector,
    inbox: Inbox,
    tracker: Tracker,
    rng: ChaCha8Rng,
    solving: Option<Solving>,
    /// `None` until a frame has come all the way through.
    manoeuvre: Option<Manoeuvre>,
    imagined: Reference,
    velocity: Vec<f64>,
}

impl Manoeuvre {
    fn straight(joints: usize) -> Self {
        Self { pace: 1.0, swerve: vec![0.0; joints], until: f64::NEG_INFINITY }
    }

    /// Writes the velocity to ask for at the time `t` and the pose `q`.
    fn velocity(&self, t: f64, q: &[f64], course: &GoalSequence, braking: Braking, v: &mut [f64]) {
        braking.head_for(q, course.goal(), &course.limits, v);
        if t < self.until {
            for (v, swerve) in v.iter_mut().zip(&self.swerve) {
                *v = self.pace * *v + swerve;
            }
        }
    }
}

impl Reactive {
    pub fn new(briefing: &AgentConfig) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(briefing.seed);
        rng.set_stream(u64::from_le_bytes(*b"reactive"));
        Self {
            settings: briefing.settings.clone(),
            timestep: briefing.timestep,
            obstacles: briefing.obstacles.to_vec(),
            space: GoalSequence::space(briefing),
            detector: Detector::new(briefing, PipelineStage::Detect),
            inbox: Inbox::default(),
            tracker: Tracker::new(briefing),
            rng,
            solving: None,
            manoeuvre: None,
            imagined: Reference::at_rest(briefing.start),
            velocity: vec![0.0; briefing.start.len()],
        }
    }

    /// The best manoeuvre for an arm that is in the state `now` at the time `t`.
    fn optimise(&mut self, t: f64, now: &Reference, course: &GoalSequence) -> Manoeuvre {
        let mut best = Manoeuvre::straight(now.q.len());
        let (mut least, lacks_room) = self.imagine(&best, t, now, course, f64::INFINITY, |_| {});
        if !lacks_room {
            return best;
        }
        let horizon = horizon(&course.limits);
        let stop = Manoeuvre { pace: 0.0, until: t + horizon, ..best.clone() };
        let mut first = Vec::from_iter([stop].into_iter().chain(self.manoeuvre.clone()));
        for sample in 0..SAMPLES {
            let tried = first.pop().unwrap_or_else(|| self.vary(&best, sample, t, &course.limits));
            let (cost, _) = self.imagine(&tried, t, now, course, least, |_| {});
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

    /// A manoeuvre's cost, or anything above `enough` once it is past that; and whether the arm ever lacks room.
    fn imagine(
        &mut self,
        manoeuvre: &Manoeuvre,
        t: f64,
        now: &Reference,
        course: &GoalSequence,
        enough: f64,
        mut visit: impl FnMut(&[f64]),
    ) -> (f64, bool) {
        let limits = &course.limits;
        let dt = horizon(limits) / f64::from(STEPS);
        let braking = Braking { share: 0.95, lag: dt };
        let (mut cost, mut lacks_room) = (0.0, false);
        self.imagined.copy_from(now);
        for step in 0..STEPS {
            manoeuvre.velocity(t + f64::from(step) * dt, &self.imagined.q, course, braking, &mut self.velocity);
            braking.bound(&self.imagined.q, &course.range, limits, &mut self.velocity);
            accelerate(&mut self.imagined, |joint| self.velocity[joint], dt, limits);
            self.imagined.integrate(dt);
            visit(&self.imagined.q);
            let penalty = self.penalty();
            lacks_room |= penalty > 0.0;
            cost += (time_to_go(&self.imagined.q, course) + penalty) / f64::from(STEPS);
            if cost > enough {
                break;
            }
        }
        (cost, lacks_room)
    }

    /// For the room that the imagined arm lacks.
    fn penalty(&mut self) -> f64 {
        let (space, margin) = (&mut self.space, self.settings.margin.0);
        space.place(&self.imagined.q);
        let squared = |lacking: f64| (lacking.max(0.0) / margin.max(0.02 * space.size)).powi(2);
        KEEP_CLEAR * squared(margin - space.gap_to_hands(&self.tracker.swept))
            + KEEP_CLEAR * squared(margin - space.gap_to_obstacles(&self.obstacles))
            + KEEP_WHOLE * squared(space.own_overlap())
    }

    fn start_solving(&mut self, t: f64, now: &Reference, course: &GoalSequence, status: &mut Status) {
        if self.solving.is_none()
            && let Some(frame) = self.inbox.take()
        {
            self.tracker.observe(&frame, self.settings.anticipate.0);
            let (ready, best) = (t + self.settings.solve.0, self.optimise(t, now, course));
            let mut path = Vec::new();
            self.imagine(&best, t, now, course, f64::INFINITY, |q| path.push(q.to_vec()));
            status.log(frame.taken, PipelineStage::Solve, [t, ready], PassOutcome::Done);
            self.solving = Some(Solving { ready, frame, best, path });
        }
    }

    fn finish_solving(&mut self, t: f64, status: &mut Status) {
        let Some(Solving { frame, best, path, .. }) = self.solving.take_if(|it| it.ready <= t + INSTANT) else {
            return;
        };
        self.tracker.publish(&frame, status);
        if t < best.until && !self.tracker.swept.is_empty() {
            status.reacted_on = Some(frame.taken);
        }
        status.plan = path.iter().map(|q| self.space.tip_at(q)).collect();
        status.path = path;
        self.manoeuvre = Some(best);
    }
}

/// Long enough to stop in, with time to spare.
fn horizon(limits: &MotionLimits) -> f64 {
    HORIZON.max(3.0 * limits.stopping_time(&limits.speed))
}

/// The slowest joint decides it. The others count a little, so that none strays for nothing.
fn time_to_go(q: &[f64], course: &GoalSequence) -> f64 {
    let (mut slowest, mut sum) = (0.0_f64, 0.0);
    for (joint, (q, goal)) in q.iter().zip(course.goal()).enumerate() {
        let time = (goal - q).abs() / course.limits.speed[joint];
        slowest = slowest.max(time);
        sum += time;
    }
    slowest + 0.1 * sum
}

impl Agent for Reactive {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        let Observation { t, course, frames, .. } = *observation;
        status.log_arrivals(t, frames);
        let detected = self.detector.tick(t, frames, status);
        self.inbox.receive(t, detected.as_slice(), PipelineStage::Solve, status);
        self.finish_solving(t, status);
        self.start_solving(t, reference, course, status);
        self.finish_solving(t, status);

        let Some(manoeuvre) = &self.manoeuvre else {
            status.activity = Activity::Waiting(Wait::Camera);
            return;
        };
        let braking = Braking::at_once(self.timestep);
        steer(course, self.timestep, reference, &mut self.velocity, |q, v| {
            manoeuvre.velocity(t, q, course, braking, v)
        });
        status.activity = match t < manoeuvre.until {
            true if is_standing(reference, &course.limits) => Activity::Waiting(Wait::Trapped),
            true => Activity::Dodging,
            false => Activity::Moving,
        };
    }
}
