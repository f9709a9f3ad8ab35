//! Resolved-rate control: moving the tip along a path by way of the Jacobian.

use std::f64::consts::TAU;

use nalgebra::{Matrix6, Matrix6xX, UnitQuaternion, Vector3, Vector6};

use super::{JointState, Model, Moves, RateLimiter, Reference, minimum_jerk};
use crate::kinematics::Kinematics;
use crate::robot::Coordinate;

/// The `follow` task: v_ref = J⁺(ṗ* + gain·(p* − p)).
#[derive(Clone, Debug)]
pub struct Follow {
    pub path: TipPath,
    /// Once the user has moved the target, it is wherever they put it.
    pub moves: Moves,
    pub gain: f64,
    /// Updates of v_ref a second.
    pub rate: f64,
    /// Singular values below this are damped, and none is below it at 0.
    pub damping: f64,
    /// How quickly spare joints move towards the middle of their range, in 1/s.
    pub null_space: f64,
}

#[derive(Clone, Debug)]
pub enum TipPath {
    Point(Vector3<f64>),
    /// p = centre + a·cos θ + b·sin θ, once round every `time`.
    Circle {
        centre: Vector3<f64>,
        a: Vector3<f64>,
        b: Vector3<f64>,
        time: f64,
    },
    /// Along straight pieces in `time`, from rest to rest, and then back. `along` is the distance to each point.
    Pieces {
        points: Vec<Vector3<f64>>,
        along: Vec<f64>,
        time: f64,
    },
}

impl TipPath {
    /// Through at least two points.
    pub fn through(points: Vec<Vector3<f64>>, time: f64) -> Self {
        let mut along = vec![0.0];
        for (i, piece) in points.windows(2).enumerate() {
            along.push(along[i] + (piece[1] - piece[0]).norm());
        }
        Self::Pieces { points, along, time }
    }

    /// The position and velocity at the time `t`.
    pub fn at(&self, t: f64) -> (Vector3<f64>, Vector3<f64>) {
        match self {
            Self::Point(point) => (*point, Vector3::zeros()),
            Self::Circle { centre, a, b, time } => {
                let (sin, cos) = (TAU * t / time).sin_cos();
                (centre + a * cos + b * sin, (b * cos - a * sin) * TAU / *time)
            }
            Self::Pieces { points, along, time } => {
                let [s, speed, _] = minimum_jerk(t % time, *time);
                let (s, speed) = if t % (2.0 * time) < *time { (s, speed) } else { (1.0 - s, -speed) };
                let length = along[along.len() - 1];
                let end = along.partition_point(|&distance| distance <= s * length).clamp(1, points.len() - 1);
                let direction = (points[end] - points[end - 1]).try_normalize(0.0).unwrap_or_default();
                (points[end - 1] + direction * (s * length - along[end - 1]), direction * speed * length)
            }
        }
    }

    /// Seconds in which the whole path is drawn once.
    pub fn time(&self) -> f64 {
        match self {
            Self::Point(_) => 0.0,
            Self::Circle { time, .. } | Self::Pieces { time, .. } => *time,
        }
    }
}

impl Follow {
    /// p* and ṗ*.
    pub fn target(&self, t: f64) -> (Vector3<f64>, Vector3<f64>) {
        self.moves.at(t).map_or_else(|| self.path.at(t), |point| (point, Vector3::zeros()))
    }
}

/// The working state of a `follow` task.
pub struct Follower {
    kinematics: Kinematics,
    joints: Vec<Coordinate>,
    tip: usize,
    /// 1 for each tip coordinate that counts, and 0 for the others.
    counted: Vector6<f64>,
    /// Held where the axes include a rotation.
    orientation: UnitQuaternion<f64>,
    jacobian: Matrix6xX<f64>,
    updates: RateLimiter,
    timestep: f64,
}

impl Follower {
    pub fn new(model: &Model, follow: &Follow, timestep: f64) -> Self {
        let mut kinematics = Kinematics::new(&model.robot);
        kinematics.update(&model.start);
        Self {
            orientation: kinematics.world_from_tip().rotation,
            kinematics,
            joints: model.robot.coordinates.clone(),
            tip: model.robot.tip,
            counted: model.counted_axes().mask(),
            jacobian: Matrix6xX::zeros(model.start.len()),
            updates: RateLimiter::new(follow.rate),
            timestep,
        }
    }

    /// q_ref is the integral of v_ref, which is held between updates and stops at the joint limits.
    pub fn update(&mut self, follow: &Follow, t: f64, sensed: &JointState, reference: &mut Reference) {
        for (i, joint) in self.joints.iter().enumerate() {
            reference.q[i] = (reference.q[i] + reference.v[i] * self.timestep).clamp(joint.lower, joint.upper);
        }
        if self.updates.due(t) {
            self.resolve(follow, t, &sensed.q, &mut reference.v);
        }
        for (i, joint) in self.joints.iter().enumerate() {
            let room = [joint.lower, joint.upper].map(|limit| (limit - reference.q[i]) / self.timestep);
            reference.v[i] = reference.v[i].max(room[0]).min(room[1]);
        }
    }

    /// v = J⁺ẋ + (1 − J⁺J)z, worked out as z + J⁺(ẋ − Jz), where z is what the spare joints would like to do.
    fn resolve(&mut self, follow: &Follow, t: f64, q: &[f64], v: &mut [f64]) {
        self.kinematics.update(q);
        let tip = self.kinematics.world_from_tip();
        self.kinematics.point_jacobian(self.tip, &tip.translation.vector, &mut self.jacobian);

        let (target, target_velocity) = follow.target(t);
        let linear = target_velocity + follow.gain * (target - tip.translation.vector);
        let angular = follow.gain * (self.orientation / tip.rotation).scaled_axis();
        let mut twist = Vector6::new(linear.x, linear.y, linear.z, angular.x, angular.y, angular.z);

        let mut gram = Matrix6::zeros();
        for (i, (mut column, joint)) in self.jacobian.column_iter_mut().zip(&self.joints).enumerate() {
            column.component_mul_assign(&self.counted);
            let middle = (joint.lower + joint.upper) / 2.0;
            v[i] = if middle.is_finite() { follow.null_space * (middle - q[i]) } else { 0.0 };
            twist -= &column * v[i];
            gram += &column * column.transpose();
        }
        let pull = damped_solve(gram, &twist, follow.damping);
        for (v, column) in v.iter_mut().zip(self.jacobian.column_iter()) {
            *v += column.dot(&pull);
        }

        // Slowing every joint by the same factor keeps the tip's direction.
        let excess = v.iter().zip(&self.joints).map(|(v, joint)| v.abs() / joint.speed).fold(1.0, f64::max);
        for v in v {
            *v /= excess;
        }
    }
}

/// (JJᵀ)⁻¹x, from `gram` = JJᵀ. Along a direction whose singular value σ is below `floor`, J⁺ scales by σ/floor²
/// in place of 1/σ, so joint speeds fade out near a singularity instead of blowing up.
fn damped_solve(gram: Matrix6<f64>, x: &Vector6<f64>, floor: f64) -> Vector6<f64> {
    let Some(eigen) = gram.try_symmetric_eigen(f64::EPSILON, 200) else { return Vector6::zeros() };
    let lost = 1e-14 * eigen.eigenvalues.max();
    let inverse = eigen.eigenvalues.map(|square| if square > lost { 1.0 / square.max(floor * floor) } else { 0.0 });
    eigen.eigenvectors * inverse.component_mul(&eigen.eigenvectors.tr_mul(x))
}
