//! The scripted rule inside the policy: from one pose and the hands' expected sweep to one joint velocity.
//!
//! It heads straight for the goal, and swerves if that leads at something. Then each gap may close only in proportion to
//! what is left of it (a velocity damper: Faverjon and Tournassoud, 1987), so the arm slides along what is in its way
//! and backs off from what comes too close. It never searches, so a pocket can hold it for ever.

use nalgebra::Vector3;

use super::AgentConfig;
use super::course::GoalSequence;
use super::motion::Braking;
use crate::planning::{Capsule, Gap, MotionLimits, Obstacle, Space};

/// A gap may close at its width beyond the margin divided by this, s.
const APPROACH_TIME: f64 = 0.2;
/// A gap that is inside the margin is opened at its shortfall divided by this, s.
const ESCAPE_TIME: f64 = 0.08;
/// Rounds of projection on to the dampers.
const ROUNDS: usize = 8;

pub struct SeparationRule {
    pub space: Space,
    obstacles: Vec<Obstacle>,
    /// The distances that it keeps from obstacles, and from people.
    margin: f64,
    pub berth: f64,
    braking: Braking,
    /// The length of one action, s.
    step: f64,
    near: Vec<Damper>,
    /// A row for each damper: how fast its gap opens for a unit speed of each joint.
    rows: Vec<f64>,
    /// The velocities that each joint can take without passing its speed or running into its stop.
    bounds: Vec<(f64, f64)>,
    sideways: Vec<f64>,
}

/// A gap that must open at `least_rate` or faster; a negative rate lets it close.
struct Damper {
    gap: Gap,
    capsule: usize,
    other: Other,
    least_rate: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Other {
    Hand,
    Obstacle,
    Floor,
    Capsule(usize),
}

impl SeparationRule {
    pub fn new(briefing: &AgentConfig, step: f64) -> Self {
        let joints = briefing.robot.dof();
        Self {
            space: GoalSequence::space(briefing),
            obstacles: briefing.obstacles.to_vec(),
            margin: briefing.settings.margin.0,
            berth: briefing.settings.margin.0,
            // It can change its mind only after one more action.
            braking: Braking { share: 0.8, lag: 1.5 * step },
            step,
            near: Vec::new(),
            rows: Vec::new(),
            bounds: vec![(0.0, 0.0); joints],
            sideways: vec![0.0; joints],
        }
    }

    /// Writes the velocity to take at the pose `q`, and says whether a hand changed it.
    pub fn act(&mut self, q: &[f64], goal: &[f64], hands: &[Capsule], limits: &MotionLimits, v: &mut [f64]) -> bool {
        self.braking.head_for(q, goal, limits, v);
        for (joint, &range) in self.space.limits.iter().enumerate() {
            self.bounds[joint] = self.braking.bounds(joint, q[joint], range, limits);
        }
        self.space.place(q);
        self.find_dampers(hands, limits);
        let swerved = self.swerve(limits, v);
        self.project(limits, v) || swerved
    }

    fn find_dampers(&mut self, hands: &[Capsule], limits: &MotionLimits) {
        let Self { space, near, rows, margin, berth, .. } = self;
        let approach_time = APPROACH_TIME.max(limits.stopping_time(&limits.speed)).max(2.0 * self.step);
        let fastest: f64 = space.levers.iter().zip(&limits.speed).map(|(lever, speed)| lever * speed).sum();
        let within = (fastest * approach_time).min(space.size / 2.0);
        near.clear();
        let mut add = |gap: Gap, keep: f64, capsule, other| {
            let spare = gap.distance - keep;
            let least_rate = -spare / if spare > 0.0 { approach_time } else { ESCAPE_TIME };
            if spare < within {
                near.push(Damper { gap, capsule, other, least_rate });
            }
        };
        for (index, capsule) in space.moving() {
            for hand in hands {
                add(capsule.gap_to(hand), *berth, index, Other::Hand);
            }
            for obstacle in &self.obstacles {
                add(capsule.gap_to_obstacle(obstacle), *margin, index, Other::Obstacle);
            }
        }
        // The floor and the arm's own links come last, so that they have the last word in each round.
        space.own_gaps(within / 2.0, |gap, one, other| add(gap, 0.0, one, other.map_or(Other::Floor, Other::Capsule)));
        rows.clear();
        rows.resize(near.len() * limits.speed.len(), 0.0);
        for (damper, row) in near.iter().zip(rows.chunks_exact_mut(limits.speed.len())) {
            space.add_gradient(damper.capsule, &damper.gap.point, &damper.gap.away(), row);
            if let Other::Capsule(other) = damper.other {
                space.add_gradient(other, &damper.gap.point, &-damper.gap.away(), row);
            }
        }
    }

    /// Turns the speed that the worst-placed hand or obstacle would take away into speed past it, upwards and
    /// towards the base. Says whether it was a hand.
    fn swerve(&mut self, limits: &MotionLimits, v: &mut [f64]) -> bool {
        let dampers = self.near.iter().zip(self.rows.chunks_exact(v.len()));
        let lost = dampers
            .filter(|(damper, _)| matches!(damper.other, Other::Hand | Other::Obstacle))
            .map(|(damper, row)| (damper, damper.least_rate.min(0.0) - dot(row, v)));
        let Some((damper, lost)) = lost.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|worst| worst.1 > 0.0) else {
            return false;
        };
        let (point, away) = (damper.gap.point, damper.gap.away());
        let home = (self.space.base() - point).try_normalize(1e-9).unwrap_or_default() + Vector3::z();
        let past = (home - away * home.dot(&away)).try_normalize(1e-9).unwrap_or_default();
        self.sideways.fill(0.0);
        self.space.add_gradient(damper.capsule, &point, &past, &mut self.sideways);
        push(&self.sideways, lost, &limits.speed, self.space.size, v);
        damper.other == Other::Hand
    }

    /// Makes the least change to `v` that satisfies each damper in turn. Says whether a hand's was needed.
    fn project(&self, limits: &MotionLimits, v: &mut [f64]) -> bool {
        let mut for_a_hand = false;
        for _ in 0..ROUNDS {
            self.clamp(v);
            let mut settled = true;
            for (damper, row) in self.near.iter().zip(self.rows.chunks_exact(v.len())) {
                let lacking = damper.least_rate - dot(row, v);
                if lacking > 1e-6 {
                    push(row, lacking, &limits.speed, self.space.size, v);
                    for_a_hand |= damper.other == Other::Hand;
                    settled = false;
                }
            }
            if settled {
                break;
            }
        }
        // Scaling keeps the direction, and so keeps the arm off whatever it was sliding along.
        let excess = MotionLimits::load(v.iter().copied(), &limits.speed).max(1.0);
        for v in v.iter_mut() {
            *v /= excess;
        }
        self.clamp(v);
        for_a_hand
    }

    fn clamp(&self, v: &mut [f64]) {
        for (v, &(low, high)) in v.iter_mut().zip(&self.bounds) {
            *v = v.clamp(low, high);
        }
    }
}

fn dot(row: &[f64], v: &[f64]) -> f64 {
    row.iter().zip(v).map(|(row, v)| row * v).sum()
}

/// Raises `row·v` by `rate`, with the least change in shares of each joint's top speed. It is damped least squares:
/// a point that the joints can hardly move, such as one on the shoulder, does not send them flying.
fn push(row: &[f64], rate: f64, speed: &[f64], size: f64, v: &mut [f64]) {
    let weighted = |joint: usize| row[joint] * speed[joint] * speed[joint];
    let damping = (0.03 * size * speed.iter().copied().fold(f64::INFINITY, f64::min)).powi(2);
    let strength = rate / ((0..v.len()).map(|joint| row[joint] * weighted(joint)).sum::<f64>() + damping);
    for (joint, v) in v.iter_mut().enumerate() {
        *v += strength * weighted(joint);
    }
}
