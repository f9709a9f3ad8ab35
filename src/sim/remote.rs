//! A lane that another program drives. Like any controller or agent, it is given only the model and the sensors.

use bevy::prelude::*;
use nalgebra::Vector3;

use super::Simulation;
use super::arm::{Joint, JointLimits};
use super::blueprint::Blueprint;
use super::control::Control;
use super::decide::{ActiveAgent, ActiveReference, ActiveTask, SteeredFromOutside};
use super::encoders::Sensed;
use super::tick::{Act, ActSystems, Clock};
use crate::agents::{Frame, Steering};
use crate::control::{JointState, Reference};
use crate::kinematics::Kinematics;
use crate::robot::Coordinate;
use crate::scene::Setup;

pub enum Command {
    /// Stands in for the controller, until the next command.
    Torque(Vec<f64>),
    /// Stands in for the task or the agent, for the rest of the run.
    Steer(Steering),
    /// Leaves the arm to the scene's controller.
    Release,
}

/// What the robot's software knows as a tick begins.
pub struct Reading<'a> {
    pub t: f64,
    pub sensed: &'a JointState,
    /// Where the model puts the tip, given the sensed joints.
    pub tip: Vector3<f64>,
    /// The pose that a shuttle is making for, or that any other task asks for now.
    pub goal: &'a [f64],
    /// The task's. An agent has not yet decided this tick's, so a shuttle's is last tick's.
    pub reference: &'a Reference,
    /// The newest to have come out of the camera.
    pub frame: Option<&'a Frame>,
}

pub struct Remote {
    pub simulation: Simulation,
    kinematics: Kinematics,
}

/// Steering on a task. On a shuttle the agent's supervisor takes it, and goes on counting goals.
#[derive(Component)]
#[require(SteeredFromOutside)]
struct Steered {
    steering: Steering,
    joints: Vec<Coordinate>,
}

/// Positions for servos. They go there as they are, as on a real bus, whatever an agent's reference makes of them.
#[derive(Component)]
struct Bus(Vec<f64>);

fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    app.add_systems(Act, steer.after(ActSystems::Decide).before(ActSystems::Shape));
    if !lane.setup.servos.is_empty() {
        app.add_systems(Act, send_positions.after(ActSystems::Control).before(ActSystems::Push));
    }
}

impl Remote {
    pub fn new(setup: &Setup) -> Self {
        let simulation = Simulation::with_plugin(setup, plugin);
        let mut remote = Self { simulation, kinematics: Kinematics::new(&setup.model.robot) };
        remote.sense();
        remote
    }

    /// Runs `ticks` ticks under `command`, or as many as are left.
    pub fn drive(&mut self, command: &Command, ticks: u64, mut each_tick: impl FnMut(&mut Simulation)) {
        obey(&mut self.simulation, command);
        let end = self.simulation.setup().ticks;
        for _ in 0..ticks.min(end.saturating_sub(self.simulation.rows())) {
            if !self.simulation.step() {
                break;
            }
            each_tick(&mut self.simulation);
        }
        self.sense();
        // The row at t = duration completes the metrics.
        if self.simulation.rows() == end && self.simulation.step() {
            each_tick(&mut self.simulation);
        }
    }

    /// Once the run has diverged, the last sound reading stands.
    fn sense(&mut self) {
        self.simulation.sense();
        if let Some(ghost) = &mut self.simulation.ghost {
            ghost.sense();
        }
        self.kinematics.update(&self.simulation.part::<Sensed>().0.q);
    }

    pub fn reading(&self) -> Reading<'_> {
        let simulation = &self.simulation;
        let task = simulation.world.get::<ActiveTask>(simulation.arm);
        let reference = task.map_or(&simulation.part::<ActiveReference>().0, |task| &task.reference);
        Reading {
            t: simulation.world.resource::<Clock>().t(),
            sensed: &simulation.part::<Sensed>().0,
            tip: self.kinematics.world_from_tip().translation.vector,
            goal: simulation.goal().unwrap_or(&reference.q),
            reference,
            frame: simulation.frame(),
        }
    }
}

/// The ghost is given the same commands, so that it shows what the model expects of them.
fn obey(simulation: &mut Simulation, command: &Command) {
    let control = &mut simulation.part_mut::<Control>().0;
    let gave_torque = control.is_handed_over();
    control.hand_over(if let Command::Torque(torque) = command { Some(torque.clone()) } else { None });
    if let Command::Steer(steering) = command {
        // Torques may have taken the arm far from its reference.
        if gave_torque {
            let JointState { q, v } = simulation.part::<Sensed>().0.clone();
            simulation.part_mut::<ActiveReference>().0.set(|i| [q[i], v[i], 0.0]);
        }
        if !simulation.setup().servos.is_empty() {
            let mut arm = simulation.world.entity_mut(simulation.arm);
            match steering {
                Steering::Position(goals) => arm.insert(Bus(goals.clone())),
                Steering::Velocity(_) => arm.remove::<Bus>(),
            };
        }
        if let Some(mut agent) = simulation.world.get_mut::<ActiveAgent>(simulation.arm) {
            agent.0.hand_over(steering.clone());
        } else if let Some(mut steered) = simulation.world.get_mut::<Steered>(simulation.arm) {
            steered.steering = steering.clone();
        } else {
            let joints = simulation.setup().model.robot.coordinates.clone();
            simulation.world.entity_mut(simulation.arm).insert(Steered { steering: steering.clone(), joints });
        }
    }
    if let Some(ghost) = &mut simulation.ghost {
        obey(ghost, command);
    }
}

fn steer(clock: Res<Clock>, arms: Query<(&Steered, &mut ActiveReference)>) {
    for (steered, mut wanted) in arms {
        steered.steering.follow(&steered.joints, clock.timestep, &mut wanted.0);
    }
}

fn send_positions(buses: Query<&Bus>, mut joints: Query<(&mut Joint, &JointLimits)>) {
    for Bus(goals) in buses {
        for (mut joint, limits) in &mut joints {
            joint.command = goals[joint.index].clamp(limits.lower, limits.upper);
        }
    }
}
