//! The command line: one file a subcommand.

#[cfg(feature = "bench")]
mod bench;
mod calc;
mod check;
mod completions;
mod derive;
mod describe;
#[cfg(feature = "sim")]
mod effects;
#[cfg(feature = "sim")]
mod export;
mod fit;
mod fit_options;
mod fit_report;
#[cfg(feature = "sim")]
mod fit_servos;
#[cfg(feature = "sim")]
mod grade;
mod ik;
#[cfg(feature = "gui")]
mod kiosk;
mod list;
#[cfg(feature = "sim")]
mod merge;
mod new;
mod print;
#[cfg(feature = "sim")]
mod progress;
mod robot_options;
#[cfg(feature = "sim")]
mod run;
mod scene_args;
mod schema;
#[cfg(feature = "sim")]
mod serve;
#[cfg(feature = "sim")]
mod sweep;
#[cfg(feature = "sim")]
mod train;
#[cfg(feature = "sim")]
mod tune;
#[cfg(feature = "sim")]
mod twin_report;
#[cfg(feature = "gui")]
mod view;
mod workspace;
mod xacro_args;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::input::Result;

/// A robot-arm laboratory: versions of one arm side by side, in real physics, and why they differ.
#[derive(Parser)]
#[command(name = "armlab", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[cfg(feature = "gui")]
    #[command(flatten)]
    view: view::Args,
    #[cfg(not(feature = "gui"))]
    #[command(flatten)]
    scene: scene_args::SceneArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Open a scene in the window; the same as `armlab SCENE`
    #[cfg(feature = "gui")]
    View(view::Args),
    /// Run a scene with no window, and print a table of lanes and metrics
    #[cfg(feature = "sim")]
    Run(run::Args),
    /// Find the gain at which a joint rings, and the PID gains of each Ziegler–Nichols rule
    #[cfg(feature = "sim")]
    Tune(tune::Args),
    /// Mark students' scenes against an exercise's challenge
    #[cfg(feature = "sim")]
    Grade(grade::Args),
    /// List the built-in scenes and robots
    List(list::Args),
    /// Write a commented scene to edit
    New(new::Args),
    /// Validate a scene, a robot or a LeRobot data set, and describe it
    Check(check::Args),
    /// Print a robot's kinematics and dynamics at one state
    Calc(calc::Args),
    /// Derive a robot's equations of motion, step by step, in symbols
    Derive(derive::Args),
    /// Find the joint values that put a robot's tip at a target
    Ik(ik::Args),
    /// Sample the points that a robot's tip can reach
    Workspace(workspace::Args),
    /// Run a scene many times, over its lanes, seeds and any keys, and report on them
    #[cfg(feature = "sim")]
    Sweep(sweep::Args),
    /// Join the shards of a sweep
    #[cfg(feature = "sim")]
    Merge(merge::Args),
    /// Let your own program step a scene, over JSON lines on stdin and stdout
    #[cfg(feature = "sim")]
    Serve(serve::Args),
    /// Find which effect of [reality] matters: run a scene with each alone, and with each left out
    #[cfg(feature = "sim")]
    Effects(effects::Args),
    /// Fit a robot's inertias and friction to logs of its torque, or its servos to logs of their goals
    Fit(Box<fit_options::Args>),
    /// Write a scene's runs as demonstrations, in a LeRobot data set
    #[cfg(feature = "sim")]
    Export(export::Args),
    /// Train a lane's network from demonstrations, judge it on fresh seeds, and write it as ONNX
    #[cfg(feature = "sim")]
    Train(train::Args),
    /// Run a demo station, full screen; staff leave with Ctrl+Shift+Q
    #[cfg(feature = "gui")]
    Kiosk(kiosk::Args),
    /// Print the JSON Schema of scene files, for editors
    Schema,
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Time armlab on a robot file, for benches/run
    #[cfg(feature = "bench")]
    Bench(bench::Args),
}

/// How a command ended, when its input was good.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Done,
    /// It ran, but a lane diverged or failed, or a target has no solution.
    Failed,
}

fn dispatch(cli: Cli) -> Result<Outcome> {
    let Some(command) = cli.command else { return bare(cli) };
    match command {
        #[cfg(feature = "gui")]
        Command::View(args) => view::run(&args),
        #[cfg(feature = "sim")]
        Command::Run(args) => run::run(&args),
        #[cfg(feature = "sim")]
        Command::Tune(args) => tune::run(&args),
        #[cfg(feature = "gui")]
        Command::Kiosk(args) => kiosk::run(&args),
        #[cfg(feature = "sim")]
        Command::Grade(args) => grade::run(&args),
        Command::List(args) => list::run(&args),
        Command::New(args) => new::run(&args),
        Command::Check(args) => check::run(&args),
        #[cfg(feature = "bench")]
        Command::Bench(args) => bench::run(&args),
        Command::Schema => schema::run(),
        Command::Completions(args) => completions::run(&args),
        Command::Calc(args) => calc::run(args),
        Command::Derive(args) => derive::run(&args),
        Command::Ik(args) => ik::run(args),
        Command::Workspace(args) => workspace::run(args),
        #[cfg(feature = "sim")]
        Command::Sweep(args) => sweep::run(&args),
        #[cfg(feature = "sim")]
        Command::Merge(args) => merge::run(&args),
        #[cfg(feature = "sim")]
        Command::Serve(args) => serve::run(&args),
        #[cfg(feature = "sim")]
        Command::Effects(args) => effects::run(&args),
        Command::Fit(args) => fit::run(&args),
        #[cfg(feature = "sim")]
        Command::Export(args) => export::run(&args),
        #[cfg(feature = "sim")]
        Command::Train(args) => train::run(&args),
    }
}

/// With no subcommand, the scene opens in the window or, where there can be none, runs as a table.
#[cfg(feature = "gui")]
fn bare(Cli { view, .. }: Cli) -> Result<Outcome> {
    if crate::platform::host::has_display() || view.window.screenshot.is_some() || view.clip.is_some() {
        return view::run(&view);
    }
    run::in_place_of_the_window("there is no display", view.scene)
}

#[cfg(all(feature = "sim", not(feature = "gui")))]
fn bare(cli: Cli) -> Result<Outcome> {
    run::in_place_of_the_window("this build has no window", cli.scene)
}

#[cfg(not(feature = "sim"))]
fn bare(_: Cli) -> Result<Outcome> {
    Err(crate::input::Error::new("this build has no simulation")
        .help("see `armlab --help`, or build with `--features sim`"))
}

/// Runs the `armlab` command on this process's arguments. The status is 0 when done, 1 when it ran but failed, and
/// 2 for bad input.
pub fn main() -> ExitCode {
    #[cfg(feature = "gui")]
    if let Some(address) = crate::platform::host::address() {
        return crate::viewer::open_page(&address).map_or(ExitCode::from(2), |()| ExitCode::SUCCESS);
    }
    match dispatch(Cli::parse()) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Err(error) => {
            print::note(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}
