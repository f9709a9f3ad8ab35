//! A zero-vibration input shaper. Each change of the reference is made in two parts, half a swing apart, so that the
//! ringing that the second starts cancels what is left of the first's.
//!
//! ```text
//! shaped(t) = (r(t) + K·r(t − T)) / (1 + K)       K = exp(−π·ζ/√(1 − ζ²))       T = π / (ωn·√(1 − ζ²))
//! ```

use std::f64::consts::PI;

use super::Reference;

#[derive(Clone, Copy, Debug)]
pub struct Shaper {
    /// K: the second part's size, as a share of the first's.
    pub ratio: f64,
    /// T
    pub delay: f64,
}

impl Shaper {
    pub fn new(wn: f64, zeta: f64) -> Self {
        let root = (1.0 - zeta * zeta).sqrt();
        Self { ratio: (-PI * zeta / root).exp(), delay: PI / (wn * root) }
    }
}

/// A shaper at work, with the references of the last T seconds.
pub struct Shaping {
    ratio: f64,
    /// How far T lies between two ticks.
    fraction: f64,
    /// A ring, which at first is full of the start.
    past: Vec<Reference>,
    newest: usize,
}

impl Shaping {
    pub fn new(shaper: Shaper, start: &[f64], timestep: f64) -> Self {
        let ticks = shaper.delay / timestep;
        let past = vec![Reference::at_rest(start); ticks as usize + 2];
        Self { ratio: shaper.ratio, fraction: ticks.fract(), past, newest: 0 }
    }

    /// Call it once a tick.
    pub fn shape(&mut self, reference: &mut Reference) {
        self.newest = (self.newest + 1) % self.past.len();
        self.past[self.newest].copy_from(reference);
        let [now, just_before, just_after] = [0, 1, 2].map(|on| &self.past[(self.newest + on) % self.past.len()]);
        let mix = |now: f64, before: f64, after: f64| {
            let then = after + self.fraction * (before - after);
            now + (then - now) * self.ratio / (1.0 + self.ratio)
        };
        reference.set(|i| {
            [
                mix(now.q[i], just_before.q[i], just_after.q[i]),
                mix(now.v[i], just_before.v[i], just_after.v[i]),
                mix(now.a[i], just_before.a[i], just_after.a[i]),
            ]
        });
    }

    /// The last reference, as it was given.
    pub fn unshaped(&self) -> &Reference {
        &self.past[self.newest]
    }
}
