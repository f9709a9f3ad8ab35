//! Impedance, LQR, adaptation, the observer and the shaper: against their closed forms, and as their lessons claim.

use std::collections::HashMap;
use std::f64::consts::PI;

use armlab::nalgebra::Vector3;
use armlab::{Kinematics, Robot};

use crate::control::{largest, textbook_overshoot};
use crate::control_lessons::{last, slid};
use crate::support::{Folder, Run, assert_near};

const UR5: &str = "world.engine = 'exact'\nrobot = { source = 'ur5', start = [0.2, -1, 1.3, -0.9, 0.8, 0] }\n";

fn at(trace: &HashMap<String, Vec<f64>>, column: &str, t: f64) -> f64 {
    trace[column][(t * 1e3).round() as usize]
}

#[test]
fn a_six_joint_impedance_gives_by_force_over_stiffness_and_its_spare_joints_come_to_rest() {
    let keys = "duration = 3\nreality.pushes = [[0, 10, -4, 6]]\ncontroller = { kind = 'impedance', stiffness = [500, 200, 900] }";
    let trace = Run::text(&format!("{UR5}{keys}"), &[]).trace("main");
    for (axis, expected) in [("tip.x", 10.0 / 500.0), ("tip.y", -4.0 / 200.0), ("tip.z", 6.0 / 900.0)] {
        assert_near(at(&trace, axis, 3.0) - at(&trace, axis, 0.0), expected, 1e-6);
    }
    assert!(trace.keys().filter(|name| name.starts_with("v.")).all(|speed| at(&trace, speed, 3.0).abs() < 1e-5));
}

#[test]
fn an_impedance_overshoots_as_its_damping_ratio_says() {
    let scene = "duration = 2\nworld.engine = 'exact'\nrobot = { source = 'rr', start = [-0.3, 1.2] }\n\
                 task = { kind = 'step', to = [-0.29, 1.2] }\ncontroller = { kind = 'impedance', stiffness = 20, zeta = 0.3 }";
    let one_joint = Run::text(scene, &["robot.source=pendulum", "robot.start=-0.3", "task.to=-0.29"]);
    assert_near(one_joint.metric("main", "overshoot_percent"), textbook_overshoot(0.3), 0.7);
}

#[test]
fn each_law_with_no_keys_takes_each_robot_to_a_step() {
    for robot in ["slider", "rr", "rpr", "so101", "ur5", "panda"] {
        for law in ["impedance", "lqr", "adaptive"] {
            let start = Robot::load(robot).unwrap().default_pose();
            let start: Vec<f64> = start.iter().map(|q| q + if *q < 0.0 { -0.02 } else { 0.02 }).collect();
            let to: Vec<f64> = start.iter().map(|q| q + 0.01_f64.copysign(*q)).collect();
            let scene = format!(
                "duration = 3\nworld.engine = 'exact'\nrobot = {{ source = '{robot}', start = {start:?}, friction = 0 }}\n\
                 task = {{ kind = 'step', to = {to:?} }}\ncontroller.kind = '{law}'"
            );
            let error = Run::text(&scene, &[]).metric("main", "steady_error");
            // Near a straight arm, a spring at the tip hardly holds the elbow.
            assert!(error < if law == "impedance" { 0.02 } else { 1e-3 }, "{law} on {robot}: {error}");
        }
    }
}

#[test]
fn keys_that_a_law_does_not_read_are_warned_of() {
    let scene = "duration = 0.01\nrobot.source = 'slider'\ncontroller = { kind = 'lqr', kp = 3 }";
    let warnings = Folder::new().write("a.toml", scene).armlab(&["run", "a.toml"]).stderr;
    assert!(warnings.contains("`controller.kp` does nothing"), "{warnings}");
}

#[test]
fn lqr_is_stable_however_cheap_the_torque_and_however_slow_the_rate() {
    let scene = "duration = 1\nworld.engine = 'exact'\nrobot = { source = 'rr', effort = 0 }
        task = { kind = 'step', to = 0.01 }
        controller = { kind = 'lqr', weights = { position = 1e6, velocity = 1e3, torque = 1e-3 } }";
    for rate in ["controller.rate=1000", "controller.rate=25"] {
        assert_near(Run::text(scene, &[rate]).metric("main", "steady_error"), 0.0, 1e-8);
    }
}

#[test]
fn six_joints_learn_a_payload_and_feel_a_push_as_they_move() {
    let moving = format!("{UR5}duration = 5\ntask = {{ kind = 'sine', amplitude = 0.3, frequency = 0.5 }}");
    let learned = Run::text(&moving, &["controller.kind=adaptive", "controller.wn=40", "reality.payload=2"]);
    assert_near(last(&learned, "main", "payload_estimate"), 2.0, 0.01);

    let pushed = Run::text(&moving, &["controller.observer=200", "reality.pushes=[[1, 10, -4, 6]]"]);
    let (robot, trace) = (Robot::load("ur5").unwrap(), pushed.trace("main"));
    let mut arm = Kinematics::new(&robot);
    arm.update(&robot.joint_names().map(|joint| at(&trace, &format!("q.{joint}"), 5.0)).collect::<Vec<_>>());
    let expected = arm.jacobian().fixed_rows::<3>(0).tr_mul(&Vector3::new(10.0, -4.0, 6.0));
    for (joint, expected) in robot.joint_names().zip(&expected) {
        assert_near(at(&trace, &format!("tau_ext.{joint}"), 0.9), 0.0, 1e-3);
        assert_near(at(&trace, &format!("tau_ext.{joint}"), 5.0), *expected, 0.08);
    }
}

#[test]
fn an_agent_keeps_its_pace_behind_a_shaper() {
    let scene =
        "world.engine = 'kinematic'\nrobot.source = 'slider'\ntask = { kind = 'shuttle', goals = [[1]], speed = 0.5 }";
    let [plain, shaped] = [&[][..], &["task.shaper.wn=10"]].map(|settings| Run::text(scene, settings).trace("main"));
    assert_near(at(&plain, "q.x", 1.5) - at(&shaped, "q.x", 1.5), 0.5 * (PI / 10.0) / 2.0, 1e-3);
}

#[test]
fn lqr_gains_follow_the_ratios_of_the_costs() {
    let run = slid("lqr", &[]);
    let trace = run.trace("yours");
    assert_near(at(&trace, "tau.x", 2.0), 0.5 - at(&trace, "q.x", 2.0) - 3_f64.sqrt() * at(&trace, "v.x", 2.0), 1e-9);
    assert_near(run.metric("cheap force", "peak_torque") / run.metric("yours", "peak_torque"), 10.0, 1e-6);
    let costs = |[position, velocity, torque]: [f64; 3]| {
        let keys = ["position", "velocity", "torque"].map(|key| format!("controller.weights.{key}"));
        slid("lqr", &[(&keys[0], position), (&keys[1], velocity), (&keys[2], torque)])
    };
    assert_near(last(&costs([10.0; 3]), "yours", "q.x"), last(&run, "yours", "q.x"), 1e-6);
    for others in [[1.0, 0.01, 1.0], [100.0, 0.01, 0.5]] {
        assert_near(costs(others).metric("yours", "overshoot_percent"), textbook_overshoot(0.5_f64.sqrt()), 0.3);
    }
    assert_eq!(costs([1.0, 30.0, 1.0]).metric("yours", "overshoot_percent"), 0.0);
}

#[test]
fn two_half_steps_cancel_the_ringing_unless_they_expect_another() {
    let run = slid("input_shaping", &[]);
    let over = |run: &Run, lane| run.metric(lane, "overshoot_percent");
    assert!(over(&run, "shaped") < 1.5 && over(&run, "yours") > 20.0 && over(&run, "one step") > 70.0);
    let k = textbook_overshoot(0.1) / 100.0;
    assert_near(at(&run.trace("shaped"), "q_ref.x", 0.4), -0.5 + 1.0 / (1.0 + k), 1e-9);
    let equal = slid("input_shaping", &[("task.shaper.wn", 10.0), ("task.shaper.zeta", 0.0)]);
    assert!(over(&equal, "yours") > 5.0 && over(&slid("input_shaping", &[("controller.wn", 13.0)]), "shaped") > 15.0);
}

#[test]
fn the_adaptive_arm_finds_any_load_and_blames_it_for_heavy_links() {
    for load in [0.7, 1.5] {
        let run = slid("adaptive", &[("reality.payload", load)]);
        assert_near(last(&run, "adaptive", "payload_estimate"), load, 0.02 * load);
        assert!(run.metric("adaptive", "steady_error") < 0.05 * run.metric("fixed", "steady_error"));
    }
    let hasty = slid("adaptive", &[("controller.adaptation", 200.0)]).trace("adaptive");
    assert!(largest(hasty["payload_estimate"].iter().copied()) > 0.9);
    assert!(last(&slid("adaptive", &[("reality.mass_scale", 1.3)]), "adaptive", "payload_estimate") > 0.85);
}

#[test]
fn a_soft_tip_gives_further_to_a_force_and_pushes_less_on_a_hand() {
    let measured = |run: &Run, lane| {
        let trace = run.trace(lane);
        [at(&trace, "tip.z", 0.0) - at(&trace, "tip.z", 2.4), -at(&trace, "force.z", 6.4)]
    };
    let run = slid("impedance", &[]);
    let [soft, stiff] = ["soft", "stiff"].map(|lane| measured(&run, lane));
    assert_near(soft[0], 20.0 / 200.0, 1e-3);
    assert_near(stiff[0], 20.0 / 2000.0, 1e-4);
    assert!(soft[1] > 5.0 && stiff[1] > 1.5 * soft[1], "{soft:?} {stiff:?}");
    let softer = measured(&slid("impedance", &[("controller.stiffness", 100.0)]), "soft");
    assert_near(softer[0] / soft[0], 2.0, 0.02);
    assert!(softer[1] < 0.8 * soft[1]);
    let bouncy = slid("impedance", &[("controller.zeta", 0.1)]).trace("soft");
    assert!(bouncy["tip.z"][..2500].iter().any(|z| *z < bouncy["tip.z"][0] - 1.25 * soft[0]));
}

#[test]
fn an_arm_feels_the_table_and_stops_and_a_wrong_model_stops_for_nothing() {
    let run = slid("touch", &[]);
    let numb = run.trace("numb");
    let met = numb["t"][numb["force.z"].iter().position(|force| *force > 0.0).unwrap()];
    assert_near(run.metric("feels", "alarm_time"), met, 0.01);
    assert!(run.metric("wrong model", "alarm_time") < met - 0.2);
    assert!(last(&run, "numb", "force.z") > 20.0 * last(&run, "feels", "force.z").max(1.0));
    assert_near(slid("touch", &[("controller.stop_at", 4.0)]).metric("wrong model", "alarm_time"), met, 0.05);
    let blow = |lane| largest(run.trace(lane)["force.z"].iter().copied());
    assert!(blow("feels") > 0.9 * blow("numb"));
    let slow = slid("touch", &[("controller.stop_at", 20.0), ("controller.observer", 2.0)]);
    assert!(slow.metric("feels", "alarm_time") > run.metric("feels", "alarm_time") + 0.1);
}
