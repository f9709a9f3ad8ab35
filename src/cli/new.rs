//! `armlab new`.

use std::path::{Path, PathBuf};

use super::scene_args::SceneArgs;
use super::xacro_args::XacroArgs;
use super::{Outcome, print};
use crate::input::{Error, Result};
use crate::output::{Kind, shell_quote};
use crate::platform::files;
use crate::scene::overrides::lookup;
use crate::scene::{Scene, Setup, template};

#[derive(clap::Args)]
pub struct Args {
    /// The scene file to write
    file: PathBuf,
    /// Start from this scene, built in or a file
    #[arg(long, value_name = "SCENE")]
    from: Option<PathBuf>,
    /// Use this robot, built in or a file. With --from, poses and reaches are chosen to suit it
    #[arg(long)]
    robot: Option<String>,
    /// Add a lesson to fill in, with a challenge that `armlab grade` can mark
    #[arg(long, conflicts_with = "from")]
    lesson: bool,
    /// Make a student's copy, with no model answer and no comments
    #[arg(long, requires = "from")]
    student: bool,
    #[command(flatten)]
    xacro: XacroArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    Kind::SCENE.check(&args.file)?;
    let folder = args.file.parent().unwrap_or(Path::new(""));
    let source = args.xacro.source(args.robot.as_deref().unwrap_or("rr"));
    // A handout is read back first, and no path leads through a folder that is not made yet.
    let seen_from = if args.student { Path::new("") } else { folder };
    let mut text = match &args.from {
        Some(from) => template::copy(&Scene::load(from)?, args.robot.as_deref(), &args.xacro.arguments(), seen_from)?,
        None if args.lesson => template::lesson(source, folder)?,
        None => template::fresh(source, folder)?,
    };
    if args.student {
        text = Scene::parse(&text)?.to_handout(folder)?;
    }
    // The same command twice is no fault, but a scene that may have been edited is never replaced.
    if !files::exists(&args.file) {
        Kind::SCENE.write(&args.file, text)?;
    } else if !files::read(&args.file, text.len() as u64).is_ok_and(|there| there == text.as_bytes()) {
        let error = Error::new("the file already exists, with other contents");
        return Err(error.at(args.file.display()).help("choose another name, or remove it"));
    }
    report_doubts(&args.file, args.robot.is_some());
    let presets = Scene::load(&args.file).and_then(|scene| scene.presentation()).map(|shown| shown.view.preset);
    if let Some(presets) = presets.ok().filter(|presets| args.student && !presets.is_empty()) {
        let names: Vec<&str> = presets.iter().map(|preset| preset.name.as_str()).collect();
        print::note(format_args!("students will have your presets: {}", names.join(", ")));
    }
    let file = shell_quote(&args.file.to_string_lossy());
    print::note(format_args!("wrote {file}: open it with `armlab {file}`, or run it with `armlab run {file}`"));
    if let Some(needs) = Scene::load(&args.file).ok().filter(|_| args.student).and_then(|scene| scene.needs(folder)) {
        print::note(needs);
    }
    Ok(Outcome::Done)
}

/// A scene may be copied in order to mend it, so what is wrong with the new one is only a warning.
fn report_doubts(file: &Path, has_a_new_robot: bool) {
    match Scene::load(file).and_then(SceneArgs::checked) {
        Ok((scene, setups)) => {
            if has_a_new_robot {
                try_out(&setups);
            }
            if let Some(mass) = lookup(scene.base(), "robot.guess_mass") {
                print::note(format_args!(
                    "some links have no mass, so they share a guess: `robot.guess_mass = {mass}`"
                ));
            }
        }
        Err(error) => print::note(format_args!("warning: the scene does not run yet: {error}")),
    }
}

#[cfg(feature = "sim")]
fn try_out(setups: &[Setup]) {
    print::warnings(crate::platform::parallel::map(setups, crate::experiment::shortfall).into_iter().flatten());
}

#[cfg(not(feature = "sim"))]
fn try_out(_: &[Setup]) {
    print::note("the scene has not been tried, as this build of armlab has no simulation");
}
