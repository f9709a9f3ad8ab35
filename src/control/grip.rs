//! A gripper's own loop, beside the arm's law. It follows its reference while it is open, and squeezes once it is shut.
//!
//! τ = what the law needs to hold the joint still + (1 − c)·clamp(kp·e) + c·squeeze + kd·ė
//!
//! where c rises from 0 to 1 as the reference comes to the closed end.

use super::controller::{Controller, Explained, Signals};
use super::{Gains, Reference};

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
    law: Box<dyn Explained>,
    grip: Grip,
    gains: Gains,
    /// The reference, as the law gets it: with the gripper just where it is.
    for_the_law: Reference,
}

impl Gripping {
    /// The loop is critically damped for the joint's `inertia`, and as quick as `rate` updates a second allow.
    pub fn new(law: Box<dyn Explained>, grip: Grip, inertia: f64, rate: f64, start: &[f64]) -> Self {
        let wn = (0.15 * rate).min(150.0);
        let gains = Gains { kp: inertia * wn * wn, ki: 0.0, kd: 2.0 * inertia * wn };
        Self { law, grip, gains, for_the_law: Reference::at_rest(start) }
    }
}

impl Controller for Gripping {
    fn control(&mut self, now: &Signals, torque: &mut [f64]) {
        let Grip { joint, closed, open, squeeze } = self.grip;
        let wanted = &mut self.for_the_law;
        wanted.set(|i| if i == joint { [now.q[i], now.v[i], 0.0] } else { [now.q_ref[i], now.v_ref[i], now.a_ref[i]] });
        self.law.control(&Signals { q_ref: &wanted.q, v_ref: &wanted.v, a_ref: &wanted.a, ..*now }, torque);

        let c = (2.0 - (now.q_ref[joint] - closed) / (LAST_SHARE * (open - closed))).clamp(0.0, 1.0);
        let spring = (self.gains.kp * (now.q_ref[joint] - now.q[joint])).clamp(-squeeze, squeeze);
        let damper = self.gains.kd * (now.v_ref[joint] - now.v[joint]);
        torque[joint] += (1.0 - c) * spring + c * squeeze.copysign(closed - open) + damper;
    }
}

impl Explained for Gripping {
    fn pid_parts(&mut self, q: &[f64]) -> Vec<[f64; 3]> {
        self.law.pid_parts(q)
    }
}
