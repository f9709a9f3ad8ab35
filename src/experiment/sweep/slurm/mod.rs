//! Handing a sweep to Slurm: a job array with a task for each shard, and a job after it that merges them.

mod commands;
mod options;

use std::path::{Path, PathBuf};

use commands::{Job, largest_array, sbatch};
pub use options::Options;

use super::experiment::Experiment;
use super::folder::{Folder, SCENE};
use super::plan::Shard;
use crate::input::{Error, MEBIBYTE, Result, Text};
use crate::output::{self, shell_quote, write_whole};
use crate::platform::{files, process};
use crate::scene::Metric;

const SHARDS: &str = "shards";
/// The scripts, the logs, and the numbers of the newest jobs.
const SLURM: &str = "slurm";
const JOBS: &str = "jobs";

pub struct Cluster<'a> {
    pub experiment: &'a Experiment,
    pub out: &'a Path,
    pub shards: usize,
    pub options: Options,
    /// Threads for each task. Default: as many as Slurm gave it cores.
    pub threads: Option<u16>,
    /// What the report is to lead with.
    pub metrics: &'a [Metric],
}

pub struct Submitted {
    pub tasks: usize,
    pub array: String,
    pub merge: String,
}

impl Cluster<'_> {
    /// The script that every job runs: as a task of the array it does one shard, and otherwise it merges them.
    ///
    /// It runs its own copy of the scene, so the original can be edited while jobs wait.
    pub fn script(&self) -> Result<String> {
        let quoted = |path: std::io::Result<PathBuf>| {
            let path = path.map_err(|cause| Error::new(format!("cannot name a path for the job's script: {cause}")))?;
            path.to_str().map(shell_quote).ok_or_else(|| Error::new("the path is not UTF-8").at(path.display()))
        };
        let armlab = quoted(process::own_path())?;
        let here = quoted(files::absolute("."))?;
        let out = quoted(files::absolute(self.out))?;
        let count = self.shards;
        let options: Vec<_> = self.experiment.manifest.plan().options().iter().map(|word| shell_quote(word)).collect();
        let options = options.join(" ");
        let threads = self.threads.map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".to_owned(), |threads| threads.to_string());
        let metrics: String = self.metrics.iter().map(|metric| format!(" --metric={}", metric.key())).collect();
        Ok(format!(
            r#"#!/bin/sh
set -eu
armlab={armlab}
out={out}
cd {here}
if [ "$1" = merge ]; then
  exec "$armlab" merge "$out"/{SHARDS}/*-of-{count} --out "$out"{metrics}
fi
exec "$armlab" sweep "$out/{SLURM}/{SCENE}" {options} \
  --jobs {threads} --shard "$SLURM_ARRAY_TASK_ID/{count}" --out "$out/{SHARDS}/$SLURM_ARRAY_TASK_ID-of-{count}"
"#
        ))
    }

    /// The two `sbatch` commands for a sweep that has not begun, as a shell would take them.
    pub fn commands(&self) -> Result<[String; 2]> {
        let line = |arguments: Vec<String>| {
            format!("sbatch {}", arguments.iter().map(|word| shell_quote(word)).collect::<Vec<_>>().join(" "))
        };
        Ok([line(self.array_arguments(&(0..self.shards).collect::<Vec<_>>())?), line(self.merge_arguments("ARRAY")?)])
    }

    /// Submits the shards that have runs to do. `None` if there are none: the folder then has every run.
    pub fn submit(&self) -> Result<Option<Submitted>> {
        self.refuse_too_many_shards()?;
        let folder = self.experiment.claim(self.out)?;
        self.refuse_while_queued()?;
        self.gather(&folder)?;
        if folder.missing()? == 0 {
            return Ok(None);
        }
        let mut scripts = output::Folder::new(&self.out.join(SLURM));
        scripts.write("job.sh", self.script()?)?;
        scripts.write(SCENE, &self.experiment.manifest.description.scene)?;
        scripts.commit()?;
        let (tasks, array) = self.submit_shards(&folder)?;
        write_whole(&self.jobs_file(), array.to_string())?;
        // The merge job needs the folder, and may start at once.
        drop(folder);
        let number = array.number.to_string();
        let help =
            format!("the shards are running as job {number}; when they end, run this command again to merge them");
        let merge = sbatch(&self.merge_arguments(&number)?).map_err(|error| error.help(help))?;
        write_whole(&self.jobs_file(), format!("{array},{merge}"))?;
        Ok(Some(Submitted { tasks, array: number, merge: merge.number.to_string() }))
    }

    fn refuse_too_many_shards(&self) -> Result<()> {
        // This cluster's limit says nothing of another's.
        if self.options.elsewhere || process::variable("SBATCH_CLUSTERS").is_some() {
            return Ok(());
        }
        let Some((most, setting)) = largest_array().filter(|&(most, _)| most < self.shards) else { return Ok(()) };
        let help = match most {
            0 => "it has no job arrays, so submit a job of your own for each --shard".to_owned(),
            _ => format!("use --slurm {most} or less; the runs and their results stay the same"),
        };
        let cause = format!("{} shards are too many for this cluster, whose {setting} is {most}", self.shards);
        Err(Error::new(cause).at("--slurm").help(help))
    }

    fn refuse_while_queued(&self) -> Result<()> {
        let path = self.jobs_file();
        if !files::exists(&path) {
            return Ok(());
        }
        let help = format!("nothing was submitted; if you know that the jobs have ended, delete `{}`", path.display());
        let mut queued = Vec::new();
        for entry in Text::read(&path, MEBIBYTE)?.content.split(',') {
            let damaged = || Error::new("this is not a list of jobs").at(path.display()).help(&help);
            let job = Job::parse(entry).ok_or_else(damaged)?;
            if job.is_queued().map_err(|error| error.help(&help))? {
                queued.push(job);
            }
        }
        let Some(first) = queued.first() else { return Ok(()) };
        let words: Vec<_> =
            first.cluster_option().into_iter().chain(queued.iter().map(|job| job.number.to_string())).collect();
        let busy = Error::new("this sweep's jobs are still queued or running").at(self.out.display());
        Err(busy.help(format!("wait for them, or cancel them with `scancel {}`", words.join(" "))))
    }

    fn jobs_file(&self) -> PathBuf {
        self.out.join(SLURM).join(JOBS)
    }

    /// Gathers the runs of any earlier attempt, however it was split.
    fn gather(&self, whole: &Folder) -> Result<()> {
        for path in files::entries(&self.out.join(SHARDS)) {
            if let Some(earlier) = Folder::open(&path)?
                && whole.manifest.difference(&earlier.manifest).is_none()
            {
                whole.journal.absorb(&earlier.journal)?;
            }
        }
        Ok(())
    }

    /// Gives each shard the finished runs that are its own, and submits those with more to do. Tells how many they are.
    fn submit_shards(&self, whole: &Folder) -> Result<(usize, Job)> {
        let mut tasks = Vec::new();
        let mut made = Vec::new();
        for shard in Shard::all(self.shards) {
            let path = self.out.join(SHARDS).join(format!("{}-of-{}", shard.index, shard.count));
            if !files::exists(&path) {
                made.push(path.clone());
            }
            let part = Folder::claim(&path, &whole.manifest.of_shard(shard))?;
            part.journal.absorb(&whole.journal)?;
            if part.missing()? > 0 {
                tasks.push(shard.index);
            }
        }
        let array = sbatch(&self.array_arguments(&tasks)?);
        if array.is_err() {
            for path in made {
                // It holds only copies, and the refusal matters more than a folder that stays.
                let _ = files::remove_folder(&path);
            }
        }
        Ok((tasks.len(), array?))
    }

    fn array_arguments(&self, tasks: &[usize]) -> Result<Vec<String>> {
        let stretches =
            tasks.chunk_by(|a, b| a + 1 == *b).map(|stretch| format!("{}-{}", stretch[0], stretch[stretch.len() - 1]));
        let limit = self.options.at_once.map(|most| format!("%{most}")).unwrap_or_default();
        let array = format!("--array={}{limit}", stretches.collect::<Vec<_>>().join(","));
        let cores = self.threads.map(|threads| format!("--cpus-per-task={threads}"));
        self.arguments("shard", "%A-%a", cores, array)
    }

    /// It runs even if a shard failed, so that its log says which, and it is not left in the queue for ever.
    fn merge_arguments(&self, array: &str) -> Result<Vec<String>> {
        let wait = self.options.wait.then(|| "--wait".to_owned());
        self.arguments("merge", "%j", wait, format!("--dependency=afterany:{array}"))
    }

    /// Later options win: the user's override the defaults, but not what makes the jobs work together.
    fn arguments(&self, job: &str, number: &str, default: Option<String>, essential: String) -> Result<Vec<String>> {
        let folder = files::absolute(self.out.join(SLURM)).map_err(|cause| Error::new(cause).at("--out"))?;
        let logs = folder.to_string_lossy().replace('%', "%%");
        let defaults = [format!("--job-name=armlab-{job}"), format!("--output={logs}/{job}-{number}.log")];
        let script = folder.join("job.sh").to_string_lossy().into_owned();
        let last = ["--parsable".to_owned(), essential, script, job.to_owned()];
        Ok(defaults.into_iter().chain(default).chain(self.options.shared.iter().cloned()).chain(last).collect())
    }
}
