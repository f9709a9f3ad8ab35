//! One lane, checked and ready to run.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::cameras::{self, NamedCamera};
use super::check::{Checked, blame, invalid, place, required, within};
use super::file::SceneFile;
use super::robot::RobotFiles;
use super::{Camera, Engine, HandScript, Limit, Object, Reality, Work, replay, rotor, servo};
use crate::agents::{self, PickPlaceSpec, Wiring};
use crate::control::{LoggedTrajectory, Model, Shaper, Task, Tuning};
use crate::dynamics::Servo;
use crate::formats::Onnx;
use crate::formats::log::Log;
use crate::input::{Error, did_you_mean};
use crate::interface::{ActionKind, Channels, Equipment};
use crate::kinematics::plane_of;
use crate::output::without_folders;
use crate::planning::{self, Obstacle};
use crate::render::Light;

/// One day, in seconds.
const LONGEST_RUN: f64 = 86_400.0;
const MOST_TICKS: f64 = 1e9;
const MOST_HANDS: usize = 32;
const MOST_OBSTACLES: usize = 1000;
const MOST_OBJECTS: usize = 64;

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
    pub network: Option<Arc<Wiring>>,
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
    pub(super) fn new(name: &str, caption: Option<String>, file: &SceneFile, robots: &RobotFiles) -> Checked<Self> {
        let timestep = within("world.timestep", file.world.timestep, 1e-6..=0.1)?;
        let duration = within("duration", file.duration, timestep..=LONGEST_RUN.min(MOST_TICKS * timestep))?;
        within("seed", file.seed as f64, 0.0..=i64::MAX as f64)?;
        for (key, count, most) in [
            ("hand", file.hand.len(), MOST_HANDS),
            ("obstacle", file.obstacle.len(), MOST_OBSTACLES),
            ("object", file.object.len(), MOST_OBJECTS),
        ] {
            if count > most {
                return Err(invalid(key, format!("is given {count} times; the limit is {most}")));
            }
        }
        file.agent.validate().map_err(|(key, cause)| invalid(&format!("agent.{key}"), cause))?;

        let gravity = place("world.gravity", file.world.gravity)?;
        let robots = &if file.cameras.is_empty() { robots.clone() } else { robots.for_drawing() };
        let mut model = file.robot.resolve(file.motor.as_ref(), &file.task, gravity, robots)?;
        let servos = servos(file, &mut model)?;
        let objects: Vec<Object> =
            file.object.iter().enumerate().map(|(i, table)| table.resolve(i)).collect::<Checked<_>>()?;
        let obstacles = super::world::obstacles(&file.obstacle, &model.robot)?;
        let mut work = file.task.resolve(&model, &objects, timestep, file.seed)?;
        work.keep_clear(&model, &obstacles, file.world.floor == Some(true) || file.world.self_collision, duration)?;
        if let Work::Task(Task::Replay(recording)) = &work {
            model.robot.warnings.extend_from_slice(&recording.log.warnings);
            let reasons = recording.log.units.reasons.iter();
            model.robot.warnings.extend(reasons.map(|reason| format!("{}: {reason}", recording.log.name)));
            if recording.is_measured() || !servos.is_empty() {
                replay::make_room(&mut model, &recording.log, &servos);
            }
            if file.robot.start.is_none() {
                model.start = replay::start(&model, &recording.log, &servos);
            }
        }
        let engine = file.world.engine;
        let mut without_rotors = Vec::new();
        if engine != Engine::Kinematic {
            file.robot.require_mass(&model.robot)?;
            without_rotors = file.reality.needs_rotors(&model)?;
            rotor::assume(&mut model, &without_rotors);
        }
        let reality = file.reality.resolve(&model)?;
        if engine != Engine::Rapier {
            model.robot.warnings.extend(do_without_contact(file)?);
        }
        // The plant is settled by now, so this changes only what the controller knows.
        if let Some(source) = &file.controller.model {
            super::fitted::adopt(&mut model.robot, source, file.robot.arguments())?;
            for i in without_rotors {
                let joint = &mut model.robot.coordinates[i];
                if joint.armature == 0.0 {
                    joint.armature = reality.robot.coordinates[i].armature;
                }
            }
        }
        let mut tuning = Tuning {
            grip: work.pick_place().map(PickPlaceSpec::grip),
            ..file.controller.resolve(&model, work.task(), timestep)?
        };
        if !servos.is_empty() {
            // It is not told a servo's torque.
            tuning.observer = None;
        }
        let doubts = file.controller.warnings(&tuning);
        model.robot.warnings.extend(doubts);
        let mut hands = Vec::new();
        for (index, table) in file.hand.iter().enumerate() {
            hands.push(table.resolve(index, &mut model.robot.warnings)?);
        }
        if matches!(work, Work::Shuttle(_)) {
            // Done here, it has all the cores. Left to the lanes, each would do the same work on one.
            planning::wrap(&model.robot);
        }
        if work.pick_place().is_some() && file.world.ghost == Some(true) {
            model
                .robot
                .warnings
                .push("a `pick_place` task has no ghost, as the ideal model has nothing to touch".into());
        }
        let is_at_a_desk = matches!(work, Work::Shuttle(_)) && plane_of(&model.robot).is_none();
        let differs = !reality.effects.is_empty() || file.controller.model.is_some() || work.measured().is_some();
        let mut setup = Self {
            name: name.to_owned(),
            caption,
            unused: BTreeMap::new(),
            ticks: (duration / timestep).round() as u64,
            timestep,
            start_velocity: file.robot.start_velocity(&model.robot)?,
            seed: file.seed,
            engine,
            substeps: within("world.substeps", file.world.substeps.unwrap_or(4), 1.0..=64.0)? as usize,
            ghost: engine != Engine::Kinematic && work.pick_place().is_none() && file.world.ghost.unwrap_or(differs),
            lesson_limits: file.lesson.as_ref().map(|lesson| lesson.limits.clone()).unwrap_or_default(),
            ghost_touches: differs,
            shaper: file.task.shaper.as_ref().map(|shaper| shaper.resolve(timestep)).transpose()?,
            tuning,
            agent: file.agent.clone(),
            obstacles,
            camera: file.camera.resolve()?,
            cameras: cameras::resolve(&file.cameras, &model.robot)?,
            detector: detector(file)?,
            sampled_at: None,
            hands,
            network: None,
            objects,
            floor: file.world.floor.unwrap_or(is_at_a_desk),
            has_room: file.view.as_ref().and_then(|view| view.room).unwrap_or(is_at_a_desk),
            light: file.light.resolve()?,
            self_collision: file.world.self_collision,
            model,
            servos,
            work,
            reality,
        };
        setup.network = setup.load_network()?;
        Ok(setup)
    }

    /// Reads the network that drives the arm, if one does.
    fn load_network(&mut self) -> Checked<Option<Arc<Wiring>>> {
        if self.agent.kind != agents::Kind::Network {
            return Ok(None);
        }
        let source = required("agent.network", self.agent.network.as_ref())?;
        let wiring = Wiring::load(source, &self.channels(), &self.top_speeds()).map_err(blame("agent.network"))?;
        if let Some(cause) = self.cannot_take(wiring.kind) {
            return Err(invalid("agent.network", format!("gives torques, but {cause}")));
        }
        if !wiring.gives_chunks && self.agent.chunking != agents::Chunking::Latest {
            let warning = format!("`agent.chunking` does nothing, as `{source}` gives one action at a time");
            self.model.robot.warnings.push(warning);
        }
        Ok(Some(Arc::new(wiring)))
    }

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
            network: None,
            ghost_touches: false,
            ..self.clone()
        }
        .ideal())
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

    /// What to say of a lane's network. Nobody can tell whether a user's own was trained.
    pub fn network_note(&self) -> Option<&'static str> {
        self.network.as_ref()?;
        let is_ours = self.agent.network.as_deref().is_some_and(Onnx::is_built_in);
        Some(if is_ours { "a small network that really was trained" } else { "a network, from an ONNX file" })
    }
}

fn detector(file: &SceneFile) -> Checked<Option<usize>> {
    let Some(name) = &file.camera.detector else { return Ok(None) };
    let unknown = || Error::new(format!("`camera.detector` is `{name}`, but there is no `[cameras.{name}]`"));
    let index = file.cameras.keys().position(|known| known == name);
    index.map(Some).ok_or_else(|| blame("camera.detector")(unknown().help(did_you_mean(name, file.cameras.keys()))))
}

/// Mounts the scene's servos on the model. A kinematic arm is wherever it is told to be, and has none.
fn servos(file: &SceneFile, model: &mut Model) -> Checked<Vec<Servo>> {
    let Some(table) = &file.servo else { return Ok(Vec::new()) };
    let servos = table.resolve(&model.robot)?;
    if file.world.engine == Engine::Kinematic {
        return Ok(Vec::new());
    }
    servo::mount(&servos, &mut model.robot);
    model.motors.clear();
    Ok(servos)
}

/// Refuses objects on an engine that has no contact, and warns of the other keys that need it.
fn do_without_contact(file: &SceneFile) -> Checked<Vec<String>> {
    let engine = file.world.engine.name();
    if !file.object.is_empty() {
        let cause = format!("an object is held up and moved by contact forces, and the `{engine}` engine has none");
        return Err(blame("world.engine")(Error::new(cause).help("set `world.engine = \"rapier\"`")));
    }
    // An excitation keeps clear of them on any engine.
    if file.task.kind == super::task::Kind::Excite {
        return Ok(Vec::new());
    }
    let asked = [("floor", file.world.floor == Some(true)), ("self_collision", file.world.self_collision)];
    let warning =
        |(key, _)| format!("`world.{key}` does nothing on the `{engine}` engine, which has no contact forces");
    Ok(asked.into_iter().filter(|(_, is_on)| *is_on).map(warning).collect())
}
