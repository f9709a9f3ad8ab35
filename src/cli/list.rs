//! `armlab list`.

use serde_json::json;

use super::{Outcome, print};
use crate::formats::BUILT_IN;
use crate::input::Result;
use crate::scene::{built_in, glossary};

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print what each symbol, plot, overlay and panel is, as Markdown
    #[arg(long, conflicts_with = "json")]
    glossary: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    if args.glossary {
        return print::out(glossary::markdown().trim_end()).map(|()| Outcome::Done);
    }
    let course = built_in::course();
    if args.json {
        let robots: Vec<_> = BUILT_IN.iter().map(|robot| json!({"name": robot.name, "about": robot.about})).collect();
        print::json(&json!({"scenes": course, "robots": robots}))?;
        return Ok(Outcome::Done);
    }
    let width = course.iter().map(|entry| entry.name.len()).max().unwrap_or(0);
    for chapter in course.chunk_by(|a, b| a.chapter == b.chapter) {
        let lines: String = chapter.iter().map(|entry| format!("  {:width$}  {}\n", entry.name, entry.title)).collect();
        print::out(format_args!("Scenes: {}\n{lines}", chapter[0].chapter))?;
    }
    let lines: String = BUILT_IN.iter().map(|robot| format!("\n  {:width$}  {}", robot.name, robot.about)).collect();
    print::out(format_args!("Robots{lines}"))?;
    Ok(Outcome::Done)
}
