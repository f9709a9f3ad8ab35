//! Replaying, scoring and fitting logs of servos; LeRobot folders; and logs as other programs write them.
//!
//! The "real" arm here is a simulated one whose servos the fit is not told about.

use std::f64::consts::TAU;
use std::fmt::Write;

use serde_json::Value;

use crate::support::{Folder, assert_near, columns};

const JOINTS: [&str; 3] = ["shoulder_pan", "shoulder_lift", "elbow_flex"];
const LOCK: &str = "wrist_flex,wrist_roll,gripper";
const REAL: &str = "duration = 8\nworld.engine = 'exact'
    robot = { source = 'so101', lock = ['wrist_flex', 'wrist_roll', 'gripper'] }
    servo = { preset = 'sts3215', gain = 2, resistance = 1.5, friction = 0.15, delay = 0.03 }
    task = { kind = 'excite', share = 0.4 }";

/// The real arm's runs, exported to the folder `set`.
fn recorded(episodes: &str) -> Folder {
    let folder = Folder::new();
    folder.write("real.toml", REAL).ok(&["export", "real.toml", "--episodes", episodes, "--fps", "50", "--out", "set"]);
    folder
}

/// A scene with the real arm's servos that replays `task`.
fn replay(task: &str) -> String {
    REAL.replace("kind = 'excite', share = 0.4", &format!("kind = 'replay', {task}"))
}

fn log_error(folder: &Folder, arguments: &[&str]) -> f64 {
    folder.json(&[&["run"], arguments].concat())["lanes"][0]["metrics"]["log_error"].as_f64().unwrap()
}

/// A CSV file of the real arm at 50 rows a second, with each joint's number made by `write`.
fn as_csv(folder: &Folder, write: impl Fn(usize, usize, f64) -> [f64; 2]) -> String {
    folder.write("real.toml", REAL).ok(&["run", "real.toml", "--out", "real"]);
    let trace = columns(&folder.path("real/main.csv"));
    let mut text = "t,a,x,b,y,c,z\n".to_owned();
    for row in (0..=8000).step_by(20) {
        write!(text, "{}", trace["t"][row]).unwrap();
        for (j, joint) in JOINTS.iter().enumerate() {
            let [goal, _] = write(row, j, trace[&format!("q_ref.{joint}")][row]);
            let [_, read] = write(row, j, trace[&format!("reading.{joint}")][row]);
            write!(text, ",{goal},{read}").unwrap();
        }
        text.push('\n');
    }
    text
}

const COLUMNS: &str = "log = 'log.csv', q = ['a', 'b', 'c'], measured = ['x', 'y', 'z']";

#[test]
fn a_replay_never_looks_past_the_first_reading_and_scores_the_gap_to_the_rest() {
    let folder = Folder::new();
    let run = |shift: f64| {
        let log = as_csv(&folder, |row, j, q| [q, if row > 0 && j == 1 { q + shift } else { q }]);
        let summary =
            folder.write("log.csv", log).write("s.toml", replay(COLUMNS)).json(&["run", "s.toml", "--out", "out"]);
        (summary["lanes"][0].clone(), columns(&folder.path("out/main.csv")))
    };
    let ((near, first), (far, second)) = (run(0.0), run(0.15));
    assert_eq!(first["q.shoulder_lift"], second["q.shoulder_lift"]);
    assert!(near["metrics"]["log_error"].as_f64().unwrap() < 0.01);
    assert_near(far["joints"]["shoulder_lift"]["log_error"].as_f64().unwrap(), 0.15, 0.005);
    assert_near(far["metrics"]["log_error"].as_f64().unwrap(), 0.15 / 3.0_f64.sqrt(), 0.005);
    assert!(far["metrics"]["gap"].as_f64().unwrap() > 10.0 * near["metrics"]["gap"].as_f64().unwrap());
    assert_eq!(first["q_ref.elbow_flex"][4000], first["q_ref.elbow_flex"][4019], "a goal is held until the next");
}

#[test]
fn every_unit_gives_the_same_replay() {
    const RANGES: [f64; 3] = [2600.0, 2380.0, 2210.0];
    let folder = Folder::new();
    let calibration = JOINTS.iter().zip(RANGES).map(|(joint, range)| {
        (joint.to_string(), serde_json::json!({"range_min": 2000.0 - range / 2.0, "range_max": 2000.0 + range / 2.0}))
    });
    folder.write("arm.json", Value::Object(calibration.collect()).to_string());
    let error = |keys: &str, write: fn(usize, f64) -> f64| {
        folder.write("log.csv", as_csv(&folder, |_, j, q| [write(j, q); 2]));
        log_error(folder.write("s.toml", replay(&format!("{COLUMNS}, {keys}"))), &["s.toml"])
    };
    let expected = error("unit = 'rad'", |_, q| q);
    let in_range = |j: usize, q: f64| q / TAU * 4096.0 * 200.0 / RANGES[j];
    assert_near(error("unit = 'deg'", |_, q| q.to_degrees()), expected, 1e-4);
    assert_near(error("unit = 'ticks'", |_, q| q / TAU * 4096.0 + 2048.0), expected, 1e-4);
    assert_near(error("unit = 'ticks', calibration = 'arm.json'", |_, q| q / TAU * 4096.0 + 2000.0), expected, 1e-4);
    assert_near(error("unit = 'range', calibration = 'arm.json'", in_range), expected, 1e-4);
    assert_near(error("unit = 'range'", in_range), expected, 1e-4);
}

#[test]
fn a_log_a_little_past_the_limits_widens_them_and_one_far_past_does_not() {
    let scene = "duration = 3\nworld.engine = 'exact'\nrobot = { source = 'rr', limits = [[-1, 1], [-1, 1]] }
        task = { kind = 'replay', log = 'log.csv', q = ['a', 'b'], measured = ['x', 'y'] }";
    let folder = Folder::new();
    folder.write("s.toml", scene).write("log.csv", "t,a,b,x,y\n0,0,0,0,0\n1,1.1,1.5,0,0\n2,1.1,1.5,0,0\n");
    let said = folder.armlab(&["run", "s.toml", "--out", "out"]).stderr;
    assert!(said.contains("widened: `shoulder` by 5.8°") && said.contains("widen them: `elbow`"), "{said}");
    let trace = columns(&folder.path("out/main.csv"));
    assert_near(trace["q.elbow"][3000], 1.0, 1e-6);
    assert!(trace["q.shoulder"][3000] > 1.02);
    // If the real arm went there, the stop is not real, and the replay is not scored against it.
    folder.write("log.csv", "t,a,b,x,y\n0,0,0,0,0\n1,0,1.5,0,1.5\n3,0,1.5,0,1.5\n");
    assert!(folder.armlab(&["run", "s.toml", "--out", "out"]).stderr.contains("real arm goes far past"));
    assert_near(columns(&folder.path("out/main.csv"))["q.elbow"][3000], 1.5, 0.01);
}

#[test]
fn a_fit_finds_the_servo_predicts_an_unseen_episode_and_leaves_alone_what_the_logs_do_not_show() {
    let folder = recorded("3");
    let fit = folder.json(&["fit", "so101", "set", "--lock", LOCK, "--episodes", "0-1", "--out", "twin/s.toml"]);
    let figure = |name: &str| fit["parameters"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
    // A goal that is held for 20 ms is 10 ms older, on average, than the one that the real arm had.
    for (name, truth) in [("gain", 2.0), ("resistance", 1.5), ("friction", 0.15), ("delay", 0.02)] {
        let [low, high] = [0, 1].map(|end| figure(name)["interval"][end].as_f64().unwrap());
        assert!(low < truth && truth < high && high - low < 1.5 * truth, "{}", figure(name));
    }
    assert!(figure("speed")["interval"].is_null() && fit["servo"]["speed"].is_null(), "the ramp never reached its top");

    let unseen = log_error(&folder, &["twin/s.toml", "--set", "task.episode=2"]);
    let [before, after] = ["before", "after"].map(|key| fit[key].as_f64().unwrap());
    assert!(unseen < 0.003 && after < 0.003 && before > 0.01, "{unseen}, {after} and {before}");
    assert!(folder.read("twin/s.html").contains("<svg"));

    let ranges = fit["vary"].as_array().unwrap().iter().flat_map(|range| ["--vary", range.as_str().unwrap()]);
    let sweep = ["sweep", "twin/s.toml", "--set", "duration=1", "--seeds", "2", "--out", "sweep"];
    folder.ok(&sweep.into_iter().chain(ranges).collect::<Vec<_>>());
    assert!(columns(&folder.path("sweep/results.csv"))["log_error"].iter().all(|error| *error < 0.05));

    // Drawn together, the figures make up for each other, so every arm still follows the log.
    folder.ok(&[
        "sweep",
        "twin/s.toml",
        "--set",
        "vary=twin/s.toml",
        "--set",
        "duration=2",
        "--seeds",
        "4",
        "--out",
        "drawn",
    ]);
    let errors = &columns(&folder.path("drawn/results.csv"))["log_error"];
    assert!(errors[0] != errors[1] && errors.iter().all(|error| *error < 0.02), "{errors:?}");
}

#[test]
fn a_joint_that_is_blocked_for_a_while_is_warned_of_and_does_not_pass_for_friction() {
    let folder = Folder::new();
    // The first joint meets something at −0.1 rad.
    folder.write("log.csv", as_csv(&folder, |_, j, q| [q, if j == 0 { q.max(-0.1) } else { q }]));
    let options = format!("fit so101 log.csv --command a,b,c --q x,y,z --lock {LOCK} --out s.toml");
    let fit = folder.json(&options.split(' ').collect::<Vec<_>>());
    assert!(fit["warnings"].to_string().contains("`shoulder_pan` stays mostly unexplained"), "{fit}");
    for figure in fit["parameters"].as_array().unwrap().iter().filter(|figure| figure["name"] == "friction") {
        assert!(figure["fitted"].as_f64().unwrap() < 0.3, "{figure}");
    }
}

#[test]
fn effects_says_which_parts_of_a_servo_its_log_needs() {
    let folder = recorded("1");
    let study = folder.write("s.toml", replay("log = 'set'")).json(&["effects", "s.toml", "--set", "servo.delay=0.02"]);
    let error = |cost: &Value| cost["log_error"].as_f64().unwrap();
    let effect = |name: &str| study["effects"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
    assert_eq!(error(&effect("servo.delay")["left_out"]), log_error(&folder, &["s.toml", "--set", "servo.delay=0"]));
    assert!(error(&effect("servo.friction")["left_out"]) > 2.0 * error(&study["all"]));
    assert_eq!(error(&effect("servo.speed")["left_out"]), error(&study["all"]));
}

#[test]
fn an_exports_actions_are_its_tasks_and_give_its_states_again_gripper_and_all() {
    let folder = Folder::new();
    folder.write(
        "real.toml",
        "duration = 1\nworld.engine = 'exact'\nrobot.source = 'so101'\ntask.kind = 'excite'\nservo.preset = 'sts3215'",
    );
    folder.ok(&["export", "real.toml", "--seed", "4", "--episodes", "2", "--fps", "25", "--out", "set"]);
    let described = folder.json(&["check", "set"]);
    assert_eq!([&described["episodes"], &described["frames"], &described["fps"]], [2, 52, 25]);
    folder.ok(&["run", "real.toml", "--seed", "5", "--out", "real"]);
    folder.ok(&["run", "real.toml", "--out", "again", "--set", "task={kind='replay',log='set',episode=1}"]);
    let [real, again] = ["real", "again"].map(|run| columns(&folder.path(&format!("{run}/main.csv"))));
    for (joint, row) in [("gripper", 1000), ("elbow_flex", 720)] {
        // To within two steps of the encoder, as a replay starts from a reading.
        assert_near(again[&format!("measured.{joint}")][row], again[&format!("reading.{joint}")][row], 3.1e-3);
        assert_near(again[&format!("q_ref.{joint}")][row], real[&format!("q_ref.{joint}")][row], 1e-6);
    }
    assert!(folder.refusal(&["export", "real.toml", "--out", "real"]).contains("already holds"));
}

#[test]
fn an_export_can_have_just_the_features_and_the_robot_type_of_a_real_recording() {
    let folder = Folder::new();
    let export = ["export", "cube", "--set", "duration=0.1", "--out", "set", "--without"];
    folder.ok(&[&export[..], &["environment_state,images.wrist"]].concat());
    let info: Value = serde_json::from_str(&folder.read("set/meta/info.json")).unwrap();
    let mut observed: Vec<_> = info["features"].as_object().unwrap().keys().filter(|it| it.contains('.')).collect();
    observed.sort();
    assert_eq!(observed, ["observation.images.front", "observation.state"]);
    assert_eq!(info["robot_type"], "so_follower");
    assert!(folder.refusal(&[&export[..], &["images.writs"]].concat()).contains("`images.wrist`"));
}

#[test]
fn an_export_of_one_joint_has_numbers_in_place_of_lists_and_reads_back() {
    use parquet::file::reader::SerializedFileReader;
    use parquet::record::RowAccessor;

    let folder = Folder::new();
    let scene = "duration = 0.2\nworld.engine = 'exact'\nrobot = { source = 'pendulum', start = [0.5] }";
    folder.write("s.toml", scene).ok(&["export", "s.toml", "--fps", "10", "--out", "set"]);
    let file = std::fs::File::open(folder.path("set/data/chunk-000/file-000.parquet")).unwrap();
    let first = SerializedFileReader::new(file).unwrap().into_iter().next().unwrap().unwrap();
    assert_near(first.get_float(1).unwrap().into(), 0.5_f64.to_degrees(), 1e-4);
    assert_eq!(folder.json(&["check", "set"])["frames"], 3);
}

#[test]
fn what_a_person_showed_is_exported_from_when_they_took_over() {
    let folder = Folder::new();
    let scene = format!(
        "{REAL}\nagent.kind = 'network'
        [[learn.shown]]\nmoves = [[0, 0, 0, 0], [1, 0.5, 0, 0]]
        [[learn.shown]]\nfrom = 1\nmoves = [[0, 0, 0, 0], [2, -0.4, 0, 0]]"
    );
    folder.write("s.toml", scene).ok(&["export", "s.toml", "--fps", "10", "--out", "set"]);
    let described = folder.json(&["check", "set"]);
    assert_eq!([&described["episodes"], &described["frames"]], [2, 22]);
    folder.write("again.toml", replay("log = 'set', episode = 1")).ok(&["run", "again.toml", "--out", "again"]);
    assert_near(columns(&folder.path("again/main.csv"))["q_ref.shoulder_pan"][550], -0.2 * 1.5, 1e-6);
}

#[test]
fn a_version_2_folder_is_read_and_its_unit_is_worked_out() {
    let folder = recorded("1");
    let expected = log_error(folder.write("s.toml", replay("log = 'set'")), &["s.toml"]);
    let mut info: Value = serde_json::from_str(&folder.read("set/meta/info.json")).unwrap();
    info["codebase_version"] = "v2.1".into();
    info["data_path"] = "data/chunk-{episode_chunk:03d}/episode_{episode_index:06d}.parquet".into();
    let data = std::fs::read(folder.path("set/data/chunk-000/file-000.parquet")).unwrap();
    folder.write("old/meta/info.json", info.to_string()).write("old/data/chunk-000/episode_000000.parquet", data);
    folder.write("old/meta/episodes.jsonl", "{\"episode_index\": 0, \"tasks\": [], \"length\": 401}\n");
    assert_eq!(log_error(&folder, &["s.toml", "--set", "task.log=old"]), expected);
    assert!(folder.armlab(&["run", "s.toml", "--set", "task.log=old"]).stderr.contains("in degrees"));
}

#[test]
fn a_damaged_data_set_is_refused_by_the_name_of_the_file() {
    const DATA: &str = "set/data/chunk-000/file-000.parquet";
    const INFO: &str = "set/meta/info.json";
    let folder = recorded("2");
    let (data, info) = (std::fs::read(folder.path(DATA)).unwrap(), folder.read(INFO));
    let says = |words: [&str; 2]| {
        let message = folder.refusal(&["check", "set"]).replace('\\', "/");
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    };
    for (old, new, cause) in [
        ("\"total_frames\": 802", "\"total_frames\": 900", "900 frames"),
        ("v3.0", "v9.0", "v9.0"),
        ("data/chunk-", "../chunk-", "no file inside"),
        ("\"fps\": 50", "\"fps\": 0", "`fps`"),
    ] {
        folder.write(INFO, info.replace(old, new));
        says([INFO, cause]);
    }
    folder.write(INFO, &info).write(DATA, &data[..data.len() / 2]);
    says([DATA, "cut short"]);
    folder.write(DATA, std::fs::read(recorded("1").path(DATA)).unwrap());
    says([DATA, "episode 1 has 0 frames"]);
    assert!(folder.write(DATA, data).refusal(&["fit", "so101", "set", "--out", "s.toml"]).contains("no `wrist_flex`"));
}

#[test]
fn a_torque_log_in_other_units_or_in_episodes_gives_the_same_fit() {
    let folder = Folder::new();
    folder.ok(&["run", "identification", "--set", "duration=6", "--set", "world.engine=exact", "--out", "log"]);
    let trace = columns(&folder.path("log/given.csv"));
    let rows = |scales: [f64; 5]| -> String {
        let names = ["t", "q.shoulder", "q.elbow", "tau.shoulder", "tau.elbow"];
        let cell = |row: usize, i: usize| (trace[names[i]][row] * scales[i]).to_string();
        (0..6000).step_by(10).map(|row| [0, 1, 2, 3, 4].map(|i| cell(row, i)).join(",") + "\n").collect()
    };
    let fit = |log: String, options: &str| {
        let arguments = "fit rr log.csv --out f.urdf".split(' ').chain(options.split(' ')).collect::<Vec<_>>();
        folder.write("log.csv", log).json(&arguments)["after"].as_f64().unwrap()
    };
    let (named, si, other) = ("--q a,b --tau c,d", rows([1.0; 5]), rows([1e3, 360.0 / TAU, 360.0 / TAU, 1.0, 1.0]));
    let amperes = format!("t,a,b,c [A],d [mA]\n{}", rows([1.0, 1.0, 1.0, 0.5, -250.0]));
    let expected = fit(format!("t,a,b,c,d\n{si}"), named);
    for (log, options) in [
        (format!("t,a,b,c,d\nms,deg,deg,Nm,Nm\n{other}"), named),
        (format!("t [ms],a (deg),b (°),c [N·m],d\n{other}"), named),
        (other.clone(), "--t 1 --q 2,3 --tau 4,5 --unit deg --t-unit ms"),
        (amperes.clone(), "--q a,b --tau c,d --tau-scale 2,-4"),
        (format!("t,a,b,c,d\n{}{si}", rows([1.0, 0.5, 0.5, 3.0, 3.0])), "--q a,b --tau c,d --episodes 1"),
    ] {
        assert_near(fit(log, options), expected, 1e-3 * expected);
    }
    let unscaled = ["fit", "rr", "log.csv", "--out", "f.urdf", "--q", "a,b", "--tau", "c,d"];
    assert!(folder.write("log.csv", amperes).refusal(&unscaled).contains("--tau-scale"));
}

/// Writes a data set's description again, with each `old` text changed to its `new` one.
fn describe_anew(folder: &Folder, changes: &[(&str, &str)]) {
    let info = changes.iter().fold(folder.read("set/meta/info.json"), |info, (old, new)| info.replace(old, new));
    folder.write("set/meta/info.json", info);
}

#[test]
fn a_data_set_with_the_old_names_has_the_old_zeros() {
    let folder = recorded("1");
    let trace = |out: &str| {
        folder.write("s.toml", replay("log = 'set'")).ok(&["run", "s.toml", "--set", "duration=0.5", "--out", out]);
        columns(&folder.path(&format!("{out}/main.csv")))
    };
    let written = trace("as_written");
    describe_anew(&folder, &[("shoulder_lift.pos", "main_shoulder_lift"), ("elbow_flex.pos", "main_elbow_flex")]);
    let read = trace("as_old");
    for column in ["measured", "q_ref"] {
        let both = |joint: &str| [&written, &read].map(|trace| trace[&format!("{column}.{joint}")][400].to_degrees());
        let ([pan, new_pan], [lift, new_lift], [elbow, new_elbow]) = JOINTS.map(both).into();
        assert_eq!(new_pan, pan);
        assert_near(new_lift, 90.0 - lift, 1e-4);
        assert_near(new_elbow, elbow - 90.0, 1e-4);
    }
}

#[test]
fn a_bad_episode_does_not_stop_the_sound_ones() {
    let folder = recorded("2");
    let expected = log_error(folder.write("s.toml", replay("log = 'set'")), &["s.toml", "--set", "duration=1"]);
    // The list has two episodes, the description three, and the data one. The unit is to be worked out from them.
    const DATA: &str = "set/data/chunk-000/file-000.parquet";
    folder.write(DATA, std::fs::read(recorded("1").path(DATA)).unwrap());
    describe_anew(&folder, &[("\"total_episodes\": 2", "\"total_episodes\": 3")]);
    std::fs::remove_file(folder.path("set/meta/armlab.json")).unwrap();
    assert_eq!(log_error(&folder, &["s.toml", "--set", "duration=1"]), expected);
    assert!(folder.refusal(&["run", "s.toml", "--set", "task.episode=1"]).contains("has 0 frames"));
    assert!(folder.refusal(&["check", "set"]).contains("1 of its episodes can be used"));
    let fit = folder.json(&["fit", "so101", "set", "--lock", LOCK, "--out", "twin.toml"]);
    assert!(
        fit["warnings"].to_string().contains("episode 1 is left out") && fit["after"].as_f64().unwrap() < 0.01,
        "{fit}"
    );

    let sound = as_csv(&folder, |_, _, q| [q, q]);
    let rows = sound.split_once('\n').unwrap().1;
    folder.write("log.csv", format!("t,a,x,b,y,c,z\n0,0,0,0,0,0,0\n1,0,,0,0,0,0\n2,0,0,0,0,0,0\n{rows}"));
    let done = folder.write("s.toml", replay(COLUMNS)).armlab(&["run", "s.toml", "--set", "duration=0.1"]);
    assert!(done.status == 0 && done.stderr.contains("log.csv:3") && done.stderr.contains("episode 1 is replayed"));
}

#[test]
fn a_dead_joint_is_left_out_a_guided_arm_is_refused_and_nonsense_fails() {
    let folder = Folder::new();
    let fit = |log: String| {
        let options = format!("fit so101 log.csv --command a,b,c --q x,y,z --lock {LOCK} --out s.toml --json");
        folder.write("log.csv", log).armlab(&options.split(' ').collect::<Vec<_>>())
    };
    // The first joint's axis is upright, so the others hardly feel where it is.
    let dead = fit(as_csv(&folder, |_, j, q| if j == 0 { [q + 1.0, 0.0] } else { [q, q] }));
    let found: Value = serde_json::from_str(&dead.stdout).unwrap();
    assert!(dead.status == 0 && dead.stderr.contains("`shoulder_pan` does not follow"), "{}", dead.stderr);
    assert!(found["after"].as_f64().unwrap() < 0.01 && found["joints"]["shoulder_pan"]["after"].is_null(), "{found}");

    let rows = |cells: fn(f64) -> [f64; 2]| {
        let row = |t: f64| format!("{t}{}\n", format!(",{},{}", cells(t)[0], cells(t)[1]).repeat(3));
        "t,a,x,b,y,c,z\n".to_owned() + &(0..180).map(|k| row(f64::from(k) / 30.0)).collect::<String>()
    };
    let guided = fit(rows(|t| [0.3 * (t + 1.0 / 30.0).sin(), 0.3 * t.sin()]));
    assert!(guided.status == 2 && guided.stderr.contains("guided by hand"), "{}", guided.stderr);
    let unrelated = fit(rows(|t| [0.1 * t.sin(), 0.4 * (4.0 * t).sin()]));
    assert!(unrelated.status == 1 && unrelated.stderr.contains("explains little"), "{}", unrelated.stderr);
}

#[test]
fn one_side_of_two_arms_is_fitted_and_its_preset_is_told() {
    // The wrist and the gripper stand in for the right arm.
    let folder = Folder::new();
    let real = "duration = 6\nworld.engine = 'exact'\nrobot.source = 'so101'\nservo.preset = 'sts3215_12v'
        task = { kind = 'excite', share = 0.4 }";
    folder.write("real.toml", real).ok(&["export", "real.toml", "--episodes", "2", "--fps", "50", "--out", "set"]);
    for (left, right) in JOINTS.iter().zip(LOCK.split(',')) {
        describe_anew(&folder, &[(left, &format!("left_{left}")), (right, &format!("right_{left}"))]);
    }
    let command = ["fit", "so101", "set", "--lock", LOCK, "--out", "twin.toml"];
    assert!(folder.refusal(&command).contains("--side"));
    let fit = folder.json(&[&command[..], &["--side", "left"]].concat());
    assert_eq!(fit["nearest_preset"], "sts3215_12v");
    let [after, tip, worst] = [&fit["after"], &fit["tip"], &fit["worst_tip"]["error"]].map(|it| it.as_f64().unwrap());
    assert!(after < 0.02 && 0.0 < tip && tip < worst && worst < 0.05, "{fit}");
    assert!(folder.read("twin.toml").contains("left_elbow_flex.pos") && log_error(&folder, &["twin.toml"]) < 0.02);
}
