//! Slurm's own commands, and what their answers mean.

use std::fmt;

use crate::input::{Error, Result};
use crate::platform::process;

/// A job, written as `sbatch --parsable` does: `number`, or `number;cluster`.
pub struct Job {
    pub number: u64,
    cluster: Option<String>,
}

impl Job {
    pub fn parse(text: &str) -> Option<Self> {
        let mut parts = text.trim().split(';');
        Some(Self { number: parts.next()?.parse().ok()?, cluster: parts.next().map(str::to_owned) })
    }

    /// The option that a command needs to find it.
    pub fn cluster_option(&self) -> Option<String> {
        self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}"))
    }

    /// Whether any part of it is waiting or running. It is an error if Slurm does not say.
    pub fn is_queued(&self) -> Result<bool> {
        let mut arguments = ["--noheader", "--all", "--format=%F"].map(str::to_owned).to_vec();
        arguments.push(format!("--jobs={}", self.number));
        arguments.extend(self.cluster_option());
        let unknown =
            |cause: &str| Error::new(format!("`squeue` cannot tell whether job {} has ended: {cause}", self.number));
        // These variables would filter the list, or ask another cluster.
        let listing = process::run("squeue", &arguments, &["SQUEUE_", "SLURM_CLUSTERS"]);
        let listing = listing.map_err(|cause| unknown(&cause.to_string()))?;
        if listing.succeeded {
            Ok(listing.stdout.lines().any(|line| line.trim() == self.number.to_string()))
        } else if listing.stderr.contains("Invalid job id") {
            // Slurm forgets a job some minutes after it ends.
            Ok(false)
        } else {
            Err(unknown(listing.stderr.trim()))
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(out, "{};{cluster}", self.number),
            None => write!(out, "{}", self.number),
        }
    }
}

pub fn sbatch(arguments: &[String]) -> Result<Job> {
    // The variable would make an array of the merge job.
    let done = process::run("sbatch", arguments, &["SBATCH_ARRAY_INX"]).map_err(|cause| {
        Error::new(format!("cannot run `sbatch`: {cause}")).help("--slurm needs a machine that can submit Slurm jobs")
    })?;
    // Some sites print a greeting first.
    if let Some(job) = done.stdout.lines().rev().find_map(Job::parse) {
        return Ok(job);
    }
    let said = format!("{}{}", done.stderr, done.stdout);
    if done.succeeded {
        let unnumbered = Error::new(format!("`sbatch` gave no job number: {}", said.trim()));
        return Err(unnumbered.help("if `squeue` shows the job, cancel it before you try again"));
    }
    let refused = Error::new(format!("`sbatch` did not take the job: {}", said.trim()));
    Err(match said.contains("Invalid job array") {
        true => refused.help("use fewer shards: --slurm can be at most the cluster's MaxArraySize"),
        false => refused,
    })
}

/// The most tasks that an array may have, and the name of that setting. `None` if the cluster does not tell.
pub fn largest_array() -> Option<(usize, &'static str)> {
    let settings = process::run("scontrol", &["show".to_owned(), "config".to_owned()], &[]).ok()?.stdout;
    let limit = |name| {
        let value = settings.split_once(name)?.1.trim_start_matches([' ', '=']);
        Some((value.split([',', ' ', '\n']).next()?.parse().ok()?, name))
    };
    ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(limit).min()
}
