//! Recognising, from its joint axes alone, an arm whose inverse kinematics can be written down.

use super::Target;
use super::planar::Planar;
use super::wrist::Wrist;
use crate::kinematics::Kinematics;
use crate::robot::Robot;

#[derive(Clone, Debug)]
pub struct ClosedForm {
    /// The coordinates from the base to the tip.
    chain: Vec<usize>,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    Planar(Planar),
    Wrist(Wrist),
}

impl ClosedForm {
    pub fn recognise(robot: &Robot) -> Option<Self> {
        let kinematics = Kinematics::at(robot, &vec![0.0; robot.dof()]);
        let (joints, tip) = (kinematics.chain(), kinematics.world_from_tip());
        if joints.iter().any(|joint| robot.coordinates[joint.coupling.coordinate].link != joint.link) {
            return None;
        }
        let planar = Planar::recognise(&joints, &tip).map(Shape::Planar);
        let shape = planar.or_else(|| Wrist::recognise(&joints, &tip).map(Shape::Wrist))?;
        Some(Self { chain: joints.iter().map(|joint| joint.coupling.coordinate).collect(), shape })
    }

    /// Two poses, among which is every solution; `None` if the target leaves the arm a freedom. They are not checked
    /// against the target or the limits. Joints that the target does not fix stay as in `from`.
    pub fn candidates(&self, target: &Target, from: &[f64]) -> Option<[Vec<f64>; 2]> {
        let branches = match &self.shape {
            Shape::Planar(arm) => arm.solve(target, from[self.chain[0]]),
            Shape::Wrist(wrist) => wrist.solve(target, from[self.chain[0]]),
        };
        Some(branches?.map(|values| {
            let mut q = from.to_vec();
            for (&coordinate, value) in self.chain.iter().zip(values) {
                q[coordinate] = value;
            }
            q
        }))
    }
}
