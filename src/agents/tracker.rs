//! Estimates each hand's velocity from the frames. The classical pipeline and the policy use the same filter.

use nalgebra::{Matrix2, Vector2, Vector3};

use super::{Briefing, Frame, Status};
use crate::planning::{Ball, Capsule};

/// The typical acceleration of a reaching hand, m/s². A 0.4 m minimum-jerk reach in 0.5 s peaks at 9.
const ACCELERATION: f64 = 8.0;
/// A hand that seems faster than this, m/s, has jumped in the picture, and is not carried forward any faster.
const TOP_SPEED: f64 = 3.0;

/// A constant-velocity Kalman filter for each hand.
pub struct Tracker {
    noise: f64,
    /// Speeds below this could be noise alone, and are not carried forward.
    least_speed: f64,
    last: f64,
    /// As a frame lists the hands.
    tracks: Vec<Option<Track>>,
    /// The space that each hand in sight is expected to sweep.
    pub swept: Vec<Capsule>,
}

#[derive(Clone, Copy)]
struct Track {
    hand: Ball,
    velocity: Vector3<f64>,
    /// Of position and velocity. Every axis has the same noise, so they share it.
    covariance: Matrix2<f64>,
}

impl Tracker {
    pub fn new(briefing: &Briefing) -> Self {
        let noise = briefing.camera_noise;
        let least_speed = (2.0 * noise / briefing.camera_period).min(0.3);
        Self { noise, least_speed, last: 0.0, tracks: Vec::new(), swept: Vec::new() }
    }

    /// Takes in a frame, and looks `horizon` seconds past it.
    pub fn observe(&mut self, frame: &Frame, horizon: f64) {
        let dt = frame.taken - self.last;
        self.last = frame.taken;
        self.tracks.resize(frame.hands.len(), None);
        for (track, measured) in self.tracks.iter_mut().zip(&frame.hands) {
            match (track.as_mut(), *measured) {
                (Some(track), Some(measured)) => track.correct(measured, dt, self.noise),
                (_, measured) => *track = measured.map(|hand| Track::new(hand, self.noise)),
            }
        }
        self.swept.clear();
        for Track { hand, velocity, .. } in self.tracks.iter().flatten() {
            let trusted = (1.0 - (self.least_speed / velocity.norm().max(1e-9)).powi(2)).max(0.0);
            let ahead = velocity.cap_magnitude(TOP_SPEED) * (trusted * horizon);
            self.swept.push(Capsule { a: hand.centre, b: hand.centre + ahead, radius: hand.radius });
        }
    }

    /// Shows the agent's belief, now that `frame` has come all the way through its perception.
    pub fn publish(&self, frame: &Frame, status: &mut Status) {
        let seen = status.seen.get_or_insert_default();
        seen.taken = frame.taken;
        seen.hands.clone_from(&frame.hands);
        status.swept.clone_from(&self.swept);
    }
}

impl Track {
    fn new(hand: Ball, noise: f64) -> Self {
        Self { hand, velocity: Vector3::zeros(), covariance: Matrix2::new(noise.powi(2), 0.0, 0.0, 1.0) }
    }

    fn correct(&mut self, measured: Ball, dt: f64, noise: f64) {
        if dt <= 0.0 {
            return;
        }
        let step = Matrix2::new(1.0, dt, 0.0, 1.0);
        let kick = Vector2::new(dt * dt / 2.0, dt) * ACCELERATION;
        let prior = step * self.covariance * step.transpose() + kick * kick.transpose();
        // With no noise at all, this filter's velocity would ring for ever; a millimetre damps it.
        let gain = prior.column(0) / (prior[(0, 0)] + noise.max(1e-3).powi(2));
        self.covariance = prior - gain * prior.row(0);
        let expected = self.hand.centre + self.velocity * dt;
        let surprise = measured.centre - expected;
        self.hand = Ball { centre: expected + surprise * gain[0], radius: measured.radius };
        self.velocity += surprise * gain[1];
    }
}
