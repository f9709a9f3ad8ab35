//! `armlab fit` on logs of servos: from their goals and readings to a scene that predicts them.

use std::path::Path;

use super::fit_options::Args;
use super::progress::watched;
use super::twin_report::Report;
use super::{Outcome, print};
use crate::experiment::twin::{Twin, fitted_keys};
use crate::experiment::twin_misses::Misses;
use crate::input::{Error, Result};
use crate::output::Kind;
use crate::scene::twin::Replay;
use crate::scene::{Override, Scene, ServoPreset};

pub fn run(args: &Args, report: Option<&Path>) -> Result<Outcome> {
    let robot = args.load_robot()?;
    let (logs, mut warnings) = args.read_logs(&robot)?;
    args.check_outputs(Kind::SCENE)?;
    let replay = Replay {
        source: &args.xacro.source(&args.robot),
        lock: &args.lock,
        gravity: args.gravity.into(),
        robot: &robot,
        format: &args.format(&robot, &args.logs[0])?,
        logs: &logs,
        path: &args.logs[0],
    };
    let preset = args.servo.unwrap_or(ServoPreset::Sts3215).name().into();
    let keys = replay.keys(&toml::Table::from_iter([("preset".to_owned(), preset)]), Path::new(""));
    let mut scene = Scene::parse(&toml::to_string(&keys).map_err(Error::new)?)?;
    for setting in &args.set {
        let change = Override::parse("--set", setting)?;
        if !change.key.starts_with("servo.")
            || change.key == "servo.preset"
                && !ServoPreset::ALL.iter().any(|it| change.value.as_str() == Some(it.name()))
        {
            return Err(Error::new("only the keys of `[servo]` can be set here, and its preset must be built in")
                .at(change.origin));
        }
        scene.apply(change)?;
    }
    let setup = scene.setup(0, &[])?;

    // A scene knows which link is the tip.
    let (to_fit, tipped) = (logs.clone(), setup.model.robot.clone());
    let mut twin = watched("fitting", async move |progress| Twin::fit(&setup, &to_fit, progress).await)?;
    if keys["robot"].get("limits").is_some() {
        twin.warnings
            .push("the logs pass the robot's limits by 10° or more, so the scene has limits of its own".into());
    }
    print::warnings(&twin.warnings);
    warnings.append(&mut twin.warnings);

    let mut servo = scene.base().get("servo").and_then(toml::Value::as_table).cloned().unwrap_or_default();
    servo.extend(fitted_keys(&twin.estimates));
    // The scene replays the first log that was of use.
    let first = logs.iter().position(|log| log.title() == twin.pieces[0].part.log.title()).unwrap_or(0);
    let path = Path::new(&logs[first].name);
    let replay = Replay { format: &args.format(&robot, path)?, logs: &logs[first..], path, ..replay };
    let mut keys = replay.keys(&servo, args.out.parent().unwrap_or(Path::new("")));
    keys.insert("uncertainty".into(), toml::Value::try_from(&twin.uncertainty).map_err(Error::new)?);
    let misses = Misses::of(&twin, &tipped);
    let findings = Report { robot: &robot, twin: &twin, misses, warnings: &warnings, scene: &args.out };
    let text = findings.comment() + &toml::to_string(&keys).map_err(Error::new)?;
    args.save(Kind::SCENE.create(&args.out)?.holding(text)?, || findings.html())?;
    if args.json {
        print::json(&findings.json(&servo, &logs[0], report))?;
    } else {
        let written: Vec<_> = [args.out.as_path()].into_iter().chain(report).map(Path::to_string_lossy).collect();
        print::out(format_args!("{}\n\nWrote {}", findings.text(), written.join(" and ")))?;
    }
    Ok(if twin.explains_little() { Outcome::Failed } else { Outcome::Done })
}
