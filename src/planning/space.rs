//! An arm's configuration space: how much room it has at any pose.

use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::Vector3;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::wrapping::wrap;
use super::{Ball, Capsule, Gap, Obstacle};
use crate::kinematics::{JointAxis, Kinematics};
use crate::robot::{Body, Robot};

/// Random poses from which the levers, and the parts that are always close, are found.
const SURVEY: usize = 64;
/// Gaps, as shares of the reach.
const TOUCHING: f64 = 0.002;
const CLOSE: f64 = 0.04;

/// What the arm must keep `margin` away from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings<'a> {
    pub hands: &'a [Capsule],
    pub obstacles: &'a [Obstacle],
    pub margin: f64,
}

/// The arm as capsules, placed at one pose at a time.
#[derive(Clone)]
pub struct Space {
    kinematics: Kinematics,
    bodies: Vec<Part>,
    /// Each capsule's body, and its shape there. The base's come first.
    pieces: Vec<(usize, Capsule)>,
    placed: Vec<Capsule>,
    /// How far each capsule reaches from its middle.
    extents: Vec<f64>,
    /// The first capsule that moves. Nothing can be done about what touches the base.
    first_moving: usize,
    /// The lowest that each capsule may go: the floor or the table that the arm stands on, unless the task itself takes it lower.
    floors: Vec<f64>,
    /// The capsules that could hit each other, grouped by their two bodies.
    pairs: Vec<([usize; 2], Vec<[usize; 2]>)>,
    /// The farthest that any part of the arm was seen to move for a unit of each joint, m/rad.
    pub levers: Vec<f64>,
    pub limits: Vec<(f64, f64)>,
    /// Half a turn of each joint, or the arm's size for one that slides.
    pub half_turns: Vec<f64>,
    /// The arm's reach, m.
    pub size: f64,
}

/// Links that are welded together, and a ball round them that spares most of the checks between bodies.
#[derive(Clone)]
struct Part {
    link: usize,
    parent: Option<usize>,
    /// The joint that moves it, as last placed.
    joint: Option<JointAxis>,
    capsules: Range<usize>,
    centre: Vector3<f64>,
    placed_centre: Vector3<f64>,
    radius: f64,
}

impl Space {
    /// `allowed` are poses that the task asks for. Capsules are fatter than the links inside them, so whatever
    /// touches the floor or another link at one of these is taken to be harmless.
    pub fn new(robot: &Robot, allowed: &[&[f64]]) -> Self {
        let size = robot.reach();
        let (mut bodies, mut pieces) = (Vec::new(), Vec::new());
        for (body, capsules) in robot.bodies().into_iter().zip(wrap(robot)) {
            bodies.push(Part::around(&body, &capsules, pieces.len()));
            pieces.extend(capsules.into_iter().map(|capsule| (bodies.len() - 1, capsule)));
        }
        let mut space = Self {
            kinematics: Kinematics::new(robot),
            first_moving: bodies[0].capsules.end,
            bodies,
            placed: pieces.iter().map(|piece| piece.1).collect(),
            extents: pieces.iter().map(|(_, it)| (it.b - it.a).norm() / 2.0 + it.radius).collect(),
            pieces,
            floors: Vec::new(),
            pairs: Vec::new(),
            levers: Vec::new(),
            limits: robot.coordinates.iter().map(|joint| (joint.lower, joint.upper)).collect(),
            half_turns: (0..robot.dof()).map(|joint| if robot.slides(joint) { size } else { PI }).collect(),
            size,
        };
        space.survey(robot, allowed);
        space
    }

    /// Moves the capsules to the pose `q`.
    pub fn place(&mut self, q: &[f64]) {
        self.kinematics.update(q);
        for body in &mut self.bodies {
            let world_from_link = self.kinematics.world_from_link(body.link);
            let rotation = world_from_link.rotation.to_rotation_matrix();
            let place = |point: Vector3<f64>| rotation * point + world_from_link.translation.vector;
            body.placed_centre = place(body.centre);
            body.joint = self.kinematics.joint_of(body.link);
            for index in body.capsules.clone() {
                let Capsule { a, b, radius } = self.pieces[index].1;
                self.placed[index] = Capsule { a: place(a), b: place(b), radius };
            }
        }
    }

    /// Whether the pose `q` is inside the joint limits and clear of the floor, the arm itself and `around`.
    pub fn is_free(&mut self, q: &[f64], around: &Surroundings) -> bool {
        self.place(q);
        q.iter().zip(&self.limits).all(|(q, (lower, upper))| (lower..=upper).contains(&q))
            && self.gap_to_hands(around.hands) >= around.margin
            && self.gap_to_obstacles(around.obstacles) >= around.margin
            && self.own_overlap() <= 0.0
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn tip_at(&mut self, q: &[f64]) -> Vector3<f64> {
        self.kinematics.update(q);
        self.kinematics.world_from_tip().translation.vector
    }

    /// Where the first joint is.
    pub fn base(&self) -> Vector3<f64> {
        self.kinematics.world_from_link(self.bodies.get(1).map_or(0, |body| body.link)).translation.vector
    }

    /// The capsules that move, as last placed, each with its index.
    pub fn moving(&self) -> impl Iterator<Item = (usize, &Capsule)> {
        self.placed.iter().enumerate().skip(self.first_moving)
    }

    /// The link that carries a capsule.
    pub fn link_of(&self, capsule: usize) -> usize {
        self.bodies[self.pieces[capsule].0].link
    }

    pub fn gap_to_hands(&self, hands: &[Capsule]) -> f64 {
        self.least(hands, |capsule, hand| capsule.gap_to(hand).distance)
    }

    pub fn gap_to_obstacles(&self, obstacles: &[Obstacle]) -> f64 {
        self.least(obstacles, |capsule, obstacle| capsule.gap_to_obstacle(obstacle).distance)
    }

    /// How deep the arm is in the floor or in itself; 0 when it is clear.
    pub fn own_overlap(&self) -> f64 {
        let mut deepest = 0.0_f64;
        self.own_gaps(0.0, |gap, _, _| deepest = deepest.max(-gap.distance));
        deepest
    }

    /// Visits each gap narrower than `within` between a capsule and either another or (`None`) the floor.
    pub fn own_gaps(&self, within: f64, mut visit: impl FnMut(Gap, usize, Option<usize>)) {
        for (index, capsule) in self.moving() {
            let mut gap = capsule.gap_to_floor();
            gap.distance -= self.floors[index];
            if gap.distance < within {
                visit(gap, index, None);
            }
        }
        for (bodies, capsules) in &self.pairs {
            let (one, other) = (&self.bodies[bodies[0]], &self.bodies[bodies[1]]);
            if (one.placed_centre - other.placed_centre).norm_squared() < (one.radius + other.radius + within).powi(2) {
                for &[one, other] in capsules.iter().filter(|&&pair| self.may_be_within(within, pair)) {
                    let gap = self.placed[one].gap_to(&self.placed[other]);
                    if gap.distance < within {
                        visit(gap, one, Some(other));
                    }
                }
            }
        }
    }

    /// Adds `directionᵀ·J` to `row`: how fast a point carried by a capsule moves that way, for each joint's speed.
    pub fn add_gradient(&self, capsule: usize, point: &Vector3<f64>, direction: &Vector3<f64>, row: &mut [f64]) {
        for joint in self.joints_above(capsule) {
            let velocity = if joint.slides { joint.direction } else { joint.direction.cross(&(point - joint.origin)) };
            row[joint.coupling.coordinate] += joint.coupling.ratio * direction.dot(&velocity);
        }
    }

    /// The speed of a capsule's fastest point, when the joints move at `v`.
    pub fn top_speed(&self, capsule: usize, v: &[f64]) -> f64 {
        let Capsule { a, b, radius } = self.placed[capsule];
        let (mut linear, mut angular) = (Vector3::zeros(), Vector3::zeros());
        for joint in self.joints_above(capsule) {
            let rate = joint.direction * (joint.coupling.ratio * v[joint.coupling.coordinate]);
            if joint.slides {
                linear += rate;
            } else {
                linear += rate.cross(&(a - joint.origin));
                angular += rate;
            }
        }
        linear.norm().max((linear + angular.cross(&(b - a))).norm()) + radius * angular.norm()
    }

    /// About the farthest that any part of the arm travels on the straight way between two poses, m.
    pub fn travel(&self, from: &[f64], to: &[f64]) -> f64 {
        self.levers.iter().zip(from).zip(to).map(|((lever, from), to)| lever * (to - from).abs()).sum()
    }

    /// The joints that move a capsule, from its own back to the base.
    fn joints_above(&self, capsule: usize) -> impl Iterator<Item = &JointAxis> {
        let own = &self.bodies[self.pieces[capsule].0];
        std::iter::successors(Some(own), |body| Some(&self.bodies[body.parent?])).filter_map(|body| body.joint.as_ref())
    }

    /// Compares the balls round two capsules, which is quicker than measuring between them.
    fn may_be_within(&self, distance: f64, [one, other]: [usize; 2]) -> bool {
        let [a, b] = [&self.placed[one], &self.placed[other]];
        ((a.a + a.b - b.a - b.b) / 2.0).norm_squared() < (self.extents[one] + self.extents[other] + distance).powi(2)
    }

    fn least<T>(&self, things: &[T], gap: impl Fn(&Capsule, &T) -> f64) -> f64 {
        let mut least = f64::INFINITY;
        for thing in things {
            for body in self.bodies[1..].iter().rev() {
                let bound = Ball { centre: body.placed_centre, radius: body.radius };
                if body.capsules.len() == 1 || gap(&bound.into(), thing) < least {
                    least =
                        self.placed[body.capsules.clone()].iter().fold(least, |least, it| least.min(gap(it, thing)));
                }
            }
        }
        least
    }

    fn placed_at(&mut self, q: &[f64]) -> Vec<Capsule> {
        self.place(q);
        self.placed.clone()
    }

    fn survey(&mut self, robot: &Robot, allowed: &[&[f64]]) {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut draw = |(&(lower, upper), &half_turn): (&(f64, f64), &f64)| {
            let middle = 0.0_f64.clamp(lower, upper);
            let (low, high) = (lower.max(middle - half_turn), upper.min(middle + half_turn));
            low + (high - low) * rng.random::<f64>()
        };
        let poses: Vec<Vec<f64>> =
            (0..SURVEY).map(|_| self.limits.iter().zip(&self.half_turns).map(&mut draw).collect()).collect();
        let random: Vec<_> = poses.iter().map(|q| self.placed_at(q)).collect();
        let allowed: Vec<_> = allowed.iter().map(|q| self.placed_at(q)).collect();
        self.levers = (0..robot.dof()).map(|joint| self.lever(joint, &poses, &random)).collect();
        let ground = robot.ground();
        self.floors =
            (0..self.pieces.len()).map(|capsule| self.floor_for(capsule, ground, &random, &allowed)).collect();
        self.pairs = self.pairs_to_check(&random, &allowed);
    }

    fn lever(&mut self, joint: usize, poses: &[Vec<f64>], placed: &[Vec<Capsule>]) -> f64 {
        const NUDGE: f64 = 1e-4;
        // A link that spins about its own axis moves no capsule, but a search still needs a cost for it.
        let mut lever = 0.1 * self.size / self.half_turns[joint];
        for (q, before) in poses.iter().zip(placed) {
            let mut nudged = q.clone();
            nudged[joint] += NUDGE;
            self.place(&nudged);
            for (before, after) in before.iter().zip(&self.placed) {
                lever = lever.max((after.a - before.a).norm().max((after.b - before.b).norm()) / NUDGE);
            }
        }
        lever
    }

    fn floor_for(&self, capsule: usize, ground: f64, random: &[Vec<Capsule>], allowed: &[Vec<Capsule>]) -> f64 {
        let height = |placed: &Vec<Capsule>| placed[capsule].gap_to_floor().distance;
        let stands_in_the_floor = random.iter().all(|placed| height(placed) < ground);
        let lowest = allowed.iter().map(height).fold(f64::INFINITY, f64::min);
        if stands_in_the_floor { f64::NEG_INFINITY } else { (lowest - TOUCHING * self.size).min(ground) }
    }

    /// Leaves out bodies that share a joint, and capsules that touch at an allowed pose or are close at most others.
    fn pairs_to_check(&self, random: &[Vec<Capsule>], allowed: &[Vec<Capsule>]) -> Vec<([usize; 2], Vec<[usize; 2]>)> {
        let can_be_apart = |&[one, other]: &[usize; 2]| {
            let gap = |placed: &Vec<Capsule>| placed[one].gap_to(&placed[other]).distance / self.size;
            allowed.iter().all(|placed| gap(placed) > TOUCHING)
                && random.iter().filter(|placed| gap(placed) < CLOSE).count() < random.len() / 2
        };
        let mut pairs = Vec::new();
        for (later, body) in self.bodies.iter().enumerate() {
            for (earlier, other) in self.bodies[..later].iter().enumerate().filter(|it| Some(it.0) != body.parent) {
                let all = body.capsules.clone().flat_map(|one| other.capsules.clone().map(move |other| [one, other]));
                pairs.push(([later, earlier], all.filter(can_be_apart).collect::<Vec<_>>()));
            }
        }
        pairs.retain(|(_, capsules)| !capsules.is_empty());
        pairs
    }
}

impl Part {
    fn around(body: &Body, capsules: &[Capsule], first: usize) -> Self {
        let ends = || capsules.iter().flat_map(|capsule| [(capsule.a, capsule.radius), (capsule.b, capsule.radius)]);
        let centre = ends().map(|(end, _)| end).sum::<Vector3<f64>>() / ends().count().max(1) as f64;
        let radius = ends().map(|(end, radius)| (end - centre).norm() + radius).fold(0.0, f64::max);
        Self {
            link: body.link,
            parent: body.parent,
            joint: None,
            capsules: first..first + capsules.len(),
            centre,
            placed_centre: centre,
            radius,
        }
    }
}
