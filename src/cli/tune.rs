//! `armlab tune`.

use serde_json::{Map, Value, json};

use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::control::{Gains, TuningRule, Ultimate};
use crate::experiment::tune::{NoUltimate, Tuner};
use crate::input;
use crate::output::short_number;
use crate::platform::{Progress, complete};

#[derive(clap::Args)]
#[command(mut_arg("scene", |scene| scene.default_value(None).required(true)))]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The joint to tune, by name. Default: `view.joint`, or the first that the task moves
    #[arg(long, value_name = "NAME")]
    joint: Option<String>,
    /// The lane to tune. Default: the first
    #[arg(long, value_name = "NAME")]
    lane: Option<String>,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> input::Result<Outcome> {
    let (scene, setups) = args.scene.load()?;
    let lane = args.lane.as_ref().map_or(Ok(0), |name| scene.lane_named(name)).map_err(|error| error.at("--lane"))?;
    let (setup, robot) = (&setups[lane], &setups[lane].model.robot);
    let joint = match args.joint.clone().or(scene.presentation()?.view.joint) {
        Some(name) => robot.coordinate_named(&name).map_err(|error| error.at("--joint"))?,
        None => setup.busiest_joint(),
    };
    let name = &robot.coordinates[joint].name;
    let tuner = Tuner::new(setup, joint).map_err(|error| error.at(args.scene.scene.display()))?;
    let found = complete(tuner.find(&Progress::default()));
    if args.json {
        print::json(&document(name, found))?;
    }
    match found {
        Ok(ultimate) if !args.json => print::out(table(name, ultimate))?,
        Ok(_) => {}
        Err(reason) => print::note(format_args!("Joint `{name}`. {reason}")),
    }
    Ok(if found.is_ok() { Outcome::Done } else { Outcome::Failed })
}

fn document(joint: &str, found: Result<Ultimate, NoUltimate>) -> Value {
    let ultimate = found.ok();
    let rules =
        |ultimate| Map::from_iter(TuningRule::ALL.map(|rule| (rule.name.to_owned(), json!(rule.gains(ultimate)))));
    json!({
        "joint": joint,
        "ultimate_gain": ultimate.map(|ultimate| ultimate.gain),
        "ultimate_period": ultimate.map(|ultimate| ultimate.period),
        "rules": ultimate.map(rules),
        "reason": found.err().map(|reason| reason.to_string()),
    })
}

fn table(joint: &str, ultimate: Ultimate) -> String {
    let mut rows = vec![["Rule", "kp", "ki", "kd"].map(str::to_owned).to_vec()];
    for rule in TuningRule::ALL {
        let Gains { kp, ki, kd } = rule.gains(ultimate);
        rows.push([rule.name.to_owned()].into_iter().chain([kp, ki, kd].map(short_number)).collect());
    }
    let [gain, period] = [ultimate.gain, ultimate.period].map(short_number);
    format!(
        "Joint `{joint}` rings steadily at Ku = {gain}, with a period of Tu = {period} s.\n\n{}",
        print::columns(&rows)
    )
}
