//! `armlab serve`.

use std::io::{ErrorKind, Write};

use super::Outcome;
use super::scene_args::SceneArgs;
use crate::experiment::serve::{Server, lines};
use crate::input::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The lane to drive. Default: the first
    #[arg(long, value_name = "NAME")]
    lane: Option<String>,
    /// Step this many copies of the lane on all cores. Requests and answers then have a row for each
    #[arg(long, value_name = "N")]
    copies: Option<usize>,
    /// Vary a scene key, as `armlab sweep` does. A range such as uniform(low,high) is drawn from at each reset, by
    /// its seed; the values of a list are dealt out to the copies in turn
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// Add these channels to each answer, such as q,objects. `usual` stands for the scene's usual ones
    #[arg(long, value_name = "CHANNELS", value_delimiter = ',')]
    observe: Vec<String>,
    /// Watch in the window. Answers then come no faster than it plays, with the same numbers
    #[cfg(feature = "gui")]
    #[arg(long, conflicts_with = "copies")]
    view: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let (scene, _) = args.scene.load()?;
    let lane = args.lane.as_ref().map_or(Ok(0), |name| scene.lane_named(name)).map_err(|error| error.at("--lane"))?;
    let mut server = Server::new(scene.clone(), lane, args.copies, &args.vary, &args.observe)?;
    #[cfg(feature = "gui")]
    if args.view {
        return watch(&scene, lane, server);
    }
    for line in lines(std::io::stdin().lock(), args.copies) {
        if !send(&server.answer(&line, |_| ()))? {
            break;
        }
    }
    Ok(Outcome::Done)
}

#[cfg(feature = "gui")]
fn watch(scene: &crate::scene::Scene, lane: usize, server: Server) -> Result<Outcome> {
    use crate::platform::parallel;
    use crate::viewer::{self, Watch, Window};

    let (sender, requests) = std::sync::mpsc::sync_channel(1);
    parallel::spawn(move || {
        for line in lines(std::io::stdin().lock(), None) {
            if sender.send(line).is_err() {
                break;
            }
        }
    });
    let watch = Watch::new(scene, lane, server, requests, |answer| send(answer).unwrap_or(false))?;
    viewer::open(watch, Window { size: [1280, 720], locked: false, light: false, capture: None })?;
    Ok(Outcome::Done)
}

/// Whether the client is still listening.
fn send(answer: &[u8]) -> Result<bool> {
    let mut out = std::io::stdout().lock();
    match out.write_all(answer).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(false),
        sent => sent.map(|()| true).map_err(|cause| Error::new(format!("cannot write the answer: {cause}"))),
    }
}
