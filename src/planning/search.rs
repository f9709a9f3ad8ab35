//! Finds a free path in joint space by RRT-Connect (Kuffner and LaValle, 2000).

use rand::Rng;

use super::{Space, Surroundings};

/// No part of the arm moves more than this share of its reach between two checks along an edge.
const RESOLUTION: f64 = 0.05;
/// How far a tree grows at a time, as a share of the reach.
const STRIDE: f64 = 0.4;
/// A path that starts or ends too close to something must win back this much room for each metre of travel.
const ESCAPE: f64 = 0.1;

/// After this many samples, the way is taken to be narrow.
const ROOMY: u32 = 100;
/// Such a way mostly runs along joints' limits, so each joint of a sample is then put on one with this chance.
const ON_A_LIMIT: f64 = 0.4;
/// How far one joint then moves the arm at a time, as a share of the reach.
const SIDLE: f64 = 0.3;

/// Why a search failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoPath {
    HandAtGoal,
    ObstacleAtGoal,
    /// The budget ran out. There may be no way through, or only a narrow one.
    NotFound,
}

/// One search, from `start` to `goal`.
pub struct Query<'a> {
    pub(super) space: &'a mut Space,
    around: Surroundings<'a>,
    start: &'a [f64],
    goal: &'a [f64],
    at_start: Shortfall,
    at_goal: Shortfall,
    pose: Vec<f64>,
}

/// How much room a pose lacks, m; 0 or less where it has enough.
#[derive(Clone, Copy)]
struct Shortfall {
    hands: f64,
    obstacles: f64,
    own: f64,
}

impl Shortfall {
    fn at(q: &[f64], space: &mut Space, around: &Surroundings) -> Self {
        space.place(q);
        Self {
            hands: around.margin - space.gap_to_hands(around.hands),
            obstacles: around.margin - space.gap_to_obstacles(around.obstacles),
            own: space.own_overlap(),
        }
    }
}

impl<'a> Query<'a> {
    pub fn new(space: &'a mut Space, around: Surroundings<'a>, start: &'a [f64], goal: &'a [f64]) -> Self {
        let [at_start, at_goal] = [start, goal].map(|q| Shortfall::at(q, space, &around));
        Self { space, around, start, goal, at_start, at_goal, pose: start.to_vec() }
    }

    /// A short free path, as its corners, found with at most `budget` random samples.
    pub fn solve(&mut self, budget: u32, rng: &mut impl Rng) -> Result<Vec<Vec<f64>>, NoPath> {
        if self.at_goal.hands > 0.0 {
            return Err(NoPath::HandAtGoal);
        }
        if self.at_goal.obstacles > self.around.margin {
            return Err(NoPath::ObstacleAtGoal);
        }
        if self.is_clear(self.start, self.goal) {
            return Ok(vec![self.start.to_vec(), self.goal.to_vec()]);
        }
        let path = self.connect(budget, rng).ok_or(NoPath::NotFound)?;
        Ok(self.shorten(path, rng))
    }

    /// For a start that is deep inside a hand's margin: a pose nearby that has room, and is a straight move away.
    pub fn refuge(&mut self, budget: u32, rng: &mut impl Rng) -> Option<Vec<f64>> {
        if self.at_start.hands <= self.around.margin / 2.0 {
            return None;
        }
        let mut q = self.start.to_vec();
        for round in 0..budget {
            self.sample([self.start; 2], (f64::from(round + 1) / 2000.0).min(0.5), &mut q, rng);
            if self.space.is_free(&q, &self.around) && self.is_clear(self.start, &q) {
                return Some(q);
            }
        }
        None
    }

    /// Whether a path may pass through `q`. Near an end that itself lacks room, it may lack nearly as much.
    pub fn allows(&mut self, q: &[f64]) -> bool {
        let space = &mut *self.space;
        space.place(q);
        let excused = |lack: f64, at_end: f64, end: &[f64]| lack <= at_end + 1e-9 - ESCAPE * space.travel(q, end);
        let hands = self.around.margin - space.gap_to_hands(self.around.hands);
        if hands > 0.0 && !excused(hands, self.at_start.hands, self.start) {
            return false;
        }
        let fixed = self.around.margin - space.gap_to_obstacles(self.around.obstacles);
        if fixed > 0.0
            && !excused(fixed, self.at_start.obstacles, self.start)
            && !excused(fixed, self.at_goal.obstacles, self.goal)
        {
            return false;
        }
        let own = space.own_overlap();
        own <= 0.0 || excused(own, self.at_start.own, self.start)
    }

    /// Whether the straight way from a pose that is allowed to another is free.
    pub(super) fn is_clear(&mut self, from: &[f64], to: &[f64]) -> bool {
        self.is_clear_every(RESOLUTION, from, to)
    }

    /// A quick look, which can miss a graze.
    pub(super) fn looks_clear(&mut self, from: &[f64], to: &[f64]) -> bool {
        self.is_clear_every(4.0 * RESOLUTION, from, to)
    }

    /// Checks from coarse to fine, to fail early.
    fn is_clear_every(&mut self, spacing: f64, from: &[f64], to: &[f64]) -> bool {
        let steps = (self.space.travel(from, to) / (spacing * self.space.size)).ceil().clamp(1.0, 1e4) as usize;
        let mut q = std::mem::take(&mut self.pose);
        let strides = (0..=steps.ilog2()).rev().map(|level| 1 << level);
        let clear = strides.flat_map(|stride| (stride..=steps).step_by(2 * stride)).all(|step| {
            between(from, to, step as f64 / steps as f64, &mut q);
            self.allows(&q)
        });
        self.pose = q;
        clear
    }

    /// Grows a tree from each end. One steps towards a random pose, the other runs at the new node, and they swap.
    fn connect(&mut self, budget: u32, rng: &mut impl Rng) -> Option<Vec<Vec<f64>>> {
        let (mut one, mut other) = (Tree::at(self.start), Tree::at(self.goal));
        let mut target = self.start.to_vec();
        for round in 0..budget {
            // Looking near the two ends first finds the small detours before the wild ones.
            self.sample(
                [self.start, self.goal],
                if round < ROOMY { 0.15 + f64::from(round) / 150.0 } else { 1.0 },
                &mut target,
                rng,
            );
            let meeting = if round < ROOMY {
                let nearest = one.nearest(&target, &self.space.levers);
                let new = self.extend(&mut one, nearest, &target);
                new.and_then(|(new, _)| Some((new, self.run_at(&mut other, one.pose(new))?)))
            } else {
                self.put_on_limits(&mut target, rng);
                let new = self.squeeze(&mut one, &target, 3);
                new.and_then(|(new, _)| Some((new, self.squeeze(&mut other, one.pose(new), 20).filter(|end| end.1)?.0)))
            };
            if let Some((new, met)) = meeting {
                let mut path = one.branch(new);
                path.reverse();
                path.extend(other.branch(met).into_iter().skip(1));
                if round % 2 == 1 {
                    path.reverse();
                }
                return Some(path);
            }
            std::mem::swap(&mut one, &mut other);
        }
        None
    }

    /// A random pose within the limits, and within `width` half turns of the box that the `ends` span.
    fn sample(&self, ends: [&[f64]; 2], width: f64, q: &mut [f64], rng: &mut impl Rng) {
        for (joint, q) in q.iter_mut().enumerate() {
            let ((lower, upper), room) = (self.space.limits[joint], width * self.space.half_turns[joint]);
            let low = (ends[0][joint].min(ends[1][joint]) - room).max(lower);
            let high = (ends[0][joint].max(ends[1][joint]) + room).min(upper);
            *q = low + (high - low) * rng.random::<f64>();
        }
    }

    fn put_on_limits(&self, q: &mut [f64], rng: &mut impl Rng) {
        for (joint, q) in q.iter_mut().enumerate() {
            let (lower, upper) = self.space.limits[joint];
            // A joint that turns further than all the way round is not held up by its limits.
            if rng.random::<f64>() < ON_A_LIMIT && upper - lower < 2.2 * self.space.half_turns[joint] {
                *q = if rng.random() { lower } else { upper };
            }
        }
    }

    /// Grows a tree towards `target` by at most `steps`, and sidles where it cannot stride. Gives the last new node, and
    /// whether that is there.
    fn squeeze(&mut self, tree: &mut Tree, target: &[f64], steps: usize) -> Option<(usize, bool)> {
        let (mut node, mut last) = (tree.nearest(target, &self.space.levers), None);
        for _ in 0..steps {
            let step = self.extend(tree, node, target).or_else(|| Some((self.sidle(tree, node, target)?, false)));
            let Some((new, is_there)) = step else { break };
            (node, last) = (new, step);
            if is_there {
                break;
            }
        }
        last
    }

    /// Moves each joint that is free to a little towards `target`, one at a time from the tip in. Gives the last new node.
    fn sidle(&mut self, tree: &mut Tree, node: usize, target: &[f64]) -> Option<usize> {
        let mut last = node;
        for joint in (0..target.len()).rev() {
            let (mut q, most) = (tree.pose(last).to_vec(), SIDLE * self.space.size / self.space.levers[joint]);
            let step = (target[joint] - q[joint]).clamp(-most, most);
            q[joint] += step;
            if step.abs() >= 0.1 * most && self.is_clear(tree.pose(last), &q) {
                last = tree.add(&q, last);
            }
        }
        (last != node).then_some(last)
    }

    /// Adds a node one stride from `node` towards `target`, if the way is free. Also says whether it got there.
    fn extend(&mut self, tree: &mut Tree, node: usize, target: &[f64]) -> Option<(usize, bool)> {
        let share = (STRIDE * self.space.size / self.space.travel(tree.pose(node), target)).min(1.0);
        let mut q = target.to_vec();
        between(tree.pose(node), target, share, &mut q);
        self.is_clear(tree.pose(node), &q).then(|| (tree.add(&q, node), share == 1.0))
    }

    fn run_at(&mut self, tree: &mut Tree, target: &[f64]) -> Option<usize> {
        let mut last = (tree.nearest(target, &self.space.levers), false);
        while !last.1 {
            last = self.extend(tree, last.0, target)?;
        }
        Some(last.0)
    }
}

/// Writes the pose that is `share` of the way from one pose to another.
pub(super) fn between(from: &[f64], to: &[f64], share: f64, q: &mut [f64]) {
    for ((q, from), to) in q.iter_mut().zip(from).zip(to) {
        *q = from + share * (to - from);
    }
}

/// Node 0 is the root.
struct Tree {
    joints: usize,
    poses: Vec<f64>,
    parents: Vec<usize>,
}

impl Tree {
    fn at(root: &[f64]) -> Self {
        Self { joints: root.len(), poses: root.to_vec(), parents: vec![0] }
    }

    fn pose(&self, node: usize) -> &[f64] {
        &self.poses[node * self.joints..][..self.joints]
    }

    fn add(&mut self, q: &[f64], parent: usize) -> usize {
        self.poses.extend_from_slice(q);
        self.parents.push(parent);
        self.parents.len() - 1
    }

    fn nearest(&self, q: &[f64], levers: &[f64]) -> usize {
        let distance = |node| self.pose(node).iter().zip(q).zip(levers).map(|((a, b), l)| ((a - b) * l).powi(2)).sum();
        let distances = (0..self.parents.len()).map(|node| -> (usize, f64) { (node, distance(node)) });
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(node, _)| node)
    }

    /// The poses from `node` back to the root.
    fn branch(&self, node: usize) -> Vec<Vec<f64>> {
        let nodes = std::iter::successors(Some(node), |&node| (node > 0).then(|| self.parents[node]));
        nodes.map(|node| self.pose(node).to_vec()).collect()
    }
}
