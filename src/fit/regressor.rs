//! The matrix Y for which τ = Y(q, v, a)·θ.

use nalgebra::{DMatrix, Vector3};

use super::parameters::{BODY, BodyParameters, JOINT, moving_bodies};
use crate::dynamics::FRICTION_SPEED;
use crate::dynamics::spatial::{Placement, Spatial};
use crate::robot::{Joint, JointKind, Robot};

pub struct Regressor {
    bodies: Vec<Body>,
    gravity: Vector3<f64>,
    /// For each joint, the parameters that its torque depends on: its own, and those of the bodies that it carries.
    pub used: Vec<Vec<usize>>,
    /// Yᵀ: a column for each joint.
    transposed: DMatrix<f64>,
}

/// Its motions are in its own frame.
struct Body {
    parent: Option<usize>,
    joint: Joint,
    velocity: Spatial,
    acceleration: Spatial,
    /// For each joint that carries it, that joint's coordinate, and the body's velocity when that changes at unit rate.
    axes: Vec<(usize, Spatial)>,
}

impl Regressor {
    pub fn new(robot: &Robot, gravity: Vector3<f64>) -> Self {
        let (all, mut bodies) = (robot.bodies(), Vec::<Body>::new());
        for body in moving_bodies(robot) {
            let parent = body.parent.and_then(|parent| parent.checked_sub(1));
            let base = if parent.is_none() { all[0].parent_from_joint } else { Default::default() };
            let mut joint = robot.links[body.link].joint.clone();
            joint.parent_from_joint = base * body.parent_from_joint;
            let (along, zero) = (*joint.axis, Vector3::zeros());
            let (coupling, axis) = match joint.kind {
                JointKind::Revolute(by) => (by, Spatial { angular: along, linear: zero }),
                JointKind::Prismatic(by) => (by, Spatial { angular: zero, linear: along }),
                JointKind::Fixed => unreachable!("only the base is fixed"),
            };
            let mut axes = parent.map_or(Vec::new(), |parent| bodies[parent].axes.clone());
            axes.push((coupling.coordinate, axis * coupling.ratio));
            let rest = Spatial::default();
            bodies.push(Body { parent, joint, velocity: rest, acceleration: rest, axes });
        }
        let joints_start = BODY * bodies.len();
        let used = |j: usize| {
            let carried = (0..bodies.len()).filter(|&b| bodies[b].axes.iter().any(|axis| axis.0 == j));
            let own = joints_start + JOINT * j;
            carried.flat_map(|b| BODY * b..BODY * (b + 1)).chain(own..own + JOINT).collect()
        };
        let transposed = DMatrix::zeros(joints_start + JOINT * robot.dof(), robot.dof());
        Self { used: (0..robot.dof()).map(used).collect(), bodies, gravity, transposed }
    }

    /// Yᵀ at one state.
    pub fn at(&mut self, q: &[f64], v: &[f64], a: &[f64]) -> &DMatrix<f64> {
        self.transposed.fill(0.0);
        for b in 0..self.bodies.len() {
            self.follow_parent(b, q, v, a);
            let Body { velocity, acceleration, axes, .. } = &self.bodies[b];
            for (j, axis) in axes {
                // The joint feels Sᵀ(I·a + v ×* I·v), which is Sᵀ·I·a − (v × S)ᵀ·I·v.
                let share =
                    through_inertia(axis, acceleration) - through_inertia(&velocity.cross_motion(axis), velocity);
                let mut entries = self.transposed.fixed_view_mut::<BODY, 1>(BODY * b, *j);
                entries += share;
            }
        }
        for j in 0..v.len() {
            let own = Vector3::new(v[j], (v[j] / FRICTION_SPEED).tanh(), a[j]);
            self.transposed.fixed_view_mut::<JOINT, 1>(BODY * self.bodies.len() + JOINT * j, j).copy_from(&own);
        }
        &self.transposed
    }

    /// The outward pass of Newton–Euler, which also carries each joint's axis outwards.
    fn follow_parent(&mut self, b: usize, q: &[f64], v: &[f64], a: &[f64]) {
        let (earlier, rest) = self.bodies.split_at_mut(b);
        let body = &mut rest[0];
        let pose = body.joint.parent_from_link(q);
        let rotation = pose.rotation.to_rotation_matrix().into_inner();
        let placement = Placement { rotation, translation: pose.translation.vector };
        let parent = body.parent.map(|parent| &earlier[parent]);
        for (mine, parents) in body.axes.iter_mut().zip(parent.iter().flat_map(|parent| &parent.axes)) {
            mine.1 = placement.motion_to_body(&parents.1);
        }
        let world = (Spatial::default(), Spatial { angular: Vector3::zeros(), linear: -self.gravity });
        let (velocity, acceleration) = parent.map_or(world, |parent| (parent.velocity, parent.acceleration));
        let (j, axis) = body.axes[body.axes.len() - 1];
        body.velocity = placement.motion_to_body(&velocity) + axis * v[j];
        body.acceleration =
            placement.motion_to_body(&acceleration) + axis * a[j] + body.velocity.cross_motion(&(axis * v[j]));
    }
}

/// What multiplies each of a body's parameters in xᵀ·I·y.
fn through_inertia(x: &Spatial, y: &Spatial) -> BodyParameters {
    let moment = y.linear.cross(&x.angular) + x.linear.cross(&y.angular);
    let (a, b) = (x.angular, y.angular);
    let [xy, xz, yz] = [a.x * b.y + a.y * b.x, a.x * b.z + a.z * b.x, a.y * b.z + a.z * b.y];
    [x.linear.dot(&y.linear), moment.x, moment.y, moment.z, a.x * b.x, a.y * b.y, a.z * b.z, xy, xz, yz].into()
}

#[cfg(test)]
mod tests {
    use nalgebra::Isometry3;
    use rand::{Rng, SeedableRng};

    use super::super::parameters;
    use super::*;
    use crate::dynamics::Dynamics;
    use crate::robot::random_tree;

    #[test]
    fn the_regressor_times_the_parameters_is_inverse_dynamics() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let gravity = Vector3::new(1.0, -2.0, -9.0);
        for _ in 0..30 {
            let mut robot = random_tree(&mut rng, 5, true);
            robot.links[0].joint.parent_from_joint = Isometry3::new(Vector3::x(), Vector3::new(0.3, -0.7, 0.2));
            let [q, v, a, mut tau] = [(); 4].map(|()| [(); 5].map(|()| rng.random_range(-2.0..2.0)));
            Dynamics::new(&robot, gravity).inverse(&q, &v, &a, &mut tau);
            let (theta, mut regressor) = (parameters::of(&robot), Regressor::new(&robot, gravity));
            let y = regressor.at(&q, &v, &a).clone();
            for (j, used) in regressor.used.iter().enumerate() {
                assert!((used.iter().map(|&k| y[(k, j)] * theta[k]).sum::<f64>() - tau[j]).abs() < 1e-10);
            }
        }
    }
}
