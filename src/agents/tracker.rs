//! Estimates how each hand and elbow moves, from the frames. Every agent that predicts uses this one filter.

use nalgebra::{Matrix2, Vector2, Vector3};

use super::{AgentConfig, Frame};
use crate::planning::Capsule;

/// The typical acceleration of a reaching hand, m/s². A 0.4 m minimum-jerk reach in 0.5 s peaks at 9.
const ACCELERATION: f64 = 8.0;
/// A hand that seems faster than this, m/s, has jumped in the picture, and is not carried forward any faster.
const TOP_SPEED: f64 = 3.0;

/// A constant-velocity Kalman filter for each hand and each elbow.
pub struct Tracker {
    noise: f64,
    /// Speeds below this could be noise alone, and are not carried forward.
    least_speed: f64,
    /// When the newest frame was taken.
    pub taken: f64,
    /// A hand's and its elbow's, as a frame lists the hands.
    tracks: Vec<[Option<Track>; 2]>,
    /// The space that each hand in sight is expected to sweep, and after all of those, the forearms'.
    pub swept: Vec<Capsule>,
}

#[derive(Clone, Copy)]
struct Track {
    position: Vector3<f64>,
    velocity: Vector3<f64>,
    /// Of position and velocity. Every axis has the same noise, so they share it.
    covariance: Matrix2<f64>,
}

impl Tracker {
    pub fn new(config: &AgentConfig) -> Self {
        let noise = config.camera_noise;
        let least_speed = (2.0 * noise / config.camera_period).min(0.3);
        Self { noise, least_speed, taken: 0.0, tracks: Vec::new(), swept: Vec::new() }
    }

    /// Takes in a frame, and looks `horizon` seconds past it.
    pub fn observe(&mut self, frame: &Frame, horizon: f64) {
        let dt = frame.taken - self.taken;
        self.taken = frame.taken;
        self.tracks.resize(frame.hands.len(), [None; 2]);
        for ([hand, elbow], limb) in self.tracks.iter_mut().zip(&frame.hands) {
            follow(hand, limb.map(|limb| limb.centre), dt, self.noise);
            follow(elbow, limb.and_then(|limb| Some(limb.forearm?.elbow)), dt, self.noise);
        }
        self.sweep(frame, horizon);
    }

    /// The newest `frame` as it will be `later`, if each hand and elbow goes on as it is going.
    pub fn carry_on(&self, frame: &Frame, later: f64) -> Frame {
        let mut frame = frame.clone();
        let way = |track: &Option<Track>| track.map_or_else(Vector3::zeros, |track| self.way(&track, later));
        for ([hand, elbow], limb) in self.tracks.iter().zip(&mut frame.hands) {
            let Some(limb) = limb else { continue };
            limb.centre += way(hand);
            limb.forearm.iter_mut().for_each(|forearm| forearm.elbow += way(elbow));
        }
        frame
    }

    /// How far a track is expected to go in some `seconds`.
    fn way(&self, track: &Track, seconds: f64) -> Vector3<f64> {
        let trusted = (1.0 - (self.least_speed / track.velocity.norm().max(1e-9)).powi(2)).max(0.0);
        track.velocity.cap_magnitude(TOP_SPEED) * (trusted * seconds)
    }

    /// A forearm sweeps a sheet. Its edges stand for that: where it is, where it will be, and the hand's way between.
    fn sweep(&mut self, frame: &Frame, horizon: f64) {
        let mut swept = std::mem::take(&mut self.swept);
        let ahead = |track: &Track| track.position + self.way(track, horizon);
        let mut forearms = Vec::new();
        swept.clear();
        for ([hand, elbow], limb) in self.tracks.iter().zip(&frame.hands) {
            let (Some(hand), Some(limb)) = (hand, limb) else { continue };
            swept.push(Capsule { a: hand.position, b: ahead(hand), radius: limb.radius });
            if let (Some(elbow), Some(forearm)) = (elbow, limb.forearm) {
                let now = Capsule { a: hand.position, b: elbow.position, radius: forearm.radius };
                let then = Capsule { a: ahead(hand), b: ahead(elbow), radius: forearm.radius };
                forearms.push(now);
                if (then.a - now.a).norm().max((then.b - now.b).norm()) > forearm.radius / 2.0 {
                    forearms.push(then);
                }
            }
        }
        swept.append(&mut forearms);
        self.swept = swept;
    }
}

/// Corrects a track by what was measured `dt` after the last time. It begins and ends as its point comes and goes.
fn follow(track: &mut Option<Track>, measured: Option<Vector3<f64>>, dt: f64, noise: f64) {
    match (track.as_mut(), measured) {
        (Some(track), Some(measured)) => track.correct(measured, dt, noise),
        (_, measured) => *track = measured.map(|position| Track::new(position, noise)),
    }
}

impl Track {
    fn new(position: Vector3<f64>, noise: f64) -> Self {
        Self { position, velocity: Vector3::zeros(), covariance: Matrix2::new(noise.powi(2), 0.0, 0.0, 1.0) }
    }

    /// Predicts, P⁻ = F·P·Fᵀ + Q, and then corrects by the Kalman gain, K = P⁻·Hᵀ / (H·P⁻·Hᵀ + R), with H = [1 0].
    fn correct(&mut self, measured: Vector3<f64>, dt: f64, noise: f64) {
        if dt <= 0.0 {
            return;
        }
        let transition = Matrix2::new(1.0, dt, 0.0, 1.0);
        let kick = Vector2::new(dt * dt / 2.0, dt) * ACCELERATION;
        let prior = transition * self.covariance * transition.transpose() + kick * kick.transpose();
        // With no noise at all, this filter's velocity would ring for ever; a millimetre damps it.
        let gain = prior.column(0) / (prior[(0, 0)] + noise.max(1e-3).powi(2));
        self.covariance = prior - gain * prior.row(0);
        let expected = self.position + self.velocity * dt;
        let innovation = measured - expected;
        self.position = expected + innovation * gain[0];
        self.velocity += innovation * gain[1];
    }
}
