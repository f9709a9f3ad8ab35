//! The classical pipeline: camera, detect, model, replan, time the path, execute.
//!
//! Each new model of the scene is checked against the motion in hand. If a hand is across it, the arm brakes at once
//! and a search starts from where it will stop. The search is really run, on what was known when it started, and its
//! answer is held back until `replan` seconds have passed.

use rand_chacha::ChaCha8Rng;

use super::agent::{Agent, Inputs};
use super::goals::GoalSequence;
use super::pipeline::Pipeline;
use super::tracker::Tracker;
use super::{Activity, AgentConfig, Decision, Description, Wait};
use crate::control::Reference;
use crate::planning::{Capsule, MotionLimits, NoPath, Obstacle, Query, Space, Surroundings, Trajectory};

pub struct Classical {
    pipeline: Pipeline<Result<Plan, NoPath>>,
    tracker: Tracker,
    planner: Planner,
    /// How far past a frame the hands are predicted, s.
    predict: f64,
    /// How long before reaching a goal the search for the next leg starts, so that the arm need not wait for it.
    lead_time: f64,
    plan: Plan,
    /// The goal of the search that is under way.
    searching_for: Option<usize>,
    /// Why the last search came to nothing.
    waiting: Option<Wait>,
}

struct Planner {
    space: Space,
    obstacles: Vec<Obstacle>,
    margin: f64,
    /// A plan keeps the whole margin, but is given up only below this, so that noise alone does not spoil it.
    least_gap: f64,
    budget: u32,
    rng: ChaCha8Rng,
}

struct Plan {
    purpose: Purpose,
    path: Vec<Vec<f64>>,
    trajectory: Trajectory,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Stop,
    Retreat,
    Goal(usize),
}

impl Agent for Classical {
    fn decide(&mut self, &Inputs { t, goals, frames, .. }: &Inputs, reference: &mut Reference) -> Decision {
        let seen = self.pipeline.perceive(t, frames);
        let mut discarded = Vec::new();
        if let Some(frame) = &seen {
            self.tracker.observe(frame, self.predict);
            discarded.extend(self.finish_search(t, goals));
            discarded.extend(self.brake_if_blocked(t, &goals.limits, reference));
            if self.searching_for.is_some_and(|goal| goal != goals.index() && Some(goal) != goals.after(goals.index()))
            {
                self.cancel_search(t);
            }
            match self.goal_to_search_for(t, goals) {
                Some(goal) => self.start_search(t, goal, goals),
                None => self.pipeline.confirm(t, frame.taken),
            }
        }
        discarded.extend(self.finish_search(t, goals));
        self.plan.trajectory.sample(t, reference);

        let reacted_on = if discarded.is_empty() { None } else { Some(self.tracker.taken) };
        let counts = Some(self.pipeline.counts);
        Decision { activity: self.activity(t), seen, reacted_on, discarded, counts }
    }

    fn describe(&self, t: f64) -> Description {
        Description {
            swept: self.tracker.swept.clone(),
            plan: self.plan.trajectory.poses_after(t),
            path: self.plan.path.clone(),
            timeline: self.pipeline.timeline(),
            ..Description::default()
        }
    }
}

impl Classical {
    pub fn new(config: &AgentConfig) -> Self {
        let settings = config.settings;
        let between_models = config.camera_period.max(settings.detect.0).max(settings.model.0);
        Self {
            pipeline: Pipeline::new(config),
            tracker: Tracker::new(config),
            planner: Planner::new(config),
            predict: settings.predict.0,
            lead_time: (settings.replan.0 + between_models) * (1.0 + settings.jitter.0),
            plan: Plan { purpose: Purpose::Stop, path: Vec::new(), trajectory: Trajectory::at_rest(config.start) },
            searching_for: None,
            waiting: Some(Wait::Camera),
        }
    }

    /// Stops the arm if a hand is across its motion, and returns the motion that it gave up.
    fn brake_if_blocked(&mut self, t: f64, limits: &MotionLimits, now: &mut Reference) -> Option<Trajectory> {
        if self.plan.purpose == Purpose::Stop || !self.planner.is_blocked(&self.plan.trajectory, t, &self.tracker.swept)
        {
            return None;
        }
        // A search for the next leg began from a goal that the arm will now not reach.
        self.cancel_search(t);
        self.pipeline.cancel_motion(t);
        self.plan.trajectory.sample(t, now);
        let trajectory = Trajectory::braking(t, &now.q, &now.v, limits);
        let given_up = std::mem::replace(&mut self.plan, Plan { purpose: Purpose::Stop, path: Vec::new(), trajectory });
        Some(given_up.trajectory)
    }

    fn goal_to_search_for(&self, t: f64, goals: &GoalSequence) -> Option<usize> {
        if self.searching_for.is_some() || goals.is_done() {
            return None;
        }
        let nearly_there = self.plan.trajectory.end() - t <= self.lead_time;
        match self.plan.purpose {
            Purpose::Goal(goal) if goal == goals.index() => goals.after(goal).filter(|_| nearly_there),
            Purpose::Retreat if !nearly_there => None,
            _ => Some(goals.index()),
        }
    }

    fn start_search(&mut self, t: f64, goal: usize, goals: &GoalSequence) {
        self.searching_for = Some(goal);
        let search = |ready| self.planner.plan(&self.plan.trajectory, ready, goal, goals, &self.tracker.swept);
        self.pipeline.start_replan(t, self.tracker.taken, search);
    }

    fn cancel_search(&mut self, t: f64) {
        self.searching_for = None;
        self.pipeline.cancel_replan(t);
    }

    /// Starts on the new plan, if it is ready. If a hand has moved across it meanwhile, it is returned instead.
    fn finish_search(&mut self, t: f64, goals: &GoalSequence) -> Option<Trajectory> {
        // The next leg is kept back until the goal before it has been reached.
        if self.searching_for != Some(goals.index()) {
            return None;
        }
        let job = self.pipeline.finish_replan(t)?;
        self.searching_for = None;
        self.waiting = match job.result {
            Some(Ok(_)) => None,
            Some(Err(NoPath::HandAtGoal)) => Some(Wait::HandAtGoal),
            Some(Err(NoPath::ObstacleAtGoal)) => Some(Wait::ObstacleAtGoal),
            Some(Err(NoPath::NotFound)) => Some(Wait::NoPath),
            None => Some(Wait::StageFailed),
        };
        let mut plan = job.result?.ok()?;
        self.pipeline.counts.plans += 1;
        plan.trajectory.start_no_sooner_than(t);
        if self.planner.is_blocked(&plan.trajectory, t, &self.tracker.swept) {
            return Some(plan.trajectory);
        }
        self.pipeline.start_motion(t, job.frame, plan.trajectory.end());
        self.plan = plan;
        None
    }

    fn activity(&self, t: f64) -> Activity {
        if t >= self.plan.trajectory.end() {
            return self.waiting.map_or(Activity::Planning, Activity::Waiting);
        }
        match self.plan.purpose {
            Purpose::Stop => Activity::Braking,
            Purpose::Retreat => Activity::Retreating,
            Purpose::Goal(_) => Activity::Moving,
        }
    }
}

impl Planner {
    fn new(config: &AgentConfig) -> Self {
        let margin = config.settings.margin.0;
        Self {
            space: config.space(),
            obstacles: config.obstacles.to_vec(),
            margin,
            least_gap: (0.9 * margin - 3.0 * config.camera_noise).max(margin / 2.0),
            budget: config.settings.budget,
            rng: config.rng(b"searches"),
        }
    }

    /// Plans a motion that takes over from `motion` at the time `ready`, whether or not the arm has stopped by then. An
    /// arm that is in a hand's way first gets out of it, and does so even if it cannot then go on to the goal.
    fn plan(
        &mut self,
        motion: &Trajectory,
        ready: f64,
        goal: usize,
        goals: &GoalSequence,
        hands: &[Capsule],
    ) -> Result<Plan, NoPath> {
        let Self { space, rng, .. } = self;
        let around = Surroundings { hands, obstacles: &self.obstacles, margin: self.margin };
        let (start, end) = (motion.destination(), goals.pose(goal));
        let refuge = Query::new(space, around, &start, end).refuge(self.budget, rng);
        let onwards = Query::new(space, around, refuge.as_ref().unwrap_or(&start), end).solve(self.budget, rng);
        let (purpose, path) = match (refuge, onwards) {
            (None, onwards) => (Purpose::Goal(goal), onwards?),
            (Some(_), Ok(onwards)) => (Purpose::Goal(goal), [vec![start.clone()], onwards].concat()),
            (Some(refuge), Err(_)) => (Purpose::Retreat, vec![start.clone(), refuge]),
        };
        let mut query = Query::new(space, around, &start, end);
        let trajectory = motion.then(ready, &path, &goals.limits, |q| query.allows(q));
        Ok(Plan { purpose, path, trajectory })
    }

    /// Whether the rest of a motion comes too close to a hand. One that only leads away from a close hand is kept.
    fn is_blocked(&mut self, motion: &Trajectory, t: f64, hands: &[Capsule]) -> bool {
        if hands.is_empty() {
            return false;
        }
        let mut first_gap = None;
        !motion.all_after(t, |q| {
            self.space.place(q);
            let gap = self.space.gap_to_hands(hands);
            let first_gap = *first_gap.get_or_insert(gap);
            gap >= self.least_gap.min(first_gap) - 0.002 * self.space.size
        })
    }
}
