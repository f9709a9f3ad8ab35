//! Whether an arm is planar.

use nalgebra::{Matrix3, Vector3};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::forward::Kinematics;
use super::range::JointRange;
use crate::robot::Robot;

/// The normal of the plane that the tip cannot leave, if that is the x, y or z axis. A lone slider is given an upright
/// plane. Σ JJᵀ over a few poses has the normal in its null space.
pub fn plane_of(robot: &Robot) -> Option<Vector3<f64>> {
    let (ranges, mut rng) = (JointRange::all(robot), ChaCha8Rng::seed_from_u64(0));
    let mut arm = Kinematics::new(robot);
    let mut motions = Matrix3::zeros();
    for _ in 0..8 {
        let pose: Vec<f64> = ranges.iter().map(|range| range.sample(&mut rng)).collect();
        arm.update(&pose);
        for column in arm.jacobian().column_iter() {
            motions += column.xyz() * column.xyz().transpose();
        }
    }
    let flat = |normal: &Vector3<f64>| motions.trace() > 1e-12 && (motions * normal).norm() < 1e-9 * motions.trace();
    [Vector3::y(), Vector3::x(), Vector3::z()].into_iter().find(flat)
}
