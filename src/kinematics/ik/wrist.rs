//! The closed form for a wrist: three turning joints, each square to the next.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use super::target::{SQUARE, Target};
use crate::kinematics::rotation::{angle_about, from_y_and_z};
use crate::kinematics::{JointAxis, euler_zyx};

/// In axes where the first joint turns about z and the second about y, the joint angles are ZYX Euler angles.
#[derive(Clone, Debug)]
pub struct Wrist {
    world_from_wrist: UnitQuaternion<f64>,
    /// The pitch that the third axis has at q = 0: none for a ZYX wrist, and a right angle for a ZYZ one.
    rest_pitch: f64,
    /// The tip's orientation when yaw, pitch and roll are all zero.
    wrist_from_tip: UnitQuaternion<f64>,
}

impl Wrist {
    pub fn recognise(chain: &[JointAxis], world_from_tip: &Isometry3<f64>) -> Option<Self> {
        let [z, y, third] = <&[JointAxis; 3]>::try_from(chain).ok()?.map(|joint| joint.direction);
        if chain.iter().any(|joint| joint.slides) || y.dot(&z).abs().max(y.dot(&third).abs()) > SQUARE {
            return None;
        }
        let (world_from_wrist, rest_pitch) = (from_y_and_z(&y, &z), angle_about(&y, &y.cross(&z), &third));
        let pitched = world_from_wrist * UnitQuaternion::new(Vector3::y() * rest_pitch);
        Some(Self { world_from_wrist, rest_pitch, wrist_from_tip: pitched.inverse() * world_from_tip.rotation })
    }

    /// The chain's values for both solutions; `None` unless the whole orientation counts.
    pub fn solve(&self, target: &Target, locked_yaw: f64) -> Option<[Vec<f64>; 2]> {
        let turn = self.world_from_wrist.inverse() * target.pose.rotation * self.wrist_from_tip.inverse();
        let values = |[yaw, pitch, roll]: [f64; 3]| vec![yaw, pitch - self.rest_pitch, roll];
        (target.axes.angular().count() == 3).then(|| euler_zyx(&turn, locked_yaw).map(values))
    }
}
