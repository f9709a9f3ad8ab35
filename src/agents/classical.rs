//! The classical pipeline: camera, detect, model, replan, time the path, execute.
//!
//! Each new model of the scene is checked against the motion in hand. If a hand is across it, the arm brakes at once
//! and a search starts from where it will stop. The search is really run, on what was known when it started, and its
//! answer is held back until `replan` seconds have passed.

use nalgebra::Vector3;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::agent::{Agent, Observation};
use super::course::GoalSequence;
use super::perception::{Faults, INSTANT, Job, Perception};
use super::tracker::Tracker;
use super::{Activity, AgentConfig, PassOutcome, PipelineStage, Settings, Status, Wait};
use crate::control::Reference;
use crate::planning::{Capsule, NoPath, Obstacle, Query, Space, Surroundings, Trajectory};

/// Seconds between the poses at which a motion is checked and drawn, unless it is very long.
const CHECK_EVERY: f64 = 0.02;

pub struct Classical {
    settings: Settings,
    obstacles: Vec<Obstacle>,
    /// How long before reaching a goal the search for the next leg starts, so that the arm need not wait for it.
    lead_time: f64,
    /// A plan keeps the whole margin, but is given up only below this, so that noise alone does not spoil it.
    least_gap: f64,
    space: Space,
    perception: Perception,
    tracker: Tracker,
    faults: Faults,
    rng: ChaCha8Rng,
    trajectory: Trajectory,
    purpose: Purpose,
    planning: Option<Job<Search>>,
    /// Why the last search came to nothing.
    waiting: Option<Wait>,
    has_planned: bool,
}

/// What a motion is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Stop,
    Retreat,
    Goal(usize),
}

/// A search for the way to `goal`, on the frame taken at `frame`.
struct Search {
    frame: f64,
    goal: usize,
    found: Result<Plan, NoPath>,
}

struct Plan {
    purpose: Purpose,
    path: Vec<Vec<f64>>,
    trajectory: Trajectory,
}

impl Classical {
    pub fn new(briefing: &AgentConfig) -> Self {
        let settings = briefing.settings.clone();
        let mut rng = ChaCha8Rng::seed_from_u64(briefing.seed);
        rng.set_stream(u64::from_le_bytes(*b"searches"));
        let between_models = briefing.camera_period.max(settings.detect.0).max(settings.model.0);
        Self {
            lead_time: (settings.replan.0 + between_models) * (1.0 + settings.jitter.0),
            least_gap: (0.9 * settings.margin.0 - 3.0 * briefing.camera_noise).max(settings.margin.0 / 2.0),
            settings,
            obstacles: briefing.obstacles.to_vec(),
            space: GoalSequence::space(briefing),
            perception: Perception::new(briefing),
            tracker: Tracker::new(briefing),
            faults: Faults::new(briefing),
            rng,
            trajectory: Trajectory::at_rest(briefing.start),
            purpose: Purpose::Stop,
            planning: None,
            waiting: Some(Wait::Camera),
            has_planned: false,
        }
    }
}

impl Agent for Classical {
    fn decide(&mut self, observation: &Observation, reference: &mut Reference, status: &mut Status) {
        let Observation { t, course, frames, .. } = *observation;
        if let Some(frame) = self.perception.tick(t, frames, &mut self.faults, status) {
            self.tracker.observe(&frame, self.settings.predict.0);
            self.tracker.publish(&frame, status);
            self.finish_search(t, course, status);
            self.trajectory.sample(t, reference);
            self.review(t, frame.taken, course, status, reference);
        }
        self.finish_search(t, course, status);
        self.trajectory.sample(t, reference);
        status.activity = match self.purpose {
            _ if t >= self.trajectory.end() => self.waiting.map_or(Activity::Planning, Activity::Waiting),
            Purpose::Stop => Activity::Braking,
            Purpose::Retreat => Activity::Retreating,
            Purpose::Goal(_) => Activity::Moving,
        };
    }
}

impl Classical {
    /// The last three stages of a pass. When no new plan is needed they only confirm the one in hand, in no time.
    fn review(&mut self, t: f64, frame: f64, course: &GoalSequence, status: &mut Status, now: &Reference) {
        if self.purpose != Purpose::Stop
            && is_blocked(&self.trajectory, t, &mut self.space, &self.tracker.swept, self.least_gap)
        {
            self.brake(t, course, status, now);
            status.reacted_on = Some(frame);
        }
        if let Some(goal) = self.goal_to_plan_for(t, course) {
            let (ready, works) = self.faults.start(t, frame, PipelineStage::Replan, self.settings.replan.0, status);
            let found = self.search(ready, goal, course);
            self.planning = Some(Job { on: Search { frame, goal, found }, ready, works });
        } else {
            self.end_pass(t, frame, &[PipelineStage::Replan, PipelineStage::TimePath, PipelineStage::Execute], status);
        }
    }

    fn brake(&mut self, t: f64, course: &GoalSequence, status: &mut Status, now: &Reference) {
        self.trajectory = Trajectory::braking(t, &now.q, &now.v, &course.limits);
        self.purpose = Purpose::Stop;
        // A search for the next leg began from a goal that the arm will now not reach.
        if self.planning.take().is_some() {
            status.cut_short(t, PipelineStage::Replan, PassOutcome::Dropped);
        }
        status.cut_short(t, PipelineStage::Execute, PassOutcome::Dropped);
        let plan = std::mem::take(&mut status.plan);
        status.discard(plan);
        status.path.clear();
    }

    fn goal_to_plan_for(&self, t: f64, course: &GoalSequence) -> Option<usize> {
        let nearly_there = self.trajectory.end() - t <= self.lead_time;
        match self.purpose {
            _ if self.planning.is_some() || course.is_done() => None,
            Purpose::Goal(goal) if goal == course.index() => course.after(goal).filter(|_| nearly_there),
            Purpose::Retreat if !nearly_there => None,
            _ => Some(course.index()),
        }
    }

    /// Plans a motion that takes over at time `ready`, whether or not the arm has stopped by then. An arm that is in
    /// a hand's way first gets out of it, and does so even if it cannot then go on to the goal.
    fn search(&mut self, ready: f64, goal: usize, course: &GoalSequence) -> Result<Plan, NoPath> {
        let Self { space, rng, settings, .. } = self;
        let around = Surroundings { hands: &self.tracker.swept, obstacles: &self.obstacles, margin: settings.margin.0 };
        let (start, end) = (self.trajectory.destination(), course.pose(goal));
        let refuge = Query::new(space, around, &start, end).refuge(settings.budget, rng);
        let onwards = Query::new(space, around, refuge.as_ref().unwrap_or(&start), end).solve(settings.budget, rng);
        let (purpose, path) = match (refuge, onwards) {
            (None, onwards) => (Purpose::Goal(goal), onwards?),
            (Some(_), Ok(onwards)) => (Purpose::Goal(goal), [vec![start.clone()], onwards].concat()),
            (Some(refuge), Err(_)) => (Purpose::Retreat, vec![start.clone(), refuge]),
        };
        let mut query = Query::new(space, around, &start, end);
        let trajectory = self.trajectory.then(ready, &path, &course.limits, |q| query.allows(q));
        Ok(Plan { purpose, path, trajectory })
    }

    fn finish_search(&mut self, t: f64, course: &GoalSequence, status: &mut Status) {
        // The next leg is kept back until the goal before it has been reached.
        let due = |job: &mut Job<Search>| job.ready <= t + INSTANT && job.on.goal == course.index();
        let Some(Job { on: Search { frame, found, .. }, works, .. }) = self.planning.take_if(due) else { return };
        status.passes += u32::from(!works);
        if !works || !self.end_pass(t, frame, &[PipelineStage::TimePath, PipelineStage::Execute], status) {
            self.waiting = Some(Wait::StageFailed);
            return;
        }
        self.waiting = found.as_ref().err().map(|why| match why {
            NoPath::HandAtGoal => Wait::HandAtGoal,
            NoPath::ObstacleAtGoal => Wait::ObstacleAtGoal,
            NoPath::NotFound => Wait::NoPath,
        });
        if let Ok(plan) = found {
            status.replans += u32::from(std::mem::replace(&mut self.has_planned, true));
            self.execute(t, frame, plan, status);
        }
    }

    /// Starts on a plan, unless the hand has moved across it while it was being made.
    fn execute(&mut self, t: f64, frame: f64, mut plan: Plan, status: &mut Status) {
        plan.trajectory.start_no_sooner_than(t);
        let way = tip_path(&plan.trajectory, t, &mut self.space);
        if is_blocked(&plan.trajectory, t, &mut self.space, &self.tracker.swept, self.least_gap) {
            status.log(frame, PipelineStage::Execute, [t, t], PassOutcome::Dropped);
            status.discard(way);
            status.reacted_on = status.seen.as_ref().map(|seen| seen.taken);
            return;
        }
        status.log(frame, PipelineStage::TimePath, [t, t], PassOutcome::Done);
        status.log(frame, PipelineStage::Execute, [t, plan.trajectory.end().max(t)], PassOutcome::Done);
        (status.plan, status.path) = (way, plan.path);
        (self.trajectory, self.purpose) = (plan.trajectory, plan.purpose);
    }

    /// Runs the stages that are left of a pass, and says whether they all worked.
    fn end_pass(&mut self, t: f64, frame: f64, stages: &[PipelineStage], status: &mut Status) -> bool {
        let failed = stages.iter().find(|_| !self.faults.works());
        status.passes += 1;
        match failed {
            Some(&stage) => status.log(frame, stage, [t, t], PassOutcome::Failed),
            None => status.passes_ok += 1,
        }
        failed.is_none()
    }
}

/// Whether the rest of a motion comes too close to a hand. One that only leads away from a close hand is kept.
fn is_blocked(motion: &Trajectory, t: f64, space: &mut Space, hands: &[Capsule], least_gap: f64) -> bool {
    if hands.is_empty() || t >= motion.end() {
        return false;
    }
    let mut least = None;
    !motion.all(t, motion.end(), checks(motion, t), |q| {
        space.place(q);
        let gap = space.gap_to_hands(hands);
        gap >= *least.get_or_insert(least_gap.min(gap) - 0.002 * space.size)
    })
}

fn tip_path(motion: &Trajectory, t: f64, space: &mut Space) -> Vec<Vector3<f64>> {
    let mut points = Vec::new();
    motion.all(t, motion.end().max(t), checks(motion, t), |q| {
        points.push(space.tip_at(q));
        true
    });
    points
}

fn checks(motion: &Trajectory, t: f64) -> u32 {
    ((motion.end() - t) / CHECK_EVERY).ceil().clamp(1.0, 500.0) as u32
}
