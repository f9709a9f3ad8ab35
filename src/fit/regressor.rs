//! The matrix Y for which τ = Y(q, v, a)·θ.
//!
//! A joint's torque is Σ Sᵀ·(I·a + v ×* I·v) over the bodies that it carries, plus damping·v + friction·sign(v) +
//! armature·a of its own. Each body's spatial inertia I is linear in its ten parameters, and so τ is in θ.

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
    /// One for each joint that carries it. Its own is the last.
    axes: Vec<Axis>,
}

#[derive(Clone, Copy)]
struct Axis {
    coordinate: usize,
    /// S: the body's velocity when that coordinate changes at unit rate.
    motion: Spatial,
}

impl Regressor {
    pub fn new(robot: &Robot, gravity: Vector3<f64>) -> Self {
        let world_from_base = robot.links[0].joint.parent_from_joint;
        let mut bodies: Vec<Body> = Vec::new();
        for body in moving_bodies(robot) {
            let parent = body.parent.and_then(|parent| parent.checked_sub(1));
            let mut joint = robot.links[body.link].joint.clone();
            joint.parent_from_joint = body.parent_from_joint;
            if parent.is_none() {
                joint.parent_from_joint = world_from_base * body.parent_from_joint;
            }
            let mut axes = parent.map_or(Vec::new(), |parent| bodies[parent].axes.clone());
            axes.push(own_axis(&joint));
            bodies.push(Body { parent, joint, velocity: Spatial::default(), acceleration: Spatial::default(), axes });
        }
        let used = (0..robot.dof()).map(|j| parameters_felt(j, &bodies)).collect();
        let transposed = DMatrix::zeros(BODY * bodies.len() + JOINT * robot.dof(), robot.dof());
        Self { bodies, gravity, used, transposed }
    }

    /// Yᵀ at one state.
    pub fn at(&mut self, q: &[f64], v: &[f64], a: &[f64]) -> &DMatrix<f64> {
        self.transposed.fill(0.0);
        for b in 0..self.bodies.len() {
            self.follow_parent(b, q, v, a);
            let Body { velocity, acceleration, axes, .. } = &self.bodies[b];
            for Axis { coordinate: j, motion: s } in axes {
                // The joint feels Sᵀ(I·a + v ×* I·v), which is Sᵀ·I·a − (v × S)ᵀ·I·v.
                let share = through_inertia(s, acceleration) - through_inertia(&velocity.cross_motion(s), velocity);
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
        // Gravity acts on every body as an upward acceleration of the world would.
        let mut velocity = Spatial::default();
        let mut acceleration = Spatial { angular: Vector3::zeros(), linear: -self.gravity };
        if let Some(parent) = parent {
            velocity = parent.velocity;
            acceleration = parent.acceleration;
            for (own, parents) in body.axes.iter_mut().zip(&parent.axes) {
                own.motion = placement.motion_to_body(&parents.motion);
            }
        }
        let Axis { coordinate: j, motion: s } = body.axes[body.axes.len() - 1];
        body.velocity = placement.motion_to_body(&velocity) + s * v[j];
        body.acceleration =
            placement.motion_to_body(&acceleration) + s * a[j] + body.velocity.cross_motion(&(s * v[j]));
    }
}

fn own_axis(joint: &Joint) -> Axis {
    let (by, motion) = match joint.kind {
        JointKind::Revolute(by) => (by, Spatial { angular: *joint.axis, linear: Vector3::zeros() }),
        JointKind::Prismatic(by) => (by, Spatial { angular: Vector3::zeros(), linear: *joint.axis }),
        JointKind::Fixed => unreachable!("only the base is fixed"),
    };
    Axis { coordinate: by.coordinate, motion: motion * by.ratio }
}

/// The entries of θ that the torque of coordinate `j` depends on.
fn parameters_felt(j: usize, bodies: &[Body]) -> Vec<usize> {
    let mut felt = Vec::new();
    for (b, body) in bodies.iter().enumerate() {
        if body.axes.iter().any(|axis| axis.coordinate == j) {
            felt.extend(BODY * b..BODY * (b + 1));
        }
    }
    let own = BODY * bodies.len() + JOINT * j;
    felt.extend(own..own + JOINT);
    felt
}

/// What multiplies each of a body's parameters in xᵀ·I·y.
fn through_inertia(x: &Spatial, y: &Spatial) -> BodyParameters {
    let moment = y.linear.cross(&x.angular) + x.linear.cross(&y.angular);
    let a = x.angular;
    let b = y.angular;
    let xy = a.x * b.y + a.y * b.x;
    let xz = a.x * b.z + a.z * b.x;
    let yz = a.y * b.z + a.z * b.y;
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
