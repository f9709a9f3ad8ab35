//! The feedback that the laws share: u = kp·e + ki·∫e + kd·ė, joint by joint.

use super::{Gains, Signals};

pub struct Feedback {
    gains: Vec<Gains>,
    anti_windup: bool,
    integral: Vec<f64>,
    /// The P, I and D terms of each joint's last u.
    pub terms: Vec<[f64; 3]>,
}

impl Feedback {
    pub fn new(gains: &[Gains], anti_windup: bool) -> Self {
        Self {
            gains: gains.to_vec(),
            anti_windup,
            integral: vec![0.0; gains.len()],
            terms: vec![[0.0; 3]; gains.len()],
        }
    }

    /// Adds u to `sum`.
    pub fn add_to(&mut self, signals: &Signals, sum: &mut [f64]) {
        for (i, gains) in self.gains.iter().enumerate() {
            let error = signals.q_ref[i] - signals.q[i];
            let error_rate = signals.v_ref[i] - signals.v[i];
            // Anti-windup: while the motor is flat out, more of the same error can only store up an overshoot.
            let winding_up = signals.excess[i] * error > 0.0;
            if !(self.anti_windup && winding_up) {
                self.integral[i] += error * signals.dt;
            }
            self.terms[i] = [gains.kp * error, gains.ki * self.integral[i], gains.kd * error_rate];
            sum[i] += self.terms[i].iter().sum::<f64>();
        }
    }
}
