//! The scripted rule inside the policy: from one pose and the hands' expected sweep to one joint velocity.
//!
//! The wanted velocity v* heads straight for the goal, and swerves if that leads at something. The rule then seeks the
//! velocity nearest to it that keeps to the constraints:
//!
//! minimise    Σⱼ ((vⱼ − v*ⱼ) / top speedⱼ)²
//! subject to  lowⱼ ≤ vⱼ ≤ highⱼ            for each joint: its top speed, and room to brake before its stops
//!             ∇dᵢ·v ≥ −(dᵢ − margin) / T   for each gap dᵢ: to a hand, an obstacle, the floor or another link
//!
//! The second is a velocity damper (Faverjon and Tournassoud, 1987): a gap may close only in proportion to what is left
//! of it. So the arm slides along what is in its way, and backs off from what comes too close. It never searches, so a
//! pocket can hold it for ever.

use nalgebra::Vector3;

use super::AgentConfig;
use super::motion::{Braking, accelerate};
use crate::control::Reference;
use crate::planning::{Capsule, Gap, MotionLimits, Obstacle, Space};

/// T, in seconds: for a gap that is wider than the margin, and for one that is narrower.
const APPROACH_TIME: f64 = 0.2;
const ESCAPE_TIME: f64 = 0.08;
/// In leaning away, a joint's share of its top speed for each reach that a radian moves the arm; and the seconds over
/// which it uses up the distance that it has to spare.
const LEAN_GAIN: f64 = 15.0;
const LEAN_TIME: f64 = 0.3;
/// The most times that the solver goes through the constraints.
const SWEEPS: usize = 8;

pub struct SeparationRule {
    pub space: Space,
    obstacles: Vec<Obstacle>,
    obstacle_margin: f64,
    pub hand_margin: f64,
    /// It leans away from a hand that is this near to its base. Only the hybrid's does.
    pub leans_within: f64,
    braking: Braking,
    /// The length of one action, s.
    step: f64,
    constraints: Constraints,
    velocity: Vec<f64>,
}

struct Constraints {
    /// Low and high, for each joint.
    bounds: Vec<(f64, f64)>,
    dampers: Vec<Damper>,
    /// Each damper's ∇d, end to end: how fast its gap opens for a unit speed of each joint.
    gradients: Vec<f64>,
}

/// ∇d·v ≥ `least_rate`, for the gap between one of the arm's capsules and something else.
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
    pub fn new(config: &AgentConfig, step: f64) -> Self {
        let joints = config.robot.dof();
        Self {
            space: config.space(),
            obstacles: config.obstacles.to_vec(),
            obstacle_margin: config.settings.margin.0,
            hand_margin: config.settings.margin.0,
            leans_within: 0.0,
            // It can change its mind only after one more action.
            braking: Braking { share: 0.8, lag: 1.5 * step },
            step,
            constraints: Constraints { bounds: vec![(0.0, 0.0); joints], dampers: Vec::new(), gradients: Vec::new() },
            velocity: vec![0.0; joints],
        }
    }

    /// Sets the acceleration in `state` for one action, and says whether a hand changed it.
    pub fn act(&mut self, state: &mut Reference, goal: &[f64], hands: &[Capsule], limits: &MotionLimits) -> bool {
        self.constrain(&state.q, hands, limits);
        self.braking.head_for(&state.q, goal, limits, &mut self.velocity);
        self.lean_away(&state.q, goal, hands, limits);
        let swerved = self.swerve(limits);
        let was_held_back = self.constraints.solve(&limits.speed, self.space.size, &mut self.velocity);
        accelerate(state, |joint| self.velocity[joint], self.step, limits);
        swerved || was_held_back
    }

    /// States the constraints at the pose `q`. Gaps that are too wide to matter are left out.
    fn constrain(&mut self, q: &[f64], hands: &[Capsule], limits: &MotionLimits) {
        let Self { space, constraints: Constraints { bounds, dampers, gradients }, .. } = self;
        for (joint, &range) in space.limits.iter().enumerate() {
            bounds[joint] = self.braking.bounds(joint, q[joint], range, limits);
        }

        let approach_time = APPROACH_TIME.max(limits.stopping_time(&limits.speed)).max(2.0 * self.step);
        let within = (dot(&space.levers, &limits.speed) * approach_time).min(space.size / 2.0);
        dampers.clear();
        let mut add = |gap: Gap, margin: f64, capsule, other| {
            let spare = gap.distance - margin;
            let time = if spare > 0.0 { approach_time } else { ESCAPE_TIME };
            if spare < within {
                dampers.push(Damper { gap, capsule, other, least_rate: -spare / time });
            }
        };
        space.place(q);
        for (index, capsule) in space.moving() {
            for hand in hands {
                add(capsule.gap_to(hand), self.hand_margin, index, Other::Hand);
            }
            for obstacle in &self.obstacles {
                add(capsule.gap_to_obstacle(obstacle), self.obstacle_margin, index, Other::Obstacle);
            }
        }
        // The floor and the arm's own links come last, so that they have the last word in each sweep.
        space.own_gaps(within / 2.0, |gap, one, other| add(gap, 0.0, one, other.map_or(Other::Floor, Other::Capsule)));

        gradients.clear();
        gradients.resize(dampers.len() * q.len(), 0.0);
        for (Damper { gap, capsule, other, .. }, gradient) in dampers.iter().zip(gradients.chunks_exact_mut(q.len())) {
            space.add_gradient(*capsule, &gap.point, &gap.away(), gradient);
            if let Other::Capsule(other) = *other {
                space.add_gradient(other, &gap.point, &-gap.away(), gradient);
            }
        }
    }

    /// The slowest joint decides when the goal is reached. The others have time to spare, and use it to move the whole
    /// arm level and away from the nearest person. None strays further than it can come back from in that time.
    fn lean_away(&mut self, q: &[f64], goal: &[f64], hands: &[Capsule], limits: &MotionLimits) {
        let base = self.space.base();
        let nearest = hands.iter().map(|hand| base - hand.a).min_by(|a, b| a.norm().total_cmp(&b.norm()));
        let Some(away) = nearest.filter(|away| away.norm() < self.leans_within) else { return };
        let away = Vector3::new(away.x, away.y, 0.0).try_normalize(1e-9).unwrap_or_default();
        let share = away / (self.space.moving().count() as f64 * self.space.size);
        let mut gradient = vec![0.0; q.len()];
        for (index, capsule) in self.space.moving() {
            self.space.add_gradient(index, &((capsule.a + capsule.b) / 2.0), &share, &mut gradient);
        }
        let time_to_go = MotionLimits::load(q.iter().zip(goal).map(|(q, goal)| goal - q), &limits.speed);
        for (joint, v) in self.velocity.iter_mut().enumerate() {
            let top = limits.speed[joint];
            let most = (top * time_to_go - (goal[joint] - q[joint]).abs()).max(0.0) / LEAN_TIME;
            *v = (*v + (LEAN_GAIN * top * gradient[joint]).clamp(-most, most)).clamp(-top, top);
        }
    }

    /// Turns the speed that the worst-placed hand or obstacle would take away into speed past it, upwards and
    /// towards the base. Says whether it was a hand.
    fn swerve(&mut self, limits: &MotionLimits) -> bool {
        let (mut worst, mut most_lost) = (None, 0.0);
        for (damper, gradient) in self.constraints.each_damper() {
            let lost = damper.least_rate.min(0.0) - dot(gradient, &self.velocity);
            if matches!(damper.other, Other::Hand | Other::Obstacle) && lost > 0.0 && lost >= most_lost {
                (worst, most_lost) = (Some(damper), lost);
            }
        }
        let Some(damper) = worst else { return false };
        let (point, away) = (damper.gap.point, damper.gap.away());
        let home = (self.space.base() - point).try_normalize(1e-9).unwrap_or_default() + Vector3::z();
        let past = (home - away * home.dot(&away)).try_normalize(1e-9).unwrap_or_default();
        let mut gradient = vec![0.0; self.velocity.len()];
        self.space.add_gradient(damper.capsule, &point, &past, &mut gradient);
        push(&gradient, most_lost, &limits.speed, self.space.size, &mut self.velocity);
        damper.other == Other::Hand
    }
}

impl Constraints {
    fn each_damper(&self) -> impl Iterator<Item = (&Damper, &[f64])> {
        self.dampers.iter().zip(self.gradients.chunks_exact(self.bounds.len()))
    }

    /// Solves the problem roughly, by cyclic projection: `v` is moved on to each constraint that it breaks, in turn.
    /// Constraints that conflict end in a compromise. Says whether a hand's was among those broken.
    fn solve(&self, speed: &[f64], size: f64, v: &mut [f64]) -> bool {
        let mut for_a_hand = false;
        for _ in 0..SWEEPS {
            self.clamp(v);
            let mut all_hold = true;
            for (damper, gradient) in self.each_damper() {
                let violation = damper.least_rate - dot(gradient, v);
                if violation > 1e-6 {
                    push(gradient, violation, speed, size, v);
                    for_a_hand |= damper.other == Other::Hand;
                    all_hold = false;
                }
            }
            if all_hold {
                break;
            }
        }
        // Scaling keeps the direction, and so keeps the arm off whatever it was sliding along.
        let excess = MotionLimits::load(v.iter().copied(), speed).max(1.0);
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

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

/// Raises g·v by `rate`, for the gradient g, with the least change in shares of each joint's top speed:
///
/// Δv = W·g·rate / (gᵀ·W·g + λ²),  W = diag(top speed²)
///
/// The damping λ stops a point that the joints can hardly move, such as one on the shoulder, from sending them flying.
fn push(gradient: &[f64], rate: f64, speed: &[f64], size: f64, v: &mut [f64]) {
    let weighted = |joint: usize| gradient[joint] * speed[joint] * speed[joint];
    let damping = (0.03 * size * speed.iter().copied().fold(f64::INFINITY, f64::min)).powi(2);
    let strength = rate / ((0..v.len()).map(|joint| gradient[joint] * weighted(joint)).sum::<f64>() + damping);
    for (joint, v) in v.iter_mut().enumerate() {
        *v += strength * weighted(joint);
    }
}
