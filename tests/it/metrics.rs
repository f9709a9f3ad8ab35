//! A metric says what it is of, and a warning says when a run is not the loop's own response.

use crate::support::{Run, assert_near};

/// The slider is a mass of 1 kg, with stops at ±2 m and at most 500 N. ζ = 0.2 overshoots by 52.7 %.
const STEP: &str = "duration = 4\nrobot.source = 'slider'\ntask = { kind = 'step', to = 0.1 }\n\
                    controller = { wn = 10, zeta = 0.2 }\nworld.engine = 'exact'";

fn warnings(scene: &str, settings: &[&str]) -> String {
    Run::text(scene, settings).lane("main")["warnings"].to_string()
}

#[test]
fn a_limit_is_named_just_when_it_takes_the_overshoot_from_the_textbooks() {
    for engine in ["world.engine=exact", "world.engine=rapier"] {
        for (setting, named) in [
            (&["seed=0"][..], None),
            (&["robot.start=1.85", "task.to=1.98"], Some("`x` was on its stop")),
            (&["robot.start=1.9", "task.to=2"], Some("`x` was on its stop")),
            (&["robot.effort=2"], Some("`x` saturated at 2 N")),
            (&["motor={ gear = 1, kt = 1, resistance = 1, voltage = 2, inertia = 0 }"], Some("full voltage")),
        ] {
            let run = Run::text(STEP, &[setting, &[engine]].concat());
            let said = run.lane("main")["warnings"].to_string();
            assert_eq!((run.metric("main", "overshoot_percent") - 52.7).abs() > 2.0, named.is_some(), "{setting:?}");
            assert!(named.map_or(said == "[]", |words| said.contains(words)), "{setting:?}: {said}");
        }
    }
    assert_eq!(warnings(STEP, &["robot.effort=2", "lesson.limits=['effort']"]), "[]");
    assert!(warnings(STEP, &["robot.effort=2", "lesson.limits=['stop']"]).contains("effort"));
}

#[test]
fn a_speed_limit_is_named_when_it_slows_a_task() {
    let follow = "duration = 1\nworld.engine = 'kinematic'\nrobot = { source = 'ur5', start = [0, -1, 1, 0, 1, 0] }\n\
                  task = { kind = 'follow', to = [0.3, 0.4, 0.3], gain = 100 }";
    assert!(warnings(follow, &[]).contains("a speed limit shaped the run"));
    assert_eq!(warnings(follow, &["task.gain=0.5"]), "[]");
}

#[test]
fn a_run_that_ends_too_soon_has_no_settling_time_and_says_why() {
    // It first crosses its target at (π − acos ζ)/ωd = 0.181 s.
    let crossing = Run::text(STEP, &["duration=0.181"]);
    assert!(crossing.lane("main")["metrics"]["settling_time"].is_null());
    // Critically damped, it comes into the band at 5.83/ωn.
    assert!(warnings(STEP, &["controller.zeta=1", "duration=0.7"]).contains("too soon to tell"));
    assert!(warnings(STEP, &["duration=0.1"]).contains("in the middle of a step"));
}

#[test]
fn the_tips_error_is_the_joints_error_times_its_lever_and_that_joint_is_named() {
    let scene = "duration = 1\nworld = { engine = 'exact', gravity = [0, 0, 0] }\ncontroller.kind = 'none'\n\
                 robot = { source = 'rr', lengths = [1, 0.5], start = 0 }\ntask = { kind = 'step', at = 0 }";
    for (to, joint, lever) in [("task.to=[0.3, 0]", 0, 1.5), ("task.to=[0, 0.3]", 1, 0.5)] {
        let run = Run::text(scene, &[to]);
        assert_near(run.metric("main", "tip_error"), 2.0 * lever * 0.15_f64.sin(), 1e-9);
        let name = run.lane("main")["joints"].as_object().unwrap().keys().nth(joint).unwrap();
        assert_eq!(run.lane("main")["worst_joint"]["rms_error"], name.as_str());
    }
}

#[test]
fn a_motor_applies_no_more_than_its_voltage_allows_whatever_is_commanded() {
    let run =
        Run::text(STEP, &["task.to=1", "motor={ gear = 1, kt = 0.1, resistance = 0.1, voltage = 5, inertia = 0 }"]);
    let trace = run.trace("main");
    // The stall force is kt·V/R = 5 N, and the back-EMF takes kt²/R = 0.1 N for each m/s.
    for row in 0..4000 {
        let lost = 0.1 * trace["v.x"][row + 1];
        assert_near(trace["tau_applied.x"][row], trace["tau.x"][row].clamp(-5.0 - lost, 5.0 - lost), 1e-6);
    }
    assert_near(run.metric("main", "peak_applied_torque"), 5.0, 0.3);
    assert!(run.metric("main", "peak_torque") >= 100.0);
}

#[test]
fn every_cell_is_under_its_own_name_with_everything_switched_on() {
    let settings = ["controller.kind=adaptive", "controller.observer=50", "reality.backlash=0.005", "duration=0.02"];
    let trace = Run::built_in("desk", &settings).trace("policy");
    assert_near(trace["payload_estimate"][0], 0.0, 1e-3);
    for (name, readings) in trace.iter().filter_map(|(name, it)| Some((name.strip_prefix("reading.")?, it))) {
        assert_eq!(readings[0], trace[&format!("q.{name}")][0]);
    }
    assert!(trace.contains_key("reading.gripper"));
}
