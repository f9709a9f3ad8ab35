//! The sequence of goals, and the limits on the way between them.

use super::AgentConfig;
use crate::control::Reference;
use crate::planning::MotionLimits;

/// A pose this many tolerances from another is right on it.
pub const CLOSE: f64 = 0.15;
/// A reference that is slower than this share of top speed has arrived.
const SLOW: f64 = 0.1;

pub struct GoalSequence {
    goals: Vec<Vec<f64>>,
    /// On a sequence that is no loop, but grows as it goes: whether the arm must wait at each goal.
    pauses: Option<Vec<bool>>,
    index: usize,
    done: bool,
    tolerance: Vec<f64>,
    pub range: Vec<(f64, f64)>,
    pub limits: MotionLimits,
}

impl GoalSequence {
    pub fn new(config: &AgentConfig) -> Self {
        let AgentConfig { robot, shuttle, start, .. } = *config;
        let is_loop = shuttle.pick_place.is_none();
        let mut sequence = Self {
            goals: if shuttle.goals.is_empty() || !is_loop { vec![start.to_vec()] } else { shuttle.goals.clone() },
            pauses: (!is_loop).then(|| vec![false]),
            index: 0,
            done: false,
            tolerance: shuttle.tolerance.clone(),
            range: robot.coordinates.iter().map(|joint| (joint.lower, joint.upper)).collect(),
            limits: MotionLimits { speed: shuttle.speed.clone(), acceleration: shuttle.acceleration.clone() },
        };
        if is_loop && sequence.distance(start, sequence.goal()) <= 1.0 {
            sequence.advance();
        }
        sequence
    }

    pub fn index(&self) -> usize {
        self.index
    }

    pub fn goal(&self) -> &[f64] {
        self.pose(self.index)
    }

    pub fn pose(&self, index: usize) -> &[f64] {
        &self.goals[index]
    }

    /// Adds a goal to a sequence that is no loop.
    pub fn add(&mut self, pose: &[f64], pauses: bool) {
        self.goals.push(pose.to_vec());
        self.pauses.get_or_insert_default().push(pauses);
    }

    /// The next goal, if there is one. On a loop, that is the first that is somewhere else.
    pub fn after(&self, goal: usize) -> Option<usize> {
        if self.pauses.is_some() {
            return Some(goal + 1).filter(|&next| next < self.goals.len());
        }
        let mut later = (1..self.goals.len()).map(|ahead| (goal + ahead) % self.goals.len());
        later.find(|&index| self.distance(self.pose(index), self.pose(goal)) > 2.0)
    }

    /// The goal to make for from `state`, for an arm that was making for `goal`.
    pub fn onwards(&self, goal: usize, state: &Reference) -> usize {
        let pauses = self.pauses.as_ref().is_some_and(|pauses| pauses[goal]);
        if !pauses && self.has_arrived(goal, state) { self.after(goal).unwrap_or(goal) } else { goal }
    }

    pub fn advance(&mut self) {
        match self.after(self.index) {
            Some(next) => self.index = next,
            None => self.done = true,
        }
    }

    /// Gives up every goal before the one that was added last.
    pub fn skip_to_last(&mut self) {
        self.index = self.goals.len() - 1;
    }

    pub fn is_done(&self) -> bool {
        self.done
    }

    /// Whether a reference has come to rest at a goal. That says nothing of the arm.
    pub fn has_arrived(&self, goal: usize, reference: &Reference) -> bool {
        self.distance(&reference.q, self.pose(goal)) <= CLOSE
            && MotionLimits::load(reference.v.iter().copied(), &self.limits.speed) <= SLOW
    }

    /// Whether an arm at `q` is near enough to a reference of `dt` ago to reach any goal at which that arrives.
    pub fn is_following(&self, q: &[f64], reference: &Reference, dt: f64) -> bool {
        let errors = (0..q.len()).map(|joint| reference.q[joint] + reference.v[joint] * dt - q[joint]);
        MotionLimits::load(errors, &self.tolerance) <= 1.0 - CLOSE
    }

    /// Names a goal of a loop that is passed over, as the arm could be at it and at the one before at once.
    pub fn warning(&self) -> Option<String> {
        let step = |goal: usize| self.distance(self.pose(goal), self.pose(goal - 1));
        let goal =
            (1..self.goals.len()).find(|&goal| self.pauses.is_none() && step(goal) > 0.0 && step(goal) <= 2.0)?;
        Some(format!(
            "`task.goals.{goal}` is passed over, as it is within twice `task.tolerance` of the goal before it"
        ))
    }

    /// A last guard: braking in a straight line out of a rounded corner can graze a limit that the path kept inside.
    pub fn keep_inside_limits(&self, reference: &mut Reference) {
        for (joint, &(lower, upper)) in self.range.iter().enumerate() {
            if !(lower..=upper).contains(&reference.q[joint]) {
                reference.q[joint] = reference.q[joint].clamp(lower, upper);
                (reference.v[joint], reference.a[joint]) = (0.0, 0.0);
            }
        }
    }

    /// In tolerances, for the worst joint.
    pub fn distance(&self, one: &[f64], other: &[f64]) -> f64 {
        MotionLimits::load(one.iter().zip(other).map(|(one, other)| one - other), &self.tolerance)
    }
}
