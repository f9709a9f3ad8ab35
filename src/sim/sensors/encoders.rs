//! The encoders: the only way in which a controller learns where its arm is.

use bevy::prelude::*;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::source::{Reporter, Source};
use crate::control::JointState;
use crate::sim::arm::{Joint, Rotor, shaft};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Clock, Sense, SenseSystems, Stream};

pub const REPORTERS: &[Reporter] = &[
    ("q", |source, q| q.copy_from_slice(&source.part::<Sensed>().0.q)),
    ("v", |source, v| v.copy_from_slice(&source.part::<Sensed>().0.v)),
    ("tip", report_tip),
];

/// On each joint. It reads the motor's shaft.
#[derive(Component)]
struct Encoder {
    /// All three are 0 in a perfect one.
    offset: f64,
    step: f64,
    noise: f64,
    /// The weight of each new difference in the low-pass filter on velocity.
    blend: f64,
}

/// The joints as the encoders report them.
#[derive(Component)]
pub struct Sensed(pub JointState);

/// This tick's error of each reading. They are drawn in the order of q, which a query does not keep.
#[derive(Component)]
struct Noise {
    rng: ChaCha8Rng,
    noisy: Vec<usize>,
    standard_errors: Vec<f64>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    let joints = &setup.reality.joints;
    let blend = setup.timestep / (setup.timestep + setup.tuning.smoothing);
    lane.give_joints(app, |_, joint, real| {
        let servo = setup.servos.get(joint).copied().unwrap_or_default();
        let step = if real.encoder > 0.0 { real.encoder } else { servo.step };
        Some(Encoder { offset: servo.offset, step, noise: real.noise, blend })
    });
    let noise = Noise {
        rng: Stream::Encoders.of(setup.seed),
        noisy: (0..joints.len()).filter(|&joint| joints[joint].noise > 0.0).collect(),
        standard_errors: vec![0.0; joints.len()],
    };
    lane.give_arm(app, (Sensed(JointState::at_rest(&setup.model.start)), noise));
    app.add_systems(Sense, read.in_set(SenseSystems::Sensors));
}

fn read(clock: Res<Clock>, joints: Query<(&Joint, &Encoder, Option<&Rotor>)>, arm: Single<(&mut Sensed, &mut Noise)>) {
    let (mut sensed, mut noise) = arm.into_inner();
    let JointState { q, v } = &mut sensed.0;
    let Noise { rng, noisy, standard_errors } = &mut *noise;
    for &joint in noisy.iter() {
        standard_errors[joint] = rng.sample(StandardNormal);
    }
    for (joint, encoder, rotor) in joints {
        let i = joint.index;
        let shaft = shaft(joint, rotor);
        let mut angle = shaft.angle + encoder.offset + encoder.noise * standard_errors[i];
        if encoder.step > 0.0 {
            angle = (angle / encoder.step).round() * encoder.step;
        }
        if encoder.noise == 0.0 && encoder.step == 0.0 {
            v[i] = shaft.speed;
        } else if clock.tick > 0 {
            v[i] += encoder.blend * ((angle - q[i]) / clock.timestep - v[i]);
        }
        q[i] = angle;
    }
}

fn report_tip(source: &mut Source, tip: &mut [f64]) {
    let q = &source.part::<Sensed>().0.q;
    source.kinematics.update(q);
    tip.copy_from_slice(source.kinematics.world_from_tip().translation.vector.as_slice());
}
