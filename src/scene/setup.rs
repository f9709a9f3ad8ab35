//! One lane, checked and ready to run.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::cameras::NamedCamera;
use super::training::Training;
use super::{Camera, Engine, HandScript, Limit, Object, Reality, Work, replay, servo};
use crate::agents::{self, PickPlaceSpec, Wiring};
use crate::control::{LoggedTrajectory, Model, Shaper, Task, Tuning};
use crate::dynamics::Servo;
use crate::formats::Onnx;
use crate::formats::log::Log;
use crate::interface::{ActionKind, Channels, Equipment};
use crate::output::without_folders;
use crate::planning::Obstacle;
use crate::render::Light;

/// Everything that a lane's simulation is built from.
#[derive(Clone, Debug)]
pub struct Setup {
    pub name: String,
    /// The lane's own `about`, if it has one.
    pub caption: Option<String>,
    /// The run has one more row than this, since the first is at t = 0.
    pub ticks: u64,
    pub timestep: f64,
    pub seed: u64,
    pub engine: Engine,
    /// Of Rapier, in a tick.
    pub substeps: usize,
    pub ghost: bool,
    /// Whether the ghost touches what the arm does. It does wherever the gap is to measure a flaw. In a lane with none,
    /// contact is all that a ghost can show.
    pub ghost_touches: bool,
    /// The limits that the scene's lesson is about, which bring no warning.
    pub lesson_limits: Vec<Limit>,
    /// The keys of the whole scene that do nothing in this lane, and why. They bring a warning if no lane reads them.
    pub unused: BTreeMap<String, String>,
    // What controllers and agents may be given.
    pub model: Model,
    /// One a joint, in place of the controller and the motors; or none.
    pub servos: Vec<Servo>,
    pub work: Work,
    pub shaper: Option<Shaper>,
    pub tuning: Tuning,
    pub agent: agents::Settings,
    /// A network comes from a file, or from a training.
    pub network: Option<Arc<Wiring>>,
    pub training: Option<Arc<Training>>,
    pub obstacles: Vec<Obstacle>,
    pub camera: Camera,
    pub cameras: Vec<NamedCamera>,
    /// The one whose pictures are searched for hands and objects, if those are not just told.
    pub detector: Option<usize>,
    /// For an export: the frames a second at which the reference is sampled and held.
    pub sampled_at: Option<u32>,
    // What only the plant may be given.
    pub reality: Reality,
    pub start_velocity: Vec<f64>,
    pub hands: Vec<HandScript>,
    pub objects: Vec<Object>,
    pub floor: bool,
    /// Whether the arm is shown on a desk in a room.
    pub has_room: bool,
    pub light: Light,
    pub self_collision: bool,
}

impl Setup {
    /// The ghost's setup: the same controller and task, on a plant that is just what the model says.
    pub fn ideal(&self) -> Self {
        let reality = Reality::ideal(&self.model);
        let has_things = self.floor || self.self_collision || !self.obstacles.is_empty() || !self.objects.is_empty();
        let ideal = Self { ghost: false, reality, ..self.clone() };
        if self.ghost_touches && self.engine == Engine::Rapier && has_things {
            return ideal;
        }
        Self { engine: Engine::Exact, objects: Vec::new(), ..ideal }
    }

    /// This lane's arm with `servos` and nothing else, on the `exact` engine, replaying the whole of `log`.
    pub fn twin(&self, servos: &[Servo], log: &Log) -> crate::Result<Self> {
        let mut model = self.model.clone();
        servo::mount(servos, &mut model.robot);
        replay::make_room(&mut model, log, servos);
        model.start = replay::start(&model, log, servos);
        let work = Work::Task(Task::Replay(Arc::new(LoggedTrajectory::new(log.clone())?)));
        let ticks = (log.duration() / self.timestep).ceil() as u64;
        Ok(Self {
            model,
            servos: servos.to_vec(),
            work,
            ticks,
            hands: Vec::new(),
            agent: agents::Settings::default(),
            network: None,
            training: None,
            ghost_touches: false,
            ..self.clone()
        }
        .ideal())
    }

    /// The network that drives the arm, if there is one yet.
    pub fn wiring(&self) -> Option<&Arc<Wiring>> {
        self.network.as_ref().or_else(|| Some(&self.training.as_ref()?.trained()?.wiring))
    }

    /// Whether starting the lane would take a while.
    pub fn needs_training(&self) -> bool {
        self.training.as_ref().is_some_and(|training| !training.is_empty() && training.outcome.get().is_none())
    }

    /// The same lane with no network, whose arm holds still.
    pub fn before_training(&self) -> Self {
        Self { training: None, ..self.clone() }
    }

    /// What is doubtful about the lane before it runs: in its keys, its robot and its files. Each is given once, and with
    /// no folder in it, as it goes wherever the results do. A `Summary` adds the run's own.
    pub fn warnings(&self) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let warnings = self.model.robot.warnings.iter().map(|warning| without_folders(warning));
        warnings.filter(|warning| seen.insert(warning.clone())).collect()
    }

    /// Whether the sensors can read anything but the links' true positions.
    pub fn has_readings(&self) -> bool {
        let mut joints = self.reality.joints.iter();
        !self.servos.is_empty() || joints.any(|joint| joint.encoder > 0.0 || joint.noise > 0.0 || joint.rotor.is_some())
    }

    /// Whether a delay or a motor's voltage can make the torque on a shaft differ from the controller's command.
    pub fn alters_torque(&self) -> bool {
        let has_delay = self.reality.joints.iter().any(|joint| joint.delay > 0.0);
        self.engine != Engine::Kinematic && self.servos.is_empty() && (has_delay || !self.model.motors.is_empty())
    }

    /// Whether the arm has anything to touch, on an engine that has contact.
    pub fn has_contact(&self) -> bool {
        let is_alone = self.hands.is_empty() && self.obstacles.is_empty() && self.objects.is_empty();
        let is_alone = is_alone && self.model.robot.scenery.solids.is_empty();
        self.engine == Engine::Rapier && (!is_alone || self.floor || self.self_collision)
    }

    pub fn pick_place(&self) -> Option<&PickPlaceSpec> {
        self.work.pick_place()
    }

    /// All that a driver may observe.
    pub fn channels(&self) -> Channels {
        Channels::of(&Equipment {
            joints: self.model.robot.joint_names().collect(),
            hands: self.hands.len(),
            has_forearms: self.hands.iter().any(|hand| hand.forearm > 0.0),
            objects: self.objects.len(),
            places: self.pick_place().map_or(0, |spec| spec.items.len()),
            cameras: self.cameras.iter().map(|camera| (camera.name.as_str(), camera.pinhole.size)).collect(),
            has_teacher: self.agent.kind != agents::Kind::Network || matches!(self.work, Work::Task(_)),
        })
    }

    /// Why no driver can command this kind of action, if none can.
    pub fn cannot_take(&self, kind: ActionKind) -> Option<&'static str> {
        match kind {
            ActionKind::Torque if self.engine == Engine::Kinematic => {
                Some("a torque cannot move the `kinematic` engine")
            }
            ActionKind::Torque if !self.servos.is_empty() => Some("a servo takes no torque"),
            _ => None,
        }
    }

    /// Of each joint: a shuttle's, or else the robot's own.
    pub fn top_speeds(&self) -> Vec<f64> {
        match &self.work {
            Work::Shuttle(shuttle) => shuttle.speed.clone(),
            Work::Task(_) => self.model.robot.coordinates.iter().map(|joint| joint.speed).collect(),
        }
    }

    pub fn duration(&self) -> f64 {
        self.ticks as f64 * self.timestep
    }

    /// The unit of the joints' positions.
    pub fn joint_unit(&self) -> &'static str {
        let robot = &self.model.robot;
        match (0..robot.dof()).filter(|&i| robot.slides(i)).count() {
            0 => "rad",
            sliding if sliding == robot.dof() => "m",
            _ => "rad or m",
        }
    }

    /// The first joint that the task moves.
    pub fn busiest_joint(&self) -> usize {
        let start = &self.model.start;
        let moves = |&i: &usize| match &self.work {
            Work::Task(Task::Step { to, .. }) => to[i] != start[i],
            Work::Task(Task::Ramp { speed, .. }) => speed[i] != 0.0,
            Work::Task(Task::Sine { amplitude, .. }) => amplitude[i] != 0.0,
            Work::Task(Task::Waypoints { points, .. }) => points.iter().any(|pose| pose[i] != start[i]),
            Work::Shuttle(shuttle) => shuttle.goals.iter().any(|pose| pose[i] != start[i]),
            Work::Task(_) => true,
        };
        (0..start.len()).find(moves).unwrap_or(0)
    }

    /// What must be said wherever this lane is shown, so that nobody takes the policy for a trained one.
    pub fn disclaimer(&self) -> Option<&'static str> {
        match (&self.work, self.agent.kind) {
            (Work::Shuttle(_), agents::Kind::Policy) => {
                Some("scripted, not trained: it stands in for a learned policy")
            }
            (Work::Shuttle(_), agents::Kind::Hybrid) => {
                Some("scripted policy, not trained; no certified safety function")
            }
            _ => None,
        }
    }

    /// Until it has one, its arm holds still, or is led by hand.
    pub fn has_no_network_yet(&self) -> bool {
        self.agent.kind == agents::Kind::Network && self.wiring().is_none()
    }

    /// What to say of a lane's network. Nobody can tell whether a user's own was trained.
    pub fn network_note(&self) -> Option<&'static str> {
        self.wiring()?;
        if self.training.is_some() {
            return Some("a small network, trained here");
        }
        let is_ours = self.agent.network.as_deref().is_some_and(Onnx::is_built_in);
        Some(if is_ours { "a small network that really was trained" } else { "a network, from an ONNX file" })
    }
}
