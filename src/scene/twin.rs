//! The scene that replays a real arm's log on its twin.

use std::path::Path;

use toml::{Table, Value};

use super::Scene;
use super::replay::SLACK;
use super::template::source_from;
use crate::formats::lerobot::{DataSet, INFO};
use crate::formats::log::{Format, Log, names_joint};
use crate::formats::{RobotSource, is_built_in};
use crate::input::{Error, Result};
use crate::platform::files;
use crate::robot::Robot;

const ABOUT: &str = "The solid arm is simulated from the commands alone. The see-through one is the real arm, and so is \
    the thin bright line in the plot.";
const VIEW: &str = r#"
plots = ["position", "gap"]
overlays = ["trail"]
panels = ["fit", "effects"]
"#;

/// What a fit was given.
pub struct Replay<'a> {
    pub source: &'a RobotSource,
    pub lock: &'a [String],
    pub gravity: [f64; 3],
    /// With those joints locked.
    pub robot: &'a Robot,
    pub format: &'a Format,
    /// The first is replayed, from the file or folder at `path`.
    pub logs: &'a [Log],
    pub path: &'a Path,
}

fn table<const N: usize>(keys: [(&str, Option<Value>); N]) -> Table {
    keys.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
}

fn names(list: &[String]) -> Option<Value> {
    (!list.is_empty()).then(|| list.to_vec().into())
}

impl Replay<'_> {
    /// The keys of a scene that is to be saved in `folder`.
    pub fn keys(&self, servo: &Table, folder: &Path) -> Table {
        let Self { format, source, .. } = *self;
        let log = &self.logs[0];
        let file = |path: &Path| {
            Value::from(source_from(folder, &files::absolute(path).unwrap_or(path.to_owned()).to_string_lossy()))
        };
        let arguments: Table =
            source.arguments.iter().map(|(name, value)| (name.clone(), value.clone().into())).collect();
        let robot = table([
            ("source", Some(source_from(folder, &source.path.to_string_lossy()).into())),
            ("args", (!arguments.is_empty()).then(|| arguments.into())),
            ("lock", names(self.lock)),
            ("limits", self.limits()),
        ]);
        let task = table([
            ("kind", Some("replay".into())),
            ("log", Some(file(self.path))),
            ("episode", log.episode.map(|episode| (episode as i64).into())),
            ("t", format.t.clone().map(Value::from)),
            ("q", names(&format.goal)),
            ("measured", names(&format.q)),
            ("unit", Value::try_from(log.units.unit).ok()),
            ("t_unit", format.t_unit.and_then(|unit| Value::try_from(unit).ok())),
            ("calibration", format.calibration.as_deref().map(file)),
            ("span", log.units.span.clone().filter(|_| format.calibration.is_none()).map(Value::from)),
        ]);
        let world = table([("engine", Some("exact".into())), ("gravity", Some(self.gravity.to_vec().into()))]);
        let longest = self.logs.iter().map(Log::duration).fold(0.01, f64::max);
        table([
            ("version", Some(1.into())),
            ("title", Some(format!("A twin of {}", self.robot.name).into())),
            ("about", Some(ABOUT.into())),
            ("duration", Some(((100.0 * longest).ceil() / 100.0).into())),
            ("world", Some(world.into())),
            ("robot", Some(robot.into())),
            ("servo", Some(servo.clone().into())),
            ("task", Some(task.into())),
            ("view", VIEW.parse::<Table>().ok().map(Value::from)),
        ])
    }

    /// Limits that hold all that the real arm read, if a log passes the robot's by more than a replay would allow.
    fn limits(&self) -> Option<Value> {
        let mut limits = Vec::new();
        let mut is_needed = false;
        for (j, joint) in self.robot.coordinates.iter().enumerate() {
            let [mut lower, mut upper] = [joint.lower.max(-1e9), joint.upper.min(1e9)];
            for log in self.logs {
                is_needed |=
                    log.q[j].iter().chain(&log.reach(j)).any(|&q| (joint.lower - q).max(q - joint.upper) >= SLACK);
                lower = log.q[j].iter().copied().fold(lower, f64::min);
                upper = log.q[j].iter().copied().fold(upper, f64::max);
            }
            limits.push(vec![lower, upper]);
        }
        is_needed.then(|| limits.into())
    }
}

/// A scene that replays a LeRobot folder on the built-in robot that it names.
pub fn of_data_set(folder: &Path) -> Result<Scene> {
    let mut set = DataSet::open(folder)?;
    let sound = set.indices().into_iter().find(|&episode| set.frames(episode).is_ok());
    let kind = set.info.robot_type.as_deref().unwrap_or("unknown");
    let is_so101 = ["so100", "so101", "so_follower"].iter().any(|name| kind.starts_with(name));
    if !is_so101 && !is_built_in(kind) {
        return Err(Error::new(format!("the data set is of the robot `{kind}`, which is not built in"))
            .at(folder.join(INFO).display())
            .help("make a scene from that robot's file, with `armlab fit ROBOT FOLDER --out twin.toml`"));
    }
    let source = if is_so101 { "so101" } else { kind };
    let is_missing = |joint: &&str| !set.state_names.iter().any(|name| names_joint(name, joint));
    let robot = Robot::load_without_shapes(source)?;
    let mut lock: Vec<String> = robot.joint_names().filter(is_missing).map(str::to_owned).collect();
    if lock.len() == robot.dof() {
        lock.clear();
    }
    let episodes = set.indices();
    let first = episodes.iter().min().map_or(0, |&first| first as i64);
    let last = episodes.iter().max().map_or(0, |&last| last as i64);
    let longest = set.episodes.iter().map(|episode| episode.length).max().unwrap_or(0) as f64 / set.info.fps;
    let mut view: Table = VIEW.parse().map_err(Error::new)?;
    if last > first {
        let [min, max] = [("min", first), ("max", last)].map(|(key, episode)| (key, Some(episode.into())));
        let slider = table([("key", Some("task.episode".into())), ("label", Some("Episode".into())), min, max]);
        view.insert("slider".into(), vec![slider].into());
    }
    let log = folder.to_string_lossy().into_owned();
    let episode = sound.map_or(first, |episode| episode as i64);
    let task = table([("kind", Some("replay".into())), ("log", Some(log.into())), ("episode", Some(episode.into()))]);
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let keys = table([
        ("title", Some(format!("A replay of {name}").into())),
        ("about", Some(ABOUT.into())),
        ("duration", Some(longest.max(0.01).into())),
        ("world", Some(table([("engine", Some("exact".into()))]).into())),
        ("robot", Some(table([("source", Some(source.into())), ("lock", names(&lock))]).into())),
        ("servo", is_so101.then(|| table([("preset", Some("sts3215".into()))]).into())),
        ("task", Some(task.into())),
        ("view", Some(view.into())),
    ]);
    Scene::parse(&toml::to_string(&keys).map_err(Error::new)?)
}
