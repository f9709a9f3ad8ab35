//! `armlab check`.

use std::path::Path;

use serde_json::json;

use super::scene_args::SceneArgs;
use super::{Outcome, describe, print};
use crate::input::Result;
use crate::output::shell_quote;
use crate::robot::{self, Robot};
use crate::scene::{built_in, overrides::lookup};

#[derive(clap::Args)]
#[command(mut_arg("scene", |arg| arg.value_name("FILE").help("A scene or a robot: a file, or a built-in name")))]
pub struct Args {
    #[command(flatten)]
    file: SceneArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    if is_robot(&args.file.scene) { check_robot(args) } else { check_scene(args) }.map(|()| Outcome::Done)
}

/// A name that is both, as `wrist` is, means the scene, whose description includes its robot's.
fn is_robot(path: &Path) -> bool {
    let name = path.to_string_lossy();
    built_in::text(&name).is_none() && (robot::is_built_in(&name) || robot::is_robot_file(path))
}

fn check_robot(args: &Args) -> Result<()> {
    let mut robot = Robot::load_whole(args.file.xacro.source(&args.file.scene))?;
    robot.point_out_tool(|tool| format!("--tip {}` or `robot.tip", shell_quote(tool)));
    robot.warnings.extend(robot.misfit_inertias());
    print::warnings(&robot.warnings);
    if args.json { print::json(&describe::robot_json(&robot)) } else { print::out(describe::robot(&robot)) }
}

fn check_scene(args: &Args) -> Result<()> {
    // Inertias are held against every shape, those that are only for looking at too.
    let scene = args.file.read()?.drawn();
    let mut setups = scene.setups()?;
    scene.check_lesson(&setups)?;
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
    if args.json {
        return print::json(&json!({"title": title, "lanes": lanes}));
    }
    let robot = describe::robot(&setups[0].model.robot);
    print::out(format_args!("{title}: the scene is sound.\n\n{}\n\n{robot}", print::columns(&rows)))
}
