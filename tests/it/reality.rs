//! Each effect of `[reality]` against its closed form, on both engines.
//!
//! The built-in pendulum is a 1 m rod of 1 kg, level at q = 0, and the slider is a mass of 1 kg.

use std::collections::HashMap;
use std::f64::consts::TAU;

use crate::support::{Run, assert_near};

const G: f64 = 9.81;
const ROD_WEIGHT: f64 = G / 2.0;
const ROD_INERTIA: f64 = 1.0 / 3.0;
const LIMP: &str = "controller.kind = 'none'\n";

type Trace = HashMap<String, Vec<f64>>;

/// The scene's trace on each engine.
fn on_both(scene: &str) -> [Trace; 2] {
    let lanes = "\n[[lane]]\nname = 'exact'\nworld.engine = 'exact'\n[[lane]]\nname = 'rapier'";
    let run = Run::text(&format!("{scene}{lanes}"), &["world.ghost=false"]);
    ["exact", "rapier"].map(|lane| {
        assert_eq!(run.lane(lane)["status"], "ok");
        run.trace(lane)
    })
}

fn last(column: &[f64]) -> f64 {
    column[column.len() - 1]
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

fn columns<'a>(trace: &'a Trace, prefix: &'a str) -> impl Iterator<Item = &'a Vec<f64>> {
    trace.iter().filter(move |(name, _)| name.starts_with(prefix)).map(|(_, column)| column)
}

#[test]
fn a_payload_and_extra_mass_sag_until_the_error_holds_them() {
    let scene = "duration = 3\nrobot.source = 'pendulum'\ncontroller = { kind = 'pd_gravity', kp = 30, kd = 8 }
        reality = { payload = 0.2, mass_scale = 1.3 }";
    for trace in on_both(scene) {
        let sag = last(&trace["q.shoulder"]);
        assert_near(-30.0 * sag, (0.2 * G + 0.3 * ROD_WEIGHT) * sag.cos(), 1e-3);
    }
}

#[test]
fn a_load_drives_mass_and_armature_against_both_frictions() {
    let scene = format!(
        "{LIMP}duration = 1\nrobot.source = 'slider'
        reality = {{ load = 5, load_at = 0.2, friction = 2, damping = 3, armature = 0.5 }}"
    );
    for trace in on_both(&scene) {
        assert_near(trace["v.x"][200], 0.0, 1e-6);
        assert_near(last(&trace["v.x"]), (5.0 - 2.0) / 3.0 * (1.0 - f64::exp(-0.8 * 3.0 / 1.5)), 1e-3);
    }
}

#[test]
fn dry_friction_holds_every_joint_of_a_limp_arm_without_creep() {
    for (robot, friction) in [("rr", 30), ("so101", 1), ("ur5", 100), ("panda", 100)] {
        let scene = format!("{LIMP}duration = 0.5\nrobot.source = '{robot}'\nreality.friction = {friction}");
        for trace in on_both(&scene) {
            columns(&trace, "q.").for_each(|q| assert_near(last(q), q[0], 1e-6));
        }
    }
}

#[test]
fn dry_friction_does_not_creep_while_the_arm_leans_on_an_obstacle() {
    let scene = format!(
        "{LIMP}duration = 3\nrobot = {{ source = 'rr', start = [0.02, 0] }}\nreality.friction = [1, 8]
        obstacle = [{{ at = [1.5, 0, 1.92], radius = 0.05 }}]"
    );
    let trace = Run::text(&scene, &[]).trace("main");
    assert!(last(&trace["q.shoulder"]).abs() < 0.01, "the ball holds the arm level");
    columns(&trace, "q.").for_each(|q| assert_near(last(q), q[1000], 1e-6));
}

#[test]
fn a_link_on_a_locked_motor_rings_at_the_root_of_stiffness_over_inertia() {
    for stiffness in [100.0, 1e3, 1e4] {
        let scene = format!(
            "{LIMP}duration = 1.5\nrobot = {{ source = 'pendulum', armature = 0.05 }}
            reality = {{ flex = {stiffness}, friction = 100 }}"
        );
        for trace in on_both(&scene) {
            let x: Vec<f64> = trace["q.shoulder"].iter().map(|q| q + ROD_WEIGHT / stiffness).collect();
            let falls = (0..x.len() - 1).filter(|&row| x[row] > 0.0 && x[row + 1] <= 0.0);
            let times: Vec<f64> = falls.map(|row| (row as f64 + x[row] / (x[row] - x[row + 1])) / 1e3).collect();
            assert_near(3.0 * TAU / (times[3] - times[0]) / (stiffness / ROD_INERTIA).sqrt(), 1.0, 0.01);
        }
    }
}

#[test]
fn a_link_falls_freely_through_its_play_and_lands_without_bouncing() {
    for play in [0.05, 0.051, 0.052] {
        let scene = format!(
            "{LIMP}duration = 0.3\nrobot = {{ source = 'pendulum', armature = 0.05 }}
            reality = {{ backlash = {}, friction = 1e6 }}",
            2.0 * play
        );
        for trace in on_both(&scene) {
            let (q, v) = (&trace["q.shoulder"], &trace["v.shoulder"]);
            assert_near(v[50], -0.05 * ROD_WEIGHT / ROD_INERTIA, 1e-3);
            assert_near(largest(q), play, 1e-5);
            assert_near(last(q), -play, 1e-5);
            assert!(v.iter().all(|&v| v < 0.01));
        }
    }
}

#[test]
fn teeth_and_stops_never_give_a_limp_arm_energy() {
    for reality in ["backlash = 0.05", "backlash = 0.05, flex = 5", "load = 0"] {
        let scene =
            format!("{LIMP}duration = 2\nrobot = {{ source = 'so101', start = 0.3 }}\nreality = {{ {reality} }}");
        for trace in on_both(&scene) {
            // A hundredth of the energy of the fall is left for the error of a torque that is held for a tick.
            let mut least = f64::INFINITY;
            for &energy in &trace["energy"] {
                least = least.min(energy);
                assert!(energy < least + 6e-3, "{reality}: from {least} to {energy}");
            }
        }
    }
}

#[test]
fn every_joint_of_a_panda_comes_to_rest_on_its_stop_mimic_and_all() {
    let upper = [2.8973, 1.7628, 2.8973, -0.0698, 2.8973, 3.7525, 2.8973];
    for trace in on_both(&format!("{LIMP}duration = 2\nrobot.source = 'panda'\nreality = {{ load = 50, damping = 8 }}"))
    {
        for (joint, upper) in (1..).zip(upper) {
            assert_near(last(&trace[&format!("q.panda_joint{joint}")]), upper, 1e-4);
        }
        columns(&trace, "v.").for_each(|v| assert_near(largest(&v[1800..]), 0.0, 0.02));
    }
}

#[test]
fn a_mimic_joint_doubles_the_mass_that_its_leader_moves() {
    // Each of the Panda's two fingers weighs 15 g.
    let scene = format!(
        "{LIMP}duration = 0.05\nworld.gravity = [0, 0, 0]\nrobot = {{ source = 'panda', damping = 0 }}
        reality.load = [0, 0, 0, 0, 0, 0, 0, 0.3]"
    );
    for trace in on_both(&scene) {
        assert_near(last(&trace["v.panda_finger_joint1"]), 0.05 * 0.3 / 0.03, 1e-3);
    }
}

#[test]
fn a_carriage_at_30_metres_a_second_is_stopped_by_a_sheet_2_mm_thick() {
    // The carriage's face is 0.17 m from its middle, so it meets the sheet at q = 0.
    let scene = format!(
        "{LIMP}duration = 0.3\nrobot = {{ source = 'slider', start = -1 }}\nreality.load = 500
        obstacle = [{{ at = [0.171, 0, 0.2], size = [0.002, 1, 0.2] }}]"
    );
    let trace = Run::text(&scene, &[]).trace("main");
    assert!(largest(&trace["v.x"]) > 30.0 && trace["q.x"].iter().all(|&q| q < 5e-4));
    assert_near(last(&trace["q.x"]), 0.0, 5e-4);
}

#[test]
fn a_hand_cannot_force_a_light_joint_through_its_stop() {
    let scene = format!(
        "{LIMP}duration = 1.5\nrobot = {{ source = 'slider', limits = [[-1, 0]] }}\nreality.mass_scale = 0.001
        hand = [{{ from = [-0.3, 0, 0.2], moves = [[0, 0, 0, 0.2]] }}]"
    );
    let run = Run::text(&scene, &[]);
    assert!(run.metric("main", "contacts") >= 1.0);
    assert_near(largest(&run.trace("main")["q.x"]), 0.0, 3e-3);
}

#[test]
fn a_delayed_force_is_the_command_of_that_long_ago() {
    let scene = "duration = 0.5\nrobot.source = 'slider'\ntask = { kind = 'step', to = [0.1], at = 0.01 }
        controller = { kind = 'pid', kp = 50 }\nreality.delay = '30 ms'";
    for trace in on_both(scene) {
        let (v, command) = (&trace["v.x"], &trace["tau.x"]);
        (30..500).for_each(|row| assert_near((v[row + 1] - v[row]) / 0.001, command[row - 30], 1e-3));
    }
}

#[test]
fn the_controller_reads_whole_encoder_steps() {
    let scene = "duration = 1\nrobot = { source = 'slider', start = 0.3 }\ntask = { kind = 'step', to = [0] }
        controller = { kind = 'pid', kp = 10 }\nreality.encoder = 0.01";
    for trace in on_both(scene) {
        for (q, command) in trace["q.x"].iter().zip(&trace["tau.x"]) {
            assert_near(-command / 10.0, (q / 0.01).round() * 0.01, 1e-12);
        }
    }
}

const SERVO: &str = "duration = 1\nrobot = { source = 'so101', start = 0.2, armature = 0.0284 }
    task = { kind = 'sine', amplitude = 0.15, frequency = 0.5 }\n";
const FLAWS: [&str; 6] =
    ["payload = 0.05", "friction = 0.052", "backlash = 0.0087", "flex = 60", "delay = 0.005", "encoder = 0.00153"];

#[test]
fn the_engines_agree_on_an_so101_that_stays_on_course_with_any_mix_of_effects() {
    for mix in (0..64).step_by(7) {
        let chosen = FLAWS.iter().enumerate().filter(|(bit, _)| mix >> bit & 1 == 1).map(|(_, flaw)| *flaw);
        let [exact, rapier] = on_both(&format!("{SERVO}reality = {{ {} }}", chosen.collect::<Vec<_>>().join(", ")));
        for (name, q) in exact.iter().filter(|(name, _)| name.starts_with("q.")) {
            for (row, &q) in q.iter().enumerate() {
                assert_near(q, exact[&name.replacen('q', "q_ref", 1)][row], 0.04);
                // Where in its play a lightly loaded link lies is a matter of chance, as is the encoder's last step.
                assert_near(q, rapier[name][row], 0.0087 + 0.00153);
            }
        }
    }
}

#[test]
fn the_first_command_shows_nothing_of_reality() {
    let flawed = format!(
        "{SERVO}reality = {{ mass_scale = 2, armature = 1, damping = 1, load = 1, {} }}",
        FLAWS[..5].join(", ")
    );
    let [ideal, real] = [SERVO, &flawed].map(|scene| Run::text(scene, &["duration=0.01"]).trace("main"));
    for name in ideal.keys().filter(|name| name.starts_with("tau.")) {
        assert_eq!(ideal[name][0], real[name][0]);
    }
}

#[test]
fn the_gap_is_the_distance_to_a_run_with_no_reality() {
    let flawed = format!("{SERVO}reality = {{ {} }}", FLAWS.join(", "));
    let (ideal, run) = (Run::text(SERVO, &["world.engine=exact"]).trace("main"), Run::text(&flawed, &[]));
    let real = run.trace("main");
    let squared = |row: usize| ["tip.x", "tip.y", "tip.z"].map(|axis| (real[axis][row] - ideal[axis][row]).powi(2));
    assert_near(run.metric("main", "gap"), ((0..=1000).flat_map(squared).sum::<f64>() / 1001.0).sqrt(), 1e-12);
}

#[test]
fn an_assumed_rotor_is_in_the_model_too_so_a_vanishing_flaw_has_a_vanishing_effect() {
    // Critical damping has no overshoot, and an RMS error of step·√(5/(4·ωn·T)).
    let scene = "duration = 2\nworld.engine = 'exact'\nrobot.source = 'rr'\ncontroller.wn = 10\n\
                 task = { kind = 'step', to = 0.1 }\nrobot.start = 0";
    for flaw in ["reality.backlash=1e-9", "reality.flex=1e12", "reality.backlash=[0, 1e-9]"] {
        for model in [&[flaw][..], &[flaw, "controller.model=rr"]] {
            let run = Run::text(scene, model);
            assert!(run.metric("main", "overshoot_percent") < 0.01 && run.metric("main", "gap") < 1e-4, "{model:?}");
            assert_near(run.metric("main", "rms_error"), 0.1 * f64::sqrt(5.0 / 80.0), 2e-4);
            assert!(run.lane("main")["warnings"].to_string().contains("robot.armature"));
        }
    }
    // One that `[reality]` gives is meant to be unknown.
    assert!(Run::text(scene, &["reality.backlash=1e-9", "reality.armature=0.2"]).metric("main", "gap") > 1e-3);
}
