//! A gripper's own loop, beside the arm's law. It follows its reference while it is open, and squeezes once it is shut.
//!
//! τ = what the law needs to hold the joint still + (1 − c)·clamp(kp·e) + c·squeeze + kd·ė
//!
//! where c rises from 0 to 1 as the reference comes to the closed end.

use super::{Gains, Model, Reference, Signals};

/// The share of the gripper's travel over which c rises, and then stays at 1.
const LAST_SHARE: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub struct Grip {
    pub joint: usize,
    pub closed: f64,
    pub open: f64,
    /// The size of the torque that squeezes.
    pub squeeze: f64,
}

pub struct Gripping {
    grip: Grip,
    gains: Gains,
    /// The reference, as the law gets it: with the gripper just where it is.
    for_the_law: Reference,
}

impl Gripping {
    /// The loop is critically damped for the joint's inertia, and as quick as `rate` updates a second allow.
    pub fn new(model: &Model, grip: Grip, rate: f64) -> Self {
        let (inertia, wn) = (model.inertias()[grip.joint], (0.15 * rate).min(150.0));
        let gains = Gains { kp: inertia * wn * wn, ki: 0.0, kd: 2.0 * inertia * wn };
        Self { grip, gains, for_the_law: Reference::at_rest(&model.start) }
    }

    /// What the arm's law is told, so that it only holds the gripper still.
    pub fn for_the_law<'a>(&'a mut self, now: &Signals<'a>) -> Signals<'a> {
        let (joint, reference) = (self.grip.joint, &mut self.for_the_law);
        reference
            .set(|i| if i == joint { [now.q[i], now.v[i], 0.0] } else { [now.q_ref[i], now.v_ref[i], now.a_ref[i]] });
        Signals { q_ref: &reference.q, v_ref: &reference.v, a_ref: &reference.a, ..*now }
    }

    pub fn add_to(&self, now: &Signals, torque: &mut [f64]) {
        let Grip { joint, closed, open, squeeze } = self.grip;
        let c = (2.0 - (now.q_ref[joint] - closed) / (LAST_SHARE * (open - closed))).clamp(0.0, 1.0);
        let spring = (self.gains.kp * (now.q_ref[joint] - now.q[joint])).clamp(-squeeze, squeeze);
        let damper = self.gains.kd * (now.v_ref[joint] - now.v[joint]);
        torque[joint] += (1.0 - c) * spring + c * squeeze.copysign(closed - open) + damper;
    }
}
