//! The linear-quadratic regulator. For ẋ = A·x + B·u, the least ∫ xᵀ·Q·x + uᵀ·R·u comes from u = −K·x with
//! K = R⁻¹·Bᵀ·P, where P solves the Riccati equation Aᵀ·P + P·A − P·B·R⁻¹·Bᵀ·P + Q = 0.
//!
//! With G = B·R⁻¹·Bᵀ, the columns of [1; P] are the motions that die away under H = [A, −G; −Q, −Aᵀ]. The matrix sign
//! of H is −1 on just those, so (sign H + 1)·[1; P] = 0.

use nalgebra::{DMatrix, DVector};

const MOST_ITERATIONS: usize = 100;

/// K, from the diagonals of Q and R. `None` if no gains make the system stable.
pub fn optimal_gains(a: &DMatrix<f64>, b: &DMatrix<f64>, q: &DVector<f64>, r: &DVector<f64>) -> Option<DMatrix<f64>> {
    let n = a.nrows();
    let per_cost = DMatrix::from_diagonal(&r.map(f64::recip)) * b.transpose();
    let g = b * &per_cost;
    // Scaling both costs leaves K as it is. This scale gives G and Q the same size, which spares rounding.
    let scale = (g.norm() / q.norm()).sqrt();
    let mut hamiltonian = DMatrix::zeros(2 * n, 2 * n);
    hamiltonian.view_mut((0, 0), (n, n)).copy_from(a);
    hamiltonian.view_mut((0, n), (n, n)).copy_from(&(-g / scale));
    hamiltonian.view_mut((n, 0), (n, n)).set_diagonal(&(q * -scale));
    hamiltonian.view_mut((n, n), (n, n)).copy_from(&-a.transpose());

    let shifted = sign(hamiltonian)? + DMatrix::identity(2 * n, 2 * n);
    let (orthogonal, triangle) = shifted.columns(n, n).into_owned().qr().unpack();
    let p = triangle.solve_upper_triangular(&-orthogonal.tr_mul(&shifted.columns(0, n)))?;
    Some(per_cost * p / scale).filter(|gains| gains.iter().all(|gain| gain.is_finite()))
}

/// The same when u is held for each `period`, so that x′ = A′·x + B′·u, and the cost is a sum over the updates. Then
/// K = (R + B′ᵀ·P·B′)⁻¹·B′ᵀ·P·A′, where P solves the discrete Riccati equation.
///
/// P comes from the doubling algorithm: each pass gives the least cost of twice as many updates as the last did.
pub fn sampled_gains(
    a: &DMatrix<f64>,
    b: &DMatrix<f64>,
    q: &DVector<f64>,
    r: &DVector<f64>,
    period: f64,
) -> Option<DMatrix<f64>> {
    // A′ and B′ are the upper blocks of e^([A, B; 0, 0]·T).
    let (n, m) = b.shape();
    let mut joined = a.clone().resize(n + m, n + m, 0.0);
    joined.view_mut((0, n), (n, m)).copy_from(b);
    let held = Some(joined * period).filter(|joined| joined.iter().all(|entry| entry.abs() < 1e9))?.exp();
    let (a, b) = (held.view((0, 0), (n, n)).into_owned(), held.view((0, n), (n, m)).into_owned());

    let mut g = &b * DMatrix::from_diagonal(&r.map(f64::recip)) * b.transpose();
    let (mut reach, mut p) = (a.clone(), DMatrix::from_diagonal(q));
    for _ in 0..MOST_ITERATIONS {
        let share = (DMatrix::identity(n, n) + &g * &p).try_inverse()?;
        let more = reach.tr_mul(&p) * &share * &reach;
        g += &reach * &share * &g * reach.transpose();
        reach = &reach * share * &reach;
        p += &more;
        if (0..n).all(|i| more[(i, i)].abs() <= 1e-12 * p[(i, i)]) {
            return (DMatrix::from_diagonal(r) + b.tr_mul(&p) * &b).lu().solve(&(b.tr_mul(&p) * a));
        }
    }
    None
}

/// Newton's iteration Z ← ½·(Z + Z⁻¹) sends each eigenvalue to −1 or 1, whichever is on its side. Scaling Z to the size
/// of its inverse makes that quick.
fn sign(mut z: DMatrix<f64>) -> Option<DMatrix<f64>> {
    for _ in 0..MOST_ITERATIONS {
        let inverse = z.clone().try_inverse()?;
        let scale = (inverse.norm() / z.norm()).sqrt();
        let next = (&z * scale + inverse / scale) / 2.0;
        // The error of the next is about the square of this step.
        if (&next - &z).norm() < 1e-8 * next.norm() {
            return Some(next);
        }
        z = next;
    }
    None
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_mass_of_any_size_gets_the_gains_of_the_closed_form() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for _ in 0..200 {
            let [m, position, velocity, torque] = [(); 4].map(|()| 10_f64.powf(rng.random_range(-3.0..3.0)));
            let (a, b) =
                (DMatrix::from_row_slice(2, 2, &[0.0, 1.0, 0.0, 0.0]), DMatrix::from_vec(2, 1, vec![0.0, 1.0 / m]));
            let gains = optimal_gains(&a, &b, &vec![position, velocity].into(), &vec![torque].into()).unwrap();
            let kp = (position / torque).sqrt();
            let kd = (velocity / torque + 2.0 * m * kp).sqrt();
            assert!((gains[0] / kp - 1.0).abs() + (gains[1] / kd - 1.0).abs() < 1e-6, "{gains} is not {kp}, {kd}");
        }
    }

    #[test]
    fn a_held_first_order_system_gets_the_root_of_its_quadratic() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for _ in 0..100 {
            let [rate, q, r, period] = [(); 4].map(|()| 10_f64.powf(rng.random_range(-2.0..0.5)));
            // ẋ = rate·x + u, so P = q + a²·P·r / (r + b²·P).
            let (a, b) = ((rate * period).exp(), (rate * period).exp_m1() / rate);
            let half = (q * b * b + r * (a * a - 1.0)) / (2.0 * b * b);
            let p = half + (half * half + q * r / (b * b)).sqrt();
            let [system, input] = [rate, 1.0].map(|entry| DMatrix::from_element(1, 1, entry));
            let gains = sampled_gains(&system, &input, &vec![q].into(), &vec![r].into(), period).unwrap();
            assert!((gains[0] * (r + b * b * p) / (a * b * p) - 1.0).abs() < 1e-8);
        }
    }

    #[test]
    fn the_gains_of_any_system_solve_the_riccati_equation_and_make_it_stable() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for n in (1..=6).cycle().take(60) {
            let a = DMatrix::from_fn(n, n, |_, _| rng.random_range(-3.0..3.0));
            let b = DMatrix::from_fn(n, n, |i, j| rng.random_range(-0.15..0.15) + f64::from(i == j));
            let [q, r] = [(); 2].map(|()| DVector::from_fn(n, |_, _| rng.random_range(0.1..10.0)));
            let gains = optimal_gains(&a, &b, &q, &r).unwrap();
            let p = b.transpose().try_inverse().unwrap() * DMatrix::from_diagonal(&r) * &gains;
            let left = a.transpose() * &p + &p * &a - &p * &b * &gains + DMatrix::from_diagonal(&q);
            assert!(left.amax() < 1e-8 * p.amax(), "{left}");
            assert!((a - b * gains).complex_eigenvalues().iter().all(|pole| pole.re < 0.0));
        }
    }
}
