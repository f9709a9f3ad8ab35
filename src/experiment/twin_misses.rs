//! How far a twin is from the real arm at the tip, and at its worst. A mean over the joints hides both.

use serde::Serialize;

use super::twin::{Piece, Twin};
use crate::fit::servo::SETTLING;
use crate::kinematics::Kinematics;
use crate::robot::Robot;

/// Of the fitted servos, on the parts of the logs that each fit never saw.
#[derive(Default, Serialize)]
pub struct Misses {
    /// The RMS distance between the two tips, in m.
    pub tip: f64,
    pub worst_tip: Moment,
    /// In the joint's own unit.
    pub worst_joint: Moment,
}

#[derive(Default, Serialize)]
pub struct Moment {
    pub error: f64,
    /// The name of a part of the logs, and the seconds from its start.
    pub log: String,
    pub t: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint: Option<String>,
}

impl Misses {
    pub fn of(twin: &Twin, robot: &Robot) -> Self {
        let mut kinematics = Kinematics::new(robot);
        let mut tip = |q: &[f64]| {
            kinematics.update(q);
            kinematics.world_from_tip().translation.vector
        };
        let mut misses = Self::default();
        let (mut squares, mut seconds) = (0.0, 0.0);
        for Piece { part, after, .. } in &twin.pieces {
            let log = &part.log;
            let interval = log.duration() / (log.t.len() - 1) as f64;
            for row in (0..log.t.len()).filter(|&row| log.t[row] - log.t[0] >= SETTLING) {
                let moment = |error, joint| Moment { error, log: part.name.clone(), t: log.t[row] - log.t[0], joint };
                let read: Vec<f64> = log.q.iter().map(|joint| joint[row]).collect();
                let mut predicted = read.clone();
                for j in (0..read.len()).filter(|&j| part.counts(j)) {
                    predicted[j] = after[j][row];
                    let error = (predicted[j] - read[j]).abs();
                    if error > misses.worst_joint.error {
                        misses.worst_joint = moment(error, Some(robot.coordinates[j].name.clone()));
                    }
                }
                let distance = (tip(&predicted) - tip(&read)).norm();
                if distance > misses.worst_tip.error {
                    misses.worst_tip = moment(distance, None);
                }
                squares += interval * distance * distance;
                seconds += interval;
            }
        }
        Self { tip: (squares / seconds).sqrt(), ..misses }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::servo::{Part, Response};
    use crate::formats::log::Log;
    use crate::scene::ServoPreset;

    #[test]
    fn a_pendulums_tip_is_off_by_the_chord_of_its_error() {
        let robot = Robot::load("pendulum").unwrap();
        let t: Vec<f64> = (0..=12).map(|row| 10.0 + f64::from(row) / 4.0).collect();
        // Eleven rows count. The first is too early to.
        let mut after = vec![0.0; 13];
        (after[0], after[8]) = (1.0, -0.3);
        let log = Log { t, q: vec![vec![0.0; 13]], ..Log::default() };
        let part = Part { name: "one".into(), log, responses: vec![Response::Follows] };
        let pieces = vec![Piece { part, before: Vec::new(), after: vec![after] }];
        let twin = Twin {
            estimates: Vec::new(),
            uncertainty: Default::default(),
            pieces,
            nearest: ServoPreset::Sts3215,
            warnings: Vec::new(),
        };
        let Misses { tip, worst_tip, worst_joint } = Misses::of(&twin, &robot);
        let chord = 2.0 * robot.links[robot.tip].joint.parent_from_joint.translation.vector.norm() * 0.15_f64.sin();
        assert!((worst_tip.error - chord).abs() < 1e-12 && (tip - chord / 11.0_f64.sqrt()).abs() < 1e-12);
        assert_eq!((worst_joint.error, worst_joint.t, worst_tip.t), (0.3, 2.0, 2.0));
    }
}
