//! The gripper's strokes, on a `pick_place` task.

use super::progress::Progress;
use crate::control::minimum_jerk;
use crate::planning::Gripper;

/// The seconds that a stroke is given, and the least for which the arm waits for one.
const STROKE: f64 = 0.2;
const PAUSE: f64 = 0.28;
/// Jaws that move less than this share of their travel in this many seconds have stopped.
const STILL: (f64, f64) = (0.02, 0.04);

pub struct Jaws {
    /// The last stroke: when it began, and from where to where.
    began: f64,
    from: f64,
    to: f64,
    reading: f64,
    progress: Progress,
    still_for: f64,
}

impl Jaws {
    pub fn new(gripper: &Gripper, start: f64) -> Self {
        let travel = (gripper.opened_to(f64::INFINITY) - gripper.closed).abs();
        Self {
            began: 0.0,
            from: start,
            to: start,
            reading: start,
            progress: Progress::new(STILL.0 * travel),
            still_for: 0.0,
        }
    }

    pub fn move_to(&mut self, t: f64, to: f64) {
        if to != self.to {
            (self.began, self.from, self.to) = (t, self.reference(t)[0], to);
            self.progress.restart();
        }
    }

    /// Takes the encoder's reading of the gripper's joint.
    pub fn sense(&mut self, t: f64, reading: f64) {
        self.reading = reading;
        self.still_for = self.progress.idle_time(t, (self.to - reading).abs());
    }

    /// Whether the stroke is over, and the jaws have stopped: at its end, or on something. A servo's may lag.
    pub fn have_stopped(&self, t: f64) -> bool {
        t >= self.began + PAUSE && self.still_for >= STILL.1
    }

    /// Whether jaws that were told to close are being held apart.
    pub fn hold_something(&self) -> bool {
        (self.reading - self.to).abs() > 0.15 * (self.from - self.to).abs()
    }

    /// The joint's position, velocity and acceleration.
    pub fn reference(&self, t: f64) -> [f64; 3] {
        let (travel, [done, speed, acceleration]) = (self.to - self.from, minimum_jerk(t - self.began, STROKE));
        [self.from + travel * done, travel * speed, travel * acceleration]
    }
}
