//! A logged motion, as a reference.

use crate::formats::log::Log;
use crate::input::{Error, Result};

/// Velocity and acceleration are differences over at least this many seconds either side, which calms a log's noise.
const WINDOW: f64 = 0.01;

/// Joint positions at increasing times. Time 0 of the run is the first stamp.
#[derive(Debug)]
pub struct LoggedTrajectory {
    pub log: Log,
    /// No less than the time between rows, or a slow log would accelerate in a jolt at each one.
    window: f64,
}

impl LoggedTrajectory {
    pub fn new(log: Log) -> Result<Self> {
        if log.t.len() < 2 {
            return Err(Error::new("a log needs at least two rows to be replayed").at(&log.name));
        }
        Ok(Self { window: log.usual_interval().max(WINDOW), log })
    }

    /// Whether it has what a real arm read, as well as where that arm was wanted.
    pub fn is_measured(&self) -> bool {
        self.log.goal.is_some()
    }

    /// What the real arm's joint read at the time `t`, until the log ends.
    pub fn measured(&self, joint: usize, t: f64) -> Option<f64> {
        (t <= self.log.duration() + 1e-9).then(|| self.between_rows(&self.log.q[joint], self.log.t[0] + t))
    }

    /// The goal that a joint was last sent, at the time `t`.
    pub fn last_goal(&self, joint: usize, t: f64) -> f64 {
        let sent = self.log.t.partition_point(|&stamp| stamp - self.log.t[0] <= t + 1e-9);
        self.log.wanted()[joint][sent.saturating_sub(1)]
    }

    /// One joint's wanted position, velocity and acceleration. Past the end, it stays where it was last.
    pub fn at(&self, joint: usize, t: f64) -> [f64; 3] {
        let (first, last, window) = (self.log.t[0], self.log.t[self.log.t.len() - 1], self.window);
        let (now, window) = (first + t, window.min((last - first) / 2.0));
        if now > last {
            return [self.position(joint, now), 0.0, 0.0];
        }
        let middle = now.max(first + window).min(last - window);
        let [before, at, after] = [-window, 0.0, window].map(|shift| self.position(joint, middle + shift));
        [self.position(joint, now), (after - before) / (2.0 * window), (after - 2.0 * at + before) / (window * window)]
    }

    fn position(&self, joint: usize, stamp: f64) -> f64 {
        self.between_rows(&self.log.wanted()[joint], stamp)
    }

    fn between_rows(&self, q: &[f64], stamp: f64) -> f64 {
        let t = &self.log.t;
        match t.partition_point(|&logged| logged <= stamp) {
            0 => q[0],
            next if next == t.len() => q[next - 1],
            next => q[next - 1] + (q[next] - q[next - 1]) * (stamp - t[next - 1]) / (t[next] - t[next - 1]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_logged_at_30_hz_has_its_own_acceleration_between_the_rows() {
        let t: Vec<f64> = (0..60).map(|row| f64::from(row) / 30.0).collect();
        let q = vec![t.iter().map(|t| 1.5 * t * t).collect()];
        let recording = LoggedTrajectory::new(Log { t, q, ..Log::default() }).unwrap();
        for t in (100..1800).map(|tick| f64::from(tick) / 1000.0) {
            let [_, v, a] = recording.at(0, t);
            assert!((v - 3.0 * t).abs() < 1e-9 && (a - 3.0).abs() < 1e-9, "{v} and {a} at {t}");
        }
    }
}
