//! `armlab view`, and a bare `armlab`.

use std::path::PathBuf;

use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::input::{Error, Result};
use crate::output::Kind;
use crate::scene::Scene;
use crate::viewer::{self, Capture, Lab, Part, Window};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub scene: SceneArgs,
    #[command(flatten)]
    pub window: WindowArgs,
    /// Save the run from --at to --until as an animated GIF, and quit
    #[arg(long, value_name = "FILE.gif", conflicts_with = "screenshot")]
    pub clip: Option<PathBuf>,
    /// The simulated time at which the clip ends. Default: the end of the run
    #[arg(long, value_name = "T", requires = "clip")]
    until: Option<f64>,
    /// Put only this in the screenshot: `arms`, or a plot or a panel. Those two are figures, in SVG, PNG or PDF, and need no display
    #[arg(long, value_name = "PART", requires = "screenshot", value_parser = Part::named)]
    only: Option<Part>,
    /// Start full screen, in large type
    #[arg(long)]
    present: bool,
}

/// The options of every command that opens a window.
#[derive(clap::Args)]
pub struct WindowArgs {
    /// Save the window at the time --at, and quit
    #[arg(long, value_name = "FILE.png")]
    pub screenshot: Option<PathBuf>,
    /// The simulated time of the screenshot, in seconds. Default: 0, or for a plot or a panel the end of the run
    #[arg(long, value_name = "T")]
    at: Option<f64>,
    /// The window's size
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    size: [u32; 2],
    /// Use the light theme, for a projector
    #[arg(long)]
    light: bool,
}

fn size(text: &str) -> std::result::Result<[u32; 2], &'static str> {
    let side = |side: &str| side.parse().ok().filter(|side| (320..=8192).contains(side));
    text.split_once('x')
        .and_then(|(w, h)| Some([side(w)?, side(h)?]))
        .ok_or("write it as 1280x720, each from 320 to 8192")
}

impl WindowArgs {
    /// Refuses a name that the screenshot cannot have, before the window opens.
    pub fn check(&self) -> Result<()> {
        self.screenshot.iter().try_for_each(|path| Kind::PNG.check(path)).map_err(|error| error.at("--screenshot"))
    }

    pub fn window(&self) -> Window {
        let capture = self.screenshot.as_ref().map(|path| Capture::picture(path, Some(self.at.unwrap_or(0.0))));
        Window { size: self.size, locked: false, light: self.light, capture }
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let link = args.scene.link();
    let (scene, setups) = match (args.scene.read().map(Scene::drawn).and_then(SceneArgs::checked), &link) {
        (Ok(checked), None) => checked,
        (Ok(checked), Some(link)) if link.kiosk.is_none() && !link.embed => checked,
        (Err(error), None) => return Err(error),
        (outcome, Some(link)) => {
            if let Err(error) = outcome {
                print::note(format_args!("warning: {error}"));
            }
            return viewer::open_link(link, args.window.window()).map(|()| Outcome::Done);
        }
    };
    let duration = setups.iter().map(|setup| setup.duration()).fold(0.0, f64::max);
    let (from, to) = (args.window.at.unwrap_or(0.0), args.until.unwrap_or(duration));
    if !(0.0 <= from && from <= to && to <= duration + 1e-9) {
        return Err(Error::new(format!(
            "--at and --until must be in order, from 0 to the scene's duration of {duration} s"
        )));
    }
    let mut window = args.window.window();
    if let Some(path) = &args.clip {
        Kind::GIF.check(path).map_err(|error| error.at("--clip"))?;
        window.capture = Some(Capture::clip(path, [from, to], 1.0));
    }
    let mut lab = Lab::new(scene, args.scene.overrides()?)?;
    if args.present {
        lab.present(true);
    }
    match (args.only, &args.window.screenshot) {
        (Some(Part::Arms(lane)), _) => lab.isolate_arms(lane),
        (Some(part), Some(path)) => {
            return lab.save_figure(part, args.window.at, window.size, path).map(|()| Outcome::Done);
        }
        _ if window.capture.is_none() => lab = lab.remembering(),
        _ => {}
    }
    let vector = "only a plot or a panel can be SVG or PDF: name one with --only";
    args.window.check().map_err(|error| error.more_help(vector))?;
    viewer::open(lab, window).map(|()| Outcome::Done)
}
