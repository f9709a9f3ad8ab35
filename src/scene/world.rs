//! `[world]`, `[[obstacle]]` and `[camera]`: the arm's surroundings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{Checked, Point, RATE, place, within};
use super::object::Form;
use crate::input::{Real, Seconds};
use crate::planning::{Ball, Obstacle};
use crate::robot::Robot;

/// The longest delay or latency, in seconds.
pub const LONGEST_DELAY: f64 = 10.0;

/// Gravity, and how time is stepped.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WorldTable {
    /// In m/s².
    pub gravity: Point,
    /// The length of a tick.
    pub timestep: Seconds,
    pub engine: Engine,
    /// How many steps Rapier takes in a tick. Its time grows with them, and its error shrinks. Default: 4.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub substeps: Option<u32>,
    /// Also runs the same controller on the ideal model, and measures the gap. Default: when `[reality]` has an effect.
    pub ghost: Option<bool>,
    /// Links cannot pass z = 0. Objects always rest on it. Default: where an agent drives an arm that is not planar.
    pub floor: Option<bool>,
    /// Links touch each other, but for pairs that are always close.
    pub self_collision: bool,
}

impl Default for WorldTable {
    fn default() -> Self {
        Self {
            gravity: [0.0, 0.0, -9.81].map(Real),
            timestep: Seconds(0.001),
            engine: Engine::Rapier,
            substeps: None,
            ghost: None,
            floor: None,
            self_collision: false,
        }
    }
}

/// What moves the arm.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Engine {
    /// Rapier's rigid bodies and joints, with contact.
    Rapier,
    /// Joint-space dynamics in double precision, fourth order, with no contact forces.
    Exact,
    /// The arm is wherever its reference is.
    Kinematic,
}

impl Engine {
    /// As a scene names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rapier => "rapier",
            Self::Exact => "exact",
            Self::Kinematic => "kinematic",
        }
    }
}

/// A fixed ball or box, which agents know about.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ObstacleTable {
    /// Its centre.
    pub at: Point,
    /// Makes it a ball.
    pub radius: Option<Real>,
    /// Makes it a box, with sides along x, y and z.
    pub size: Option<Point>,
}

/// The scene's own obstacles, and then the scenery of the robot's file. Agents stay above the ground anyway, and
/// must come close to it.
pub fn obstacles(tables: &[ObstacleTable], robot: &Robot) -> Checked<Vec<Obstacle>> {
    let ground = robot.ground();
    let scenery = robot.in_the_world(&robot.scenery.solids).filter(|solid| solid.top() > ground + 1e-6).map(|solid| {
        let (world_from_box, size) = solid.bounding_box();
        Ok(Obstacle::Scenery { world_from_box, size })
    });
    tables.iter().enumerate().map(|(index, table)| table.resolve(index)).chain(scenery).collect()
}

impl ObstacleTable {
    fn resolve(&self, index: usize) -> Checked<Obstacle> {
        let centre = place(&format!("obstacle.{index}.at"), self.at)?;
        Ok(match Form::read(&format!("obstacle.{index}"), self.radius, self.size)? {
            Form::Ball { radius } => Obstacle::Ball(Ball { centre, radius }),
            Form::Box { size } => Obstacle::Box { centre, size },
        })
    }
}

/// The camera through which agents see hands.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CameraTable {
    /// Frames a second.
    pub rate: Real,
    /// From exposure until the frame reaches the agent.
    pub latency: Seconds,
    /// The standard deviation of each coordinate of a seen hand, elbow or object, in metres.
    pub noise: Real,
    /// The share of frames that are lost, from 0 to 1.
    pub dropout: Real,
    /// One of the `[cameras]`, in whose pictures hands and objects are found. Default: their places are told.
    pub detector: Option<String>,
}

impl Default for CameraTable {
    fn default() -> Self {
        Self { rate: Real(30.0), latency: Seconds(0.05), noise: Real(0.0), dropout: Real(0.0), detector: None }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Camera {
    pub rate: f64,
    pub latency: f64,
    pub noise: f64,
    pub dropout: f64,
}

impl CameraTable {
    pub fn resolve(&self) -> Checked<Camera> {
        Ok(Camera {
            rate: within("camera.rate", self.rate, RATE)?,
            latency: within("camera.latency", self.latency, 0.0..=LONGEST_DELAY)?,
            noise: within("camera.noise", self.noise, 0.0..=10.0)?,
            dropout: within("camera.dropout", self.dropout, 0.0..=1.0)?,
        })
    }
}
