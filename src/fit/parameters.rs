//! The vector θ: ten numbers for each moving body, then three for each joint.

use nalgebra::{DVector, Matrix3, Matrix4, SMatrix, SVector, Vector3};

use crate::robot::{Body, Inertia, Robot};

/// A body has its mass, its mass times its centre, and its inertia about its link's origin: xx, yy, zz, xy, xz, yz.
pub const BODY: usize = 10;
/// A joint has its damping, dry friction and armature.
pub const JOINT: usize = 3;

pub type BodyParameters = SVector<f64, BODY>;

/// All but the base.
pub fn moving_bodies(robot: &Robot) -> Vec<Body> {
    robot.bodies().split_off(1)
}

pub fn of(robot: &Robot) -> DVector<f64> {
    let mut theta: Vec<f64> = Vec::new();
    for body in moving_bodies(robot) {
        theta.extend(of_body(&body.inertia).iter());
    }
    for joint in &robot.coordinates {
        theta.extend([joint.damping, joint.friction, joint.armature]);
    }
    theta.into()
}

pub fn body(theta: &DVector<f64>, index: usize) -> BodyParameters {
    theta.fixed_rows::<BODY>(BODY * index).into()
}

pub fn of_body(inertia: &Inertia) -> BodyParameters {
    pack(inertia.mass, inertia.mass * inertia.centre, inertia.about(&Vector3::zeros()))
}

fn pack(mass: f64, moment: Vector3<f64>, i: Matrix3<f64>) -> BodyParameters {
    [mass, moment.x, moment.y, moment.z, i.m11, i.m22, i.m33, i.m12, i.m13, i.m23].into()
}

fn unpack(p: &BodyParameters) -> (f64, Vector3<f64>, Matrix3<f64>) {
    (p[0], Vector3::new(p[1], p[2], p[3]), Matrix3::new(p[4], p[7], p[8], p[7], p[5], p[9], p[8], p[9], p[6]))
}

fn inertia(parameters: &BodyParameters) -> Inertia {
    let (mass, moment, about_origin) = unpack(parameters);
    let point = Inertia::point(mass, moment / mass);
    Inertia { about_centre: about_origin - point.about(&Vector3::zeros()), ..point }
}

/// The pseudo-inertia J = ∫ [r; 1]·[r; 1]ᵀ dm. It is linear in the parameters, and a body can exist just when it is
/// positive definite (Wensing, Kim and Slotine, 2018).
pub fn pseudo_inertia(parameters: &BodyParameters) -> Matrix4<f64> {
    let (mass, moment, about_origin) = unpack(parameters);
    let spread = Matrix3::identity() * about_origin.trace() / 2.0 - about_origin;
    let mut j = spread.to_homogeneous();
    j.set_column(3, &moment.push(mass));
    j.set_row(3, &moment.push(mass).transpose());
    j
}

fn from_pseudo_inertia(j: &Matrix4<f64>) -> BodyParameters {
    let spread = j.fixed_view::<3, 3>(0, 0);
    pack(j.m44, j.fixed_view::<3, 1>(0, 3).into(), Matrix3::identity() * spread.trace() - spread)
}

/// The gradient and Hessian of −log det J by the parameters. `None` for a body that cannot exist.
///
/// With Aₖ = J⁻¹·∂J/∂θₖ, they are −trace(Aₖ) and trace(Aₖ·Aₗ).
pub fn log_det_slopes(parameters: &BodyParameters) -> Option<(BodyParameters, SMatrix<f64, BODY, BODY>)> {
    let inverse = pseudo_inertia(parameters).cholesky()?.inverse();
    let changes: [Matrix4<f64>; BODY] = std::array::from_fn(|k| inverse * pseudo_inertia(&BodyParameters::ith(k, 1.0)));
    let hessian = SMatrix::from_fn(|k, l| changes[k].tr_dot(&changes[l]));
    Some((BodyParameters::from_fn(|k, _| -changes[k].trace()), hessian))
}

/// `robot` with the parameters θ. Links welded to a moving one keep their inertia, halved as often as it takes
/// for what is left for that one to be a possible body.
pub fn applied(robot: &Robot, theta: &DVector<f64>) -> Robot {
    let mut fitted = robot.clone();
    let bodies = moving_bodies(robot);
    for (index, given) in bodies.iter().enumerate() {
        let whole = body(theta, index);
        if whole == of_body(&given.inertia) {
            continue;
        }
        let welded = of_body(&given.inertia) - of_body(&robot.links[given.link].inertia);
        let leaves_a_body =
            |&share: &f64| pseudo_inertia(&((1.0 - 1e-9) * whole - share * welded)).cholesky().is_some();
        let share = (0..60).map(|halvings| 0.5_f64.powi(halvings)).find(leaves_a_body).unwrap_or(0.0);
        for &(link, _) in &given.members[1..] {
            fitted.links[link].inertia = robot.links[link].inertia.scaled(share);
        }
        fitted.links[given.link].inertia = inertia(&(whole - share * welded));
    }
    for (joint, own) in fitted.coordinates.iter_mut().zip(theta.as_slice()[BODY * bodies.len()..].chunks(JOINT)) {
        joint.damping = own[0];
        joint.friction = own[1];
        joint.armature = own[2];
    }
    fitted
}

/// Published files have inertias that no body can have. This raises J's negative eigenvalues to zero.
pub fn nearest_possible(inertia: &Inertia) -> BodyParameters {
    let mut eigen = pseudo_inertia(&of_body(inertia)).symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = value.max(0.0));
    from_pseudo_inertia(&eigen.recompose())
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::robot::random_tree;

    #[test]
    fn a_robot_given_parameters_has_them_whether_or_not_its_welded_links_keep_their_mass() {
        for seed in 0..20 {
            let robot = random_tree(&mut rand_chacha::ChaCha8Rng::seed_from_u64(seed), 5, true);
            for factor in [0.1, 1.5] {
                let theta = of(&robot) * factor;
                let fitted = applied(&robot, &theta);
                assert!((of(&fitted) - theta).norm() < 1e-12);
                let possible =
                    |inertia: &Inertia| pseudo_inertia(&of_body(inertia)).symmetric_eigenvalues().min() >= 0.0;
                assert!(fitted.links.iter().all(|link| possible(&link.inertia)));
            }
        }
    }

    #[test]
    fn the_slopes_of_log_det_match_finite_differences() {
        let at = body(&of(&random_tree(&mut rand_chacha::ChaCha8Rng::seed_from_u64(1), 1, false)), 0);
        let (gradient, hessian) = log_det_slopes(&at).unwrap();
        for k in 0..BODY {
            let [up, down] = [1e-8, -1e-8].map(|step| at + BodyParameters::ith(k, step));
            let slope = (pseudo_inertia(&down).determinant() / pseudo_inertia(&up).determinant()).ln() / 2e-8;
            assert!((slope - gradient[k]).abs() < 1e-6 * gradient.norm());
            let bend = (log_det_slopes(&up).unwrap().0 - log_det_slopes(&down).unwrap().0) / 2e-8;
            assert!((bend - hessian.column(k)).norm() < 1e-6 * hessian.norm());
        }
    }
}
