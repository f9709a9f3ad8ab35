//! The newest row.

use bevy::prelude::*;
use nalgebra::Vector3;

use super::step_response::StepResponse;
use super::tracking::{Spread, Tracking};
use crate::control::{self, JointState, Reference};
use crate::dynamics::Dynamics;
use crate::kinematics::Kinematics;
use crate::planning::Limb;
use crate::robot::Coordinate;
use crate::scene::Work;
use crate::sim::arm::{Joint, Rotor};
use crate::sim::blueprint::Blueprint;
use crate::sim::camera::Frames;
use crate::sim::control::Control;
use crate::sim::decide::{ActiveAgent, ActiveReference, ActiveTask};
use crate::sim::drive::{Gear, ServoTorque, Solver};
use crate::sim::encoders::Sensed;
use crate::sim::engine::Contacts;
use crate::sim::people::{Hand, true_hands};
use crate::sim::shapes::from_vector;
use crate::sim::surroundings::Object;
use crate::sim::tick::{Act, ActSystems, Clock};

/// One row: the true state at `t`, and what was commanded from it.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub t: f64,
    pub state: JointState,
    pub torque: Vec<f64>,
    /// The torque from outside that an observer feels. Empty with none.
    pub felt: Vec<f64>,
    /// What an adaptive law believes the tip to carry.
    pub payload_estimate: Option<f64>,
    pub wanted: Reference,
    /// What the encoders read. It is empty where that is q itself.
    pub readings: Vec<f64>,
    /// What the real arm of a replayed log read. It is empty past the log's end.
    pub measured: Vec<f64>,
    pub tip: Vector3<f64>,
    /// Kinetic and potential, with springs and rotors.
    pub energy: f64,
    /// Where a `follow` task wants the tip.
    pub target: Option<Vector3<f64>>,
    /// Each of the scene's hands, if it is there.
    pub hands: Vec<Option<Limb>>,
    /// The centre of each object.
    pub objects: Vec<Vector3<f64>>,
    /// The sum of the contact forces on the arm, in the step that ended at `t`. `None` if it has nothing to touch.
    pub force: Option<Vector3<f64>>,
    /// The first hand in the newest frame to have come through the agent's perception, or else out of the camera.
    pub seen: Option<Vector3<f64>>,
    pub clearance: Option<f64>,
    pub ghost: Option<GhostSample>,
}

#[derive(Clone, Debug, Default)]
pub struct GhostSample {
    pub q: Vec<f64>,
    /// From the tip to the ghost's.
    pub gap: f64,
}

impl Sample {
    /// How far the first hand is from where it was last seen.
    pub fn seen_error(&self) -> Option<f64> {
        Some((self.seen? - (*self.hands.first()?)?.centre).norm())
    }
}

#[derive(Component)]
pub struct Recorder {
    /// Its tip and energy are only worked out for those who ask: a sweep needs neither.
    pub sample: Sample,
    pub tracking: Vec<Tracking>,
    pub tip_error: Spread,
    pub gap: Spread,
    last_tenth_from: u64,
    kinematics: Kinematics,
    is_posed: bool,
    dynamics: Dynamics,
    joints: Vec<Coordinate>,
    /// In rotors and flexed gears.
    stored_energy: f64,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    lane.give_arm(app, Recorder::new(&lane));
    app.add_systems(Act, record_arm.in_set(ActSystems::Record));
    if !lane.setup.hands.is_empty() || lane.setup.has_contact() {
        app.add_systems(Act, record_surroundings.after(record_arm).in_set(ActSystems::Record));
    }
}

impl Recorder {
    fn new(lane: &Blueprint) -> Self {
        let setup = &lane.setup;
        let start = &setup.model.start;
        let tracking = |i: usize| match &setup.work {
            Work::Task(control::Task::Step { to, at }) => {
                Tracking::new(start[i], StepResponse::new(*at, start[i], to[i]))
            }
            _ => Tracking::new(start[i], None),
        };
        Self {
            sample: Sample {
                state: JointState::at_rest(start),
                torque: vec![0.0; start.len()],
                wanted: Reference::at_rest(start),
                readings: if setup.has_readings() { start.clone() } else { Vec::new() },
                hands: vec![None; setup.hands.len()],
                objects: vec![Vector3::zeros(); setup.objects.len()],
                ..default()
            },
            tracking: (0..start.len()).map(tracking).collect(),
            tip_error: Spread::default(),
            gap: Spread::default(),
            last_tenth_from: setup.ticks - setup.ticks / 10,
            kinematics: Kinematics::new(&lane.robot),
            is_posed: false,
            dynamics: Dynamics::new(&lane.robot, setup.model.gravity),
            joints: lane.robot.coordinates.clone(),
            stored_energy: 0.0,
        }
    }

    /// The row with its tip.
    pub fn with_tip(&mut self) -> &mut Sample {
        if !self.is_posed {
            self.kinematics.update(&self.sample.state.q);
            self.sample.tip = self.kinematics.world_from_tip().translation.vector;
            self.is_posed = true;
        }
        &mut self.sample
    }

    /// The row with its tip and its energy.
    pub fn complete(&mut self) -> &Sample {
        let JointState { q, v } = &self.sample.state;
        let mut energy = self.dynamics.energy(q, v).total() + self.stored_energy;
        for (i, joint) in self.joints.iter().enumerate() {
            energy += (joint.armature * v[i] * v[i] + joint.spring * q[i] * q[i]) / 2.0;
        }
        self.sample.energy = energy;
        self.with_tip()
    }
}

fn record_arm(
    clock: Res<Clock>,
    arm: Single<(&ActiveReference, &Sensed, &Control, &mut Recorder)>,
    optional: Single<(Option<&ActiveTask>, Option<&Solver>), With<Recorder>>,
    joints: Query<(&Joint, Option<&ServoTorque>)>,
    gears: Query<(&Joint, &Rotor, &Gear)>,
) {
    let ((wanted, sensed, Control(control), mut recorder), (task, solver)) = (arm.into_inner(), *optional);
    let Recorder { sample, tracking, last_tenth_from, is_posed, stored_energy, .. } = &mut *recorder;
    *is_posed = false;
    sample.t = clock.t();
    sample.wanted.copy_from(&wanted.0);
    control.felt().clone_into(&mut sample.felt);
    sample.payload_estimate = control.payload_estimate();
    if !sample.readings.is_empty() {
        sample.readings.clone_from(&sensed.0.q);
    }
    for (joint, servo) in joints {
        let i = joint.index;
        sample.state.q[i] = joint.q;
        sample.state.v[i] = joint.v;
        sample.torque[i] = servo.zip(solver).map_or(control.torque()[i], |(servo, solver)| solver.torque(servo.0));
        tracking[i].add(sample.t, joint.q, wanted.0.q[i], clock.tick >= *last_tenth_from);
        tracking[i].peak_torque = tracking[i].peak_torque.max(sample.torque[i].abs());
    }
    *stored_energy = gears.iter().map(|(joint, rotor, gear)| rotor.energy() + gear.energy(joint, rotor)).sum();
    sample.target = task.and_then(|task| task.guide.target(sample.t));
    if let Some(target) = sample.target {
        let error = (target - recorder.with_tip().tip).norm();
        recorder.tip_error.add(error);
    }
}

fn record_surroundings(
    arm: Single<(&Frames, Option<&ActiveAgent>, &mut Recorder)>,
    contacts: Option<Single<&Contacts>>,
    hands: Query<&Hand>,
    objects: Query<(&Object, &Transform)>,
) {
    let (frames, agent, mut recorder) = arm.into_inner();
    let sample = &mut recorder.sample;
    true_hands(&hands, &mut sample.hands);
    let frame = agent.map_or(&frames.newest, |agent| &agent.0.status().seen);
    sample.seen = frame.as_ref().and_then(|frame| Some(frame.first_hand()?.centre));
    sample.force = contacts.map(|contacts| contacts.force);
    for (object, place) in objects {
        sample.objects[object.index] = from_vector(place.translation);
    }
}
