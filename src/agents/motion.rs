//! Moving a reference within limits of speed and acceleration.

use crate::control::Reference;
use crate::planning::Limits;

/// Sets the acceleration that reaches the wanted velocity in `time`, scaled down as a whole to fit the limits.
pub fn accelerate(state: &mut Reference, wanted: impl Fn(usize) -> f64, time: f64, limits: &Limits) {
    for joint in 0..state.a.len() {
        state.a[joint] = (wanted(joint) - state.v[joint]) / time;
    }
    let excess = limits.stopping_time(&state.a).max(1.0);
    for a in &mut state.a {
        *a /= excess;
    }
}

/// The speed from which `distance` is enough to stop in, if braking begins `lag` late: d = v·T + v²/2a.
pub fn stopping_speed(distance: f64, acceleration: f64, lag: f64) -> f64 {
    let distance = distance.clamp(0.0, 1e6);
    2.0 * distance / (lag + (lag * lag + 2.0 * distance / acceleration).sqrt())
}

/// Slow and not gathering speed: passing through rest to turn round is not standing.
pub fn is_standing(reference: &Reference, limits: &Limits) -> bool {
    Limits::load(reference.v.iter().copied(), &limits.speed) < 0.05 && limits.stopping_time(&reference.a) < 0.5
}

pub fn scale(velocity: &mut [f64], factor: f64) {
    for v in velocity {
        *v *= factor;
    }
}
