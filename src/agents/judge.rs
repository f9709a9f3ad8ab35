//! Whether the arm has reached its goal, by one rule for every agent, network and program; and whether it is stuck.
//!
//! A goal counts as soon as each joint's reading is within `task.tolerance` of it, whatever was commanded.

use super::goals::{CLOSE, GoalSequence};
use super::progress::Progress;
use super::{Activity, AgentConfig};
use crate::control::Reference;
use crate::output::short_number;

/// The least gain that counts as progress, in tolerances.
const STEP: f64 = 0.05;
/// Seconds with no progress, after which an arm that is near its goal is at rest, has settled, or is blocked.
const AT_REST: f64 = 0.05;
const SETTLED: f64 = 0.1;
const BLOCKED: f64 = 0.5;
/// The seconds that an agent is given to find a way, besides its own thinking time.
const PATIENCE: f64 = 2.5;
/// A stall of this many seconds brings a warning. So does one that takes up half of the run, and at least a second.
const LONG_STALL: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    OnTheWay,
    /// The agent has got no nearer for some time.
    Stalled,
    /// The reference is at the goal, and the arm is still coming.
    Lagging,
    /// The reference is at the goal, and the arm has stopped outside the tolerance.
    Blocked,
    /// The arm is within the tolerance.
    Reached,
    /// It is also as near as it will get, as it must be to take hold of something.
    Settled,
}

pub struct Judge {
    goal: usize,
    /// Over the whole way to this goal, and over the last of it.
    progress: Progress,
    settling: Progress,
    patience: f64,
    /// Whether the arm has come to rest short of a reference that is at the goal.
    pub is_short: bool,
    stall: Stall,
    longest_stall: Stall,
    now: f64,
}

/// A time in which the arm got no nearer to its goal.
#[derive(Clone, Copy, Default)]
struct Stall {
    start: f64,
    time: f64,
    /// The last thing that it did meanwhile, other than move.
    activity: Activity,
}

impl Judge {
    pub fn new(config: &AgentConfig) -> Self {
        let settings = config.settings;
        Self {
            goal: 0,
            progress: Progress::new(STEP),
            settling: Progress::new(STEP),
            patience: PATIENCE + 2.0 * settings.replan.0.max(settings.inference.0).max(settings.solve.0),
            is_short: false,
            stall: Stall::default(),
            longest_stall: Stall::default(),
            now: 0.0,
        }
    }

    /// For an arm whose encoders read `q`.
    pub fn arrival(&mut self, t: f64, q: &[f64], reference: &Reference, goals: &GoalSequence) -> Arrival {
        let distance = goals.distance(q, goals.goal());
        let reference_is_there = goals.has_arrived(goals.index(), reference);
        if self.goal != goals.index() {
            self.goal = goals.index();
            self.progress.restart();
            self.settling.restart();
        }
        if distance > 1.0 && !reference_is_there {
            self.settling.restart();
        }
        let (stalled_for, still_for) = (self.progress.idle_time(t, distance), self.settling.idle_time(t, distance));
        self.is_short = reference_is_there && distance > CLOSE && (self.is_short || still_for >= AT_REST);
        (self.now, self.stall.start, self.stall.time) = (t, t - stalled_for, stalled_for);

        if distance <= 1.0 {
            if distance <= CLOSE || still_for >= SETTLED { Arrival::Settled } else { Arrival::Reached }
        } else if reference_is_there {
            if still_for >= BLOCKED { Arrival::Blocked } else { Arrival::Lagging }
        } else if stalled_for >= self.patience {
            Arrival::Stalled
        } else {
            Arrival::OnTheWay
        }
    }

    /// Takes what the arm is doing on this tick as the cause of any stall.
    pub fn blame(&mut self, activity: Activity) {
        if self.stall.time == 0.0 || activity != Activity::Moving {
            self.stall.activity = activity;
        }
        if self.stall.time > self.longest_stall.time {
            self.longest_stall = self.stall;
        }
    }

    /// Says when the arm was stuck for longest, and why, if that was long.
    pub fn warning(&self) -> Option<String> {
        let Stall { start, time, activity } = self.longest_stall;
        let why = match activity {
            Activity::Moving => "its commands do not bring it within `task.tolerance`",
            _ => activity.words().1,
        };
        let [start, seconds] = [start, time].map(|figure| short_number((10.0 * figure).round() / 10.0));
        (time >= (self.now / 2.0).clamp(1.0, LONG_STALL))
            .then(|| format!("the arm got no nearer to a goal for {seconds} s, from t = {start} s: {why}"))
    }
}
