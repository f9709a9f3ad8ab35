//! The newest row.

use bevy::prelude::*;
use nalgebra::Vector3;

use super::step_response::StepResponse;
use super::tracking::{Spread, Tracking};
use crate::agents::Kind;
use crate::control::{self, JointState, Reference};
use crate::dynamics::Dynamics;
use crate::kinematics::Kinematics;
use crate::planning::Limb;
use crate::robot::Coordinate;
use crate::scene::Work;
use crate::sim::arm::{Joint, Rotor, gather};
use crate::sim::blueprint::Blueprint;
use crate::sim::control::Control;
use crate::sim::decide::{ActiveAgent, ActiveReference, ActiveTask};
use crate::sim::drive::{Gear, Push, Solver};
use crate::sim::engine::Contacts;
use crate::sim::people::{Hand, true_hands};
use crate::sim::sensors::{Frames, Sensed};
use crate::sim::shapes::from_vector;
use crate::sim::surroundings::Object;
use crate::sim::tick::{Act, ActSystems, Clock};

/// One row: the true state at `t`, and what was commanded from it.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub t: f64,
    pub state: JointState,
    /// The command, within the effort limits. With a servo, its motor's torque.
    pub torque: Vec<f64>,
    /// What the motor gave, after any delay and within its voltage. It is empty on the kinematic engine.
    pub applied: Vec<f64>,
    /// The torque from outside that an observer estimates. Empty with none.
    pub residual: Vec<f64>,
    /// What an adaptive law believes the tip to carry.
    pub payload_estimate: Option<f64>,
    pub wanted: Reference,
    /// What the encoders read. It is empty where that is q itself.
    pub readings: Vec<f64>,
    /// What the real arm of a replayed log read. It is empty past the log's end.
    pub measured: Vec<f64>,
    pub tip: Vector3<f64>,
    /// Where the joints' reference puts the tip.
    pub reference_tip: Vector3<f64>,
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
    /// The user's force on the tip.
    pub push: Vector3<f64>,
    /// The goals reached so far.
    pub goals: u32,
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
    /// From the tip to a `follow` task's target, or else to where the reference puts it.
    pub fn tip_error(&self) -> f64 {
        (self.target.unwrap_or(self.reference_tip) - self.tip).norm()
    }

    /// How far the first hand is from where it was last seen.
    pub fn seen_error(&self) -> Option<f64> {
        Some((self.seen? - (*self.hands.first()?)?.centre).norm())
    }
}

#[derive(Component)]
pub struct Recorder {
    /// Its energy is only worked out for those who ask: a sweep does not.
    pub sample: Sample,
    pub tracking: Vec<Tracking>,
    pub tip_error: Spread,
    pub gap: Spread,
    last_tenth_from: u64,
    kinematics: Kinematics,
    has_servos: bool,
    has_network: bool,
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
        let kinematics = Kinematics::at(&lane.robot, start);
        let tip = kinematics.world_from_tip().translation.vector;
        Self {
            sample: Sample {
                state: JointState::at_rest(start),
                torque: vec![0.0; start.len()],
                wanted: Reference::at_rest(start),
                tip,
                reference_tip: tip,
                readings: if setup.has_readings() { start.clone() } else { Vec::new() },
                hands: vec![None; setup.hands.len()],
                objects: vec![Vector3::zeros(); setup.objects.len()],
                ..default()
            },
            tracking: (0..start.len()).map(tracking).collect(),
            tip_error: Spread::default(),
            gap: Spread::default(),
            last_tenth_from: setup.ticks - setup.ticks / 10,
            kinematics,
            has_servos: !setup.servos.is_empty(),
            has_network: setup.agent.kind == Kind::Network,
            dynamics: Dynamics::new(&lane.robot, setup.model.gravity),
            joints: lane.robot.coordinates.clone(),
            stored_energy: 0.0,
        }
    }

    /// The row with its energy.
    pub fn complete(&mut self) -> &Sample {
        let JointState { q, v } = &self.sample.state;
        let mut energy = self.dynamics.energy(q, v).total() + self.stored_energy;
        for (i, joint) in self.joints.iter().enumerate() {
            energy += (joint.armature * v[i] * v[i] + joint.spring * q[i] * q[i]) / 2.0;
        }
        self.sample.energy = energy;
        &self.sample
    }
}

type SomeArmsHave<'a> = (Option<&'a ActiveTask>, Option<&'a ActiveAgent>, Option<&'a Solver>);

fn record_arm(
    clock: Res<Clock>,
    arm: Single<(&ActiveReference, &Sensed, &Control, &Push, &mut Recorder)>,
    optional: Single<SomeArmsHave, With<Recorder>>,
    joints: Query<&Joint>,
    gears: Query<(&Joint, &Rotor, &Gear)>,
) {
    let (ActiveReference(reference), sensed, Control(control), push, recorder) = arm.into_inner();
    let (task, agent, solver) = *optional;
    // A network is judged by the task. By its own commands, standing still would score best.
    let asked = task.filter(|_| recorder.has_network).map(|task| &task.reference);
    let judged_by = asked.unwrap_or(reference);
    let Recorder { sample, tracking, kinematics, tip_error, last_tenth_from, has_servos, stored_energy, .. } =
        recorder.into_inner();
    let mut tip_at = |q: &[f64]| {
        kinematics.update(q);
        kinematics.world_from_tip().translation.vector
    };

    sample.t = clock.t();
    gather(joints, &mut sample.state);
    sample.tip = tip_at(&sample.state.q);
    if sample.wanted.q != reference.q || asked.is_some() {
        sample.reference_tip = tip_at(&judged_by.q);
    }
    sample.wanted.copy_from(reference);
    sample.target = task.and_then(|task| task.generator.target(sample.t));
    sample.goals = agent.map_or(0, |agent| agent.0.status().goals);
    if !sample.readings.is_empty() {
        sample.readings.clone_from(&sensed.0.q);
    }
    if let Some(solver) = solver {
        sample.applied.clone_from(&solver.applied);
    }
    sample.torque.copy_from_slice(if *has_servos { &sample.applied } else { control.torque() });
    control.residual().clone_into(&mut sample.residual);
    sample.payload_estimate = control.payload_estimate();
    sample.push = push.forces.at(sample.t).unwrap_or_default();
    *stored_energy = gears.iter().map(|(joint, rotor, gear)| rotor.energy() + gear.energy(joint, rotor)).sum();

    tip_error.add(sample.tip_error());
    for (i, joint) in tracking.iter_mut().enumerate() {
        joint.add(sample.t, sample.state.q[i], judged_by.q[i], clock.tick >= *last_tenth_from);
        joint.peak_torque = joint.peak_torque.max(sample.torque[i].abs());
        joint.peak_applied = joint.peak_applied.max(sample.applied.get(i).map_or(0.0, |torque| torque.abs()));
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
