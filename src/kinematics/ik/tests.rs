use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::{Isometry3, Vector3};

use super::*;
use crate::kinematics::fixtures::*;
use crate::kinematics::rotation::wrapped;
use crate::kinematics::{Analysis, Axes, JointRange, Kinematics};
use crate::robot::Robot;

const NUMERICAL: [Method; 4] = [Method::Newton, Method::Transpose, Method::Dls, Method::Ccd];

fn pose_at(robot: &Robot, q: &[f64]) -> Target {
    Target::pose(Kinematics::at(robot, q).world_from_tip())
}

fn tip(robot: &Robot, q: &[f64]) -> Vector3<f64> {
    Kinematics::at(robot, q).world_from_tip().translation.vector
}

fn same_angles(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| wrapped(a - b).abs() < 1e-6)
}

fn within_limits(robot: &Robot, q: &[f64]) -> bool {
    JointRange::all(robot).iter().zip(q).all(|(range, &value)| range.contains(value))
}

fn exactly(robot: &Robot, target: &Target) -> Vec<Vec<f64>> {
    Solver::new(robot).exact_solutions(target, &robot.default_pose()).expect("a closed form")
}

fn wrist(third_axis: &str) -> Robot {
    serial(&[
        ("continuous", "0 0 1", [0.0; 3]),
        ("continuous", "0 1 0", [0.0; 3]),
        ("continuous", third_axis, [0.0; 3]),
    ])
}

#[test]
fn a_two_link_arm_has_both_textbook_elbows_and_takes_the_nearer() {
    let (mut solver, target) = (Solver::new(&planar(&[1.0, 0.8])), Target::position(point(1.5, 0.5)));
    for side in [1.0, -1.0] {
        let elbows: Vec<f64> =
            solver.solve(&target, &[0.3, side]).solutions.iter().map(|q| q[1].to_degrees()).collect();
        assert!(elbows.len() == 2 && (elbows[0] - side * 57.49).abs() < 0.005 && (elbows[0] + elbows[1]).abs() < 1e-9);
    }
}

#[test]
fn a_closed_form_finds_the_pose_that_made_the_target_and_its_twin() {
    let (turn, against) = (|next| ("continuous", "0 0.6 0.8", next), |next| ("continuous", "0 -0.6 -0.8", next));
    let slide = ("prismatic", "1 0.8 -0.6", [0.02, 0.01, 0.03]);
    let arms = [
        (serial(&[turn([0.5, 0.2, 0.1]), against([0.1, -0.4, 0.3])]), Axes::POSITION),
        (serial(&[turn([0.05, 0.0, 0.1]), slide]), Axes::POSITION),
        (serial(&[turn([0.05, 0.0, 0.1]), slide, against([0.2, 0.1, 0.0])]), Axes::ALL),
        (serial(&[turn([0.5, 0.2, 0.1]), against([0.1, -0.4, 0.3]), turn([0.2, 0.1, 0.0])]), Axes::ALL),
        (wrist("1 0 0"), Axes::ALL),
        (wrist("0 0 -1"), Axes::ALL),
    ];
    let mut rng = rng(0);
    for (mut robot, axes) in arms {
        robot.links[0].joint.parent_from_joint = Isometry3::new([0.3, -0.2, 0.5].into(), [0.4, -0.7, 1.1].into());
        for _ in 0..50 {
            let q: Vec<f64> = values(&robot, &mut rng).iter().map(|value| 0.8 * value).collect();
            let solutions = exactly(&robot, &Target { axes, ..pose_at(&robot, &q) });
            assert!(
                solutions.len() == 2 && solutions.iter().any(|found| same_angles(found, &q)),
                "{q:?} {solutions:?}"
            );
            assert!(solutions.iter().all(|found| (tip(&robot, found) - tip(&robot, &q)).norm() < 1e-10));
        }
    }
}

#[test]
fn a_wrist_in_gimbal_lock_leaves_its_yaw_alone() {
    let robot = wrist("1 0 0");
    let solution = Solver::new(&robot).solve(&pose_at(&robot, &[0.9, FRAC_PI_2, 0.2]), &[0.5, 1.5, 0.0]);
    assert!(same_angles(&solution.q, &[0.5, FRAC_PI_2, -0.2]), "{solution:?}");
}

#[test]
fn an_arm_with_a_joint_to_spare_has_no_closed_form() {
    let (mut solver, target) = (Solver::new(&planar(&[1.0, 0.8, 0.5])), Target::position(point(1.0, 1.0)));
    assert!(solver.trace(Method::ClosedForm, &target, &[0.0; 3], &Options::default()).is_none());
    assert_eq!(solver.solve(&target, &[0.0; 3]).status, Status::Solved);
}

#[test]
fn every_method_reaches_the_closed_forms_answer_and_newton_is_the_quickest_iteration() {
    let (mut solver, target) = (Solver::new(&planar(&[1.0, 0.8])), Target::position(point(1.5, 0.5)));
    let traces = Method::ALL.map(|method| solver.trace(method, &target, &[0.0, 0.6], &Options::default()).unwrap());
    assert!(traces.iter().all(|trace| same_angles(&trace.last().q, &traces[0].last().q)));
    let [closed_form, newton, others @ ..] = traces.each_ref().map(|trace| trace.iterates.len() - 1);
    assert!(closed_form == 1 && newton <= 6 && others.iter().all(|&count| count > newton));
    assert_eq!(traces[1].last().cost, Cost { poses: newton, jacobians: newton, solves: newton });
    assert_eq!((traces[2].last().cost.solves, traces[4].last().cost.jacobians), (0, 0));
}

#[test]
fn every_method_solves_a_full_pose_with_a_slide_from_nearby() {
    let turn = |length| ("continuous", "0 -1 0", [length, 0.0, 0.0]);
    let robot = serial(&[turn(0.5), ("prismatic", "1 0 0", [0.1, 0.0, 0.0]), turn(0.3)]);
    let (goal, options) = ([0.5, 0.3, -0.8], Options { iterations: 20_000, ..Options::default() });
    for method in NUMERICAL {
        let solution =
            Solver::new(&robot).solve_by(method, &pose_at(&robot, &goal), &[0.2, 0.1, -0.3], &options).unwrap();
        assert!(solution.status == Status::Solved && same_angles(&solution.q, &goal), "{method:?} {solution:?}");
    }
}

#[test]
fn a_straight_arm_aimed_along_itself_stalls_every_method_but_not_the_default_solver() {
    let (mut solver, target) = (Solver::new(&planar(&[0.4, 0.4, 0.4, 0.4])), Target::position(point(1.5, 0.0)));
    for method in NUMERICAL {
        let solution = solver.solve_by(method, &target, &[0.0; 4], &Options::default()).unwrap();
        assert!(solution.status == Status::NotConverged && (solution.miss.distance - 0.1).abs() < 1e-12, "{method:?}");
    }
    assert_eq!(solver.solve(&target, &[0.0; 4]).status, Status::Solved);
}

#[test]
fn an_objective_is_served_as_far_as_the_null_space_allows() {
    let robot = limited(planar(&[1.0, 0.8, 0.5]), &[(-1.0, 2.0), (-0.5, 2.5), (-2.0, 2.0)]);
    let start = [0.6, -0.4, 1.9];
    let target = Target::position(tip(&robot, &start));
    for objective in [Objective::AwayFromLimits, Objective::Near(vec![0.0, 1.5, -1.0])] {
        let pull = |q: &[f64]| objective.pull(q, &JointRange::all(&robot));
        let options = Options { objective: Some(objective.clone()), ..Options::default() };
        let Solution { status, q, .. } = Solver::new(&robot).solve_by(Method::Dls, &target, &start, &options).unwrap();
        let left = Analysis::new(&Kinematics::at(&robot, &q).jacobian(), plane()).in_null_space(&pull(&q));
        assert!(status == Status::Solved && left.norm() < 1e-4 && pull(&q).norm() < 0.5 * pull(&start).norm(), "{q:?}");
    }
}

#[test]
fn a_failure_has_its_reason_and_the_closest_pose() {
    let robot = limited(planar(&[1.0, 0.8]), &[(-3.0, 3.0), (-2.0, 2.0)]);
    let folded = (1.64 + 1.6 * 2.0_f64.cos()).sqrt();
    let turned = Target::pose(Isometry3::new(point(1.5, 0.5), Vector3::y() * PI));
    for (target, status, closest) in [
        (Target::position(point(0.0, 3.0)), Status::OutOfReach, point(0.0, 1.8)),
        (Target::position(point(0.1, 0.0)), Status::OutOfReach, point(folded, 0.0)),
        (Target::position(Vector3::new(1.5, 0.2, 0.5)), Status::OutOfReach, point(1.5, 0.5)),
        (Target::position(point(0.5, 0.0)), Status::OutsideLimits, point(folded, 0.0)),
        (turned, Status::OrientationUnreachable, point(1.5, 0.5)),
    ] {
        let solution = Solver::new(&robot).solve(&target, &[0.0, 0.0]);
        assert!(solution.status == status && solution.solutions.is_empty(), "{solution:?}");
        assert!(
            within_limits(&robot, &solution.q) && (tip(&robot, &solution.q) - closest).norm() < 1e-4,
            "{solution:?}"
        );
    }
}

#[test]
fn an_endless_joint_stays_on_the_turn_that_it_is_on() {
    let robot = planar(&[1.0, 0.8]);
    let solution = Solver::new(&robot).solve(&pose_at(&robot, &[0.3, 1.0]), &[5.0 * TAU, -TAU]);
    assert!((solution.q[0] - 0.3 - 5.0 * TAU).abs() < 1e-9 && (solution.q[1] - 1.0 + TAU).abs() < 1e-9);
}

#[test]
fn reachable_poses_of_random_trees_are_solved_from_outside_the_limits() {
    for (robot, mut rng) in random_robots() {
        let mut solver = Solver::new(&robot);
        for axes in [Axes::ALL, Axes::POSITION, Axes::parse(["x", "y", "z", "rx", "ry"]).unwrap()] {
            let target = Target { axes, ..pose_at(&robot, &pose_within_limits(&robot, &mut rng)) };
            let Solution { status, q, .. } = solver.solve(&target, &vec![4.0; robot.dof()]);
            let error = crate::kinematics::displacement(&Kinematics::at(&robot, &q).world_from_tip(), &target.pose);
            assert!(
                status == Status::Solved && within_limits(&robot, &q) && axes.rows().all(|i| error[i].abs() < 1e-5)
            );
        }
    }
}

#[test]
fn reachable_poses_of_real_arms_are_solved_and_a_near_start_gives_the_near_solution() {
    let mut rng = rng(0);
    for name in ["so101", "ur5", "panda"] {
        let robot = Robot::load(name).unwrap();
        let mut solver = Solver::new(&robot);
        for _ in 0..200 {
            let goal = pose_within_limits(&robot, &mut rng);
            let target = pose_at(&robot, &goal);
            let far = solver.solve(&target, &robot.default_pose()).q;
            assert!(within_limits(&robot, &far) && gap(&pose_at(&robot, &far).pose, &target.pose) < 1e-5, "{name}");
            let near = solver.solve(&target, &goal.iter().map(|value| value + 0.01).collect::<Vec<_>>()).q;
            assert!(near.iter().zip(&goal).all(|(a, b)| (a - b).abs() < 1.0), "{name} {near:?} {goal:?}");
        }
    }
}

#[test]
fn the_ur5_has_eight_solutions_whatever_was_asked_before() {
    let robot = Robot::load("ur5").unwrap();
    let (mut solver, target) = (Solver::new(&robot), pose_at(&robot, &[0.3, -1.2, 1.6, -0.9, 1.1, 0.4]));
    let solutions = solver.solve_all(&target, &[0.0; 6]).solutions;
    assert_eq!(solutions.len(), 8);
    solver.solve(&Target::position(point(9.0, 9.0)), &[1.0; 6]);
    assert_eq!(solver.solve_all(&target, &[0.0; 6]).solutions, solutions);
}

#[test]
fn a_thorough_search_leaves_no_spare_motion_towards_the_start() {
    let (robot, from) = (planar(&[1.0, 0.8, 0.5]), [0.2, 0.3, -0.4]);
    let Solution { q, miss, .. } = Solver::new(&robot).solve_all(&Target::position(point(-0.5, 1.0)), &from);
    let pull = Objective::Near(from.to_vec()).pull(&q, &JointRange::all(&robot));
    let spare = Analysis::new(&Kinematics::at(&robot, &q).jacobian(), plane()).in_null_space(&pull);
    assert!(miss.is_hit() && spare.norm() < 2e-3, "{spare}");
}

#[test]
fn the_built_in_teaching_arms_have_closed_forms() {
    for name in ["rr", "rrr", "rpr", "wrist"] {
        let robot = Robot::load(name).unwrap();
        let q = pose_within_limits(&robot, &mut rng(1));
        assert!(exactly(&robot, &pose_at(&robot, &q)).iter().any(|found| same_angles(found, &q)), "{name}");
    }
}

#[test]
fn a_target_that_is_far_off_takes_at_most_twenty_times_the_work_of_one_in_reach() {
    use rand::SeedableRng;
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(3);
    for name in ["so101", "panda"] {
        let robot = crate::robot::Robot::load(name).unwrap();
        let (mut solver, mut jacobians) = (Solver::new(&robot), [0, 0]);
        for _ in 0..100 {
            let q: Vec<f64> = crate::kinematics::JointRange::all(&robot).iter().map(|it| it.sample(&mut rng)).collect();
            let near = Target::pose(crate::kinematics::Kinematics::at(&robot, &q).world_from_tip());
            let mut far = near;
            far.pose.translation.vector.set_magnitude(2.0 * robot.reach());
            for (count, (target, status)) in
                jacobians.iter_mut().zip([(near, Status::Solved), (far, Status::OutOfReach)])
            {
                let before = solver.problem.cost.jacobians;
                assert_eq!(solver.solve(&target, &robot.default_pose()).status, status);
                *count += solver.problem.cost.jacobians - before;
            }
        }
        assert!(jacobians[1] < 20 * jacobians[0], "{name}: {jacobians:?}");
    }
}
