//! Making the reference, by a task or by an agent. Neither is given anything but the model and its sensors.

use bevy::prelude::*;

use super::blueprint::Blueprint;
use super::camera::Frames;
use super::encoders::Sensed;
use super::failure::{Failed, Failure};
use super::tick::{Act, ActSystems, Clock, Sense, SenseSystems};
use crate::agents::{AgentConfig, Supervisor};
use crate::control::{Reference, TrajectoryGenerator};
use crate::scene::Work;

/// The reference that the controller is to follow.
#[derive(Component)]
pub struct ActiveReference(pub Reference);

#[derive(Component)]
pub struct ActiveTask {
    pub guide: TrajectoryGenerator,
    /// What the task asks for, whoever steers.
    pub reference: Reference,
}

#[derive(Component)]
pub struct ActiveAgent(pub Supervisor);

/// Marks an arm whose reference another program makes, in place of its task.
#[derive(Component, Default)]
pub struct SteeredFromOutside;

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    let at_rest = Reference::at_rest(&setup.model.start);
    lane.give_arm(app, ActiveReference(at_rest.clone()));
    match &setup.work {
        Work::Task(task) => {
            let mut guide = TrajectoryGenerator::new(&setup.model, task, setup.timestep);
            guide.holds_rows = !setup.servos.is_empty();
            lane.give_arm(app, ActiveTask { guide, reference: at_rest });
            app.add_systems(Sense, consult_task.in_set(SenseSystems::Task));
            app.add_systems(Act, follow_task.in_set(ActSystems::Decide));
        }
        Work::Shuttle(shuttle) => {
            lane.give_arm(
                app,
                ActiveAgent(Supervisor::new(&AgentConfig {
                    robot: &setup.model.robot,
                    start: &setup.model.start,
                    shuttle,
                    obstacles: &setup.obstacles,
                    settings: &setup.agent,
                    network: setup.network.as_ref(),
                    hands: setup.hands.len(),
                    camera_period: 1.0 / setup.camera.rate,
                    camera_latency: setup.camera.latency,
                    camera_noise: setup.camera.noise,
                    timestep: setup.timestep,
                    seed: setup.seed,
                })),
            );
            app.add_systems(Act, run_agent.in_set(ActSystems::Decide));
        }
    }
}

fn consult_task(clock: Res<Clock>, arm: Single<(&Sensed, &mut ActiveTask)>) {
    let (sensed, task) = arm.into_inner();
    let ActiveTask { guide, reference } = task.into_inner();
    guide.update(clock.t(), &sensed.0, reference);
}

fn follow_task(arm: Single<(&ActiveTask, &mut ActiveReference), Without<SteeredFromOutside>>) {
    let (task, mut wanted) = arm.into_inner();
    wanted.0.copy_from(&task.reference);
}

fn run_agent(
    clock: Res<Clock>,
    arm: Single<(&Sensed, &Frames, &mut ActiveAgent, &mut ActiveReference)>,
    mut failed: ResMut<Failed>,
) {
    let (sensed, frames, mut agent, mut wanted) = arm.into_inner();
    agent.0.tick(clock.t(), &sensed.0, &frames.arrived, &mut wanted.0);
    if let Some(fault) = &agent.0.status().fault {
        failed.0 = Some(Failure::Fault(fault.clone()));
    }
}
