//! `effects`, and the tasks that make and replay logs.

use crate::support::{Folder, Run, assert_near, columns};

const LOADED: &str = "title = '<b>'\nduration = 2\nworld.engine = 'exact'\nrobot.source = 'slider'
    controller = { kind = 'pid', kp = 400, kd = 40 }\nreality = { load = 4, delay = 0.002 }";

#[test]
fn effects_gives_the_figures_of_the_runs_that_it_stands_for() {
    let folder = Folder::new();
    let study = folder.write("s.toml", LOADED).json(&["effects", "s.toml", "--out", "out"]);
    let [load, delay] = [0, 1].map(|i| &study["effects"][i]);
    assert_eq!([&load["name"], &delay["name"]], ["load", "delay"]);
    assert_eq!(study["all"]["gap"], Run::text(LOADED, &[]).metric("main", "gap"));
    assert_eq!(load["alone"]["gap"], Run::text(LOADED, &["reality.delay=0"]).metric("main", "gap"));
    assert_eq!(load["alone"], delay["left_out"]);
    assert_eq!([&study["none"]["gap"], &load["left_out"]["gap"]], [0.0, 0.0]);
    let report = folder.read("out/effects.html");
    assert!(report.contains("<svg") && report.contains("Taking away load") && !report.contains("<b>"));
}

#[test]
fn effects_refuses_a_scene_with_none_and_gives_no_figure_for_a_run_that_diverged() {
    let folder = Folder::new();
    folder.write("s.toml", LOADED).write("ideal.toml", "robot.source = 'rr'");
    assert!(folder.refusal(&["effects", "ideal.toml"]).contains("no effect"));
    let settings = ["reality.delay=0.2", "controller.kd=1e4", "robot.effort=0", "robot.limits=[[-1e12, 1e12]]"];
    let settings = settings.iter().flat_map(|setting| ["--set", setting]);
    let done = folder.armlab(&["effects", "s.toml"].into_iter().chain(settings).collect::<Vec<_>>());
    assert!(done.status == 1 && done.stdout.contains("diverged"), "{}", done.stdout);
}

#[test]
fn an_excitation_keeps_within_range_and_speed_even_from_a_stop() {
    for seed in 0..5 {
        let scene = format!(
            "seed = {seed}\nduration = 30\nworld = {{ engine = 'kinematic', timestep = 0.01 }}
            robot = {{ source = 'rr', limits = [[0, 1], [-3, 0]] }}\ntask = {{ kind = 'excite', share = 1, frequency = 2 }}"
        );
        let trace = Run::text(&scene, &[]).trace("main");
        for (joint, range) in [("shoulder", 0.0..=1.0), ("elbow", -3.0..=0.0)] {
            let q = &trace[&format!("q_ref.{joint}")];
            assert!(q.iter().all(|q| range.contains(q)));
            let fastest = q.windows(2).map(|pair| (pair[1] - pair[0]).abs() / 0.01).fold(0.0, f64::max);
            assert!((1.0..=3.0).contains(&fastest), "{fastest} rad/s, where the limit is 3");
        }
    }
}

#[test]
fn a_model_fitted_to_an_excitation_closes_the_gap_on_another_motion_of_the_same_plant() {
    let folder = Folder::new();
    folder.ok(&["run", "identification", "--out", "log"]);
    folder.ok(&["fit", "rr", "log/given.csv", "--out", "fitted.urdf"]);
    let run = |settings: &[&str]| Run::built_in("identification", settings);
    let fitted = format!("controller.model={}", folder.path("fitted.urdf").display());
    assert!(run(&["seed=5", &fitted]).metric("given", "gap") < run(&["seed=5"]).metric("given", "gap") / 50.0);
    // With no controller, nothing is left for the fitted model to change.
    let limp = ["controller.kind=none", "duration=1", &fitted];
    assert_eq!(run(&limp).trace("given")["q.elbow"], run(&limp[..2]).trace("given")["q.elbow"]);
    let other = folder.refusal(&["run", "friction", "--set", "controller.model=slider"]);
    assert!(other.contains("no link `upper`"), "{other}");
}

#[test]
fn a_fit_finds_the_delay_of_a_run_and_fails_on_torques_that_are_not_its_own() {
    let folder = Folder::new();
    let scene = "duration = 10\nworld.engine = 'exact'\nrobot.source = 'rr'\ntask.kind = 'excite'
        controller = { kind = 'computed_torque', wn = 10, zeta = 1 }\nreality = { damping = 0.5, delay = 0.01 }";
    folder.write("s.toml", scene).ok(&["run", "s.toml", "--out", "log"]);
    let fit = folder.json(&["fit", "rr", "log/main.csv", "--out", "fitted.urdf"]);
    assert_near(fit["delay"].as_f64().unwrap(), 0.01, 5e-4);
    for joint in ["shoulder", "elbow"] {
        assert_near(fit["joints"][joint]["damping"].as_f64().unwrap(), 0.5, 0.03);
    }
    let row = |t: f64| format!("{t},{},{},{},{}\n", t.sin(), (2.0 * t).sin(), (7.3 * t).sin(), (5.1 * t).cos());
    let rows: String = (0..1000).map(|k| row(f64::from(k) / 100.0)).collect();
    folder.write("other.csv", format!("t,q.shoulder,q.elbow,tau.shoulder,tau.elbow\n{rows}"));
    let done = folder.armlab(&["fit", "rr", "other.csv", "--out", "other.urdf"]);
    assert!(done.status == 1 && done.stderr.contains("explains little"), "{}", done.stderr);
}

const REPLAY: &str = "duration = 2\nworld.engine = 'exact'\nrobot.source = 'pendulum'
    task = { kind = 'replay', log = 'log.csv', t = 'time', q = ['angle'] }";

fn log(rows: impl Iterator<Item = [f64; 2]>) -> String {
    rows.fold("time,angle\n".to_owned(), |log, [t, q]| log + &format!("{t},{q}\n"))
}

#[test]
fn the_arm_follows_a_30_hz_log_that_has_no_torques() {
    let (folder, angle) = (Folder::new(), |t: f64| 0.2 + 0.5 * (1.0 - (2.0 * t).cos()));
    folder.write("log.csv", log((0..90).map(|row| f64::from(row) / 30.0).map(|t| [100.0 + t, angle(t)])));
    folder.write("s.toml", REPLAY).ok(&["run", "s.toml", "--out", "out"]);
    let trace = columns(&folder.path("out/main.csv"));
    trace["t"].iter().zip(&trace["q.shoulder"]).for_each(|(&t, &q)| assert_near(q, angle(t), 1e-3));
}

#[test]
fn a_log_that_cannot_be_replayed_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("s.toml", REPLAY);
    let bad = [
        ("time,angle\n0,0\n1,0\n0.5,0\n", "backwards"),
        ("time,angle\n0,0\n1,45\n2,90\n", "degrees"),
        ("time,angle\n0,0\n", "two rows"),
        ("time,angle\n", "log.csv"),
        ("time,angel\n0,0\n1,0\n", "`angle`"),
        ("time,angle\n0,0\n1,oops\n", "oops"),
    ];
    for (text, cause) in bad {
        let message = folder.write("log.csv", text).refusal(&["run", "s.toml"]);
        assert!(message.contains(cause), "{message}");
    }
    assert!(folder.refusal(&["run", "s.toml", "--set", "task.q=[]"]).contains("needs 1"));
}
