//! Each lesson on kinematics shows what its text claims, as the window has it after a click on a preset.

use nalgebra::{DMatrix, DVector, Vector2, Vector3};

use crate::dynamics::Dynamics;
use crate::kinematics::ik::{Method, Options, Solver, Status};
use crate::kinematics::{DhTable, Workspace, euler_zyx};
use crate::scene::Scene;
use crate::viewer::session::Session;

fn lesson(name: &str, preset: &str) -> Session {
    let mut session = Session::new(Scene::load(name).unwrap()).unwrap();
    if !preset.is_empty() {
        let preset = session.shown.view.preset.iter().find(|it| it.name == preset).expect(preset).clone();
        assert!(session.apply_preset(&preset), "{:?}", session.error);
    }
    session
}

#[test]
fn forward_kinematics_gives_the_textbook_points_and_the_locked_so101_is_a_planar_2r() {
    for (preset, point) in [("", [0.448, 1.673]), ("1 m + 0.8 m", [0.914, 1.480])] {
        let session = lesson("forward_kinematics", preset);
        assert!(((session.run().now().tip - session.run().shoulder()).xz() - Vector2::from(point)).amax() < 5e-4);
    }
    let rows = DhTable::new(&lesson("forward_kinematics", "SO-101, locked").run().setup.model.robot).rows;
    assert!(rows.len() == 2 && rows.iter().all(|row| row.alpha.abs() < 1e-4 && row.a.abs() > 0.1), "{rows:?}");
}

#[test]
fn inverse_kinematics_has_two_elbows_and_tells_its_failures_apart() {
    let session = lesson("inverse_kinematics", "");
    let elbows: Vec<f64> = session.solution(0).unwrap().solutions.iter().map(|q| q[1].to_degrees()).collect();
    assert!(elbows.len() == 2 && (elbows[0] + 57.49).abs() < 5e-3 && (elbows[1] - 57.49).abs() < 5e-3, "{elbows:?}");
    assert!(session.solution(1).unwrap().solutions.len() > 10);

    let statuses = |preset| [0, 1].map(|lane| lesson("inverse_kinematics", preset).solution(lane).unwrap().status);
    assert_eq!(statuses("Too far"), [Status::OutOfReach; 2]);
    assert_eq!(statuses("Past a stop"), [Status::OutsideLimits; 2]);
    assert_eq!(statuses("Point it level"), [Status::OrientationUnreachable, Status::Solved]);
    assert_eq!(lesson("inverse_kinematics", "Point it level").solution(1).unwrap().solutions.len(), 2);
    let gap = lesson("inverse_kinematics", "Too far").solution(0).unwrap().miss.distance;
    assert!((gap - (1.6_f64.hypot(1.3) - 1.8)).abs() < 1e-6);
}

#[test]
fn newton_is_quick_the_transpose_crawls_and_only_the_formula_escapes_the_local_minimum() {
    let traces = |preset| {
        let session = lesson("ik_methods", preset);
        let (model, target) = (&session.run().setup.model, session.target(0).unwrap());
        Method::ALL.map(|it| Solver::new(&model.robot).trace(it, &target, &model.start, &Options::default()).unwrap())
    };
    let steps = |preset| traces(preset).map(|trace| trace.iterates.iter().position(|it| it.miss.is_hit()));
    let [formula, newton, transpose, damped, _] = steps("Easy").map(Option::unwrap);
    assert!(formula == 1 && newton <= damped && damped < 10 && 10 < transpose, "{:?}", steps("Easy"));
    assert_eq!(steps("Local minimum"), [Some(1), None, None, None, None]);

    let [_, newton, _, damped, _] = traces("Nearly straight").map(|trace| {
        let [from, to] = [0, 1].map(|step| DVector::from_column_slice(&trace.iterates[step].q));
        (to - from).norm()
    });
    assert!(newton > 3.0 * damped, "{newton} {damped}");
}

#[test]
fn three_hinges_have_a_motion_to_spare_and_the_rpr_has_two_solutions_or_a_singularity() {
    assert_eq!(lesson("redundancy", "").run().analysis().null_space().len(), 1);
    let rpr = lesson("redundancy", "RPR, tip angle held");
    let slides: Vec<f64> = rpr.solution(0).unwrap().solutions.iter().map(|q| q[1]).collect();
    assert!(slides.len() == 2 && (slides[0] - 0.7).abs() < 1e-6 && (slides[1] + 0.7).abs() < 1e-6, "{slides:?}");
    let spare = lesson("redundancy", "RPR, slide at 0").run().analysis().null_space();
    assert!(spare.len() == 1 && (spare[0][0] + spare[0][2]).abs() < 1e-9 && spare[0][1].abs() < 1e-9);
}

#[test]
fn the_workspace_is_the_ring_that_the_lengths_give() {
    let along = |preset, centimetres: &[f64]| -> Vec<[bool; 2]> {
        let session = lesson("workspace", preset);
        let model = &session.run().setup.model;
        let mut space = Workspace::new(&model.robot, model.counted_axes());
        let points = centimetres.iter().map(|cm| session.run().shoulder() + Vector3::new(0.6, 0.0, -0.8) * *cm / 100.0);
        points.map(|point| [space.is_reachable(&point), space.is_dexterous(&point)]).collect()
    };
    let [outside, reachable, dexterous] = [[false, false], [true, false], [true, true]];
    assert_eq!(along("", &[1.9, 2.1, 10.0, 17.9, 18.1]), [outside, reachable, reachable, reachable, outside]);
    assert_eq!(along("9 + 9 cm", &[0.0, 0.1, 17.9]), [dexterous, reachable, reachable]);
    assert_eq!(along("With stops", &[17.0]), [outside]);
    assert_eq!(along("Three links", &[5.9, 6.1, 11.9, 12.1]), [reachable, dexterous, dexterous, reachable]);
}

#[test]
fn the_jacobian_has_the_textbook_entries_and_determinant() {
    let analysis = lesson("jacobian", "").run().analysis();
    assert!((&analysis.jacobian - DMatrix::from_row_slice(2, 2, &[-1.673, -0.966, 0.448, -0.259])).amax() < 5e-4);
    assert!((analysis.determinant().unwrap() - 60_f64.to_radians().sin()).abs() < 1e-12);
}

#[test]
fn each_singular_preset_loses_one_direction_and_a_straight_arm_loses_its_own() {
    assert!(!lesson("singularity", "").run().analysis().near_singular());
    for preset in ["Straight", "Three links, folded", "UR5: wrist", "UR5: elbow", "UR5: shoulder"] {
        let analysis = lesson("singularity", preset).run().analysis();
        assert_eq!(analysis.rank + 1, analysis.singular_values.len(), "{preset}: {:?}", analysis.singular_values);
    }
    let straight = lesson("singularity", "Straight");
    let (run, lost) = (straight.run(), straight.run().analysis().weakest_direction().unwrap());
    assert!(lost.xyz().cross(&(run.now().tip - run.shoulder())).norm() < 1e-9);
    assert!(run.arm.jacobian().tr_mul(&lost).amax() < 1e-9, "a force along the arm needs no torque");
}

#[test]
fn the_wrist_has_its_joints_for_euler_angles_and_locks_where_the_cosine_of_pitch_is_zero() {
    for preset in ["Level", "Tilted", "Gimbal lock"] {
        let session = lesson("wrist", preset);
        let (run, q) = (session.run(), &session.run().now().state.q);
        let [angles, _] = euler_zyx(&run.arm.world_from_tip().rotation, q[0]);
        assert!(angles.iter().zip(q).all(|(angle, joint)| (angle - joint).abs() < 1e-9), "{preset}");
        assert!((run.analysis().determinant().unwrap().abs() - q[1].cos().abs()).abs() < 1e-12);
    }
}

#[test]
fn point_masses_weigh_the_same_as_rods_and_lack_just_their_own_inertia() {
    let session = lesson("equations_of_motion", "");
    let [(rods, weight), (points, same)] = [0, 1].map(|lane| {
        let model = &session.runs[lane].setup.model;
        let (mut dynamics, mut mass) = (Dynamics::new(&model.robot, model.gravity), DMatrix::zeros(2, 2));
        let mut gravity = [0.0; 2];
        dynamics.mass_matrix(&model.start, &mut mass);
        dynamics.gravity(&model.start, &mut gravity);
        (mass, Vector2::from(gravity))
    });
    let [upper, fore] = [1.0, 0.8].map(|length: f64| length * length / 12.0);
    assert!((rods - points - DMatrix::from_row_slice(2, 2, &[upper + fore, fore, fore, fore])).amax() < 1e-12);
    assert!((weight - same).amax() < 1e-12);
}

#[test]
fn a_heavier_first_link_changes_only_the_first_entries_of_m_and_g() {
    let mut session = lesson("equations_of_motion", "");
    let terms = |session: &Session| {
        let model = &session.run().setup.model;
        let (mut dynamics, mut mass) = (Dynamics::new(&model.robot, model.gravity), DMatrix::zeros(2, 2));
        let mut gravity = [0.0; 2];
        dynamics.mass_matrix(&[0.0, 0.4], &mut mass);
        dynamics.gravity(&[0.0, 0.4], &mut gravity);
        (mass, Vector2::from(gravity))
    };
    let (mass, weight) = terms(&session);
    assert!(session.set(None, "robot.masses.0", 4.0));
    let (heavier, more) = terms(&session);
    // Three more kilograms, in a rod of 1 m.
    assert!((heavier - mass - DMatrix::from_row_slice(2, 2, &[1.0, 0.0, 0.0, 0.0])).amax() < 1e-12);
    assert!((more - weight - Vector2::new(3.0 * 9.81 / 2.0, 0.0)).amax() < 1e-12);
}

#[test]
fn the_elbows_cosine_is_given_for_two_hinges_alone_and_passes_one_out_of_reach() {
    let cosine = |preset, lane| super::inverse::elbow_cosine(&lesson("inverse_kinematics", preset), lane);
    assert!((cosine("", 0).unwrap().acos().to_degrees() - 57.49).abs() < 5e-3);
    assert!(cosine("Too far", 0).unwrap() > 1.0 && cosine("", 1).is_none());
}

#[test]
fn a_singular_wrist_loses_a_mix_of_shift_and_turn_and_no_shift_alone() {
    let session = lesson("singularity", "UR5: wrist");
    let lost = session.run().analysis().weakest_direction().unwrap();
    assert!([0, 3].iter().all(|&row| lost.fixed_rows::<3>(row).norm() > 0.3), "{lost}");
    assert!(session.run().arm.jacobian().fixed_rows::<3>(0).singular_values().min() > 0.1);
}
