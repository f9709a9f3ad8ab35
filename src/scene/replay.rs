//! Making an arm ready to replay a log: where it starts, and how far its joints may go.

use crate::control::Model;
use crate::dynamics::Servo;
use crate::formats::log::Log;
use crate::output::short_number;

/// A real arm's stops are where its owner's calibration put them, give or take this much, in rad or in m.
pub(super) const SLACK: f64 = 10.0_f64.to_radians();
const SLIDING_SLACK: f64 = 0.005;

/// The first row, as a pose within the limits.
pub(super) fn start(model: &Model, log: &Log, servos: &[Servo]) -> Vec<f64> {
    let joints = model.robot.coordinates.iter().enumerate();
    joints.map(|(j, joint)| (log.q[j][0] - offset(servos, j)).clamp(joint.lower, joint.upper)).collect()
}

/// Widens the limits that the log passes by a little, and those that a real arm is seen to pass by more, and warns of
/// that. A goal alone may well lie far past a real stop.
pub(super) fn make_room(model: &mut Model, log: &Log, servos: &[Servo]) {
    let robot = &mut model.robot;
    let mut widened = Vec::new();
    let mut passed = Vec::new();
    let mut kept = Vec::new();
    for j in 0..robot.dof() {
        let (slack, size, unit) =
            if robot.slides(j) { (SLIDING_SLACK, 1e3, " mm") } else { (SLACK, 1.0_f64.to_degrees(), "°") };
        let joint = &mut robot.coordinates[j];
        let by = |beyond: f64| format!("by {}{unit}", short_number((beyond * size * 10.0).ceil() / 10.0));
        let readings = log.q[j].iter().map(|reading| reading - offset(servos, j));
        let [lower, upper] = [readings.clone().fold(joint.lower, f64::min), readings.fold(joint.upper, f64::max)];
        let seen_beyond = (joint.lower - lower).max(upper - joint.upper);
        if log.goal.is_some() && seen_beyond >= slack {
            passed.push(format!("`{}` {}", joint.name, by(seen_beyond)));
            (joint.lower, joint.upper) = (lower, upper);
        }
        let [low, high] = log.reach(j).map(|reading| reading - offset(servos, j));
        let [below, above] = [joint.lower - low, high - joint.upper];
        if below > 0.0 && below < slack {
            joint.lower = low;
        }
        if above > 0.0 && above < slack {
            joint.upper = high;
        }
        let beyond = below.max(above);
        let note = format!("`{}` {}", joint.name, by(beyond));
        if beyond >= slack {
            kept.push(note);
        } else if beyond > 1e-6 {
            widened.push(note);
        }
    }
    if !passed.is_empty() {
        robot.warnings.push(format!(
            "the real arm goes far past the robot's limits, so they are widened: {}. Check the log's unit and zero",
            passed.join(", ")
        ));
    }
    if !widened.is_empty() {
        robot.warnings.push(format!("the log passes the robot's limits, so they are widened: {}", widened.join(", ")));
    }
    if !kept.is_empty() {
        robot.warnings.push(format!(
            "the log passes the robot's limits by too much to widen them: {}. Check its unit and zero, or set \
             `robot.limits`",
            kept.join(", ")
        ));
    }
}

fn offset(servos: &[Servo], joint: usize) -> f64 {
    servos.get(joint).map_or(0.0, |servo| servo.offset)
}
