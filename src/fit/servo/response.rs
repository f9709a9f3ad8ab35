//! Whether a joint's readings are a servo's answer to its goals. Only then do they say anything of that servo.

use std::f64::consts::TAU;

use crate::formats::log::Log;
use crate::formats::log::statistics::{mean_square, moves};
use crate::robot::Robot;

/// These three are in rad. For a joint that slides, they are a tenth of that in m.
const HALF_A_COUNT: f64 = 0.5 * TAU / 4096.0;
/// No friction holds a sound joint while its goal travels this far, and no load keeps it `OFF_ITS_GOAL`.
const TRAVEL: f64 = 0.1;
const OFF_ITS_GOAL: f64 = 0.2;
/// In seconds. No servo is so little behind its goal.
const LEAST_LAG: f64 = 0.01;
/// Goals are compared with the readings of up to this many seconds before and after.
const LONGEST_SHIFT: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Response {
    Follows,
    /// It stands where it is told to.
    Still,
    /// It is told to move, and does not.
    Dead,
    /// Its goals were made from its readings, as they are for an arm that is moved by hand.
    Guided,
}

impl Response {
    /// The log has at least two rows.
    pub fn of(robot: &Robot, log: &Log, joint: usize) -> Self {
        let (goal, read) = (&log.wanted()[joint], &log.q[joint]);
        let unit = if robot.slides(joint) { 0.1 } else { 1.0 };
        let interval = log.duration() / (log.t.len() - 1) as f64;
        let is_told_to_move = range(goal) > TRAVEL * unit;
        if !moves(read, robot.slides(joint)) {
            let is_off =
                mean_square(goal.iter().zip(read).map(|(goal, read)| goal - read)).sqrt() > OFF_ITS_GOAL * unit;
            if is_told_to_move || is_off { Self::Dead } else { Self::Still }
        } else if is_told_to_move && range(read) < 0.05 * range(goal) {
            Self::Dead
        } else if is_a_copy(goal, read, interval, HALF_A_COUNT * unit) {
            Self::Guided
        } else {
            Self::Follows
        }
    }

    /// Why a joint is left out, if it is.
    pub fn fault(self) -> Option<&'static str> {
        match self {
            Self::Follows | Self::Still => None,
            Self::Dead => Some("does not follow its goals, so it is unplugged, switched off or blocked"),
            Self::Guided => Some("is where its goals are with no servo's lag or error, as if guided by hand"),
        }
    }
}

fn range(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

/// Whether the goals are the readings, shifted by some rows. `rounding` is how far a copy may be from its original.
fn is_a_copy(goal: &[f64], read: &[f64], interval: f64, rounding: f64) -> bool {
    let speed = mean_square(read.windows(2).map(|pair| (pair[1] - pair[0]) / interval)).sqrt().min(range(read) * TAU);
    for shift in 0..=((LONGEST_SHIFT / interval) as usize).clamp(1, read.len() / 2) {
        // No servo gets to a goal before it has it, so a near copy is enough.
        let leads = agree(&goal[shift..], read, rounding + LEAST_LAG * speed);
        // Often a row's goal is the next row's reading. A longer lag might be a servo's, unless the copy is exact.
        let lags = agree(goal, &read[shift..], if shift == 1 { rounding } else { 0.01 * rounding });
        if leads || lags {
            return true;
        }
    }
    false
}

/// Whether the RMS of a − b is under `limit`, over the length of the shorter.
fn agree(a: &[f64], b: &[f64], limit: f64) -> bool {
    let mut room = limit * limit * a.len().min(b.len()) as f64;
    for (a, b) in a.iter().zip(b) {
        room -= (a - b).powi(2);
        if room < 0.0 {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(angle: f64) -> f64 {
        (angle / (2.0 * HALF_A_COUNT)).round() * 2.0 * HALF_A_COUNT
    }

    fn swing(t: f64) -> f64 {
        0.3 * (0.9 * t).sin() + 0.05 * (3.3 * t).sin()
    }

    fn response(rate: u32, goal: impl Fn(f64) -> f64, read: impl Fn(f64) -> f64) -> Response {
        let t: Vec<f64> = (0..10 * rate).map(|row| f64::from(row) / f64::from(rate)).collect();
        let (goal, q) = (t.iter().map(|&t| goal(t)).collect(), t.iter().map(|&t| counts(read(t))).collect());
        Response::of(
            &Robot::load("pendulum").unwrap(),
            &Log { t, q: vec![q], goal: Some(vec![goal]), ..Log::default() },
            0,
        )
    }

    #[test]
    fn a_servo_is_told_from_a_hand_and_from_a_dead_joint_at_any_rate() {
        for rate in [15, 30, 200] {
            let row = 1.0 / f64::from(rate);
            for ahead in [-0.2, -row, 0.0, 0.003, row, 3.0 * row] {
                assert_eq!(response(rate, |t| counts(swing(t + ahead)), swing), Response::Guided, "{ahead} at {rate}");
            }
            assert_eq!(response(rate, swing, |t| swing(t - 0.1)), Response::Follows);
            assert_eq!(response(rate, swing, |t| swing(t - 0.03) - 0.01), Response::Follows);
            assert_eq!(response(rate, swing, |_| 0.0), Response::Dead);
            assert_eq!(response(rate, swing, |t| 0.002 * t), Response::Dead);
            assert_eq!(response(rate, |_| 2.0, |_| 0.0), Response::Dead);
            assert_eq!(response(rate, |_| 0.07, |_| 0.0), Response::Still);
        }
    }
}
