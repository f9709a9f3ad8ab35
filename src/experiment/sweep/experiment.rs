//! Checking a sweep, and running it.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::folder::Folder;
use super::inputs::Inputs;
use super::journal::Record;
use super::manifest::{Description, Identity, Manifest};
use super::plan::{Plan, Shard};
use crate::input::{Error, Result};
use crate::platform::reads::{self, Read};
use crate::platform::{Fingerprint, parallel};
use crate::scene::overrides::paths;
use crate::scene::unused::{self, Unused};
use crate::scene::varied::Varied;
use crate::scene::{Scene, Setup};
use crate::sim::Simulation;

/// A sweep whose keys and values have all been checked.
pub struct Experiment {
    scene: Scene,
    pub(super) manifest: Manifest,
    inputs: Inputs,
    /// Default: one for each core.
    threads: Option<usize>,
}

impl Plan {
    /// No `lanes` stands for all of the scene's. Seeds count up from its own.
    pub fn new(scene: &Scene, lanes: &[String], varied: &[String], seeds: usize) -> Result<Self> {
        lanes.iter().try_for_each(|lane| scene.lane_named(lane).map(drop).map_err(|error| error.at("--lane")))?;
        let chosen = scene.lane_names().map(str::to_owned).filter(|lane| lanes.is_empty() || lanes.contains(lane));
        let first_seed = scene.keys(None).get("seed").map_or(Some(0), |seed| seed.as_integer()?.try_into().ok());
        let bad_seed = || Error::new("`seed` must be a whole number, 0 or more").at(&scene.text().name);
        let plan = Self {
            lanes: chosen.collect(),
            varied: varied.iter().cloned().map(Varied::try_from).collect::<Result<_>>()?,
            first_seed: first_seed.ok_or_else(bad_seed)?,
            seeds,
        };
        plan.check().map(|()| plan)
    }

    /// A run's setup, and what was read to make it.
    fn setup(&self, scene: &Scene, number: usize) -> Result<(Setup, Vec<Read>)> {
        let run = self.run(number);
        let lane = scene.lane_named(&self.lanes[run.lane])?;
        let (setup, read) = reads::record(|| scene.setup(lane, &self.changes(&run)));
        Ok((setup?, read))
    }
}

/// What checking the runs finds out.
#[derive(Default)]
struct Findings {
    inputs: Inputs,
    scripted: BTreeSet<(String, String)>,
    warnings: BTreeSet<String>,
    /// In every run so far.
    unused: Option<Unused>,
}

impl Experiment {
    /// Checks every combination and random draw that `shard` will meet. What the whole experiment reads is found from its
    /// [sample](Plan::sample), so that each shard finds the same at little cost.
    pub fn new(scene: Scene, plan: Plan, shard: Shard, threads: Option<usize>) -> Result<Self> {
        let (findings, sample) = (Mutex::new(Findings::default()), plan.sample());
        let check = |number, is_in_sample: bool| {
            let (setup, read) = plan.setup(&scene, number)?;
            let found = &mut *findings.lock().unwrap_or_else(PoisonError::into_inner);
            found.scripted.extend(setup.disclaimer().map(|note| (setup.name.clone(), note.to_owned())));
            if !is_in_sample {
                return found.inputs.verify(&read);
            }
            found.warnings.extend(setup.warnings());
            found.unused = Some(unused::in_all(found.unused.take().into_iter().chain([setup.unused])));
            found.inputs.add(number, &read)
        };
        parallel::try_each(0..sample.len(), threads, |i| check(sample[i], true))?;
        let mut own = shard.runs(&plan);
        if !plan.varied.iter().any(Varied::is_drawn) {
            // Later seeds have the same combinations.
            own.end = own.end.min(own.start + plan.runs_per_seed());
        }
        let is_checked = |number| sample.binary_search(&number).is_ok();
        parallel::try_each(own, threads, |number| if is_checked(number) { Ok(()) } else { check(number, false) })?;
        let Findings { inputs, scripted, mut warnings, unused } =
            findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        warnings.extend(unused::warnings(&unused.unwrap_or_default()));
        let description = Description {
            title: scene.presentation()?.title,
            scene: scene.for_results(None)?,
            scripted: scripted.into_iter().collect(),
            joint_unit: plan.setup(&scene, 0)?.0.joint_unit().to_owned(),
            read: inputs.listing(),
            warnings,
        };
        let identity = Identity::new(values(&scene, &plan)?, inputs.fingerprint(), plan);
        let manifest = Manifest::new(identity, description).of_shard(shard);
        Ok(Self { scene, manifest, inputs, threads })
    }

    /// What is doubtful before any run begins.
    pub fn warnings(&self) -> &BTreeSet<String> {
        &self.manifest.description.warnings
    }

    /// Begins the experiment in the folder at `path`, or takes it up again there.
    pub fn claim(&self, path: &Path) -> Result<Folder> {
        Folder::claim(path, &self.manifest)
    }

    /// Does the runs that `folder` lacks, and calls `saved` after each.
    pub fn run(&self, folder: &Folder, saved: impl Fn() + Sync) -> Result<()> {
        let Identity { plan, metrics, .. } = &folder.manifest.identity;
        parallel::try_each(folder.journal.runs.clone(), self.threads, |number| {
            if folder.journal.get(number)?.is_none() {
                let (setup, read) = plan.setup(&self.scene, number)?;
                self.inputs.verify(&read)?;
                let summary = Simulation::from_setup(&setup).finish();
                let metrics = metrics.iter().map(|&metric| summary.metrics.get(metric)).collect();
                let own = summary.reason.iter().chain(&summary.warnings).filter(|it| !self.warnings().contains(*it));
                let warnings = own.map(|warning| warning.replace('\n', " ")).collect::<Vec<_>>().join("\n");
                folder.journal.put(number, &Record { ending: summary.ending, metrics, warnings })?;
                saved();
            }
            Ok(())
        })
    }
}

/// A fingerprint of the lanes' keys, without their paths or prose.
fn values(scene: &Scene, plan: &Plan) -> Result<Fingerprint> {
    let mut values = Fingerprint::EMPTY;
    for lane in &plan.lanes {
        let lane = Some(scene.lane_named(lane)?);
        let mut keys = scene.resolved_keys(lane).unwrap_or_else(|_| scene.keys(lane));
        keys.retain(|key, _| !["title", "about", "view", "lesson"].contains(&key));
        paths(&mut keys).for_each(String::clear);
        values = values.and(keys.to_string());
    }
    Ok(values)
}
