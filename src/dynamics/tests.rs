use nalgebra::{DMatrix, DVector, Matrix2, Matrix3, Vector2, Vector3};

use super::Dynamics;
use super::lagrangian::Lagrangian;
use crate::kinematics::Kinematics;
use crate::kinematics::fixtures::{planar, random_robots, values};
use crate::robot::Inertia;

const DOWN: Vector3<f64> = Vector3::new(0.0, 0.0, -9.81);
const SLANTED: Vector3<f64> = Vector3::new(1.0, -2.0, -9.0);

fn filled(n: usize, fill: impl FnOnce(&mut [f64])) -> DVector<f64> {
    let mut out = DVector::repeat(n, f64::NAN);
    fill(out.as_mut_slice());
    out
}

fn mass_matrix(dynamics: &mut Dynamics, q: &[f64]) -> DMatrix<f64> {
    let mut mass = DMatrix::default();
    dynamics.mass_matrix(q, &mut mass);
    mass
}

#[test]
fn a_two_link_arm_has_the_textbook_terms() {
    let ([l1, l2], [r1, r2], [m1, m2], [i1, i2]) = ([1.0, 0.8], [0.45, 0.3], [2.0, 1.5], [0.2, 0.07]);
    let mut robot = planar(&[l1, l2]);
    for (link, (mass, r, inertia)) in robot.links[1..].iter_mut().zip([(m1, r1, i1), (m2, r2, i2)]) {
        link.inertia = Inertia { mass, centre: Vector3::x() * r, about_centre: Matrix3::identity() * inertia };
    }
    let (q, v) = ([0.4_f64, 1.1], [0.7, -1.3]);
    let (fore, coupling, h) = (i2 + m2 * r2 * r2, m2 * l1 * r2 * q[1].cos(), -m2 * l1 * r2 * q[1].sin());
    let upper = i1 + m1 * r1 * r1 + m2 * l1 * l1;
    let mass = Matrix2::new(upper + fore + 2.0 * coupling, fore + coupling, fore + coupling, fore);
    let coriolis = Matrix2::new(h * v[1], h * (v[0] + v[1]), -h * v[0], 0.0);
    let elbow = m2 * r2 * (q[0] + q[1]).cos();
    let gravity = 9.81 * Vector2::new((m1 * r1 + m2 * l1) * q[0].cos() + elbow, elbow);

    let mut dynamics = Dynamics::new(&robot, DOWN);
    assert!((mass_matrix(&mut dynamics, &q) - mass).amax() < 1e-13);
    assert!((dynamics.coriolis_matrix(&q, &v) - coriolis).amax() < 1e-13);
    assert!((filled(2, |out| dynamics.gravity(&q, out)) - gravity).amax() < 1e-13);
}

#[test]
fn the_recursions_agree_with_the_lagrangian() {
    for (robot, mut rng) in random_robots() {
        let [q, v, a] = [(); 3].map(|()| values(&robot, &mut rng));
        let mut quick = Dynamics::new(&robot, SLANTED);
        let mut plain = Lagrangian::new(&robot, SLANTED);
        let torque = filled(q.len(), |tau| plain.inverse(&q, &v, &a, tau));
        let velocity = DVector::from_column_slice(&v);
        let errors = [
            (mass_matrix(&mut quick, &q) - &plain.mass_matrix).amax(),
            (quick.coriolis_matrix(&q, &v) - &plain.coriolis_matrix).amax(),
            (filled(q.len(), |out| quick.gravity(&q, out)) - &plain.gravity_torque).amax(),
            (filled(q.len(), |tau| quick.inverse(&q, &v, &a, tau)) - torque).amax(),
            (quick.energy(&q, &v).kinetic - velocity.dot(&(&plain.mass_matrix * &velocity)) / 2.0).abs(),
        ];
        assert!(errors.iter().all(|&error| error < 1e-10), "{errors:?}");
    }
}

#[test]
fn the_potential_energy_is_each_moving_links_weight_times_its_height() {
    for (robot, mut rng) in random_robots() {
        let q = values(&robot, &mut rng);
        let arm = Kinematics::at(&robot, &q);
        let mut expected = 0.0;
        for (i, link) in robot.links.iter().enumerate().filter(|(i, _)| arm.joints_above(*i).next().is_some()) {
            let in_world = link.inertia.transformed(&arm.world_from_link(i));
            expected -= in_world.mass * SLANTED.dot(&in_world.centre);
        }
        assert!((Dynamics::new(&robot, SLANTED).energy(&q, &q).potential - expected).abs() < 1e-10);
    }
}

#[test]
fn forward_dynamics_undoes_inverse_dynamics_with_or_without_rotors() {
    for (robot, mut rng) in random_robots() {
        let [q, v, a, rotors] = [(); 4].map(|()| values(&robot, &mut rng));
        let (mut dynamics, n) = (Dynamics::new(&robot, SLANTED), q.len());
        let (expected, rotors) = (DVector::from_column_slice(&a), DVector::from_vec(rotors).abs());
        let tau = filled(n, |tau| dynamics.inverse(&q, &v, &a, tau));
        assert!((filled(n, |a| dynamics.forward(&q, &v, tau.as_slice(), a)) - &expected).amax() < 1e-10);

        let tau = tau + rotors.component_mul(&expected);
        let found = filled(n, |a| dynamics.forward_with_armature(&q, &v, tau.as_slice(), rotors.as_slice(), a));
        assert!((found - expected).amax() < 1e-10);
    }
}

#[test]
fn the_mass_matrix_changes_at_the_rate_c_plus_its_transpose() {
    for (robot, mut rng) in random_robots() {
        let [q, v] = [(); 2].map(|()| values(&robot, &mut rng));
        let mut dynamics = Dynamics::new(&robot, DOWN);
        let after = |dt: f64| q.iter().zip(&v).map(|(q, v)| q + v * dt).collect::<Vec<_>>();
        let rate = (mass_matrix(&mut dynamics, &after(1e-6)) - mass_matrix(&mut dynamics, &after(-1e-6))) / 2e-6;
        let coriolis = dynamics.coriolis_matrix(&q, &v);
        assert!((rate - &coriolis - coriolis.transpose()).amax() < 1e-6);
    }
}

#[test]
fn an_arm_with_no_mass_has_no_acceleration_until_it_has_rotors() {
    for (mut robot, _) in random_robots() {
        robot.links.iter_mut().for_each(|link| link.inertia = Inertia::default());
        let (mut dynamics, ones, n) = (Dynamics::new(&robot, DOWN), vec![1.0; robot.dof()], robot.dof());
        assert!(filled(n, |a| dynamics.forward(&ones, &ones, &ones, a)).iter().any(|a| !a.is_finite()));
        assert_eq!(filled(n, |a| dynamics.forward_with_armature(&ones, &ones, &ones, &ones, a)).as_slice(), ones);
    }
}
