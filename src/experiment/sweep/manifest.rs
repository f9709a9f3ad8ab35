//! `sweep.json`: which experiment a folder holds, and all that its report needs.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::plan::{Plan, Shard};
use crate::input::{Error, MEBIBYTE, Result, Text};
use crate::output::write_whole;
use crate::platform::{Fingerprint, files};
use crate::scene::Metric;

pub const FILE: &str = "sweep.json";
/// The version of this file and of the journal beside it.
const FORMAT: u64 = 3;

#[derive(Clone, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u64,
    pub identity: Identity,
    pub shard: Shard,
    pub description: Description,
}

/// All that results depend on. Runs belong together only if this is the same.
#[derive(Clone, Serialize, Deserialize)]
pub struct Identity {
    pub armlab: String,
    /// A fingerprint of the lanes' keys, without their paths or prose.
    pub scene: String,
    /// A fingerprint of all that the runs read, wherever it is kept.
    pub files: String,
    pub plan: Plan,
    pub metrics: Vec<Metric>,
}

/// What is only for people.
#[derive(Clone, Serialize, Deserialize)]
pub struct Description {
    pub title: String,
    /// The scene, resolved.
    pub scene: String,
    /// The lanes with a scripted policy, each with what must be said of it.
    pub scripted: Vec<(String, String)>,
    pub joint_unit: String,
    /// The name and fingerprint of each thing that the runs read, to tell which has changed.
    #[serde(default)]
    pub read: Vec<(String, String)>,
    /// What was doubtful before the first seed's runs began. Any other warning is kept with its run.
    #[serde(default)]
    pub warnings: BTreeSet<String>,
}

impl Description {
    pub fn notes(&self) -> Vec<String> {
        self.scripted.iter().map(|(lane, note)| format!("Lane “{lane}”: {note}.")).collect()
    }

    /// A lane's name in a figure, which may be shown without the notes.
    pub fn label(&self, lane: &str) -> String {
        if self.scripted.iter().any(|(name, _)| name == lane) { format!("{lane} (scripted)") } else { lane.to_owned() }
    }
}

impl Identity {
    pub fn new(scene: Fingerprint, files: Fingerprint, plan: Plan) -> Self {
        let armlab = env!("CARGO_PKG_VERSION").to_owned();
        Self { armlab, scene: scene.hex(), files: files.hex(), plan, metrics: Metric::ALL.to_vec() }
    }

    pub fn fingerprint(&self) -> Fingerprint {
        let start = Fingerprint::EMPTY.and(&self.armlab).and(&self.scene).and(&self.files);
        self.plan.options().iter().fold(start.and(self.plan.first_seed.to_le_bytes()), Fingerprint::and)
    }
}

impl Manifest {
    pub fn new(identity: Identity, description: Description) -> Self {
        Self { format: FORMAT, identity, shard: Shard::WHOLE, description }
    }

    pub fn of_shard(&self, shard: Shard) -> Self {
        Self { shard, ..self.clone() }
    }

    /// Whether its runs were saved with their warnings.
    pub fn has_warnings(&self) -> bool {
        self.format >= 3
    }

    pub fn plan(&self) -> &Plan {
        &self.identity.plan
    }

    /// How the experiment of `other` differs, if it does.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let mine = &self.identity;
        let theirs = &other.identity;
        let varied = |plan: &Plan| plan.varied.iter().map(|varied| varied.typed.clone()).collect::<Vec<_>>();
        let seeds = |plan: &Plan| format!("{} from {}", plan.seeds, plan.first_seed);
        Some(if self.format != other.format || mine.armlab != theirs.armlab || mine.metrics != theirs.metrics {
            format!("it was made by another build of armlab, version {}", theirs.armlab)
        } else if varied(&mine.plan) != varied(&theirs.plan) {
            format!("it varies {:?}, not {:?}", varied(&theirs.plan), varied(&mine.plan))
        } else if seeds(&mine.plan) != seeds(&theirs.plan) {
            format!("its seeds are {}, not {}", seeds(&theirs.plan), seeds(&mine.plan))
        } else if mine.plan.lanes != theirs.plan.lanes {
            format!("its lanes are {:?}, not {:?}", theirs.plan.lanes, mine.plan.lanes)
        } else if mine.scene != theirs.scene {
            "its scene has other values".to_owned()
        } else if mine.files != theirs.files {
            self.difference_in_reading(other)
        } else {
            return None;
        })
    }

    fn difference_in_reading(&self, other: &Self) -> String {
        let mine = &self.description.read;
        let theirs = &other.description.read;
        let changed = mine.iter().find(|it| !theirs.contains(it) && theirs.iter().any(|(name, _)| *name == it.0));
        if let Some((name, _)) = changed {
            format!("it was run with other contents in `{name}`")
        } else if let Some((name, _)) = theirs.iter().find(|it| mine.iter().all(|(_, contents)| *contents != it.1)) {
            format!("it was run with a `{name}` that is not read now")
        } else {
            "its runs did not read the same files as these do".to_owned()
        }
    }

    /// `None` if the folder has none.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        if !files::exists(&path) {
            return Ok(None);
        }
        let damaged = |cause| Error::new(format!("this is not a sweep's manifest: {cause}")).at(path.display());
        let text = Text::read(&path, 64 * MEBIBYTE)?;
        let json: serde_json::Value = serde_json::from_str(&text.content).map_err(damaged)?;
        if let Some(format) = json["format"].as_u64().filter(|format| !(1..=FORMAT).contains(format)) {
            let newer =
                Error::new(format!("this sweep is saved in format {format}, but this armlab reads up to {FORMAT}"));
            return Err(newer.at(path.display()).help("use the armlab that began it"));
        }
        let manifest: Self = serde_json::from_value(json).map_err(damaged)?;
        manifest.plan().check().map_err(|error| error.at(path.display()))?;
        Ok(Some(manifest))
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        write_whole(&folder.join(FILE), serde_json::to_string_pretty(self).map_err(Error::new)? + "\n")
    }
}
