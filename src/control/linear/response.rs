//! The motion that the linear loop predicts.

use nalgebra::DVector;

use super::{JointLoop, StateSpace};
use crate::control::{Gains, RateLimiter};

/// What happens to a joint that starts at rest at `from`: its reference steps, and a steady load comes on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stimulus {
    pub from: f64,
    pub to: f64,
    pub at: f64,
    pub load: f64,
    pub load_at: f64,
}

impl JointLoop {
    /// The time and the joint's position, every `timestep` for ever. `None` if the numbers are too extreme, or
    /// the law has memories, whose start is not known.
    pub fn response(&self, stimulus: Stimulus, timestep: f64) -> Option<impl Iterator<Item = [f64; 2]> + use<>> {
        let continuous = self.plant();
        let plant = continuous.held(timestep).filter(|_| self.law.memory.is_none())?;
        // A load acts at once, not through the delay.
        let mut direct = DVector::zeros(plant.b.len());
        direct[1] = 1.0 / self.joint.inertia;
        let pushed = StateSpace { b: direct, ..continuous }.held(timestep)?.b;

        let (Gains { kp, ki, kd }, law) = (self.gains, self.law.clone());
        let (unmet, mut updates) =
            (self.unmet_torque(stimulus.from), RateLimiter::new(1.0 / self.period.max(timestep)));
        let (mut state, mut change) = (DVector::<f64>::zeros(pushed.len()), pushed.clone());
        let (mut integral, mut torque, mut last_update) = (0.0, 0.0, 0.0);
        Some((0..u32::MAX).map(move |tick| {
            let (t, x, v) = (f64::from(tick) * timestep, state[0], state[1]);
            let since = |start: f64| f64::from(t >= start - 1e-9);
            if updates.due(t) {
                let x_ref = (stimulus.to - stimulus.from) * since(stimulus.at);
                integral += (x_ref - x) * (t - std::mem::replace(&mut last_update, t));
                let u = kp * (x_ref - x) + ki * integral - kd * v;
                torque = law.scale * u + law.stiffness * x + law.damping * v + law.reference * x_ref;
            }
            change.gemv(1.0, &plant.a, &state, 0.0);
            change.axpy(torque, &plant.b, 1.0);
            change.axpy(stimulus.load * since(stimulus.load_at) - unmet, &pushed, 1.0);
            state.axpy(timestep, &change, 1.0);
            [t, stimulus.from + x]
        }))
    }

    /// The torque that it takes to hold the joint still at `q`, less what the law's model terms supply.
    fn unmet_torque(&self, q: f64) -> f64 {
        let (joint, law, x) = (self.joint, &self.law, q - self.joint.position);
        (joint.holding() - law.holding) + (joint.stiffness() - law.stiffness - law.reference) * x
    }
}
