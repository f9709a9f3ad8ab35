//! Making a lane's [`Setup`] from its keys, each checked against the robot and the others.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::check::{Checked, blame, invalid, place, within};
use super::file::SceneFile;
use super::robot::RobotFiles;
use super::{Engine, Object, Setup, Work, cameras, replay, rotor, servo};
use crate::agents::{self, PickPlaceSpec, Wiring};
use crate::control::{Model, Task, Tuning};
use crate::dynamics::Servo;
use crate::input::{Error, did_you_mean};
use crate::kinematics::plane_of;
use crate::planning;

/// One day, in seconds.
const LONGEST_RUN: f64 = 86_400.0;
const MOST_TICKS: f64 = 1e9;
const MOST_HANDS: usize = 32;
const MOST_OBSTACLES: usize = 1000;
const MOST_OBJECTS: usize = 64;

impl Setup {
    pub(super) fn new(name: &str, caption: Option<String>, file: &SceneFile, files: &RobotFiles) -> Checked<Self> {
        let timestep = within("world.timestep", file.world.timestep, 1e-6..=0.1)?;
        let duration = within("duration", file.duration, timestep..=LONGEST_RUN.min(MOST_TICKS * timestep))?;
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
        let files = &if file.cameras.is_empty() { files.clone() } else { files.for_drawing() };
        let mut model = file.robot.resolve(file.motor.as_ref(), &file.task, gravity, files)?;
        let servos = servos(file, &mut model)?;
        let objects: Vec<Object> =
            file.object.iter().enumerate().map(|(i, table)| table.resolve(i)).collect::<Checked<_>>()?;
        let obstacles = super::world::obstacles(&file.obstacle, &model.robot)?;
        let mut work = file.task.resolve(&model, &objects, timestep, file.seed, files)?;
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
            hands.push(table.resolve(index, files, &mut model.robot.warnings)?);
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
            training: None,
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
        setup.network = setup.load_network(file.learn.is_some(), files)?;
        Ok(setup)
    }

    /// Reads the network that drives the arm, unless none does or it `is_learned`.
    fn load_network(&mut self, is_learned: bool, files: &RobotFiles) -> Checked<Option<Arc<Wiring>>> {
        if self.agent.kind != agents::Kind::Network || (is_learned && self.agent.network.is_none()) {
            return Ok(None);
        }
        let source =
            self.agent.network.as_ref().ok_or_else(|| invalid("agent.network", "is missing, and so is `[learn]`"))?;
        let (channels, speeds) = (self.channels(), self.top_speeds());
        let load = || Wiring::load(source, &channels, &speeds).map(Arc::new);
        let wiring =
            files.networks.get(format!("{source:?} {channels:?} {speeds:?}"), load).map_err(blame("agent.network"))?;
        if let Some(cause) = self.cannot_take(wiring.kind) {
            return Err(invalid("agent.network", format!("gives torques, but {cause}")));
        }
        if !wiring.gives_chunks && self.agent.chunking != agents::Chunking::Latest {
            let warning = format!("`agent.chunking` does nothing, as `{source}` gives one action at a time");
            self.model.robot.warnings.push(warning);
        }
        Ok(Some(wiring))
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
