//! Timing dynamics, inverse kinematics and planning.

use std::hint::black_box;
use std::path::Path;

use nalgebra::Vector3;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Figures, best, microseconds, percentile, random_pose};
use crate::dynamics::Dynamics;
use crate::input::{Result, Text};
use crate::kinematics::Kinematics;
use crate::kinematics::ik::{Solver, Status, Target};
use crate::planning::{Capsule, MotionLimits, Query, Space, Surroundings, Trajectory};
use crate::robot::Robot;

/// One inverse and one forward call, over 20,000 random states as the peers are timed.
pub fn dynamics(robot: &Robot) -> Figures {
    const STATES: usize = 20_000;
    type Call = fn(&mut Dynamics, &[f64], &[f64], &[f64], &mut [f64]);
    let (n, mut rng) = (robot.dof(), ChaCha8Rng::seed_from_u64(0));
    let states: Vec<f64> = (0..3 * n * STATES).map(|_| rng.random_range(-1.0..1.0)).collect();
    let (mut dynamics, mut out) = (Dynamics::new(robot, Vector3::new(0.0, 0.0, -9.81)), vec![0.0; n]);
    let mut time = |call: Call| {
        let mut each = |x: &[f64]| call(&mut dynamics, &x[..n], &x[n..2 * n], &x[2 * n..], black_box(&mut out));
        best(|| microseconds(|| states.chunks(3 * n).for_each(&mut each))) / STATES as f64
    };
    vec![("inverse_us", time(Dynamics::inverse)), ("forward_us", time(Dynamics::forward))]
}

/// How many times as long a 60-joint chain takes as a 6-joint one.
pub fn chains() -> Result<Figures> {
    let link = |i: usize| {
        format!(
            "<link name='{i}'><inertial><origin xyz='.05 .01 .02'/><mass value='1'/><inertia ixx='.02' iyy='.03' izz='.04'/></inertial></link>\
             <joint name='{i}' type='continuous'><parent link='{}'/><child link='{i}'/><origin xyz='.1 0 .05' rpy='{i} .3 0'/></joint>",
            i - 1
        )
    };
    let chain = |joints| {
        let urdf =
            format!("<robot name='chain'><link name='0'/>{}</robot>", (1..=joints).map(link).collect::<String>());
        Robot::from_urdf(&Text::new("chain", urdf), Path::new("")).map(|robot| dynamics(&robot))
    };
    let (short, long) = (chain(6)?, chain(60)?);
    Ok(vec![("chain_inverse_ratio", long[0].1 / short[0].1), ("chain_forward_ratio", long[1].1 / short[1].1)])
}

/// 10,000 random reachable poses, each from the default pose.
pub fn ik(robot: &Robot) -> Figures {
    let (mut rng, mut arm, mut solver) = (ChaCha8Rng::seed_from_u64(0), Kinematics::new(robot), Solver::new(robot));
    let mut target = |_| {
        arm.update(&random_pose(robot, &mut rng));
        Target::pose(arm.world_from_tip())
    };
    let (targets, from): (Vec<Target>, _) = ((0..10_000).map(&mut target).collect(), robot.default_pose());
    let mut solved = 0;
    let time = microseconds(|| {
        solved = targets.iter().filter(|target| solver.solve(target, &from).status == Status::Solved).count()
    });
    vec![
        ("ik_mean_us", time / targets.len() as f64),
        ("ik_solved_percent", 100.0 * solved as f64 / targets.len() as f64),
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
