//! `armlab check`.

use std::path::Path;

use serde_json::json;

use super::scene_args::SceneArgs;
use super::{Outcome, describe, print};
use crate::formats;
use crate::formats::lerobot::DataSet;
use crate::formats::log::the_sound_ones;
use crate::input::{Error, Result};
use crate::robot::Robot;
use crate::scene::{Scene, built_in, overrides::lookup};

#[derive(clap::Args)]
#[command(mut_arg("scene", |arg| arg.value_name("FILE").help("A scene or a robot, as a file or a built-in name; or a LeRobot folder")))]
pub struct Args {
    #[command(flatten)]
    file: SceneArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let path = &args.file.scene;
    if is_robot(path) {
        check_robot(args)?;
    } else if built_in::text(&path.to_string_lossy()).is_none() && DataSet::is_at(path) {
        check_data_set(args)?;
    } else {
        return check_scene(args);
    }
    Ok(Outcome::Done)
}

/// A name that is both, as `wrist` is, means the scene, whose description includes its robot's.
fn is_robot(path: &Path) -> bool {
    let name = path.to_string_lossy();
    built_in::text(&name).is_none() && (formats::is_built_in(&name) || formats::is_robot_file(path))
}

fn check_robot(args: &Args) -> Result<()> {
    let mut robot = Robot::load_whole(args.file.xacro.source(&args.file.scene))?;
    robot.warnings.extend(robot.weightless_shapes());
    robot.warnings.extend(robot.misfit_inertias());
    print::warnings(&robot.warnings);
    if args.json { print::json(&describe::robot_json(&robot)) } else { print::out(describe::robot(&robot)) }
}

/// Reads every episode, so that a damaged one is found now.
fn check_data_set(args: &Args) -> Result<()> {
    let mut set = DataSet::open(&args.file.scene)?;
    let mut bad = Vec::new();
    let tried = set.indices().into_iter().map(|episode| (format!("episode {episode}"), set.frames(episode).map(drop)));
    let sound = the_sound_ones(tried, usize::MAX, &mut bad)?.len();
    if !bad.is_empty() || !set.faults.is_empty() {
        let damaged = Error::new(format!("the data set is damaged, but {sound} of its episodes can be used"));
        let faults = set.faults.iter().map(Error::in_one_line).chain(bad);
        return Err(faults.fold(damaged.at(args.file.scene.display()), Error::more_help));
    }
    let (info, episodes) = (&set.info, set.episodes.len());
    let joints: Vec<&str> = set.state_names.iter().map(|name| name.strip_suffix(".pos").unwrap_or(name)).collect();
    if args.json {
        let fps = if info.fps.fract() == 0.0 { json!(info.fps as u64) } else { json!(info.fps) };
        return print::json(&json!({
            "format": info.codebase_version,
            "robot_type": info.robot_type,
            "episodes": episodes,
            "frames": info.total_frames,
            "fps": fps,
            "joints": joints,
        }));
    }
    print::out(format_args!(
        "A sound LeRobot data set, in format {}, of the robot `{}`.\n{episodes} episodes, {} frames, {} a second.\nJoints: {}",
        info.codebase_version,
        info.robot_type.as_deref().unwrap_or("unknown"),
        info.total_frames,
        info.fps,
        joints.join(", ")
    ))
}

fn check_scene(args: &Args) -> Result<Outcome> {
    // Inertias are held against every shape, those that are only for looking at too.
    let scene = args.file.read()?.drawn();
    let mut setups = scene.setups()?;
    scene.check_lesson(&setups)?;
    if let Some(challenge) = scene.presentation()?.lesson.challenge {
        crate::scene::Case::all(&scene, &challenge, &[])?;
    }
    for robot in setups.iter_mut().map(|setup| &mut setup.model.robot) {
        robot.warnings.extend(robot.misfit_inertias());
    }
    SceneArgs::warn(&setups);
    let title = scene.presentation()?.title;
    let columns = ["duration", "world.engine", "task.kind", "controller.kind", "agent.kind"];
    let mut rows =
        vec![["lane"].iter().chain(&columns).chain(&["reality"]).map(|&key| key.to_owned()).collect::<Vec<_>>()];
    let mut lanes = Vec::new();
    for (lane, setup) in setups.iter().enumerate() {
        let keys = scene.resolved_keys(Some(lane))?;
        let cell = |key| lookup(&keys, key).map_or(String::new(), |value| value.to_string().replace('"', ""));
        rows.push(
            [setup.name.clone()]
                .into_iter()
                .chain(columns.map(cell))
                .chain([setup.reality.effects.join(", ")])
                .collect(),
        );
        lanes.push(json!({"name": setup.name, "keys": keys, "robot": describe::robot_json(&setup.model.robot)}));
    }
    // The claims are about the lesson as it is written.
    let claims = if scene.is_edited() { Vec::new() } else { try_the_claims(&scene)? };
    let (outcome, verdict) = match claims.iter().all(|claim| claim.0["holds"] == true) {
        true => (Outcome::Done, "the scene is sound"),
        false => (Outcome::Failed, "the scene runs, but not as its lesson says"),
    };
    let challenge = try_the_challenge(&scene)?;
    if args.json {
        let claims: Vec<_> = claims.into_iter().map(|(json, _)| json).collect();
        let challenge = challenge.map(|(json, _)| json);
        return print::json(&json!({"title": title, "lanes": lanes, "claims": claims, "challenge": challenge}))
            .map(|()| outcome);
    }
    let robot = describe::robot(&setups[0].model.robot);
    print::out(format_args!("{title}: {verdict}.\n\n{}\n\n{robot}", print::columns(&rows)))?;
    if !claims.is_empty() {
        print::out(format_args!("\n{}", claims.iter().map(|(_, line)| line.as_str()).collect::<Vec<_>>().join("\n")))?;
    }
    if let Some((_, sentence)) = challenge {
        print::out(format_args!("\n{sentence}"))?;
    }
    Ok(outcome)
}

/// How each claim of the lesson came out, as JSON and in words.
#[cfg(feature = "sim")]
fn try_the_claims(scene: &Scene) -> Result<Vec<(serde_json::Value, String)>> {
    use crate::platform::{Progress, complete};

    let findings = complete(crate::experiment::claims::check(scene, &Progress::default()))?;
    Ok(findings.iter().map(|finding| (json!(finding), finding.line())).collect())
}

#[cfg(not(feature = "sim"))]
fn try_the_claims(_: &Scene) -> Result<Vec<(serde_json::Value, String)>> {
    Ok(Vec::new())
}

/// Whether the sliders can meet a teacher's own challenge, as JSON and in words. The built-in ones have their tests.
#[cfg(feature = "sim")]
fn try_the_challenge(scene: &Scene) -> Result<Option<(serde_json::Value, String)>> {
    let is_built_in = built_in::names().any(|name| built_in::text(name) == Some(&scene.text().content));
    if is_built_in && !scene.is_edited() || scene.presentation()?.lesson.challenge.is_none() {
        return Ok(None);
    }
    let exercise = crate::scene::Exercise::new(scene.clone());
    let exercise = exercise.inspect_err(|error| print::warnings([format!("it cannot be marked: {error}")]));
    let Some(found) = exercise.map_or(Ok(None), |exercise| crate::experiment::feasible::search(&exercise))? else {
        return Ok(None);
    };
    print::warnings(found.met_untouched.then_some("the challenge is met with nothing changed"));
    print::warnings((!found.can_be_met).then_some("the sliders may not be able to meet the challenge"));
    Ok(Some((json!(found), found.sentence())))
}

#[cfg(not(feature = "sim"))]
fn try_the_challenge(_: &Scene) -> Result<Option<(serde_json::Value, String)>> {
    Ok(None)
}
