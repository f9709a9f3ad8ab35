//! How a lane looks to LeRobot: its robot's name, its units, and the channels behind each feature. An export, the
//! plug-in and a policy that is brought back all take them from here.

use std::path::Path;

use serde_json::{Value, json};

use crate::formats::lerobot::{ACTION, DataSet, ENVIRONMENT, STATE, robot_type};
use crate::formats::log::Scale;
use crate::input::{Error, Result, did_you_mean};
use crate::interface::{Channel, Channels, Unit};
use crate::scene::{Scene, Setup};

/// The channel that is LeRobot's state.
pub const ARM: &str = "q";

/// A column of the data set that has a list in each frame.
pub struct Feature {
    pub name: &'static str,
    pub entries: Vec<String>,
}

/// A column that has a picture in each frame.
pub struct Camera {
    pub name: String,
    pub channel: Channel,
}

pub struct Layout {
    pub robot_type: String,
    joints: Vec<String>,
    pub scales: Vec<Scale>,
    /// The channels that make up the environment state, end to end.
    pub environment: Channels,
    pub cameras: Vec<Camera>,
}

impl Layout {
    /// With the joints in degrees.
    pub fn of(setup: &Setup) -> Self {
        let (robot, channels) = (&setup.model.robot, setup.channels());
        let camera = |channel: &Channel| {
            let name = format!("observation.images.{}", channel.name.strip_prefix("pixels.")?);
            Some(Camera { name, channel: channel.clone() })
        };
        Self {
            robot_type: robot_type(&robot.name).to_owned(),
            joints: robot.joint_names().map(str::to_owned).collect(),
            scales: (0..robot.dof()).map(|joint| Scale::of_lerobot(robot, joint)).collect(),
            environment: match setup.work.is_episodic() {
                true => channels.among(&["objects", "places"]),
                false => channels.usual().among(&["goal", "hands", "elbows"]),
            },
            cameras: channels.iter().filter_map(camera).collect(),
        }
    }

    /// Leaves out `environment_state`, one camera such as `images.wrist`, or all `images`.
    pub fn without(mut self, names: &[String]) -> Result<Self> {
        let short = |feature: &str| feature.trim().trim_start_matches("observation.").to_owned();
        let mut known = vec![short(ENVIRONMENT), "images".to_owned()];
        known.extend(self.cameras.iter().map(|camera| short(&camera.name)));
        for name in names.iter().map(|name| short(name)) {
            if !known.contains(&name) {
                let error = Error::new(format!("there is no feature `{name}` to leave out"));
                return Err(error.at("--without").help(did_you_mean(&name, &known)));
            }
            self.cameras.retain(|camera| name != "images" && name != short(&camera.name));
            if name == short(ENVIRONMENT) {
                self.environment = self.environment.among(&[]);
            }
        }
        Ok(self)
    }

    /// The action, the state and, if there is one, the environment state.
    pub fn features(&self) -> Vec<Feature> {
        let positions: Vec<String> = self.joints.iter().map(|joint| format!("{joint}.pos")).collect();
        let surroundings = self.environment.iter().flat_map(|channel| channel.entries().to_vec()).collect();
        let features = [(ACTION, positions.clone()), (STATE, positions), (ENVIRONMENT, surroundings)];
        features.into_iter().filter(|it| !it.1.is_empty()).map(|(name, entries)| Feature { name, entries }).collect()
    }

    /// All that a frame is made from.
    pub fn channel_names(&self) -> Vec<&str> {
        let cameras = self.cameras.iter().map(|camera| camera.channel.name.as_str());
        [ARM].into_iter().chain(self.environment.names()).chain(cameras).collect()
    }

    /// A joint's position is `zero` + `size` · LeRobot's number.
    pub fn json(&self) -> Value {
        let part = |channel: &Channel| {
            let is_joints = channel.unit == Unit::JointPosition;
            json!({"channel": channel.name, "size": channel.entries().len(), "is_joints": is_joints})
        };
        json!({
            "robot_type": self.robot_type,
            "zero": self.scales.iter().map(|scale| scale.zero).collect::<Vec<_>>(),
            "size": self.scales.iter().map(|scale| scale.size).collect::<Vec<_>>(),
            "environment": self.environment.iter().map(part).collect::<Vec<_>>(),
        })
    }
}

/// What `serve` tells the plug-in. A lane that replays a data set, as a twin does, speaks that set's units.
pub fn describe(scene: &Scene, setup: &Setup) -> Result<Value> {
    let mut layout = Layout::of(setup);
    if let Some(replayed) = setup.work.measured().filter(|it| DataSet::is_at(Path::new(&it.log.name))) {
        layout.scales.clone_from(&replayed.log.units.scales);
    }
    let mut described = layout.json();
    described["task"] = scene.presentation()?.title.into();
    described["seed"] = setup.seed.into();
    Ok(described)
}
