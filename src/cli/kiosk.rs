//! `armlab kiosk`.

use std::path::PathBuf;

use super::view::WindowArgs;
use super::{Outcome, print};
use crate::input::{Error, Result};
use crate::platform::process;
use crate::viewer::{self, Kiosk, Playlist, Window};

/// A week.
const LONGEST_SOAK: f64 = 168.0;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in playlist (en or de) or a playlist file
    #[arg(default_value = "en")]
    playlist: PathBuf,
    /// Check the playlist and all its scenes, list its entries, and quit
    #[arg(long, conflicts_with = "screenshot")]
    check: bool,
    /// Print a built-in playlist, to start your own from, and quit
    #[arg(long, conflicts_with_all = ["check", "screenshot"])]
    print: bool,
    /// Start at this entry, counted from 1
    #[arg(long, value_name = "N", default_value_t = 1)]
    entry: usize,
    /// With no window, play this many simulated hours to random visitors, and print the memory in use after each
    #[arg(long, value_name = "HOURS", hide = true, conflicts_with_all = ["check", "print", "screenshot"])]
    soak: Option<f64>,
    #[command(flatten)]
    window: WindowArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    if args.print {
        return print::out(Playlist::built_in_text(&args.playlist.to_string_lossy())?.trim_end())
            .map(|()| Outcome::Done);
    }
    let playlist = Playlist::load(&args.playlist)?;
    print::warnings(&playlist.warning);
    if args.check {
        playlist.titles().zip(1..).try_for_each(|(title, number)| print::out(format_args!("{number}. {title}")))?;
        return Ok(Outcome::Done);
    }
    args.window.check()?;
    let kiosk = Kiosk::new(playlist, args.entry, |line| print::note(line))?;
    match args.soak {
        Some(hours) => soak(kiosk, hours)?,
        None => viewer::open(kiosk.keeping_scores(), Window { locked: true, ..args.window.window() })?,
    }
    Ok(Outcome::Done)
}

fn soak(kiosk: Kiosk, hours: f64) -> Result<()> {
    if !(hours > 0.0 && hours <= LONGEST_SOAK) {
        return Err(Error::new(format!("the hours must be above 0 and at most {LONGEST_SOAK}")).at("--soak"));
    }
    memory()?;
    let mut outcome = print::out("hours,resident_kib,peak_kib");
    viewer::soak(kiosk, 3600.0 * hours, |hours| {
        let row = |[resident, peak]: [u64; 2]| print::out(format_args!("{hours:.3},{resident},{peak}"));
        outcome = outcome.clone().and_then(|()| memory()).and_then(row);
    });
    outcome
}

fn memory() -> Result<[u64; 2]> {
    process::memory().ok_or_else(|| Error::new("memory can be measured only on Linux").at("--soak"))
}
