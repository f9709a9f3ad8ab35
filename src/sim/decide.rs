//! Making the reference, by a task or by an agent. Neither is given anything but the model and its sensors.

use bevy::prelude::*;

use super::act::Held;
use super::blueprint::Blueprint;
use super::sensors::{Frames, Reporter, Sensed, Source};
use super::tick::{Act, ActSystems, Clock, Sense, SenseSystems};
use crate::agents::{AgentConfig, Decision, Shuttle, Supervisor, advise, follow_as_written};
use crate::control::{Reference, TrajectoryGenerator};
use crate::scene::{Setup, Work};

pub const REPORTERS: &[Reporter] = &[("goal", report_goal), ("places", report_places), ("advice", report_advice)];

/// The reference that the controller is to follow.
#[derive(Component)]
pub struct ActiveReference(pub Reference);

#[derive(Component)]
pub struct ActiveTask {
    pub generator: TrajectoryGenerator,
    /// What the task asks for, whoever has taken over.
    pub reference: Reference,
    /// Of each joint.
    range: Vec<(f64, f64)>,
}

#[derive(Component)]
pub struct ActiveAgent(pub Supervisor);

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    let at_rest = Reference::at_rest(&setup.model.start);
    lane.give_arm(app, (ActiveReference(at_rest.clone()), Held::default()));
    match &setup.work {
        Work::Task(task) => {
            let mut generator = TrajectoryGenerator::new(&setup.model, task, setup.timestep);
            generator.holds_rows = !setup.servos.is_empty();
            let range = setup.model.robot.coordinates.iter().map(|joint| (joint.lower, joint.upper)).collect();
            lane.give_arm(app, ActiveTask { generator, reference: at_rest, range });
            app.add_systems(Sense, consult_task.in_set(SenseSystems::Task));
            app.add_systems(Act, follow_task.in_set(ActSystems::Decide));
        }
        Work::Shuttle(shuttle) => {
            lane.give_arm(app, ActiveAgent(Supervisor::new(&agent_config(setup, shuttle))));
            app.add_systems(Act, run_agent.in_set(ActSystems::Decide));
        }
    }
}

fn agent_config<'a>(setup: &'a Setup, shuttle: &'a Shuttle) -> AgentConfig<'a> {
    AgentConfig {
        robot: &setup.model.robot,
        gravity: setup.model.gravity,
        servos: &setup.servos,
        shaper_delay: setup.shaper.map_or(0.0, |shaper| shaper.delay),
        start: &setup.model.start,
        shuttle,
        obstacles: &setup.obstacles,
        settings: &setup.agent,
        camera_period: 1.0 / setup.camera.rate,
        camera_latency: setup.camera.latency,
        camera_noise: setup.camera.noise,
        timestep: setup.timestep,
        seed: setup.seed,
    }
}

fn consult_task(clock: Res<Clock>, arm: Single<(&Sensed, &mut ActiveTask)>) {
    let (sensed, task) = arm.into_inner();
    let ActiveTask { generator, reference, .. } = task.into_inner();
    generator.update(clock.t(), &sensed.0, reference);
}

fn follow_task(clock: Res<Clock>, arm: Single<(&Sensed, &ActiveTask, &mut Held, &mut ActiveReference)>) {
    let (Sensed(sensed), task, mut held, mut reference) = arm.into_inner();
    if std::mem::take(&mut held.starts_afresh) {
        reference.0.set(|i| [sensed.q[i], sensed.v[i], 0.0]);
    }
    match &held.motion {
        Some(action) => follow_as_written(action, &task.range, clock.timestep, &mut reference.0),
        None => reference.0.copy_from(&task.reference),
    }
}

fn run_agent(clock: Res<Clock>, arm: Single<(&Sensed, &Frames, &mut ActiveAgent, &mut Held, &mut ActiveReference)>) {
    let (Sensed(sensed), frames, mut agent, held, mut reference) = arm.into_inner();
    let Held { motion, starts_afresh, decision, .. } = held.into_inner();
    if std::mem::take(starts_afresh) {
        agent.0.resume_from(sensed);
    }
    // A program has every frame at once.
    let of_a_program = || Decision { seen: frames.arrived.last().cloned(), ..Decision::default() };
    let external = motion.as_ref().map(|action| (action, decision.take().unwrap_or_else(of_a_program)));
    agent.0.tick(clock.t(), sensed, &frames.arrived, external, &mut reference.0);
}

fn report_goal(source: &mut Source, goal: &mut [f64]) {
    match source.arm.get::<ActiveAgent>() {
        Some(agent) => goal.copy_from_slice(agent.0.goal()),
        None => goal.copy_from_slice(&source.part::<ActiveTask>().reference.q),
    }
}

fn report_places(source: &mut Source, points: &mut [f64]) {
    for (place, point) in source.part::<ActiveAgent>().0.places().zip(points.chunks_mut(3)) {
        point.copy_from_slice(place.as_slice());
    }
}

fn report_advice(source: &mut Source, advice: &mut [f64]) {
    let Work::Shuttle(shuttle) = &source.setup.work else { return report_goal(source, advice) };
    let (supervisor, config) = (&source.part::<ActiveAgent>().0, agent_config(source.setup, shuttle));
    let (q, frame) = (&source.part::<Sensed>().0.q, source.part::<Frames>().newest.as_ref());
    advice.copy_from_slice(&advise(supervisor, &config, source.t, q, frame));
}
