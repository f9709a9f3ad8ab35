//! `armlab grade`.

use std::path::PathBuf;

use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::grade::{self, Marks, Roster};
use crate::input::{Error, Result};
use crate::output::Kind;
use crate::scene::{Exercise, Scene};

#[derive(clap::Args)]
pub struct Args {
    /// The teacher's scene, built in or a file. It needs a challenge
    exercise: PathBuf,
    /// The students' scenes, or folders or zips of them, such as Moodle, Blackboard and Canvas give
    #[arg(required = true)]
    handed_in: Vec<PathBuf>,
    /// Write a row for each student here, with their mark, metrics, keys and answer
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// The class list, so that everyone on it has a row. It has a column `name`, or is a gradebook's export
    #[arg(long, value_name = "FILE.csv")]
    roster: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let exercise = Exercise::new(SceneArgs::checked(Scene::load(&args.exercise)?)?.0)?;
    let roster = args.roster.as_deref().map(Roster::read).transpose()?;
    print::warnings(roster.iter().filter_map(|roster| roster.warning.as_ref()));
    args.out.iter().try_for_each(|out| Kind::TABLE.check(out)).map_err(|error| error.at("--out"))?;
    let Marks { grades, passed_over } = grade::grade_all(&exercise, &args.handed_in, roster.as_ref());
    print::warnings(grades.iter().filter_map(|grade| grade.warning.as_deref()).map(one_line));
    if !passed_over.is_empty() {
        print::note(format_args!("these are no hand-ins, and have no row: {}", one_line(&passed_over.join(", "))));
    }
    if grades.is_empty() {
        return Err(Error::new("there is nothing to mark").at(args.handed_in[0].display()));
    }
    if let Some(out) = &args.out {
        grade::write(out, &exercise.challenge, &grades)?;
        print::note(format_args!("wrote {}", out.display()));
    }
    let width = grades.iter().map(|grade| grade.name.chars().count()).max().unwrap_or(0).min(60);
    for grade in &grades {
        let mut line = format!("{:width$}  {:10}  {:.2}  {}", grade.name, grade.verdict, grade.mark, grade.reason);
        if !grade.ignored.is_empty() {
            line += &format!(" (ignored: {})", grade.ignored.join(", "));
        }
        if grade.tries > 1 {
            line += &format!(" (the latest of {} tries)", grade.tries);
        }
        print::out(one_line(&line).trim_end())?;
    }
    let passed = grades.iter().filter(|grade| grade.verdict == "passed").count();
    print::out(format_args!(
        "\n{passed} of {} passed. They could change {}.",
        grades.len(),
        exercise.may_change.join(", ")
    ))?;
    Ok(Outcome::Done)
}

/// A student's text cannot steer the terminal.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
