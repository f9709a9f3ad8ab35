//! A gripper as its shapes show it, and the poses from which it takes hold of something from above.

use nalgebra::{DVector, Isometry3, Matrix6, Matrix6xX, Point3, UnitQuaternion, Vector3, Vector6};

use super::jaws::{self, Jaws};
use crate::kinematics::{Kinematics, displacement};
use crate::robot::Robot;

#[derive(Clone, Debug)]
pub struct Gripper {
    pub joint: usize,
    /// The two ends of that joint's travel.
    pub closed: f64,
    pub widest: f64,
    /// How far the gap between the jaws opens for a unit of the joint, in metres.
    pub lever: f64,
    /// The joint's dry friction, which the motor must overcome before the jaws press at all.
    pub friction: f64,
    /// Whether one jaw moves against a fixed one.
    pub is_one_sided: bool,
    /// The link that carries the jaws, and on it, the point where they meet. There z points out of the gripper, and x the
    /// way that a jaw opens.
    pub palm: usize,
    palm_from_grasp: Isometry3<f64>,
    kinematics: Kinematics,
    range: Vec<(f64, f64)>,
    reach: f64,
}

impl Gripper {
    /// That of the last joint that works one, or else why the last joint does not.
    pub fn find(robot: &Robot) -> Result<Self, String> {
        let last = robot.dof() - 1;
        Self::of(robot, last).or_else(|cause| {
            let earlier = (0..last).rev().find_map(|joint| Self::of(robot, joint).ok());
            earlier.ok_or_else(|| format!("its last joint is `{}`, and {cause}", robot.coordinates[last].name))
        })
    }

    /// Or else why `joint` cannot be a gripper's.
    pub fn of(robot: &Robot, joint: usize) -> Result<Self, &'static str> {
        let coordinate = &robot.coordinates[joint];
        let palm = robot.links[coordinate.link].parent.unwrap_or(0);
        let mut kinematics = Kinematics::new(robot);
        let moves = |link| kinematics.joints_above(link).any(|axis| axis.coupling.coordinate == joint);
        let moved: Vec<bool> = (0..robot.links.len()).map(moves).collect();
        if !(coordinate.upper - coordinate.lower).is_finite() {
            return Err("it has no limits to open and close between");
        }
        if robot.coordinates.iter().any(|other| other.link != coordinate.link && moved[other.link]) {
            return Err("it carries other joints");
        }
        let is_root = |link: &usize| moved[*link] && robot.links[*link].parent.is_some_and(|parent| !moved[parent]);
        let is_one_sided = (0..moved.len()).filter(is_root).count() == 1;
        let find = if is_one_sided { jaws::one_sided } else { jaws::two_sided };
        let Jaws { q, widest, finger, meet_at: point, approach } = find(robot, joint, palm, &moved)?;
        kinematics.update(&q);
        let mut jacobian = Matrix6xX::zeros(robot.dof());
        kinematics.point_jacobian(finger, &point, &mut jacobian);
        let motion: Vector3<f64> = jacobian.column(joint).xyz() * (widest - q[joint]).signum();
        let opening = motion - approach * motion.dot(&approach);
        if opening.norm() < 1e-6 {
            return Err("it opens no jaw");
        }
        let world_from_grasp = Isometry3::from_parts(point.into(), facing(&approach, &opening));
        Ok(Self {
            joint,
            closed: q[joint],
            widest,
            lever: opening.norm() * if is_one_sided { 1.0 } else { 2.0 },
            friction: coordinate.friction,
            is_one_sided,
            palm,
            palm_from_grasp: kinematics.world_from_link(palm).inverse() * world_from_grasp,
            kinematics,
            range: robot.coordinates.iter().map(|joint| (joint.lower, joint.upper)).collect(),
            reach: robot.reach(),
        })
    }

    /// About the widest gap between the jaws. One that turns is of no use beyond 0.7 rad.
    pub fn span(&self) -> f64 {
        self.lever * (self.widest - self.closed).abs().min(0.7)
    }

    /// The joint's position for a gap.
    pub fn opened_to(&self, gap: f64) -> f64 {
        self.closed + (gap.min(self.span()) / self.lever).copysign(self.widest - self.closed)
    }

    /// The gap for a position of the joint.
    pub fn gap(&self, position: f64) -> f64 {
        self.lever * (position - self.closed) * (self.widest - self.closed).signum()
    }

    /// Where the jaws would meet with the arm at `q`.
    pub fn world_from_grasp(&mut self, q: &[f64]) -> Isometry3<f64> {
        self.kinematics.update(q);
        self.kinematics.world_from_link(self.palm) * self.palm_from_grasp
    }

    /// A pose near `from` in which the jaws meet at `point`, point down to within `lean` radians, and open along the level
    /// direction `across`. It is damped least squares, with the point counting for far more than the direction.
    pub fn reach_for(
        &mut self,
        point: Vector3<f64>,
        across: &Vector3<f64>,
        lean: f64,
        from: &[f64],
    ) -> Option<Vec<f64>> {
        let target = Isometry3::from_parts(point.into(), facing(&-Vector3::z(), across));
        let turn = 0.03 * self.reach;
        let weights = Matrix6::from_diagonal(&Vector6::new(1.0, 1.0, 1.0, turn, turn, turn));
        let (mut q, mut jacobian) = (from.to_vec(), Matrix6xX::zeros(from.len()));
        for _ in 0..200 {
            let now = self.world_from_grasp(&q);
            self.kinematics.point_jacobian(self.palm, &now.translation.vector, &mut jacobian);
            let error = weights * displacement(&now, &target);
            let mut weighted = weights * &jacobian;
            for (joint, &(lower, upper)) in self.range.iter().enumerate() {
                let pull = weighted.column(joint).dot(&error);
                if (q[joint] <= lower && pull < 0.0) || (q[joint] >= upper && pull > 0.0) {
                    weighted.column_mut(joint).fill(0.0);
                }
            }
            let damped = &weighted * weighted.transpose() + Matrix6::identity() * (0.3 * turn).powi(2);
            let step: DVector<f64> = weighted.transpose() * damped.cholesky()?.solve(&error);
            for (joint, &(lower, upper)) in self.range.iter().enumerate() {
                q[joint] = (q[joint] + step[joint] / (step.amax() / 0.2).max(1.0)).clamp(lower, upper);
            }
            if step.amax() < 1e-6 {
                break;
            }
        }
        let miss = displacement(&self.world_from_grasp(&q), &target);
        (miss.xyz().norm() < 0.004 * self.reach && miss.fixed_rows::<3>(3).norm() < lean).then_some(q)
    }

    /// The way that the jaws would open over `point`, if the arm only swung there from the pose `q` about its base.
    pub fn natural_opening(&mut self, point: &Vector3<f64>, q: &[f64]) -> Vector3<f64> {
        let grasp = self.world_from_grasp(q);
        let base = self.kinematics.joints_above(self.palm).last().map_or_else(Vector3::zeros, |joint| joint.origin);
        let bearing = |point: Vector3<f64>| (point.y - base.y).atan2(point.x - base.x);
        let swing = bearing(*point) - bearing((grasp * Point3::origin()).coords);
        UnitQuaternion::from_axis_angle(&Vector3::z_axis(), swing) * (grasp.rotation * Vector3::x())
    }
}

/// The rotation whose z is `approach`, and whose x is `opening`.
fn facing(approach: &Vector3<f64>, opening: &Vector3<f64>) -> UnitQuaternion<f64> {
    UnitQuaternion::face_towards(approach, &approach.cross(opening))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pandas_two_fingers_open_by_twice_their_joint_and_meet_at_its_tool_point() {
        let robot = Robot::load("panda").unwrap();
        let mut gripper = Gripper::of(&robot, 7).unwrap();
        assert!(!gripper.is_one_sided && gripper.closed == 0.0 && (gripper.span() - 0.08).abs() < 1e-9);
        let (point, ready) = (Vector3::new(0.5, 0.2, 0.1), [0.0, -0.3, 0.0, -2.2, 0.0, 1.9, 0.8, 0.0]);
        let tip =
            Kinematics::at(&robot, &gripper.reach_for(point, &Vector3::y(), 0.01, &ready).unwrap()).world_from_tip();
        assert!((tip.translation.vector - point).norm() < 1e-5 && (tip.rotation * Vector3::z()).z < -0.9999);
        assert!(gripper.reach_for(Vector3::new(2.0, 0.0, 0.1), &Vector3::y(), 1.0, &ready).is_none());
    }

    #[test]
    fn an_arms_own_joint_is_no_gripper() {
        let robot = Robot::load("so101").unwrap();
        assert!(Gripper::of(&robot, 5).unwrap().is_one_sided);
        assert_eq!(Gripper::of(&robot, 4).unwrap_err(), "it carries other joints");
    }
}
