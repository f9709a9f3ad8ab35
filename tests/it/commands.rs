//! `list`, `new`, `check`, `schema`, `completions`, and a bare `armlab`.

use std::process::Stdio;

use crate::support::{Folder, command};

fn names(list: &serde_json::Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(|entry| entry["name"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn with_no_display_a_bare_command_says_so_and_prints_the_race_with_the_policy_labelled() {
    let done = Folder::new().armlab(&["--set", "duration=0.2"]);
    assert!(done.stderr.contains("armlab run"), "{}", done.stderr);
    assert!(done.stdout.contains("classical") && done.stdout.contains("scripted, not trained"), "{}", done.stdout);
}

#[test]
fn a_new_scene_for_each_built_in_robot_overshoots_by_the_textbook_amount() {
    let folder = Folder::new();
    for robot in names(&folder.json(&["list"])["robots"]) {
        let file = format!("{robot}.toml");
        folder.ok(&["new", &file, "--robot", &robot]);
        let results = folder.json(&[
            "run",
            &file,
            "--set",
            "world.engine=exact",
            "--set",
            "world.timestep=1e-4",
            "--set",
            "duration=1",
            "--set",
            "robot.effort=0",
        ]);
        let overshoot = results["lanes"][0]["metrics"]["overshoot_percent"].as_f64().unwrap();
        assert!(
            (overshoot - 100.0 * (-std::f64::consts::PI * 0.3 / 0.91_f64.sqrt()).exp()).abs() < 1.0,
            "{robot}: {overshoot}"
        );
        assert!(folder.refusal(&["new", &file, "--lesson"]).contains("already exists"));
    }
}

#[test]
fn a_copy_of_each_built_in_scene_has_the_same_keys() {
    let folder = Folder::new();
    for scene in names(&folder.json(&["list"])["scenes"]) {
        let file = format!("copies/{scene}.toml");
        folder.ok(&["new", &file, "--from", &scene]);
        // With a key set, `check` runs no claims, and with so short a run it soon has tried the challenge.
        let keys = |source: &String| folder.json(&["check", source, "--set", "duration=0.02"])["lanes"].take();
        let [copy, own] = [&file, &scene].map(keys);
        assert_eq!(copy, own, "{scene}");
    }
}

#[test]
fn the_scene_reference_names_every_key_of_the_schema() {
    let schema: serde_json::Value = serde_json::from_str(&Folder::new().ok(&["schema"])).unwrap();
    let reference = include_str!("../../docs/scenes.md");
    for (table, keys) in schema["properties"].as_object().unwrap() {
        let keys = keys.get("items").unwrap_or(keys)["properties"].as_object().into_iter().flat_map(|keys| keys.keys());
        for key in keys.chain([table]) {
            assert!(
                [format!("`{key}`"), format!("[{key}]")].iter().any(|named| reference.contains(named)),
                "{table}.{key}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command().args(["completions", "bash"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}
