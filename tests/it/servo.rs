//! `[servo]` against its equations, and its lesson.

use std::io::Write;
use std::process::Stdio;

use crate::support::{Folder, Run, assert_near, command};

/// A stiffness of 27 N·m/rad, 9 N·m at most, and a back-EMF of 1.125 N·m·s.
const PLAIN: &str = "servo = { gain = 3, voltage = 12, kt = 1.5, resistance = 2, armature = 0.03, damping = 0.1 }";

fn slider(keys: &str, settings: &[&str]) -> Run {
    Run::text(&format!("{PLAIN}\nrobot = {{ source = 'slider', limits = [[-99, 99]] }}\n{keys}"), settings)
}

fn last(run: &Run, lane: &str, group: &str) -> f64 {
    let trace = run.trace(lane);
    *trace.iter().find(|(name, _)| name.starts_with(&format!("{group}."))).unwrap().1.last().unwrap()
}

#[test]
fn a_servo_sags_by_the_load_over_its_stiffness_on_both_engines() {
    for engine in ["exact", "rapier"] {
        let run = slider(&format!("duration = 20\nworld.engine = '{engine}'\nreality.load = 2"), &["servo.damping=5"]);
        assert_near(last(&run, "main", "q"), 2.0 / 27.0, 1e-4);
        assert_near(last(&run, "main", "tau"), -2.0, 1e-3);
    }
}

#[test]
fn flat_out_a_servo_runs_at_the_speed_where_its_volts_are_used_up() {
    let run = slider("duration = 10\nworld.engine = 'exact'\ntask = { kind = 'step', to = 98 }", &["servo.duty=0.5"]);
    assert_near(last(&run, "main", "v"), 0.5 * 9.0 / (1.125 + 0.1), 1e-3);
}

#[test]
fn friction_that_grows_with_the_load_holds_that_share_of_it() {
    let keys = "duration = 30\nworld.engine = 'exact'\nreality.load = 2";
    let run = slider(keys, &["servo.damping=20", "servo.friction=0.2", "servo.load_friction=0.25"]);
    assert_near(last(&run, "main", "q"), (2.0 - 0.2 - 0.25 * 2.0) / 27.0, 1e-4);
}

#[test]
fn a_servo_reads_in_steps_from_its_own_zero_and_acts_late() {
    let keys = "duration = 1\nworld.engine = 'exact'\ntask = { kind = 'step', to = 0.3, at = 0.5 }";
    let settings = ["servo.step=0.002", "servo.offset=0.004", "servo.delay=0.03"];
    let trace = slider(keys, &settings).trace("main");
    let column = |group: &str| trace.iter().find(|(name, _)| name.starts_with(group)).unwrap().1;
    for (q, reading) in column("q.").iter().zip(column("reading.")) {
        assert_near(*reading, ((q + 0.004) / 0.002).round() * 0.002, 1e-12);
    }
    assert_eq!(column("tau.").iter().position(|&tau| tau > 3.0), Some(530));
}

#[test]
fn a_servo_with_no_preset_needs_its_motor() {
    let folder = Folder::new();
    let message = folder.write("s.toml", "robot.source = 'rr'\nservo.gain = 3").refusal(&["run", "s.toml"]);
    assert!(message.contains("`servo.voltage` is missing") && message.contains("sts3215"), "{message}");
}

#[test]
fn the_race_can_be_run_on_servos() {
    let run = Run::built_in("hand_race", &["servo.preset=sts3215", "world.engine=exact", "duration=6"]);
    assert!(run.metric("policy", "goals") >= 1.0 && run.metric("classical", "goals") >= 1.0);
}

#[test]
fn a_served_position_goes_straight_to_the_servo_even_on_a_shuttle_and_a_torque_is_refused() {
    let arm = "duration = 0.3\nworld.engine = 'exact'\nrobot.source = 'so101'\nservo.preset = 'sts3215'";
    let folder = Folder::new();
    folder.write("s.toml", format!("{arm}\ntask = {{ kind = 'shuttle', goals = [0.2, 0.4], speed = 0.1 }}"));
    let mut serve = command();
    serve.arg("serve").arg(folder.path("s.toml")).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = serve.spawn().unwrap();
    let requests = b"{\"torque\": [0,0,0,0,0,0]}\n{\"position\": [1,0,0,0,0,0], \"ticks\": 300}\n";
    server.stdin.take().unwrap().write_all(requests).unwrap();
    let output = String::from_utf8(server.wait_with_output().unwrap().stdout).unwrap();
    let answers: Vec<serde_json::Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(answers[0]["error"].as_str().unwrap().contains("no torque"));
    let stepped = Run::text(&format!("{arm}\ntask = {{ kind = 'step', to = [1, 0, 0, 0, 0, 0] }}"), &[]);
    assert_eq!(answers[1]["q"][0], stepped.trace("main")["reading.shoulder_pan"][300]);
}

#[test]
fn in_an_episode_a_served_position_goes_straight_to_the_gripper_too() {
    let after_a_step = |scene: &str, settings: &[&str]| {
        let mut serve = command();
        serve.args(["serve", scene]).args(settings).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = serve.spawn().unwrap();
        server
            .stdin
            .take()
            .unwrap()
            .write_all(b"{\"position\": [0.5, -0.2, 0.2, 1.45, 0, 1.5], \"ticks\": 100}\n")
            .unwrap();
        serde_json::from_slice::<serde_json::Value>(&server.wait_with_output().unwrap().stdout).unwrap()
    };
    let [episode, plain] = [&[][..], &["--set", "task.kind=hold"]].map(|settings| after_a_step("cube", settings));
    assert_eq!(episode["q"], plain["q"]);
    assert_eq!(episode["reference"]["q"][5], 1.5);
}

#[test]
fn the_lesson_shows_a_ramp_a_sag_and_a_dead_band() {
    // The preset's 0.166·16 × 7.4 V × 1.2116 N·m/A / 2.6762 Ω.
    const STIFFNESS: f64 = 8.898;
    let text = |changes: &[(&str, &str)]| {
        let lesson = include_str!("../../scenes/servo.toml").to_owned();
        Run::text(&changes.iter().fold(lesson, |text, (old, new)| text.replace(old, new)), &[])
    };
    let errors = |run: &Run, lane: &str| -> Vec<f64> {
        let trace = run.trace(lane);
        trace["q.shoulder_lift"].iter().zip(&trace["q_ref.shoulder_lift"]).map(|(q, wanted)| q - wanted).collect()
    };
    let run = Run::built_in("servo", &[]);
    let (error, q) = (errors(&run, "servo"), &run.trace("servo")["q.shoulder_lift"]);
    assert!(errors(&run, "ideal").iter().all(|error| error.abs() < 0.005));
    assert!(error[400] < -0.3 && error[1590] > 0.03, "late by {}, then low by {}", error[400], error[1590]);
    assert_near(q[2400], q[1590], 1e-3);
    assert!(run.metric("servo", "steady_error") > 0.01745);

    let smooth = text(&[("friction = 0.15", "friction = 0")]);
    let sag = errors(&smooth, "servo");
    assert!(sag[1590] > 0.05);
    assert_near(sag[2400], sag[1590], 0.003);
    assert_near(sag[1590], -smooth.trace("servo")["tau.shoulder_lift"][1590] / STIFFNESS, 0.002);
    let doubled = text(&[("friction = 0.15", "friction = 0"), ("gain = 2.656", "gain = 5.312")]);
    assert_near(errors(&doubled, "servo")[1590] / sag[1590], 0.5, 0.03);
    assert!(errors(&text(&[("acceleration = 39", "acceleration = 400")]), "servo")[400] < -0.2);
    assert!(text(&[("gain = 2.656", "gain = 20")]).metric("servo", "steady_error") < 0.01745);
}

#[test]
fn a_vanishing_backlash_on_a_light_damped_link_changes_next_to_nothing() {
    let scene = "duration = 1\nworld = { engine = 'exact', timestep = 0.002 }\nrobot.source = 'so101'
        servo.preset = 'sts3215'\ntask = { kind = 'step', to = 0.4 }\nreality.payload = 0.008";
    let [tight, slack] =
        ["0", "1e-5"].map(|play| Run::text(scene, &[&format!("reality.backlash={play}")]).trace("main"));
    assert_eq!(slack["t"].len(), tight["t"].len());
    assert!(slack["tip.z"].iter().zip(&tight["tip.z"]).all(|(a, b)| (a - b).abs() < 2e-3));
}
