//! Gives a path its timing, within each joint's speed and acceleration.
//!
//! A trajectory is a sum of straight legs, each with a trapezoid of speed. Where one leg speeds up while the last is
//! still slowing down, the arm rounds the corner on a parabola without stopping.

use crate::control::Reference;

/// Seconds between the poses at which a motion is checked and drawn, unless it is very long.
const CHECK_EVERY: f64 = 0.02;

/// The greatest speed and acceleration of each joint.
#[derive(Clone, Debug)]
pub struct MotionLimits {
    pub speed: Vec<f64>,
    pub acceleration: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Trajectory {
    origin: Vec<f64>,
    legs: Vec<Leg>,
    /// How many of the legs were taken over from the motion before.
    inherited: usize,
}

/// A straight move by `delta`. The share of it that is done gathers pace for `rise` seconds, holds `pace` (1/s) for
/// `cruise`, and loses it in `fall`.
#[derive(Clone, Debug)]
struct Leg {
    delta: Vec<f64>,
    start: f64,
    pace: f64,
    rise: f64,
    cruise: f64,
    fall: f64,
}

impl MotionLimits {
    /// The largest share of its limit that any joint's value takes up.
    pub fn load(values: impl IntoIterator<Item = f64>, limits: &[f64]) -> f64 {
        values.into_iter().zip(limits).map(|(value, limit)| value.abs() / limit).fold(0.0, f64::max)
    }

    /// The least time in which the arm can stop from the velocity `v`.
    pub fn stopping_time(&self, v: &[f64]) -> f64 {
        Self::load(v.iter().copied(), &self.acceleration)
    }

    /// The share of full acceleration at which slowing along `before` and speeding up along `after` fit together.
    fn corner_share(&self, before: &[f64], after: &[f64]) -> f64 {
        let (slow, quick) = (self.stopping_time(before), self.stopping_time(after));
        let together = before.iter().zip(after).map(|(before, after)| after / quick - before / slow);
        1.0 / Self::load(together, &self.acceleration).max(1.0)
    }
}

impl Leg {
    /// The quickest leg that uses the given shares of full acceleration to start and to stop.
    fn new(delta: Vec<f64>, limits: &MotionLimits, shares: [f64; 2]) -> Self {
        let [rise, fall] = shares.map(|share| limits.stopping_time(&delta) / share);
        let top = 1.0 / MotionLimits::load(delta.iter().copied(), &limits.speed);
        let pace = top.min((2.0 / (rise + fall)).sqrt());
        let (rise, fall) = (rise * pace, fall * pace);
        Self { delta, start: 0.0, pace, rise, cruise: (1.0 / pace - (rise + fall) / 2.0).max(0.0), fall }
    }

    fn end(&self) -> f64 {
        self.start + self.rise + self.cruise + self.fall
    }

    /// The share that is done at time `t`, and its first two derivatives.
    fn progress(&self, t: f64) -> [f64; 3] {
        let (gone, left) = (t - self.start, self.end() - t);
        if gone < 0.0 {
            [0.0; 3]
        } else if left <= 0.0 {
            [1.0, 0.0, 0.0]
        } else if gone < self.rise {
            let a = self.pace / self.rise;
            [a * gone * gone / 2.0, a * gone, a]
        } else if gone < self.rise + self.cruise {
            [self.pace * (gone - self.rise / 2.0), self.pace, 0.0]
        } else {
            let a = self.pace / self.fall;
            [1.0 - a * left * left / 2.0, a * left, -a]
        }
    }
}

impl Trajectory {
    pub fn at_rest(q: &[f64]) -> Self {
        Self { origin: q.to_vec(), legs: Vec::new(), inherited: 0 }
    }

    /// The quickest stop along the present direction of motion, starting at time `t`.
    pub fn braking(t: f64, q: &[f64], v: &[f64], limits: &MotionLimits) -> Self {
        let mut stop = Self::at_rest(q);
        let fall = limits.stopping_time(v);
        if fall > 1e-9 {
            let delta = v.iter().map(|v| v * fall / 2.0).collect();
            stop.legs.push(Leg { delta, start: t, pace: 2.0 / fall, rise: 0.0, cruise: 0.0, fall });
        }
        stop
    }

    /// Carries on along `path`, which begins where this trajectory comes to rest, no sooner than time `t`.
    /// A corner is rounded as widely as `is_free` allows, and the arm stops at one that cannot be rounded at all.
    pub fn then(
        &self,
        t: f64,
        path: &[Vec<f64>],
        limits: &MotionLimits,
        mut is_free: impl FnMut(&[f64]) -> bool,
    ) -> Self {
        let mut whole = self.still_to_come(t);
        whole.inherited = whole.legs.len();
        let step = |pair: &[Vec<f64>]| pair[1].iter().zip(&pair[0]).map(|(to, from)| to - from).collect::<Vec<_>>();
        let deltas: Vec<_> = path.windows(2).map(step).filter(|delta| limits.stopping_time(delta) > 1e-12).collect();
        let mut shares = vec![1.0];
        shares.extend(deltas.windows(2).map(|pair| limits.corner_share(&pair[0], &pair[1])));
        shares.push(1.0);
        for (index, delta) in deltas.into_iter().enumerate() {
            let leg = Leg::new(delta, limits, [shares[index], shares[index + 1]]);
            // The motion in hand already slows at the full rate, so the first leg may have to wait for it.
            let fits = |last: &&Leg| index > 0 || limits.corner_share(&last.delta, &leg.delta) > 1.0 - 1e-9;
            let overlap = whole.legs.last().filter(fits).map_or(0.0, |last| last.fall.min(leg.rise));
            whole.append(t, leg, overlap, &mut is_free);
        }
        whole
    }

    /// Puts off the path that `then` added, if its start has already passed.
    pub fn start_no_sooner_than(&mut self, t: f64) {
        let added = &mut self.legs[self.inherited..];
        let late = added.first().map_or(0.0, |first| (t - first.start).max(0.0));
        added.iter_mut().for_each(|leg| leg.start += late);
    }

    /// When the arm comes to rest.
    pub fn end(&self) -> f64 {
        self.legs.last().map_or(f64::NEG_INFINITY, Leg::end)
    }

    /// Where the arm comes to rest.
    pub fn destination(&self) -> Vec<f64> {
        self.still_to_come(f64::INFINITY).origin
    }

    pub fn sample(&self, t: f64, reference: &mut Reference) {
        reference.hold(&self.origin);
        for leg in &self.legs {
            let [done, pace, change] = leg.progress(t);
            for (joint, delta) in leg.delta.iter().enumerate() {
                reference.q[joint] += delta * done;
                reference.v[joint] += delta * pace;
                reference.a[joint] += delta * change;
            }
        }
    }

    /// Whether `test` holds at the poses that are still to come after the time `t`.
    pub fn all_after(&self, t: f64, test: impl FnMut(&[f64]) -> bool) -> bool {
        let steps = ((self.end() - t) / CHECK_EVERY).ceil().clamp(0.0, 500.0) as u32;
        self.all(t, self.end(), steps, test)
    }

    pub fn poses_after(&self, t: f64) -> Vec<Vec<f64>> {
        let mut poses = Vec::new();
        self.all_after(t, |q| {
            poses.push(q.to_vec());
            true
        });
        poses
    }

    /// Whether `test` holds at `steps` poses, evenly spaced in time after `from` and up to `to`.
    pub fn all(&self, from: f64, to: f64, steps: u32, mut test: impl FnMut(&[f64]) -> bool) -> bool {
        let mut state = Reference::at_rest(&self.origin);
        (1..=steps).all(|step| {
            self.sample(from + (to - from) * f64::from(step) / f64::from(steps), &mut state);
            test(&state.q)
        })
    }

    fn still_to_come(&self, t: f64) -> Self {
        let mut rest = Self::at_rest(&self.origin);
        for leg in &self.legs {
            if leg.end() > t {
                rest.legs.push(leg.clone());
            } else {
                rest.origin.iter_mut().zip(&leg.delta).for_each(|(q, delta)| *q += delta);
            }
        }
        rest
    }

    fn append(&mut self, t: f64, leg: Leg, overlap: f64, mut is_free: impl FnMut(&[f64]) -> bool) {
        let (corner, index) = (self.end(), self.legs.len());
        self.legs.push(leg);
        for share in [1.0, 0.7, 0.4, 0.0] {
            let start = (corner - share * overlap).max(t);
            self.legs[index].start = start;
            if start >= corner || self.all(start, corner, 6, &mut is_free) {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn limits() -> MotionLimits {
        MotionLimits { speed: vec![1.0, 2.0, 1.5], acceleration: vec![8.0, 5.0, 20.0] }
    }

    #[test]
    fn a_long_move_takes_distance_over_speed_plus_speed_over_acceleration() {
        let path = [vec![0.0; 3], vec![3.0, 0.0, 0.0]];
        let end = Trajectory::at_rest(&path[0]).then(1.0, &path, &limits(), |_| true).end();
        assert!((end - (1.0 + 3.0 / 1.0 + 1.0 / 8.0)).abs() < 1e-12);
    }

    #[test]
    fn braking_covers_speed_squared_over_twice_the_deceleration() {
        let stop = Trajectory::braking(0.0, &[0.0; 3], &[0.0, 2.0, 0.0], &limits());
        assert!((stop.destination()[1] - 2.0 * 2.0 / (2.0 * 5.0)).abs() < 1e-12);
    }

    #[test]
    fn a_corner_is_rounded_only_where_there_is_room() {
        let path = [vec![0.0; 3], vec![1.0, 0.0, 0.0], vec![1.0, 0.0, 1.0]];
        let timed = |room| Trajectory::at_rest(&path[0]).then(0.0, &path, &limits(), |_| room);
        let on_the_path = |q: &[f64]| q[2] == 0.0 || q[0] == 1.0;
        assert!(timed(false).all(0.0, 3.0, 3000, on_the_path));
        assert!(!timed(true).all(0.0, 3.0, 3000, on_the_path));
        assert!(timed(true).end() < timed(false).end());
    }

    #[test]
    fn any_path_from_any_moving_state_is_continuous_within_limits_and_arrives() {
        let (rng, limits, dt) = (&mut ChaCha8Rng::seed_from_u64(4), limits(), 1e-3);
        for _ in 0..100 {
            let v: Vec<f64> = limits.speed.iter().map(|top| top * rng.random_range(-1.0..1.0)).collect();
            let stop = Trajectory::braking(0.0, &[0.0; 3], &v, &limits);
            let mut path = vec![stop.destination()];
            let scale = rng.random_range(0.01..1.0);
            path.extend((0..4).map(|_| (0..3).map(|_| rng.random_range(-scale..scale)).collect::<Vec<_>>()));
            let whole = stop.then(rng.random_range(0.0..0.001), &path, &limits, |_| true);
            let (mut last, mut now) = (Reference { q: vec![0.0; 3], v, a: vec![0.0; 3] }, Reference::at_rest(&path[0]));
            for tick in 1..(whole.end() / dt) as u32 + 2 {
                whole.sample(f64::from(tick) * dt, &mut now);
                for j in 0..3 {
                    assert!(now.v[j].abs() < limits.speed[j] + 1e-6 && now.a[j].abs() < limits.acceleration[j] + 1e-6);
                    assert!((now.v[j] - last.v[j]).abs() < limits.acceleration[j] * dt + 1e-6);
                    assert!((now.q[j] - last.q[j] - (now.v[j] + last.v[j]) / 2.0 * dt).abs() < 1e-5);
                }
                last.clone_from(&now);
            }
            assert!(now.q.iter().zip(&path[4]).all(|(q, goal)| (q - goal).abs() < 1e-12));
        }
    }
}
