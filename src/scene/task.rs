//! `[task]`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{
    ANY, Checked, NOT_NEGATIVE, Point, RATE, blame, invalid, moves, optional, per_joint, per_joint_or, place,
    reachable, required, vector, within, wrong_length,
};
use super::files::RobotFiles;
use super::object::Object;
use super::work::Work;
use crate::agents::{PickPlaceSpec, Shuttle};
use crate::control::{Excitation, Follow, LoggedTrajectory, Model, Shaper, Task, TipPath};
use crate::formats::lerobot::DataSet;
use crate::formats::log::{Episodes, Format, TimeUnit, Unit, read_logs};
use crate::input::{Angle, KeyError, PerJoint, Real, Seconds};
use crate::robot::{Coordinate, Robot};

/// What the arm is asked to do. An override that changes `kind` starts this table afresh.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TaskTable {
    pub kind: Kind,
    /// Any task: makes each change of the reference in two parts, so that a ringing of this `wn` and `zeta` cancels.
    pub shaper: Option<ShaperTable>,
    /// step: the pose to go to. follow: the point x, y, z for the tip. pick_place: where the first object goes; the
    /// others keep their places beside it.
    pub to: Option<PerJoint<Angle>>,
    /// step, ramp: when. Default: 0.
    pub at: Option<Seconds>,
    /// sine: per joint.
    pub amplitude: Option<PerJoint<Angle>>,
    /// sine: in Hz, per joint. excite: that of the fastest wave; default 1.
    pub frequency: Option<PerJoint>,
    /// waypoints: the poses to pass.
    pub points: Option<Vec<PerJoint<Angle>>>,
    /// waypoints: seconds a leg; default 1. follow: seconds to draw the line, circle or path once; default 4.
    pub time: Option<Seconds>,
    /// follow: two points to go to and fro between.
    pub line: Option<[Point; 2]>,
    /// follow: a circle to go round.
    pub circle: Option<Circle>,
    /// follow: points to go through, and then back.
    pub path: Option<Vec<Point>>,
    /// follow: rows of t, x, y, z: where the user dragged the target.
    pub moves: Option<Vec<[Real; 4]>>,
    /// follow: how quickly the tip closes on its target, in 1/s. Default: 5.
    pub gain: Option<Real>,
    /// follow: updates a second. Default: every tick.
    pub rate: Option<Real>,
    /// follow: singular values of the Jacobian below this are damped; 0 is off. Default: 3 % of the arm's reach.
    pub damping: Option<Real>,
    /// follow: how quickly spare joints move to the middle of their range, in 1/s. Default: 0.
    pub null_space: Option<Real>,
    /// shuttle: the poses to visit in a loop.
    pub goals: Option<Vec<PerJoint<Angle>>>,
    /// ramp: each joint's steady speed. shuttle, pick_place: its top speed, dodging included. Default: 1 rad/s. The robot file's limit also holds.
    pub speed: Option<PerJoint<Angle>>,
    /// shuttle, pick_place: each joint's top acceleration. Default: full speed in an eighth of a second. The robot file's limit
    /// also holds.
    pub acceleration: Option<PerJoint<Angle>>,
    /// shuttle, pick_place: a goal counts when each joint's reading is this near to it, in rad or m. Default: 0.03.
    pub tolerance: Option<PerJoint<Angle>>,
    /// pick_place: the gripper's joint. Default: the last that works a gripper.
    pub grip: Option<String>,
    /// pick_place: the force with which each jaw presses, in N. Default: 5.
    pub squeeze: Option<Real>,
    /// pick_place: nothing goes back, and the run ends on success. A network or a program gets no goals, and works the
    /// gripper itself. Default: false.
    pub episodic: Option<bool>,
    /// excite: the share of each joint's range and speed to use. Default: 0.6.
    pub share: Option<PerJoint>,
    /// replay: a CSV log or a LeRobot folder, relative to the scene.
    pub log: Option<String>,
    /// replay: the log's time column. Default: `t`.
    pub t: Option<String>,
    /// replay: the columns of the reference, one a joint. Default: `q.<joint>`, or a data set's action.
    pub q: Option<Vec<String>>,
    /// replay: the columns of what the real arm read, one a joint. The arm starts at their first row, and is scored
    /// against the rest. Default: none, or a data set's state.
    pub measured: Option<Vec<String>>,
    /// replay: which episode of the log, from 0. Default: the first.
    pub episode: Option<u32>,
    /// replay: the unit of positions whose column names none. Default: radians; a data set's is worked out.
    pub unit: Option<Unit>,
    /// replay: the unit of time, if its column names none. Default: seconds.
    pub t_unit: Option<TimeUnit>,
    /// replay: LeRobot's calibration file, relative to the scene. It gives `span`, and the zero of `ticks`.
    pub calibration: Option<String>,
    /// replay: the angle from −100 to 100, or from a gripper's 0 to 100, per joint. Default: from the readings' steps.
    pub span: Option<PerJoint<Angle>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Stay at `robot.start`.
    #[default]
    Hold,
    /// Jump the reference to `to`.
    Step,
    /// q_ref = start + speed·(t − at).
    Ramp,
    /// q_ref = start + amplitude·sin(2π·frequency·t).
    Sine,
    /// A minimum-jerk leg to each of `points`.
    Waypoints,
    /// Move the tip: v_ref = J⁺(ṗ* + gain·(p* − p)).
    Follow,
    /// Visit `goals` in a loop; the agent decides how.
    Shuttle,
    /// Carry each object to `to`, and then back; the agent decides how.
    PickPlace,
    /// Swing every joint within its limits, to make a log for `fit`.
    Excite,
    /// Follow the positions in a log.
    Replay,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Circle {
    pub centre: Point,
    pub radius: Real,
    /// The axis that the tip goes round. Default: −y, for a circle in the x–z plane. It starts on the +x side.
    pub normal: Option<Point>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ShaperTable {
    /// In rad/s.
    pub wn: Real,
    /// Default: 0.
    pub zeta: Option<Real>,
}

impl ShaperTable {
    pub fn resolve(&self, timestep: f64) -> Checked<Shaper> {
        const MOST_TICKS: f64 = 1e6;
        let zeta = optional("task.shaper.zeta", self.zeta, 0.0..=0.99)?.unwrap_or(0.0);
        let slowest = Shaper::new(1.0, zeta).delay / (MOST_TICKS * timestep);
        Ok(Shaper::new(within("task.shaper.wn", self.wn, slowest..=1e6)?, zeta))
    }
}

impl Kind {
    /// The keys that this kind of task reads.
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Hold => &[],
            Self::Step => &["to", "at"],
            Self::Ramp => &["speed", "at"],
            Self::Sine => &["amplitude", "frequency"],
            Self::Waypoints => &["points", "time"],
            Self::Follow => &["to", "line", "circle", "path", "moves", "time", "gain", "rate", "damping", "null_space"],
            Self::Shuttle => &["goals", "speed", "acceleration", "tolerance"],
            Self::PickPlace => &["to", "grip", "squeeze", "episodic", "speed", "acceleration", "tolerance"],
            Self::Excite => &["share", "frequency"],
            Self::Replay => &["log", "t", "q", "measured", "episode", "unit", "t_unit", "calibration", "span"],
        }
    }
}

impl TaskTable {
    pub fn resolve(
        &self,
        model: &Model,
        objects: &[Object],
        timestep: f64,
        seed: u64,
        files: &RobotFiles,
    ) -> Checked<Work> {
        self.refuse_keys_of_other_kinds()?;
        let robot = &model.robot;
        let time = optional("task.time", self.time, 1e-3..=1e6)?;
        Ok(Work::Task(match self.kind {
            Kind::Hold => Task::Hold,
            Kind::Step => Task::Step {
                to: required("task.to", per_joint("task.to", self.to.as_ref(), robot, ANY)?)?,
                at: optional("task.at", self.at, NOT_NEGATIVE)?.unwrap_or(0.0),
            },
            Kind::Ramp => Task::Ramp {
                speed: required("task.speed", per_joint("task.speed", self.speed.as_ref(), robot, -1e3..=1e3)?)?,
                at: optional("task.at", self.at, NOT_NEGATIVE)?.unwrap_or(0.0),
            },
            Kind::Sine => Task::Sine {
                amplitude: required(
                    "task.amplitude",
                    per_joint("task.amplitude", self.amplitude.as_ref(), robot, ANY)?,
                )?,
                frequency: required(
                    "task.frequency",
                    per_joint("task.frequency", self.frequency.as_ref(), robot, 0.0..=1e6)?,
                )?,
            },
            Kind::Waypoints => Task::Waypoints {
                points: poses("task.points", self.points.as_deref(), robot)?,
                time: time.unwrap_or(1.0),
            },
            Kind::Follow => Task::Follow(self.follow(robot, time.unwrap_or(4.0), timestep)?),
            Kind::Excite => {
                let share = per_joint_or("task.share", self.share.as_ref(), 0.6, robot, 1e-3..=1.0)?;
                let frequency = per_joint_or("task.frequency", self.frequency.as_ref(), 1.0, robot, 1e-3..=1e3)?;
                Task::Excite(Excitation::new(model, &share, &frequency, seed))
            }
            Kind::Replay => {
                let joint = |i: usize| {
                    let Coordinate { name, lower, upper, .. } = &robot.coordinates[i];
                    (name, lower, upper, robot.slides(i))
                };
                let key = format!("{self:?} {:?}", (0..robot.dof()).map(joint).collect::<Vec<_>>());
                Task::Replay(files.logs.get(key, || self.recording(robot).map(Arc::new))?)
            }
            Kind::Shuttle => {
                let goals = poses("task.goals", self.goals.as_deref(), robot)?.into_iter().enumerate();
                let goals = goals.map(|(i, goal)| reachable(&format!("task.goals.{i}"), goal, robot));
                return self.shuttle(robot, goals.collect::<Checked<_>>()?, None);
            }
            Kind::PickPlace => {
                let to = self.point("pick_place")?;
                let (spec, goals) = super::pick_place::resolve(
                    model,
                    objects,
                    to,
                    self.grip.as_deref(),
                    self.squeeze,
                    self.episodic == Some(true),
                )?;
                return self.shuttle(robot, goals, Some(spec));
            }
        }))
    }

    fn refuse_keys_of_other_kinds(&self) -> Checked<()> {
        let given = toml::Table::try_from(self).unwrap_or_default();
        let read = self.kind.keys();
        let Some(stray) = given.keys().find(|key| *key != "kind" && *key != "shaper" && !read.contains(&key.as_str()))
        else {
            return Ok(());
        };
        let KeyError { key, error } =
            invalid(&format!("task.{stray}"), format!("is no key of a {} task", given["kind"]));
        let help =
            if read.is_empty() { "set `task.kind`".to_owned() } else { format!("its keys are {}", read.join(", ")) };
        Err(KeyError { key, error: error.help(help) })
    }

    fn follow(&self, robot: &Robot, time: f64, timestep: f64) -> Checked<Follow> {
        let through = |key, points: &[Point]| -> Checked<TipPath> {
            if points.len() < 2 {
                return Err(invalid(key, "needs at least two points"));
            }
            Ok(TipPath::through(points.iter().map(|&point| place(key, point)).collect::<Checked<_>>()?, time))
        };
        let path = match (&self.to, &self.line, &self.circle, &self.path) {
            (Some(_), None, None, None) => TipPath::Point(self.point("follow")?),
            (None, Some(line), None, None) => through("task.line", line)?,
            (None, None, Some(circle), None) => circle.resolve(time)?,
            (None, None, None, Some(path)) => through("task.path", path)?,
            _ => return Err(invalid("task", "needs exactly one of `to`, `line`, `circle` and `path` to follow")),
        };
        Ok(Follow {
            path,
            moves: moves("task.moves", self.moves.as_deref().unwrap_or_default())?,
            gain: optional("task.gain", self.gain, 0.0..=1e6)?.unwrap_or(5.0),
            rate: optional("task.rate", self.rate, RATE)?.unwrap_or(1.0 / timestep),
            damping: optional("task.damping", self.damping, 0.0..=1e3)?.unwrap_or(0.03 * robot.reach()),
            null_space: optional("task.null_space", self.null_space, 0.0..=1e3)?.unwrap_or(0.0),
        })
    }

    /// `to`, in a kind of task where it is a point.
    fn point(&self, kind: &str) -> Checked<Vector3<f64>> {
        match required("task.to", self.to.as_ref())? {
            PerJoint::Each(to) if to.len() == 3 => place("task.to", [0, 1, 2].map(|axis| Real(to[axis].0))),
            _ => Err(invalid("task.to", format!("must be a point [x, y, z] in a {kind} task"))),
        }
    }

    fn shuttle(&self, robot: &Robot, goals: Vec<Vec<f64>>, pick_place: Option<PickPlaceSpec>) -> Checked<Work> {
        let mut speed = per_joint_or("task.speed", self.speed.as_ref(), 1.0, robot, 1e-3..=1e3)?;
        let asked = per_joint("task.acceleration", self.acceleration.as_ref(), robot, 1e-3..=1e6)?;
        let mut acceleration = Vec::new();
        for (i, joint) in robot.coordinates.iter().enumerate() {
            speed[i] = speed[i].min(joint.speed);
            acceleration.push(asked.as_ref().map_or(8.0 * speed[i], |asked| asked[i]).min(joint.acceleration));
        }
        let tolerance = per_joint_or("task.tolerance", self.tolerance.as_ref(), 0.03, robot, 1e-6..=1e3)?;
        Ok(Work::Shuttle(Box::new(Shuttle { pick_place, goals, speed, acceleration, tolerance })))
    }

    fn recording(&self, robot: &Robot) -> Checked<LoggedTrajectory> {
        let path = Path::new(required("task.log", self.log.as_ref())?);
        for (key, names) in [("task.q", &self.q), ("task.measured", &self.measured)] {
            if let Some(names) = names.as_ref().filter(|names| names.len() != robot.dof()) {
                return Err(wrong_length(key, names.len(), robot));
            }
        }
        let in_a_trace = || robot.joint_names().map(|joint| format!("q.{joint}")).collect();
        let (goal, q) = match (self.q.clone(), self.measured.clone()) {
            (wanted, measured) if DataSet::is_at(path) => (wanted.unwrap_or_default(), measured.unwrap_or_default()),
            (wanted, Some(measured)) => (wanted.unwrap_or_else(in_a_trace), measured),
            (wanted, None) => (Vec::new(), wanted.unwrap_or_else(in_a_trace)),
        };
        let format = Format {
            t: Some(self.t.as_deref().unwrap_or("t").to_owned()),
            q,
            goal,
            unit: self.unit,
            t_unit: self.t_unit,
            span: per_joint("task.span", self.span.as_ref(), robot, 1e-6..=1e3)?,
            calibration: self.calibration.as_ref().map(PathBuf::from),
            ..Format::default()
        };
        let chosen = self.episode.map(|episode| [episode as usize]);
        let episodes = chosen.as_ref().map_or(Episodes::First, |chosen| Episodes::These(chosen));
        let mut log = read_logs(path, robot, &format, episodes).map_err(blame("task.log"))?.swap_remove(0);
        if chosen.is_none() && log.episode.is_some() {
            log.warnings.push(format!("{} is replayed; `task.episode` chooses another", log.title()));
        }
        LoggedTrajectory::new(log).map_err(blame("task.log"))
    }
}

impl Circle {
    fn resolve(&self, time: f64) -> Checked<TipPath> {
        let radius = within("task.circle.radius", self.radius, 0.0..=1e4)?;
        let normal = self.normal.map_or(-Vector3::y(), vector).try_normalize(1e-12);
        let normal = normal.ok_or_else(|| invalid("task.circle.normal", "has no direction"))?;
        let flat = |axis: Vector3<f64>| (axis - normal * normal.dot(&axis)).try_normalize(1e-6);
        let a = flat(Vector3::x()).unwrap_or(Vector3::y()) * radius;
        Ok(TipPath::Circle { centre: place("task.circle.centre", self.centre)?, a, b: normal.cross(&a), time })
    }
}

fn poses(key: &str, given: Option<&[PerJoint<Angle>]>, robot: &Robot) -> Checked<Vec<Vec<f64>>> {
    let given = required(key, given.filter(|given| !given.is_empty()))?;
    given.iter().enumerate().map(|(i, pose)| per_joint_or(&format!("{key}.{i}"), Some(pose), 0.0, robot, ANY)).collect()
}
