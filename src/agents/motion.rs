//! Moving a reference within limits of speed and acceleration.

use super::goals::GoalSequence;
use crate::control::Reference;
use crate::planning::MotionLimits;

/// Sets the acceleration that reaches the wanted velocity in `time`, scaled down as a whole to fit the limits.
pub fn accelerate(state: &mut Reference, wanted: impl Fn(usize) -> f64, time: f64, limits: &MotionLimits) {
    for joint in 0..state.a.len() {
        state.a[joint] = (wanted(joint) - state.v[joint]) / time;
    }
    let excess = limits.stopping_time(&state.a).max(1.0);
    for a in &mut state.a {
        *a /= excess;
    }
}

/// How an agent reckons on stopping.
#[derive(Clone, Copy)]
pub struct Braking {
    /// The share of the acceleration limit that it counts on.
    pub share: f64,
    /// How late it expects to begin, s. That makes the last of an approach smooth, with no overshoot.
    pub lag: f64,
}

impl Braking {
    /// For an agent that can change its mind on every tick.
    pub fn at_once(timestep: f64) -> Self {
        Self { share: 0.95, lag: 4.0 * timestep }
    }

    /// The speed from which `distance` is enough to stop in: d = v·lag + v²/2a.
    fn speed(self, distance: f64, acceleration: f64) -> f64 {
        let (distance, lag) = (distance.clamp(0.0, 1e6), self.lag);
        2.0 * distance / (lag + (lag * lag + 2.0 * distance / (self.share * acceleration)).sqrt())
    }

    /// Writes the velocity that goes straight from `q` to `goal` in joint space, and can still stop there.
    pub fn head_for(self, q: &[f64], goal: &[f64], limits: &MotionLimits, v: &mut [f64]) {
        for joint in 0..v.len() {
            v[joint] = goal[joint] - q[joint];
        }
        let cruising = 1.0 / MotionLimits::load(v.iter().copied(), &limits.speed).max(1e-12);
        let pace = cruising.min(self.speed(1.0, 1.0 / limits.stopping_time(v).max(1e-12)));
        for v in v {
            *v *= pace;
        }
    }

    /// The velocities that a joint at `q` can take without passing its top speed or running into its stops.
    pub fn bounds(self, joint: usize, q: f64, (lower, upper): (f64, f64), limits: &MotionLimits) -> (f64, f64) {
        let top = |room| self.speed(room, limits.acceleration[joint]).min(limits.speed[joint]);
        (-top(q - lower), top(upper - q))
    }

    /// Brings each joint's velocity within those.
    pub fn bound(self, q: &[f64], range: &[(f64, f64)], limits: &MotionLimits, v: &mut [f64]) {
        for joint in 0..v.len() {
            let (low, high) = self.bounds(joint, q[joint], range[joint], limits);
            v[joint] = v[joint].clamp(low, high);
        }
    }
}

/// Slow and not gathering speed: passing through rest to turn round is not standing.
pub fn is_standing(reference: &Reference, limits: &MotionLimits) -> bool {
    MotionLimits::load(reference.v.iter().copied(), &limits.speed) < 0.05 && limits.stopping_time(&reference.a) < 0.5
}

/// Moves last tick's reference on by `dt`, and accelerates it towards the velocity that `choose` writes for its new
/// pose, as far as the limits allow.
pub fn steer(
    goals: &GoalSequence,
    dt: f64,
    reference: &mut Reference,
    velocity: &mut [f64],
    choose: impl FnOnce(&[f64], &mut [f64]),
) {
    reference.integrate(dt);
    goals.keep_inside_limits(reference);
    choose(&reference.q, velocity);
    Braking::at_once(dt).bound(&reference.q, &goals.range, &goals.limits, velocity);
    accelerate(reference, |joint| velocity[joint], dt, &goals.limits);
}
