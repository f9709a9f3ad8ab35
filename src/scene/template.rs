//! Writing a scene for someone to edit.

use std::path::Path;

use toml_edit::{DocumentMut, InlineTable, Item};

use super::Scene;
use super::adapt::adapt;
use super::item::{replace, set_with_comment};
use super::overrides::keyed_paths;
use crate::control::Model;
use crate::formats::{RobotSource, is_built_in};
use crate::input::{Error, Result};
use crate::kinematics::Kinematics;
use crate::output::path_from;
use crate::robot::Robot;

const TEMPLATE: &str = include_str!("../../assets/template.toml");
const LESSON: &str = include_str!("../../assets/lesson.toml");
/// With more joints than this, Rapier cannot keep up with real time.
const LONG_CHAIN: usize = 24;

/// A robot to write into a scene, with the keys that make it fit to run.
struct Newcomer {
    /// As those keys make it.
    robot: Robot,
    guess_mass: Option<f64>,
}

impl Newcomer {
    fn load(source: &RobotSource) -> Result<Self> {
        let mut robot = Robot::load_whole(source.clone())?;
        let guess_mass = robot.sensible_guess();
        if let Some(mass) = guess_mass {
            robot.guess_mass(mass);
        }
        Ok(Self { robot, guess_mass })
    }

    /// Writes those keys into a `[robot]` table. A tip that is already chosen stays, if this robot has such a link.
    fn write(&self, table: &mut Item) {
        let is_gone = table.get("tip").and_then(Item::as_str).is_some_and(|tip| self.robot.link_named(tip).is_err());
        if let Some(table) = table.as_table_like_mut().filter(|_| is_gone) {
            table.remove("tip");
        }
        if let Some(mass) = self.guess_mass {
            set_with_comment(
                table,
                "guess_mass",
                mass,
                "kg, shared among the links that have no mass. It is only a guess",
            );
        }
    }
}

/// A commented scene in which `source` takes a step, to be saved in `folder`.
pub fn fresh(source: impl Into<RobotSource>, folder: &Path) -> Result<String> {
    let source = source.into();
    let newcomer = Newcomer::load(&source)?;
    let robot = &newcomer.robot;
    let (start, to): (Vec<f64>, Vec<f64>) = (0..robot.dof()).map(|joint| step(robot, joint)).unzip();
    let engine = match robot.massless_joints().is_empty() {
        true if robot.dof() > LONG_CHAIN => "exact",
        true => "rapier",
        false => "kinematic",
    };
    let fields = [
        ("{start}", toml::Value::from(start).to_string()),
        ("{to}", toml::Value::from(to).to_string()),
        ("{engine}", engine.to_owned()),
    ];
    let text = fields.iter().fold(TEMPLATE.to_owned(), |text, (field, value)| text.replace(field, value));
    let mut document: DocumentMut = text.parse().map_err(Error::new)?;
    let joints = robot.joint_names().collect::<Vec<_>>().join(", ").replace(char::is_control, " ");
    if let Some(start) = document["robot"]["start"].as_value_mut() {
        start.decor_mut().set_suffix(format!("   # {joints}"));
    }
    replace(&mut document["title"], format!("A step on {}", robot.name));
    replace(&mut document["robot"]["source"], source_from(folder, &source.path.to_string_lossy()));
    write_arguments(&mut document["robot"], &source.arguments);
    newcomer.write(&mut document["robot"]);
    Ok(document.to_string())
}

/// The same, with a lesson and a challenge to mark.
pub fn lesson(source: RobotSource, folder: &Path) -> Result<String> {
    Ok(format!("{}\n{LESSON}", fresh(source, folder)?))
}

/// The text of `scene`, comments and all, to be saved in `folder`, and made to suit the robot `source` if given.
/// The xacro `arguments` are for that robot, or else for the scene's own.
pub fn copy(scene: &Scene, source: Option<&str>, arguments: &[(String, String)], folder: &Path) -> Result<String> {
    let mut document: DocumentMut = scene.text().content.parse().map_err(Error::new)?;
    move_paths(document.as_table_mut(), &scene.keys(None), folder);
    let lanes = document.get_mut("lane").and_then(Item::as_array_of_tables_mut);
    for (written, lane) in lanes.into_iter().flat_map(|lanes| lanes.iter_mut()).zip(&scene.lanes) {
        move_paths(written, &lane.keys, folder);
    }
    let Some(source) = source else {
        if !arguments.is_empty() {
            write_arguments(&mut document["robot"], arguments);
        }
        return Ok(document.to_string());
    };
    let newcomer = Newcomer::load(&RobotSource { path: source.into(), arguments: arguments.to_vec() })?;
    adapt(&mut document, &scene.setups()?[0], &newcomer.robot).map_err(|error| error.at(source))?;
    if let Some(old) = document.get_mut("robot").and_then(Item::as_table_like_mut) {
        old.remove("args");
        old.remove("guess_mass");
    }
    keep_only_texts_to_try(&mut document, scene)?;
    write_arguments(&mut document["robot"], arguments);
    newcomer.write(&mut document["robot"]);
    replace(&mut document["robot"]["source"], source_from(Path::new(""), source));
    Scene::parse(&document.to_string())?.setups()?;
    replace(&mut document["robot"]["source"], source_from(folder, source));
    Ok(document.to_string())
}

/// What a lesson's items set, and what they claim, was found on the robot that is being replaced.
fn keep_only_texts_to_try(document: &mut DocumentMut, scene: &Scene) -> Result<()> {
    let things = scene.presentation()?.lesson.things_to_try;
    if things.iter().any(|thing| !thing.set.is_empty() || !thing.then.is_empty()) {
        let texts: toml_edit::Array = things.into_iter().map(|thing| thing.text).collect();
        if let Some(lesson) = document["lesson"].as_table_like_mut() {
            lesson.remove("try");
            lesson.insert("try", toml_edit::value(texts));
        }
    }
    Ok(())
}

/// Adds to the `args` of a `[robot]` table.
fn write_arguments(table: &mut Item, arguments: &[(String, String)]) {
    for (name, value) in arguments {
        // A scene is copied unchecked, so either may be something other than a table.
        let Some(args) = table.get_mut("args") else { return };
        if !args.is_table_like() {
            *args = InlineTable::new().into();
        }
        replace(&mut args[name], value);
    }
}

/// A `[task]` of the given kind that makes a small move from the model's start.
pub fn task(kind: &str, model: &Model) -> toml::Table {
    let (robot, start) = (&model.robot, model.start.clone());
    let nudge = |(i, &from): (usize, &f64)| {
        let (size, joint) = (step(robot, i).1 - step(robot, i).0, &robot.coordinates[i]);
        if from + size <= joint.upper { from + size } else { (from - size).max(joint.lower) }
    };
    let near: Vec<f64> = start.iter().enumerate().map(nudge).collect();
    let mut arm = Kinematics::new(robot);
    arm.update(&near);
    let keys: Vec<(&str, toml::Value)> = match kind {
        "step" => vec![("to", near.into())],
        "ramp" => vec![("speed", 0.1.into())],
        "sine" => vec![("amplitude", 0.1.into()), ("frequency", 0.5.into())],
        "waypoints" => vec![("points", vec![near, start].into())],
        "shuttle" => vec![("goals", vec![near, start].into())],
        "follow" => vec![("to", arm.world_from_tip().translation.vector.as_slice().to_vec().into())],
        _ => vec![],
    };
    [("kind", kind.into())].into_iter().chain(keys).map(|(key, value)| (key.to_owned(), value)).collect()
}

/// Rewrites the paths in `written`, whose anchored form is in `keys`, for a file in `folder`.
fn move_paths(written: &mut toml_edit::Table, keys: &toml::Table, folder: &Path) {
    for (key, path) in keyed_paths(&mut keys.clone()) {
        let mut parts = key.split('.');
        let mut item = parts.next().and_then(|table| written.get_mut(table));
        for part in parts {
            item = item.and_then(|item| match part.parse::<usize>() {
                Ok(index) => item.get_mut(index),
                Err(_) => item.get_mut(part),
            });
        }
        if let Some(item) = item {
            replace(item, source_from(folder, path));
        }
    }
}

/// How a scene in `folder` names `source`.
pub(super) fn source_from(folder: &Path, source: &str) -> String {
    match path_from(folder, Path::new(source)) {
        _ if is_built_in(source) => source.to_owned(),
        path if is_built_in(&path) => format!("./{path}"),
        path => path,
    }
}

/// A start clear of the joint's stops, and a small step from it, in round numbers.
fn step(robot: &Robot, joint: usize) -> (f64, f64) {
    let (lower, upper) = (robot.coordinates[joint].lower, robot.coordinates[joint].upper);
    let size = f64::min(if robot.slides(joint) { 0.1 } else { 0.3 }, (upper - lower) / 5.0);
    let start = 0.0_f64.max(lower + size).min(upper - 2.0 * size);
    let round = |x: f64| ((x * 1e3).round() / 1e3).clamp(lower, upper);
    (round(start), round(start + size))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::write_whole;
    use crate::scene::mass_to_offer;

    /// A bar with no mass whose length is an argument with no default. Its longest chain ends in a camera.
    const ARM: &str = r#"<robot name="arm" xmlns:xacro="x"><xacro:arg name="length"/>
        <link name="base"/><link name="tcp"/><link name="mount"/><link name="camera"/>
        <link name="bar"><visual><origin xyz="0.25 0 0"/><geometry><box size="$(arg length) 0.04 0.04"/></geometry></visual></link>
        <joint name="j" type="revolute"><parent link="base"/><child link="bar"/><origin xyz="0 0 0.3"/><axis xyz="0 0 1"/>
          <limit lower="-3" upper="3" effort="20" velocity="3"/></joint>
        <joint name="a" type="fixed"><parent link="bar"/><child link="tcp"/><origin xyz="$(arg length) 0 0"/></joint>
        <joint name="b" type="fixed"><parent link="bar"/><child link="mount"/></joint>
        <joint name="c" type="fixed"><parent link="mount"/><child link="camera"/></joint></robot>"#;

    fn arm(folder: &Path) -> RobotSource {
        let path = folder.join("arm.xacro");
        write_whole(&path, ARM).unwrap();
        RobotSource { path, arguments: vec![("length".into(), "0.5".into())] }
    }

    #[test]
    fn a_new_scene_has_the_arguments_the_tool_and_a_mass() {
        let folder = tempfile::tempdir().unwrap();
        let (source, here) = (arm(folder.path()), Path::new(""));
        let copied = |scene: Result<Scene>| copy(&scene.unwrap(), source.path.to_str(), &source.arguments, here);
        for text in [
            fresh(source.clone(), here),
            copied(Scene::load("hand_race")),
            copied(Scene::parse("robot = { source = 'rr', tip = 'tool', args = { l1 = 2 } }")),
            copied(Scene::parse("robot.source = 'rr'\nrobot.guess_mass = 5")),
        ] {
            let text = text.unwrap();
            let robot = Scene::parse(&text).unwrap().setups().unwrap().remove(0).model.robot;
            assert_eq!(robot.links[robot.tip].name, "tcp", "{text}");
            assert!((robot.links[1].inertia.mass - 0.8).abs() < 1e-12, "{text}");
            assert!(robot.warnings.is_empty() && !text.contains("engine = \"kinematic\""), "{text}");
        }
    }

    #[test]
    fn a_bare_scene_is_offered_a_mass_and_ends_at_its_tool() {
        let folder = tempfile::tempdir().unwrap();
        let mut scene = Scene::parse("").unwrap();
        scene.set("robot.source", arm(folder.path()).path.to_str().unwrap()).unwrap();
        assert_eq!(mass_to_offer(&scene.setups().unwrap_err()), None);
        for (length, mass) in [("0.5", 0.8), ("1", 1.6)] {
            scene.set("robot.args.length", length).unwrap();
            let error = scene.setups().unwrap_err();
            assert_eq!(mass_to_offer(&error), Some(mass));
            assert!(error.to_string().contains(&format!("robot.guess_mass = {mass}")), "{error}");
        }
        scene.set("robot.guess_mass", "1.6").unwrap();
        let robot = scene.setups().unwrap().remove(0).model.robot;
        assert!(robot.warnings.is_empty() && robot.links[robot.tip].name == "tcp");
    }

    #[test]
    fn arguments_for_a_scenes_own_robot_join_those_it_has_and_reach_its_model() {
        let scene = Scene::parse("controller.model = 'rr'\n[robot]\nsource = 'rr'\nargs.l1 = 2").unwrap();
        let text = copy(&scene, None, &[("l2".into(), "3".into())], Path::new("")).unwrap();
        let robot = Scene::parse(&text).unwrap().setups().unwrap().remove(0).model.robot;
        assert_eq!([1, 2].map(|rod| robot.links[rod].inertia.centre.x), [1.0, 1.5]);
    }
}
