//! The default solver: a closed form where there is one, or else Levenberg–Marquardt from seeded starts.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use super::closed_form::ClosedForm;
use super::descent::Descent;
use super::problem::Problem;
use super::steps::Marquardt;
use super::{Miss, Objective, Target};
use crate::kinematics::JointRange;
use crate::kinematics::rotation::wrapped;
use crate::robot::Robot;

/// While there are other starts to try, a slow one is not worth following.
const HASTY: Descent = Descent { iterations: 60, least_progress: 0.03, objective: None };
const PATIENT: Descent = Descent { iterations: 500, least_progress: 1e-12, objective: None };

/// How hard to look.
#[derive(Clone, Copy)]
struct Effort {
    starts: usize,
    /// Gives up if none of this many succeeds.
    patience: usize,
    /// Stops once this many starts have succeeded,
    successes: usize,
    /// or at a solution this near to the first start, since a nearer one is unlikely.
    near_enough: f64,
}

const FIRST: Effort = Effort { starts: 40, patience: 40, successes: 1, near_enough: 0.0 };
const NEAREST: Effort = Effort { starts: 400, patience: 400, successes: 2, near_enough: 1.0 };
const EVERY: Effort = Effort { starts: 400, patience: 400, successes: usize::MAX, near_enough: 0.0 };

/// Most targets that can be reached are, within this many starts.
const FEW: usize = 3;
/// A point that is this share of the arm's length from wherever the tip got to is far out of reach.
const FAR: f64 = 0.002;
/// The weight of a radian, where the point matters more.
const FAINT: f64 = 0.02;

/// An arm with a joint to spare has endless solutions. This many, well spread, stand for them.
const MOST_SOLUTIONS: usize = 32;

/// Whether a target was reached, or else why not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Solved,
    /// The point is too far or too near, however the joints turn.
    OutOfReach,
    /// It would take a joint turning past its limit.
    OutsideLimits,
    /// The point can be reached, but not at that orientation.
    OrientationUnreachable,
    /// There is a solution, but the chosen method did not get to it.
    NotConverged,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub status: Status,
    /// Of the solutions found, the one of least movement; or else the closest pose that was found within the limits.
    pub q: Vec<f64>,
    pub miss: Miss,
    /// The solutions found, least movement first. Those that differ only by whole turns are one.
    pub solutions: Vec<Vec<f64>>,
}

/// Inverse kinematics for one robot's tip. An answer depends on the target and the start alone, and is always within
/// the limits.
#[derive(Clone, Debug)]
pub struct Solver {
    pub(super) problem: Problem,
    closed_form: Option<ClosedForm>,
    marquardt: Marquardt,
}

impl Status {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::OutOfReach => "out of reach",
            Self::OutsideLimits => "outside the joint limits",
            Self::OrientationUnreachable => "not reachable at that orientation",
            Self::NotConverged => "this method did not converge",
        }
    }
}

impl Solver {
    pub fn new(robot: &Robot) -> Self {
        let closed_form = ClosedForm::recognise(robot);
        Self { problem: Problem::new(robot), closed_form, marquardt: Marquardt::new(robot.dof()) }
    }

    /// A solution near `from`, or else the closest pose and the reason.
    pub fn solve(&mut self, target: &Target, from: &[f64]) -> Solution {
        self.conclude(target, from, NEAREST)
    }

    /// As [`solve`](Self::solve), but keeps looking for other solutions, and so may find a nearer one. An arm with
    /// joints to spare then uses them to come as near to `from` as it can.
    pub fn solve_all(&mut self, target: &Target, from: &[f64]) -> Solution {
        let mut solution = self.conclude(target, from, EVERY);
        if solution.status == Status::Solved {
            self.descend(&Descent { iterations: 100, objective: Some(&Objective::Near(from.to_vec())), ..PATIENT });
            self.keep_if_solved(from, &mut solution.solutions);
            solution.q.clone_from(&solution.solutions[0]);
            solution.miss = self.miss(target, &solution.q);
        }
        solution
    }

    /// The first solution found. Quick to give up, and silent on why.
    pub fn any_solution(&mut self, target: &Target, from: &[f64]) -> Option<Vec<f64>> {
        let found = self.exact_solutions(target, from).unwrap_or_else(|| self.search(target, from, FIRST));
        found.into_iter().next()
    }

    /// The closed form's solutions within the limits; `None` if this arm has no closed form for such a target.
    pub(super) fn exact_solutions(&mut self, target: &Target, from: &[f64]) -> Option<Vec<Vec<f64>>> {
        let candidates = self.closed_form.as_ref()?.candidates(target, from)?;
        self.problem.aim(target, Problem::BALANCED);
        let mut found = Vec::new();
        for q in candidates {
            self.problem.start_at(&q);
            self.keep_if_solved(from, &mut found);
        }
        Some(found)
    }

    fn conclude(&mut self, target: &Target, from: &[f64], effort: Effort) -> Solution {
        // At a singularity a closed form picks one of endless solutions, and the limits may allow only others.
        let exact = self.exact_solutions(target, from).filter(|found| !found.is_empty());
        let is_found = |found: &Vec<_>| !found.is_empty();
        let early =
            exact.or_else(|| Some(self.search(target, from, Effort { patience: FEW, ..effort })).filter(is_found));
        // No number of starts would reach a point that is far off, so that is ruled out before the rest are tried.
        let is_far = early.is_none() && self.is_far_from(target, from);
        let mut solutions = early.or_else(|| (!is_far).then(|| self.search(target, from, effort))).unwrap_or_default();
        let (status, q) = match solutions.first() {
            Some(q) => (Status::Solved, q.clone()),
            None if is_far => (Status::OutOfReach, self.closest(target, from, 2 * FEW)),
            None => (self.diagnose(target, from), self.closest(target, from, FIRST.starts)),
        };
        let miss = self.miss(target, &q);
        if solutions.is_empty() && miss.is_hit() {
            solutions.push(q.clone());
        }
        Solution { status: if miss.is_hit() { Status::Solved } else { status }, q, miss, solutions }
    }

    /// Moves to `q`, and measures it against `target`.
    pub(super) fn miss(&mut self, target: &Target, q: &[f64]) -> Miss {
        self.problem.aim(target, Problem::BALANCED);
        self.problem.start_at(q);
        self.problem.miss()
    }

    fn search(&mut self, target: &Target, from: &[f64], effort: Effort) -> Vec<Vec<f64>> {
        self.problem.aim(target, Problem::BALANCED);
        let (mut found, mut successes, mut rng) = (Vec::new(), 0, ChaCha8Rng::seed_from_u64(0));
        self.problem.start_at(from);
        for start in 1..=effort.starts {
            self.descend(&HASTY);
            if self.problem.miss().is_hit() {
                self.descend(&PATIENT);
            }
            successes += usize::from(self.keep_if_solved(from, &mut found));
            let near = found.first().is_some_and(|q| movement(q, from) < effort.near_enough);
            if near || successes >= effort.successes || (successes == 0 && start >= effort.patience) {
                break;
            }
            self.start_afresh(&mut rng);
        }
        found
    }

    /// Joints that do not move the tip stay where they are.
    fn start_afresh(&mut self, rng: &mut ChaCha8Rng) {
        for &joint in &self.problem.moving {
            self.problem.q[joint] = self.problem.ranges[joint].sample(rng);
        }
        self.problem.measure();
    }

    fn descend(&mut self, descent: &Descent) {
        self.marquardt.restart();
        descent.run(&mut self.problem, |problem| self.marquardt.iterate(problem), |_| {});
    }

    /// The present pose, with each joint on the turn that is nearest to `from`.
    pub(super) fn pose_near(&self, from: &[f64]) -> Vec<f64> {
        let joints = self.problem.ranges.iter().zip(&self.problem.q).zip(from);
        joints.map(|((range, &value), &near)| range.nearest(value, near).unwrap_or(value)).collect()
    }

    /// If the present pose is a solution, says so and makes sure that it has its place in `found`.
    fn keep_if_solved(&self, from: &[f64], found: &mut Vec<Vec<f64>>) -> bool {
        let solved = self.problem.miss().is_hit();
        if solved && !found.iter().any(|other| same_pose(&self.problem.q, other, &self.problem.ranges)) {
            let q = self.pose_near(from);
            found.insert(found.partition_point(|other| movement(other, from) <= movement(&q, from)), q);
            if found.len() > MOST_SOLUTIONS {
                found.remove(most_crowded(found));
            }
        }
        solved
    }

    /// The same arm with no limits.
    fn unstopped(&self) -> Self {
        let mut unstopped = self.clone();
        unstopped.problem.ranges.iter_mut().for_each(|range| *range = range.unstopped());
        unstopped
    }

    /// Whether the tip stays far from the target's point, even with no limits. That has few local minima.
    fn is_far_from(&self, target: &Target, from: &[f64]) -> bool {
        let (mut arm, mut rng) = (self.unstopped(), ChaCha8Rng::seed_from_u64(0));
        arm.problem.aim(&Target { axes: target.axes.linear(), ..*target }, FAINT);
        arm.problem.start_at(from);
        for _ in 0..2 * FEW {
            arm.descend(&HASTY);
            if arm.problem.residual() < FAR * FAR {
                return false;
            }
            arm.start_afresh(&mut rng);
        }
        true
    }

    /// Finds the reason for a failure by asking for less.
    fn diagnose(&mut self, target: &Target, from: &[f64]) -> Status {
        let (point, mut unstopped) = (Target { axes: target.axes.linear(), ..*target }, self.unstopped());
        if unstopped.any_solution(&point, from).is_none() {
            Status::OutOfReach
        } else if self.any_solution(&point, from).is_none() || unstopped.any_solution(target, from).is_some() {
            Status::OutsideLimits
        } else {
            Status::OrientationUnreachable
        }
    }

    /// The pose that brings the tip nearest to the point, and then as near as it can to the orientation. It starts from
    /// `from`, and then from the best `starts` of many random poses.
    fn closest(&mut self, target: &Target, from: &[f64], starts: usize) -> Vec<f64> {
        let (has_point, rough) = (target.axes.linear().count() > 0, Descent { least_progress: 5e-4, ..HASTY });
        self.problem.aim(target, if has_point { FAINT } else { Problem::BALANCED });
        self.problem.start_at(from);
        self.descend(&rough);
        let mut best = (self.problem.residual(), self.problem.q.clone());
        let (mut rng, mut poses) = (ChaCha8Rng::seed_from_u64(0), Vec::new());
        for _ in 0..10 * starts {
            self.start_afresh(&mut rng);
            poses.push((self.problem.residual(), self.problem.q.clone()));
        }
        poses.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, q) in &poses[..starts] {
            self.problem.start_at(q);
            self.descend(&rough);
            // A pose must be clearly better to displace one found earlier, so that ties go to `from`.
            if self.problem.residual() < (1.0 - 1e-4) * best.0 {
                best = (self.problem.residual(), self.problem.q.clone());
            }
        }
        self.problem.start_at(&best.1);
        self.descend(&Descent {
            least_progress: if has_point && best.0 > FAR * FAR { 1e-5 } else { 1e-12 },
            ..PATIENT
        });
        if has_point && !self.problem.miss().is_hit() {
            self.problem.aim(&Target { axes: target.axes.linear(), ..*target }, FAINT);
            self.problem.measure();
            self.descend(&PATIENT);
        }
        self.pose_near(from)
    }
}

fn movement(q: &[f64], from: &[f64]) -> f64 {
    q.iter().zip(from).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// The pose that is nearest to one before it, and so would be missed least.
fn most_crowded(poses: &[Vec<f64>]) -> usize {
    let room = |i: usize| poses[..i].iter().map(|other| movement(other, &poses[i])).fold(f64::INFINITY, f64::min);
    (0..poses.len()).map(|i| (room(i), i)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, i)| i)
}

/// Near a singularity one solution is found as a smear of poses, so the test is loose.
fn same_pose(a: &[f64], b: &[f64], ranges: &[JointRange]) -> bool {
    let gap = |((a, b), range): ((&f64, &f64), &JointRange)| if range.periodic { wrapped(a - b) } else { a - b };
    a.iter().zip(b).zip(ranges).map(gap).all(|gap| gap.abs() < 1e-3)
}
