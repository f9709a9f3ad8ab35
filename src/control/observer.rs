//! A momentum observer: the torque that the world puts on each joint, with no force sensor.
//!
//! The momentum p = M·v obeys ṗ = τ + τ_ext + Cᵀ·v − g − friction. The observer's estimate, the residual, is
//!
//! ```text
//! r = K·(p − p₀ − ∫ τ + Cᵀ·v − g − friction + r dt),   so that   ṙ = K·(τ_ext − r).
//! ```
//!
//! Over one tick, Δp = M·Δv + Ṁ·v·dt and Ṁ = C + Cᵀ. The momentum that the model cannot account for is therefore
//! (ID(q, v, Δv/dt) − τ)·dt, which needs no Cᵀ. Whatever the model has wrong is taken for a touch too.

use super::{JointState, Model, ModelDynamics};

#[derive(Clone, Debug)]
pub struct Observing {
    /// K, in rad/s.
    pub bandwidth: f64,
    /// The arm stops once any joint's residual is more than this.
    pub limits: Vec<f64>,
}

pub struct Observer {
    settings: Observing,
    model: ModelDynamics,
    /// r
    pub residual: Vec<f64>,
    /// When a joint's residual first passed its limit.
    pub alarm: Option<f64>,
    last_time: Option<f64>,
    last: JointState,
    acceleration: Vec<f64>,
    needed: Vec<f64>,
}

impl Observer {
    pub fn new(model: &Model, settings: &Observing) -> Self {
        let zeros = vec![0.0; model.start.len()];
        Self {
            settings: settings.clone(),
            model: ModelDynamics::new(model),
            alarm: None,
            last_time: None,
            last: JointState::at_rest(&model.start),
            residual: zeros.clone(),
            acceleration: zeros.clone(),
            needed: zeros,
        }
    }

    /// `torque` is what the motors have given since the last call.
    pub fn observe(&mut self, t: f64, sensed: &JointState, torque: &[f64]) {
        if let Some(dt) = self.last_time.replace(t).map(|last| t - last) {
            let middle = &mut self.last;
            for (i, acceleration) in self.acceleration.iter_mut().enumerate() {
                *acceleration = (sensed.v[i] - middle.v[i]) / dt;
                middle.q[i] = middle.q[i].midpoint(sensed.q[i]);
                middle.v[i] = middle.v[i].midpoint(sensed.v[i]);
            }
            self.model.inverse(&middle.q, &middle.v, &self.acceleration, &mut self.needed);
            let share = 1.0 - (-self.settings.bandwidth * dt).exp();
            for (i, residual) in self.residual.iter_mut().enumerate() {
                *residual += share * (self.needed[i] - torque[i] - *residual);
                if residual.abs() > self.settings.limits[i] {
                    self.alarm.get_or_insert(t);
                }
            }
        }
        self.last.q.copy_from_slice(&sensed.q);
        self.last.v.copy_from_slice(&sensed.v);
    }
}
