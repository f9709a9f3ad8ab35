//! Typing a key's default changes nothing.

use armlab::{Scene, Simulation};
use serde_json::Value;

use crate::support::Folder;

const ARM: &str = "duration = 0.06\nrobot = { source = 'rr', start = [0.3, 0.8], friction = 0.5 }";
const STEP: &str = "task = { kind = 'step', to = [0.301, 0.801] }";

/// Each key below `table` with its default as TOML: the schema's own, or the value after "Default: " in its description.
fn defaults(path: &str, table: &Value, found: &mut Vec<(String, String)>) {
    for (name, entry) in table.get("items").unwrap_or(table)["properties"].as_object().into_iter().flatten() {
        let key = format!("{path}{name}");
        if entry.get("items").unwrap_or(entry).get("properties").is_some() {
            defaults(&format!("{key}."), entry, found);
        } else if !entry["default"].is_null() {
            found.push((key, entry["default"].to_string()));
        } else if let Some((_, words)) = entry["description"].as_str().and_then(|text| text.split_once("Default: ")) {
            let word = words.split_whitespace().next().unwrap().trim_end_matches([',', '.']);
            if word.parse::<toml::Value>().is_ok() && !words.contains(" % of") {
                found.push((key, word.to_owned()));
            }
        }
    }
}

/// Every position and torque of the run. `None` if the scene is refused.
fn trace(scene: &Scene) -> Option<Vec<f64>> {
    let (mut lane, mut numbers) = (Simulation::new(scene, "main").ok()?, Vec::new());
    while lane.step() {
        numbers.extend(lane.q().iter().chain(lane.tau()));
    }
    Some(numbers)
}

#[test]
fn no_key_changes_a_run_by_being_typed_at_its_default() {
    let (mut schema, mut keys) = (serde_json::from_str::<Value>(&Folder::new().ok(&["schema"])).unwrap(), Vec::new());
    schema["properties"].as_object_mut().unwrap().remove("lane");
    defaults("", &schema, &mut keys);
    // The descriptions of these give their defaults in words.
    let in_words = [("controller.rate", "1000"), ("task.rate", "1000"), ("reality.mass_scale", "1")];
    keys.extend(in_words.map(|(key, value)| (key.to_owned(), value.to_owned())));
    let reality = schema["properties"]["reality"]["properties"].as_object().unwrap().keys();
    keys.extend(reality.filter(|name| *name != "mass_scale").map(|name| (format!("reality.{name}"), "0".to_owned())));

    let mut tried = Vec::new();
    for (more, table) in [
        (STEP.to_owned(), ""),
        (format!("{STEP}\ncontroller.kind = 'pid'\nworld.timestep = 1e-4"), "controller."),
        (format!("{STEP}\ncontroller.kind = 'impedance'"), "controller."),
        (format!("{STEP}\ncontroller.kind = 'lqr'"), "controller."),
        (format!("{STEP}\ncontroller.kind = 'adaptive'"), "controller."),
        ("task = { kind = 'follow', to = [0.9, 0, 1] }".to_owned(), "task."),
        ("task.kind = 'excite'".to_owned(), "task."),
        (
            "task = { kind = 'shuttle', goals = [[1, 1], [0, 1]] }\nagent.kind = 'policy'\nhand = [{ from = [1, 0, 1] }]"
                .to_owned(),
            "",
        ),
    ] {
        let text = format!("{ARM}\n{more}");
        let (given, scene) = (toml::from_str::<toml::Value>(&text).unwrap(), Scene::parse(&text).unwrap());
        let plain = trace(&scene).expect(&text);
        for (key, default) in keys.iter().filter(|(key, _)| key.starts_with(table)) {
            let is_given = key.split('.').try_fold(&given, |table, name| table.get(name)).is_some();
            let is_another_default = more.contains("'pid'") && ["controller.ki", "controller.rate"].contains(&&**key);
            let mut typed = scene.clone();
            if is_given || is_another_default || typed.set(key, default).is_err() {
                continue;
            }
            if let Some(numbers) = trace(&typed) {
                assert!(numbers == plain, "`{key} = {default}` changes the run of\n{text}");
                tried.push(key.as_str());
            }
        }
    }
    for key in ["controller.wn", "controller.ki", "controller.breakaway", "task.gain", "hand.time", "agent.margin"] {
        assert!(tried.contains(&key), "{key} was not tried");
    }
}
