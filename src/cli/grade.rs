//! `armlab grade`.

use std::path::{Path, PathBuf};

use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::grade;
use crate::input::Result;
use crate::output::Kind;
use crate::platform::files;
use crate::scene::{Exercise, Scene};

#[derive(clap::Args)]
pub struct Args {
    /// The teacher's scene, built in or a file. It needs a challenge
    exercise: PathBuf,
    /// The students' scenes. A folder stands for every file in it and below it
    #[arg(required = true)]
    handed_in: Vec<PathBuf>,
    /// Write a row for each here, with its metrics, its keys and the student's answer
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let exercise = Exercise::new(SceneArgs::checked(Scene::load(&args.exercise)?)?.0)?;
    let mut handed_in = Vec::new();
    for path in &args.handed_in {
        let inside = scenes_in(path, 0);
        handed_in.extend(if inside.is_empty() { vec![path.clone()] } else { inside });
    }
    handed_in.retain(|path| !grade::is_table_of_grades(path));
    args.out.iter().try_for_each(|out| Kind::TABLE.check(out)).map_err(|error| error.at("--out"))?;
    let grades = grade::grade_all(&exercise, &handed_in);
    print::warnings(grades.iter().filter_map(|grade| grade.warning.as_ref()));
    if let Some(out) = &args.out {
        grade::write(out, &exercise, &grades)?;
        print::note(format_args!("wrote {}", out.display()));
    }
    let width = grades.iter().map(|grade| grade.name().chars().count()).max().unwrap_or(0);
    for grade in &grades {
        let mut line = format!("{:width$}  {:10}  {}", grade.name(), grade.verdict, grade.reason);
        if !grade.ignored.is_empty() {
            line += &format!(" (ignored: {})", grade.ignored.join(", "));
        }
        print::out(line.replace(char::is_control, " ").trim_end())?;
    }
    let passed = grades.iter().filter(|grade| grade.verdict == "passed").count();
    print::out(format_args!(
        "\n{passed} of {} passed. They could change {}.",
        grades.len(),
        exercise.may_change.join(", ")
    ))?;
    Ok(Outcome::Done)
}

/// Whatever they are called, so that a student who hands in the wrong thing still has a row.
fn scenes_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    const DEEPEST: usize = 4;
    let mut scenes = Vec::new();
    for entry in files::entries(folder) {
        if entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            continue;
        }
        if files::is_folder(&entry) && depth < DEEPEST {
            scenes.extend(scenes_in(&entry, depth + 1));
        } else {
            scenes.push(entry);
        }
    }
    scenes
}
