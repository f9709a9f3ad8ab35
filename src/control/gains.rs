//! Feedback gains, and choosing them from the response that is wanted.

use serde::Serialize;

/// One joint's gains in u = kp·e + ki·∫e + kd·ė.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Gains {
    pub kp: f64,
    pub ki: f64,
    pub kd: f64,
}

impl Gains {
    /// The gains that make inertia·ë + kd·ė + kp·e = 0 ring at `wn` with the damping ratio `zeta`.
    pub fn second_order(inertia: f64, wn: f64, zeta: f64) -> Self {
        Self { kp: inertia * wn * wn, ki: 0.0, kd: inertia * 2.0 * zeta * wn }
    }
}
