//! The planner on whole arms.

use nalgebra::Vector3;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::search::between;
use super::*;
use crate::robot::{Robot, random_tree};

const MARGIN: f64 = 0.05;

fn free_pose(space: &mut Space, rng: &mut ChaCha8Rng) -> Vec<f64> {
    loop {
        let q: Vec<f64> =
            space.limits.iter().map(|(low, high)| rng.random_range(low.max(-2.0)..high.min(2.0))).collect();
        if space.is_free(&q, &Surroundings::default()) {
            return q;
        }
    }
}

/// Two free poses, and a hand where the tip would be half way between them.
fn blocked_move(space: &mut Space, rng: &mut ChaCha8Rng) -> ([Vec<f64>; 2], [Capsule; 1]) {
    loop {
        let ends = [(); 2].map(|()| free_pose(space, rng));
        let mut middle = ends[0].clone();
        between(&ends[0], &ends[1], 0.5, &mut middle);
        let hands = [Ball { centre: space.tip_at(&middle), radius: 0.06 }.into()];
        if ends.iter().all(|q| space.is_free(q, &Surroundings { hands: &hands, obstacles: &[], margin: MARGIN })) {
            return (ends, hands);
        }
    }
}

#[test]
fn timed_paths_round_a_hand_keep_clear_of_it_the_floor_and_the_arm() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for name in ["so101", "ur5", "panda"] {
        let robot = Robot::load(name).unwrap();
        let limits = MotionLimits { speed: vec![1.0; robot.dof()], acceleration: vec![5.0; robot.dof()] };
        let (mut space, mut solved) = (Space::new(&robot, &[]), 0);
        for _ in 0..20 {
            let ([start, goal], hands) = blocked_move(&mut space, rng);
            let around = Surroundings { hands: &hands, obstacles: &[], margin: MARGIN };
            let mut query = Query::new(&mut space, around, &start, &goal);
            let Ok(path) = query.solve(1000, rng) else { continue };
            let motion = Trajectory::at_rest(&start).then(0.0, &path, &limits, |q| query.allows(q));
            assert!(motion.destination().iter().zip(&goal).all(|(q, goal)| (q - goal).abs() < 1e-9));
            assert!(motion.all(0.0, motion.end(), 500, |q| {
                space.place(q);
                space.gap_to_hands(&hands) > 0.9 * MARGIN && space.own_overlap() < 0.005
            }));
            solved += 1;
        }
        // The SO-101 is so small that a hand near its base can leave no way through at all.
        assert!(solved >= if name == "so101" { 14 } else { 20 }, "{name}: {solved}");
    }
}

#[test]
fn nearly_every_narrow_way_of_a_small_arm_is_found_within_the_budget() {
    let (mut space, rng) = (Space::new(&Robot::load("so101").unwrap(), &[]), &mut ChaCha8Rng::seed_from_u64(7));
    let mut found = 0;
    for _ in 0..200 {
        let ([start, goal], hands) = blocked_move(&mut space, rng);
        let mut query =
            Query::new(&mut space, Surroundings { hands: &hands, obstacles: &[], margin: MARGIN }, &start, &goal);
        let Ok(path) = query.solve(1000, rng) else { continue };
        assert!(path[0] == start && path[path.len() - 1] == goal && path.iter().all(|q| query.allows(q)));
        found += 1;
    }
    assert!(found >= 196, "{found}");
}

#[test]
fn a_path_from_inside_the_margin_never_goes_closer_than_it_started() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    let mut space = Space::new(&Robot::load("rr").unwrap(), &[]);
    let (start, goal) = ([0.0, 0.0], [1.0, 0.0]);
    let hands = [Ball { centre: space.tip_at(&start) + Vector3::new(-0.1, 0.0, 0.2), radius: 0.05 }.into()];
    space.place(&start);
    let at_first = space.gap_to_hands(&hands);
    let around = Surroundings { hands: &hands, obstacles: &[], margin: 0.2 };
    assert!(0.0 < at_first && at_first < around.margin);
    let path = Query::new(&mut space, around, &start, &goal).solve(1000, rng).unwrap();
    let limits = MotionLimits { speed: vec![1.0; 2], acceleration: vec![5.0; 2] };
    let motion = Trajectory::at_rest(&start).then(0.0, &path, &limits, |_| false);
    assert!(motion.all(0.0, motion.end(), 500, |q| {
        space.place(q);
        space.gap_to_hands(&hands) > at_first - 2e-3
    }));
}

#[test]
fn any_pose_that_a_task_asks_for_is_free_on_any_tree() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    for _ in 0..20 {
        let robot = random_tree(rng, 6, true);
        let q = robot.default_pose();
        assert!(Space::new(&robot, &[&q]).is_free(&q, &Surroundings::default()));
    }
}

#[test]
fn the_gradient_of_a_gap_is_its_finite_difference() {
    let rng = &mut ChaCha8Rng::seed_from_u64(8);
    let mut space = Space::new(&Robot::load("panda").unwrap(), &[]);
    let hand: Capsule = Ball { centre: Vector3::new(1.0, 0.5, 0.8), radius: 0.06 }.into();
    let q = free_pose(&mut space, rng);
    let last_gap = |space: &Space| space.moving().last().map(|(index, it)| (index, it.gap_to(&hand))).unwrap();
    let ((capsule, gap), mut row) = (last_gap(&space), vec![0.0; q.len()]);
    space.add_gradient(capsule, &gap.point, &gap.away(), &mut row);
    for joint in 0..q.len() {
        let mut nudged = q.clone();
        nudged[joint] += 1e-7;
        space.place(&nudged);
        assert!(((last_gap(&space).1.distance - gap.distance) / 1e-7 - row[joint]).abs() < 1e-4);
    }
}
