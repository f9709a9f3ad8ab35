//! Timing dynamics, inverse kinematics and planning.

use std::hint::black_box;

use nalgebra::Vector3;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Figures, best, microseconds, percentile, random_pose};
use crate::dynamics::Dynamics;
use crate::kinematics::Kinematics;
use crate::kinematics::ik::{Solver, Status, Target};
use crate::planning::{Capsule, MotionLimits, Query, Space, Surroundings, Trajectory};
use crate::robot::Robot;

/// One inverse and one forward call, over 20,000 random states as the peers are timed.
pub fn dynamics(robot: &Robot) -> Figures {
    const STATES: usize = 20_000;
    const SLICE: usize = 1000;
    type Call = fn(&mut Dynamics, &[f64], &[f64], &[f64], &mut [f64]);
    let (n, mut rng) = (robot.dof(), ChaCha8Rng::seed_from_u64(0));
    let states: Vec<f64> = (0..3 * n * STATES).map(|_| rng.random_range(-1.0..1.0)).collect();
    let (mut dynamics, mut out) = (Dynamics::new(robot, Vector3::new(0.0, 0.0, -9.81)), vec![0.0; n]);
    let mut time = |call: Call| {
        let slice = |(): &mut (), slice: usize| {
            for x in states.chunks(3 * n).skip(slice * SLICE).take(SLICE) {
                call(&mut dynamics, &x[..n], &x[n..2 * n], &x[2 * n..], black_box(&mut out));
            }
        };
        best(STATES / SLICE, || (), slice) / STATES as f64
    };
    vec![("inverse_us", time(Dynamics::inverse)), ("forward_us", time(Dynamics::forward))]
}

/// Random reachable poses, each from the default pose; and the same poses, moved out of reach.
pub fn ik(robot: &Robot) -> Figures {
    const SLICE: usize = 10;
    let (mut rng, mut arm, from) = (ChaCha8Rng::seed_from_u64(0), Kinematics::new(robot), robot.default_pose());
    let (mut solver, mut near, mut far) = (Solver::new(robot), Vec::new(), Vec::new());
    let mut solved = 0;
    for _ in 0..10_000 {
        arm.update(&random_pose(robot, &mut rng));
        let mut target = Target::pose(arm.world_from_tip());
        solved += u32::from(solver.solve(&target, &from).status == Status::Solved);
        near.push(target);
        target.pose.translation.vector *= rng.random_range(1.0..3.0);
        if far.len() < 200 && solver.solve(&target, &from).status == Status::OutOfReach {
            far.push(target);
        }
    }
    let mut time = |targets: &[Target]| {
        let slice = |(): &mut (), slice: usize| {
            for target in targets.iter().skip(slice * SLICE).take(SLICE) {
                black_box(solver.solve(target, &from));
            }
        };
        best(targets.len().div_ceil(SLICE), || (), slice) / targets.len() as f64
    };
    vec![
        ("ik_solved_percent", 100.0 * f64::from(solved) / near.len() as f64),
        ("ik_mean_us", time(&near[..2000])),
        ("ik_out_of_reach_us", time(&far)),
    ]
}

/// Search, shortcut and timing between 1,000 pairs of random free poses, with a hand where the tip would pass.
///
/// For the first 300 pairs, a search that fails is tried again with a hundred times the budget, in ten fresh starts. That
/// counts the paths that exist.
pub fn replans(robot: &Robot) -> Figures {
    let (mut rng, mut space) = (ChaCha8Rng::seed_from_u64(0), Space::new(robot, &[]));
    let limits = MotionLimits { speed: vec![1.0; robot.dof()], acceleration: vec![8.0; robot.dof()] };
    let (mut times, mut found, budget) = (Vec::new(), 0, crate::agents::Settings::default().budget);
    let (mut patient_rng, mut found_early, mut missed_early) = (ChaCha8Rng::seed_from_u64(1), 0, 0);
    for _ in 0..200_000 {
        let [start, goal] = [(); 2].map(|()| random_pose(robot, &mut rng));
        let middle: Vec<f64> = start.iter().zip(&goal).map(|(a, b)| a.midpoint(*b)).collect();
        let centre = space.tip_at(&middle);
        let around =
            Surroundings { hands: &[Capsule { a: centre, b: centre, radius: 0.06 }], obstacles: &[], margin: 0.05 };
        if times.len() < 1000 && space.is_free(&start, &around) && space.is_free(&goal, &around) {
            let found_before = found;
            times.push(microseconds(|| {
                let mut query = Query::new(&mut space, around, &start, &goal);
                if let Ok(path) = query.solve(budget, &mut rng) {
                    black_box(Trajectory::at_rest(&start).then(0.0, &path, &limits, |q| query.allows(q)));
                    found += 1;
                }
            }));
            if times.len() <= 300 {
                let mut query = Query::new(&mut space, around, &start, &goal);
                if found > found_before {
                    found_early += 1;
                } else if (0..10).any(|_| query.solve(10 * budget, &mut patient_rng).is_ok()) {
                    missed_early += 1;
                }
            }
        }
    }
    vec![
        ("replan_median_ms", percentile(&mut times, 0.5) / 1e3),
        ("replan_p99_ms", percentile(&mut times, 0.99) / 1e3),
        ("replan_found_of_existing_percent", 100.0 * f64::from(found_early) / f64::from(found_early + missed_early)),
        ("replan_found_percent", 100.0 * f64::from(found) / times.len() as f64),
    ]
}
