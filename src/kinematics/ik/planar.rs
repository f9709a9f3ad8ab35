//! Closed forms for arms that move in a plane: 2R and RP, and with the tip's angle given, 3R and RPR.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use super::target::{SQUARE, Target};
use crate::kinematics::JointAxis;
use crate::kinematics::rotation::angle_about;

/// An arm as it lies at q = 0. Vectors lie in its plane, and angles turn about the first joint's axis.
#[derive(Clone, Debug)]
pub struct Planar {
    normal: Vector3<f64>,
    shoulder: Vector3<f64>,
    /// From the shoulder to the second joint.
    upper: Vector3<f64>,
    /// From the second joint to the wrist, which is the tip if there is no third joint.
    fore: Vector3<f64>,
    elbow: Elbow,
    /// From the wrist to the tip, and 1 or −1 as the wrist turns with the shoulder or against it.
    hand: Option<(Vector3<f64>, f64)>,
    tip_rotation: UnitQuaternion<f64>,
}

#[derive(Clone, Copy, Debug)]
enum Elbow {
    Turns { sense: f64 },
    Slides { direction: Vector3<f64> },
}

impl Planar {
    pub fn recognise(chain: &[JointAxis], world_from_tip: &Isometry3<f64>) -> Option<Self> {
        let (first, second, third) = match chain {
            [first, second] if !first.slides => (first, second, None),
            [first, second, third] if !first.slides => (first, second, Some(third)),
            _ => return None,
        };
        let (normal, tip) = (first.direction, world_from_tip.translation.vector);
        let flat = |vector: Vector3<f64>| vector - normal * normal.dot(&vector);
        let sense = |joint: &JointAxis| {
            (!joint.slides && flat(joint.direction).norm() < SQUARE).then(|| joint.direction.dot(&normal).signum())
        };

        let wrist = third.map_or(tip, |third| third.origin);
        let (upper, fore) = (flat(second.origin - first.origin), flat(wrist - second.origin));
        let elbow = match sense(second) {
            Some(sense) if upper.norm().min(fore.norm()) > SQUARE => Elbow::Turns { sense },
            None if second.slides && second.direction.dot(&normal).abs() < SQUARE => {
                Elbow::Slides { direction: second.direction }
            }
            _ => return None,
        };
        let hand = match third {
            Some(third) => Some((flat(tip - wrist), sense(third)?)),
            None => None,
        };
        Some(Self { normal, shoulder: first.origin, upper, fore, elbow, hand, tip_rotation: world_from_tip.rotation })
    }

    /// The chain's values for both elbows, which come as near as they can to a target out of reach. `None` if the
    /// target leaves the arm a freedom. With the wrist on the shoulder's axis, the shoulder stays at `idle_shoulder`.
    pub fn solve(&self, target: &Target, idle_shoulder: f64) -> Option<[Vec<f64>; 2]> {
        let spans_plane = (0..3).all(|i| target.axes.has(i) || self.normal[i].abs() > 1.0 - SQUARE);
        let angle_counts = (0..3).all(|i| target.axes.has(3 + i) || self.normal[i].abs() < SQUARE);
        if !spans_plane || (self.hand.is_some() && !angle_counts) {
            return None;
        }
        let turn = target.pose.rotation * self.tip_rotation.inverse();
        let tip_angle = 2.0 * turn.imag().dot(&self.normal).atan2(turn.w);
        let hand = self.hand.map_or_else(Vector3::zeros, |(hand, _)| self.turned(&hand, tip_angle));
        let offset = target.pose.translation.vector - hand - self.shoulder;
        let goal = offset - self.normal * self.normal.dot(&offset);

        Some(self.elbows(goal.norm()).map(|Bend { value, angle, wrist }| {
            let shoulder = match goal.norm() > SQUARE {
                true => angle_about(&self.normal, &wrist, &goal),
                false if angle_counts && self.hand.is_none() => tip_angle - angle,
                false => idle_shoulder,
            };
            let last = self.hand.map(|(_, sense)| sense * (tip_angle - shoulder - angle));
            [shoulder, value].into_iter().chain(last).collect()
        }))
    }

    /// The two ways for the second joint to put the wrist at the distance r from the shoulder.
    fn elbows(&self, r: f64) -> [Bend; 2] {
        [1.0, -1.0].map(|side| match self.elbow {
            // The law of cosines: r² = l₁² + l₂² + 2·l₁·l₂·cos(bend).
            Elbow::Turns { sense } => {
                let (l1, l2) = (self.upper.norm(), self.fore.norm());
                let bend = side * ((r * r - l1 * l1 - l2 * l2) / (2.0 * l1 * l2)).clamp(-1.0, 1.0).acos();
                let angle = bend - angle_about(&self.normal, &self.upper, &self.fore);
                Bend { value: sense * angle, angle, wrist: self.upper + self.turned(&self.fore, angle) }
            }
            // Pythagoras: r² = (along + d)² + across².
            Elbow::Slides { direction } => {
                let rest = self.upper + self.fore;
                let (along, across) = (rest.dot(&direction), rest.cross(&direction).norm());
                let d = side * (r * r - across * across).max(0.0).sqrt() - along;
                Bend { value: d, angle: 0.0, wrist: rest + direction * d }
            }
        })
    }

    fn turned(&self, vector: &Vector3<f64>, angle: f64) -> Vector3<f64> {
        vector * angle.cos() + self.normal.cross(vector) * angle.sin()
    }
}

/// A value of the second joint, the angle that it adds, and where it puts the wrist before the shoulder turns.
struct Bend {
    value: f64,
    angle: f64,
    wrist: Vector3<f64>,
}
