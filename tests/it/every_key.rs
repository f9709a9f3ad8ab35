//! Each key of the schema changes a run, or brings a warning or a refusal that names it.

use serde_json::Value;

use crate::support::{Folder, columns};

const ARM: &str = "duration = 0.1\nworld.timestep = 0.005\nrobot = { source = 'rr', start = [0.3, 0.6] }\n";
const STEP: &str = "task = { kind = 'step', to = [0.5, 0.9] }\n";
const SHUTTLE: &str = "duration = 0.6\nworld = { engine = 'exact', timestep = 0.005 }\n\
    robot = { source = 'rr', start = [0, 0.3] }\ncamera.latency = 0.01\n\
    task = { kind = 'shuttle', goals = [[1.5, 0.3], [0, 0.3]], speed = 2 }\n\
    hand = [{ from = [1.7, 0.5, 3.1], to = [1.5, 0, 2.9], at = 0, time = 0.4 }]\n";

/// A value that a short run can show, where 0.37 is none.
const VALUES: [(&str, &str); 15] = [
    ("robot.source", "rrr"),
    ("robot.tip", "base"),
    ("robot.position", "[1, 0, 0]"),
    ("robot.rpy", "[0, 1, 0]"),
    ("robot.limits", "[[0.3, 0.3001], [0.6, 0.6001]]"),
    ("robot.lengths", "[0.5, 0.7]"),
    ("world.gravity", "[0, 0, -3]"),
    ("world.timestep", "0.004"),
    ("world.substeps", "2"),
    ("task.shaper", "{ wn = 40 }"),
    ("controller.weights", "{ position = 9 }"),
    ("reality.pushes", "[[0, 0, 0, 50]]"),
    ("agent.chunk", "1"),
    ("agent.rate", "7"),
    ("camera.rate", "7"),
];

/// Keys that are read, but give the same torque either way, or show only in the window or in a run with something to
/// draw, touch or search for.
const UNSEEN: [&str; 7] =
    ["version", "seed", "controller.dynamics", "robot.axes", "world.floor", "world.self_collision", "agent.budget"];

/// Each key in `tables` with the values to try: every choice, both booleans, or one number.
fn settings(tables: &[&str]) -> Vec<(String, String)> {
    let schema: Value = serde_json::from_str(&Folder::new().ok(&["schema"])).unwrap();
    let mut settings = Vec::new();
    for (table, described) in schema["properties"].as_object().unwrap() {
        let is_left_out = ["title", "about", "view", "lesson", "lane", "light"].contains(&table.as_str());
        if is_left_out || !tables.is_empty() && !tables.contains(&table.as_str()) {
            continue;
        }
        let keys = match described.get("items").unwrap_or(described)["properties"].as_object() {
            Some(keys) => keys.iter().map(|(name, described)| (format!("{table}.{name}"), described)).collect(),
            None => vec![(table.clone(), described)],
        };
        for (key, described) in keys.into_iter().filter(|(key, _)| !UNSEEN.contains(&key.as_str())) {
            let choices =
                described["oneOf"].as_array().into_iter().flatten().filter_map(|choice| choice["const"].as_str());
            let values: Vec<&str> = match VALUES.iter().find(|(known, _)| *known == key) {
                Some((_, value)) => vec![value],
                None if described["type"].to_string().contains("boolean") => vec!["true", "false"],
                None if choices.clone().count() > 0 => choices.collect(),
                None => vec!["0.37"],
            };
            let values = values.into_iter().filter(|&value| described["default"] != value);
            settings.extend(values.map(|value| (key.clone(), value.to_owned())));
        }
    }
    settings
}

/// The settings that do nothing in silence, or that move the arm although a warning says that they do nothing.
fn faults(scene: &str, tables: &[&str]) -> Vec<String> {
    let folder = Folder::new();
    folder.write("s.toml", scene).ok(&["run", "s.toml", "--out", "plain"]);
    let read = |run: &str, file: &str| folder.read(&format!("{run}/{file}"));
    let positions = |run: &str| {
        let mut trace = columns(&folder.path(&format!("{run}/main.csv")));
        trace.retain(|name, _| name.starts_with("q."));
        trace
    };
    let (mut faults, mut changes) = (Vec::new(), 0);
    for (key, value) in settings(tables) {
        let done = folder.armlab(&["run", "s.toml", "--set", &format!("{key}={value}"), "--out", "set"]);
        if done.status == 2 || read("set", "scene.toml") == read("plain", "scene.toml") {
            continue;
        }
        let name = format!("{}`", key.rsplit('.').next().unwrap());
        let warning = done.stderr.lines().find(|line| line.starts_with("warning") && line.contains(&name));
        let is_changed = read("set", "main.csv") != read("plain", "main.csv");
        changes += usize::from(is_changed);
        // To type `false` may be to type the default.
        if warning.is_none() && !is_changed && value != "false" {
            faults.push(format!("{key}={value} does nothing, in silence"));
        } else if warning.is_some_and(|line| line.contains(&format!("`{key}` does nothing")))
            && positions("set") != positions("plain")
        {
            faults.push(format!("{key}={value} does something, against its warning"));
        }
    }
    assert!(changes > 0, "every setting was refused");
    faults
}

#[track_caller]
fn assert_no_faults(scene: &str, tables: &[&str]) {
    let faults = faults(scene, tables);
    assert!(faults.is_empty(), "{}\nin\n{scene}", faults.join("\n"));
}

#[test]
fn on_a_step() {
    assert_no_faults(&format!("{ARM}{STEP}"), &[]);
}

#[test]
fn with_given_gains_and_with_no_controller() {
    for controller in ["{ kind = 'pid', kp = 90, kd = 9 }", "{ kind = 'none' }"] {
        assert_no_faults(
            &format!("{ARM}{STEP}world.engine = 'exact'\ncontroller = {controller}"),
            &["controller", "world"],
        );
    }
}

#[test]
fn with_servos() {
    assert_no_faults(
        &format!("{ARM}{STEP}world.engine = 'exact'\nservo.preset = 'sts3215'"),
        &["robot", "motor", "controller"],
    );
}

#[test]
fn on_a_kinematic_arm_that_follows_a_point() {
    let scene = format!("{ARM}world.engine = 'kinematic'\ntask = {{ kind = 'follow', to = [1, 0, 1] }}");
    assert_no_faults(&scene, &["world", "task", "controller", "reality", "servo"]);
}

#[test]
fn for_each_agent() {
    for kind in ["blind", "classical", "policy", "hybrid", "reactive"] {
        assert_no_faults(&format!("{SHUTTLE}agent.kind = '{kind}'"), &["agent", "camera"]);
    }
}

#[test]
fn a_key_of_the_whole_scene_brings_a_warning_only_if_no_lane_reads_it() {
    let folder = Folder::new();
    let lanes = "lane = [{ name = 'a', agent.kind = 'classical' }, { name = 'b', agent.kind = 'policy' }]";
    folder.write("s.toml", format!("{SHUTTLE}{lanes}"));
    for (setting, is_idle) in [("agent.replan=0.2", false), ("agent.solve=0.2", true), ("agent.kind=blind", true)] {
        let key = format!("`{}` does nothing", setting.split('=').next().unwrap());
        let check = folder.armlab(&["run", "s.toml", "--set", "duration=0.01", "--set", setting]);
        let sweep = folder.armlab(&["sweep", "s.toml", "--set", "duration=0.01", "--set", setting, "--out", setting]);
        assert_eq!([check.stderr.contains(&key), sweep.stderr.contains(&key)], [is_idle; 2], "{setting}");
    }
}

#[test]
fn an_obstacle_that_nothing_meets_and_the_timing_of_a_hand_that_stays_bring_warnings() {
    let folder = Folder::new();
    let keys = "world.engine = 'exact'\nobstacle = [{ at = [3, 0, 3], radius = 0.2 }]\nhand = [{ from = [3, 1, 3], every = 2 }]";
    let said = folder.write("s.toml", format!("{ARM}{keys}")).armlab(&["run", "s.toml"]).stderr;
    assert!(said.contains("`obstacle` does nothing") && said.contains("does not use `every`"), "{said}");
}

#[test]
fn no_built_in_scene_has_a_key_that_does_nothing() {
    let folder = Folder::new();
    for scene in folder.json(&["list"])["scenes"].as_array().unwrap() {
        let done = folder.armlab(&["run", scene["name"].as_str().unwrap(), "--set", "duration=0.01"]);
        assert!(!done.stderr.contains(" nothing "), "{}: {}", scene["name"], done.stderr);
    }
}
