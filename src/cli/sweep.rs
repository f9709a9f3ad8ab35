//! `armlab sweep`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::progress::Progress;
use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::sweep::{Cluster, Experiment, Folder, Options, Plan, Shard, Submitted, publish};
use crate::input::{Result, did_you_mean};
use crate::scene::Metric;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// Vary a scene key, after the lanes' overrides. VALUES is a list a,b,c; a range linspace(from,to,count) or
    /// geomspace(from,to,count); or a draw for each seed: uniform(low,high), loguniform(low,high) or normal(mean,sd)
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// How many seeds to run each combination with, counting up from the scene's
    #[arg(long, value_name = "N", default_value = "1")]
    seeds: NonZeroUsize,
    /// Run only this lane; may be repeated. Default: all
    #[arg(long, value_name = "NAME")]
    lane: Vec<String>,
    /// Save results.csv, report.html and figures here. The same command carries on from what is there
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Do only the Kth of N parts, counted from 0, for `armlab merge` to join
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// How many runs to do at once. Default: one for each core
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    #[command(flatten)]
    report: ReportArgs,
    /// Submit the sweep to Slurm as N shards and a job that merges them. Submitting again runs only what is missing
    #[arg(long, value_name = "N", conflicts_with = "shard", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    slurm: Option<u16>,
    /// With --slurm: print the script and the sbatch commands, and neither submit nor write anything
    #[arg(long, requires = "slurm", conflicts_with = "json")]
    dry_run: bool,
    /// With --slurm: your own options for sbatch, after `--`
    #[arg(last = true, value_name = "SBATCH OPTIONS", requires = "slurm")]
    sbatch: Vec<String>,
}

/// What `sweep` and `merge` say of the runs.
#[derive(clap::Args)]
pub struct ReportArgs {
    /// Lead the report with these metrics, such as success. Default: those of the scene's lesson
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = metric_named)]
    metric: Vec<Metric>,
    /// Print each lane's means as JSON in place of the table
    #[arg(long)]
    json: bool,
}

fn metric_named(key: &str) -> std::result::Result<Metric, String> {
    Metric::named(key.trim()).ok_or_else(|| did_you_mean(key, Metric::ALL.iter().map(|metric| metric.key())))
}

pub fn run(args: &Args) -> Result<Outcome> {
    let scene = args.scene.read()?;
    let plan = Plan::new(&scene, &args.lane, &args.vary, args.seeds.get())?;
    let experiment = Experiment::new(scene, plan, args.shard.unwrap_or(Shard::WHOLE), args.jobs.map(usize::from))?;
    print::warnings(experiment.warnings());
    if let Some(shards) = args.slurm.map(usize::from) {
        let options = Options::new(&args.sbatch, shards)?;
        print::warnings(&options.warnings);
        let (out, threads, metrics) = (&args.out, args.jobs, &args.report.metric);
        return submit(&Cluster { experiment: &experiment, out, shards, options, threads, metrics }, args);
    }
    let folder = experiment.claim(&args.out)?;
    let (runs, missing) = (folder.runs(), folder.missing()?);
    if missing < runs {
        print::note(format_args!("{} of the {runs} runs are already done", runs - missing));
    }
    let progress = Progress::new(runs - missing, runs);
    experiment.run(&folder, || progress.advance())?;
    drop(progress);
    finish(&folder, &args.out, &args.report)
}

fn submit(cluster: &Cluster, args: &Args) -> Result<Outcome> {
    if args.dry_run {
        let commands = cluster.commands()?.join("\n").replace('\n', "\n#   ");
        print::out(format_args!("{}\n# Submitted with:\n#   {commands}", cluster.script()?))?;
        return Ok(Outcome::Done);
    }
    let Some(Submitted { tasks, array, merge }) = cluster.submit()? else {
        print::note("every run is already done, so nothing was submitted");
        return finish(&cluster.experiment.claim(&args.out)?, &args.out, &args.report);
    };
    if args.report.json {
        print::json(&serde_json::json!({"shards": tasks, "array_job": array, "merge_job": merge}))?;
    } else {
        let (all, out) = (cluster.shards, args.out.display());
        print::out(format_args!(
            "Submitted {tasks} of {all} shards as job {array}. Job {merge} will merge them into {out}."
        ))?;
    }
    Ok(Outcome::Done)
}

/// Writes the results and prints their overview. A run that diverged is a finding of the sweep, not its failure.
pub fn finish(folder: &Folder, out: &Path, report: &ReportArgs) -> Result<Outcome> {
    let overview = publish(folder, &report.metric)?;
    print::warnings(overview.iter().flat_map(|overview| overview.warnings_of_runs()));
    match (&overview, report.json) {
        (Some(overview), true) => print::json(&overview.json())?,
        (Some(overview), false) => {
            print::out(print::columns(&overview.table()))?;
            if let Some(differences) = overview.leading_differences() {
                print::out(format_args!("\n{}", print::columns(&differences)))?;
            }
            overview.notes().iter().try_for_each(|note| print::out(format_args!("\n{note}")))?;
        }
        (None, true) => print::json(&serde_json::json!({"runs": folder.runs()}))?,
        (None, false) => {}
    }
    let written = if overview.is_some() { "results.csv and report.html" } else { "this shard's results.csv" };
    print::note(format_args!("wrote {written} in {}", out.display()));
    Ok(Outcome::Done)
}
