//! `armlab effects`.

use std::path::PathBuf;

use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::effects::Effects;
use crate::input::{Error, Result};
use crate::output::Folder;
use crate::platform::{Progress, complete};

const REPORT: &str = "effects.html";
const JSON: &str = "effects.json";

#[derive(clap::Args)]
#[command(mut_arg("scene", |scene| scene.default_value("so101_gap")))]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The lane to study [default: the first that has an effect]
    #[arg(long, value_name = "NAME")]
    lane: Option<String>,
    /// Write effects.html and effects.json here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print effects.json in place of the table
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let (scene, setups) = args.scene.load()?;
    let lane = match &args.lane {
        Some(name) => scene.lane_named(name)?,
        None => setups
            .iter()
            .position(|setup| !setup.reality.effects.is_empty() || setup.work.measured().is_some())
            .unwrap_or(0),
    };
    let folder = args.out.as_deref().map(Folder::new);
    folder.iter().try_for_each(|folder| folder.check([REPORT, JSON]))?;
    let (effects, title) = (complete(Effects::study(&scene, lane, &Progress::default()))?, scene.presentation()?.title);
    if let Some((mut folder, path)) = folder.zip(args.out.as_ref()) {
        folder.write(REPORT, effects.html(&title, &scene.to_toml()?, &setups[lane].warnings()))?;
        folder.write(JSON, serde_json::to_string_pretty(&effects).map_err(Error::new)? + "\n")?;
        folder.commit()?;
        print::note(format_args!("wrote {}", path.join(REPORT).display()));
    }
    if args.json {
        print::json(&effects)?;
    } else {
        let table = print::columns(&effects.table());
        print::out(format_args!("{title}: lane `{}`\n\n{table}\n\n{}", effects.lane, effects.verdict()))?;
    }
    Ok(if effects.costs().all(|cost| cost.status == "ok") { Outcome::Done } else { Outcome::Failed })
}
