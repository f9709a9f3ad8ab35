//! The keys of a scene file. Their comments are the JSON Schema's descriptions and the window's tooltips.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::cameras::{LightTable, PinholeTable};
use super::check::{Checked, invalid};
use super::controller::ControllerTable;
use super::hand::HandTable;
use super::learn::LearnTable;
use super::object::ObjectTable;
use super::reality::RealityTable;
use super::robot::{MotorTable, RobotTable};
use super::servo::ServoTable;
use super::task::TaskTable;
use super::vary::Vary;
use super::world::{CameraTable, ObstacleTable, WorldTable};
use super::{Lesson, View};
use crate::agents;
use crate::fit::servo_figures::Uncertainty;
use crate::input::{Error, KeyError, Result, Seconds, did_you_mean, from_toml};

/// The newest version of the format.
pub const VERSION: u32 = 1;

/// An armlab scene. SI units, z up.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "armlab scene")]
pub struct SceneFile {
    /// The version of the file format.
    pub version: u32,
    pub title: Option<String>,
    /// What to watch for, and why. In a lane, its caption.
    pub about: Option<String>,
    /// The length of a run.
    pub duration: Seconds,
    /// Decides all noise and every random choice.
    pub seed: u64,
    pub world: WorldTable,
    pub robot: RobotTable,
    pub motor: Option<MotorTable>,
    pub servo: Option<ServoTable>,
    pub task: TaskTable,
    pub controller: ControllerTable,
    pub reality: RealityTable,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hand: Vec<HandTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub obstacle: Vec<ObstacleTable>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub object: Vec<ObjectTable>,
    pub camera: CameraTable,
    /// Cameras that take pictures, each by its name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub cameras: BTreeMap<String, PinholeTable>,
    pub light: LightTable,
    pub agent: agents::Settings,
    pub learn: Option<LearnTable>,
    /// What the seed draws for this lane: a twin's file, or keys with values as `sweep --vary` takes them.
    pub vary: Option<Vary>,
    /// How sure `fit` is of a twin's figures. It is read by the scenes that name this one in their `vary`.
    pub uncertainty: Option<Uncertainty>,
    pub view: Option<View>,
    pub lesson: Option<Lesson>,
}

impl Default for SceneFile {
    fn default() -> Self {
        Self {
            version: VERSION,
            title: None,
            about: None,
            duration: Seconds(5.0),
            seed: 0,
            world: WorldTable::default(),
            robot: RobotTable::default(),
            motor: None,
            servo: None,
            task: TaskTable::default(),
            controller: ControllerTable::default(),
            reality: RealityTable::default(),
            hand: Vec::new(),
            obstacle: Vec::new(),
            object: Vec::new(),
            camera: CameraTable::default(),
            cameras: BTreeMap::new(),
            light: LightTable::default(),
            agent: agents::Settings::default(),
            learn: None,
            vary: None,
            uncertainty: None,
            view: None,
            lesson: None,
        }
    }
}

impl SceneFile {
    /// Reads the keys, the version first: a newer file's unknown keys are not its real problem.
    pub(super) fn read(mut keys: Table) -> Checked<Self> {
        // Version 0.2.0 stored this in every resolved scene. A network's own width now says whether it sees elbows.
        keys.get_mut("agent").and_then(Value::as_table_mut).and_then(|agent| agent.remove("elbows"));
        match keys.get("version").and_then(Value::as_integer) {
            Some(version) if !(1..=i64::from(VERSION)).contains(&version) => {
                let KeyError { key, error } =
                    invalid("version", format!("is {version}, but this armlab reads version {VERSION}"));
                Err(KeyError { key, error: error.help("a scene from a newer armlab needs that one to open it") })
            }
            _ => from_toml(keys.into()),
        }
    }

    /// With a twin's figures drawn by `seed` too.
    pub(super) fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        if let (Some(Vary::Twin(_)), Some(servo)) = (&self.vary, &mut self.servo) {
            servo.drawn_by = Some(seed);
        }
        self
    }
}

/// The JSON Schema of a scene file.
pub fn schema() -> serde_json::Value {
    let settings = schemars::generate::SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema = settings.into_generator().into_root_schema_for::<SceneFile>().to_value();
    let mut lane = schema["properties"].clone();
    if let Some(keys) = lane.as_object_mut() {
        keys.retain(|key, _| !super::lanes::SCENE_WIDE.contains(&key.as_str()));
        keys.insert("name".into(), serde_json::json!({"type": "string"}));
    }
    schema["properties"]["lane"] = serde_json::json!({
        "description": "Versions of the scene that run side by side: a name, and the keys that differ.",
        "type": "array",
        "items": {"type": "object", "required": ["name"], "properties": lane, "additionalProperties": false},
    });
    schema
}

/// Refuses a dotted key that no scene can have.
pub fn known_key(key: &str) -> Result<()> {
    let schema = schema();
    let mut table = &schema;
    for name in key.split('.').filter(|name| name.parse::<usize>().is_err()) {
        let Some(keys) = table.get("items").unwrap_or(table)["properties"].as_object() else { break };
        let unknown = || Error::new(format!("`{key}` is no key of a scene")).help(did_you_mean(name, keys.keys()));
        table = keys.get(name).ok_or_else(unknown)?;
    }
    Ok(())
}
