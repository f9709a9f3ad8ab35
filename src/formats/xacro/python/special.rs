//! The functions of Python's `math` that Rust's standard library lacks.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};
use std::ops::{Add, Div, Mul};

/// A number with twice a float's digits: a float, and what rounding to it left out.
#[derive(Clone, Copy)]
pub struct Wide(f64, f64);

impl Wide {
    /// a + b, exactly (Knuth's two-sum).
    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let of_b = sum - a;
        Self(sum, (a - (sum - of_b)) + (b - of_b))
    }

    pub fn rounded(self) -> f64 {
        self.0
    }
}

impl From<f64> for Wide {
    fn from(number: f64) -> Self {
        Self(number, 0.0)
    }
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let Self(sum, error) = Self::sum(self.0, other.0);
        Self::sum(sum, error + self.1 + other.1)
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let product = self.0 * other.0;
        Self::sum(product, self.0.mul_add(other.0, -product) + self.0 * other.1 + self.1 * other.0)
    }
}

impl Div<f64> for Wide {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        let quotient = self.0 / divisor;
        Self::sum(quotient, (quotient.mul_add(-divisor, self.0) + self.1) / divisor)
    }
}

/// a / b, for whole numbers that may have more digits than a float.
pub fn quotient(a: i128, b: i128) -> f64 {
    let wide = |whole: i128| Wide(whole as f64, (whole - whole as f64 as i128) as f64);
    let guess = a as f64 / b as f64;
    let missing = wide(a) + wide(b) * Wide::from(-guess);
    (guess + missing.rounded() / b as f64).copysign(guess)
}

/// A sum that is rounded once, at the end.
pub fn sum(numbers: &[f64]) -> f64 {
    if numbers.iter().any(|x| !x.is_finite()) {
        return numbers.iter().sum();
    }
    // The exact sum so far is that of these parts, smallest first, whose digits do not overlap (Shewchuk, 1997).
    let mut parts: Vec<f64> = Vec::new();
    for &number in numbers {
        let mut carried = number;
        parts.retain_mut(|part| {
            Wide(carried, *part) = Wide::sum(carried, *part);
            *part != 0.0
        });
        if !carried.is_finite() {
            return carried;
        }
        parts.push(carried);
    }
    parts.iter().fold(Wide::from(0.0), |sum, &part| sum + Wide::from(part)).rounded()
}

/// √(Σ x²), scaled so that the squares neither overflow nor vanish.
pub fn norm(numbers: &[f64]) -> f64 {
    let largest = numbers.iter().fold(0.0, |largest, x| x.abs().max(largest));
    if largest == 0.0 || largest.is_infinite() {
        return if largest == 0.0 && numbers.iter().any(|x| x.is_nan()) { f64::NAN } else { largest };
    }
    let (_, exponent) = frexp(largest);
    let scaled = numbers.iter().map(|&x| Wide::from(ldexp(x, -exponent)));
    let square = scaled.fold(Wide::from(0.0), |sum, x| sum + x * x);
    let root = square.rounded().sqrt();
    let missing = square + Wide::from(root) * Wide::from(-root);
    ldexp(root + missing.rounded() / (2.0 * root), exponent)
}

/// x · 2ⁿ, in three steps, as 2ⁿ itself may be no float.
pub fn ldexp(x: f64, n: i32) -> f64 {
    let n = n.clamp(-3000, 3000);
    x * 2_f64.powi(n / 3) * 2_f64.powi(n / 3) * 2_f64.powi(n - 2 * (n / 3))
}

/// m and n such that x = m · 2ⁿ and ½ ≤ |m| < 1.
pub fn frexp(x: f64) -> (f64, i32) {
    if x == 0.0 || !x.is_finite() {
        return (x, 0);
    }
    let guess = x.abs().log2().floor() as i32;
    let n = guess + i32::from(ldexp(x, -guess).abs() >= 1.0);
    (ldexp(x, -n), n)
}

/// x − n·y for the whole n nearest to x / y, the even one on a tie.
pub fn remainder(x: f64, y: f64) -> f64 {
    let (size, step) = (x.abs(), y.abs());
    let rest = size % step;
    let is_odd = size % (2.0 * step) >= step;
    let rounds_up = rest > step - rest || (rest == step - rest && is_odd);
    x.signum() * if rounds_up { rest - step } else { rest }
}

/// Below this the series for erf keeps enough digits, and above it the fraction for erfc converges fast.
const SERIES_LIMIT: f64 = 3.0;

/// erf x = 2/√π · Σ (−1)ⁿ x²ⁿ⁺¹ / (n! (2n + 1))
fn erf_series(x: f64) -> Wide {
    const ROUNDING_OF_THE_FACTOR: f64 = 1.533545961316588e-17;
    let minus_square = Wide::from(x) * Wide::from(-x);
    let mut power = Wide::from(x);
    let mut sum = power;
    for n in (1..80).map(f64::from) {
        power = power * minus_square / n;
        sum = sum + power / (2.0 * n + 1.0);
    }
    sum * Wide(FRAC_2_SQRT_PI, ROUNDING_OF_THE_FACTOR)
}

pub fn erf(x: f64) -> f64 {
    if x.abs() < SERIES_LIMIT { erf_series(x).rounded() } else { 1.0 - erfc(x.abs()) }.copysign(x)
}

/// For large x, erfc x = exp(−x²)/√π / (x + ½/(x + 1/(x + ³⁄₂/(x + …))))
pub fn erfc(x: f64) -> f64 {
    if x.abs() < SERIES_LIMIT {
        return (Wide::from(1.0) + erf_series(-x)).rounded();
    }
    let size = x.abs().clamp(0.0, 30.0);
    let fraction = (1..80).rev().fold(size, |below, n| size + f64::from(n) / 2.0 / below);
    let Wide(square, rounding) = Wide::from(size) * Wide::from(size);
    let tail = (-square).exp() * (1.0 - rounding) * FRAC_2_SQRT_PI / 2.0 / fraction;
    if x > 0.0 { tail } else { 2.0 - tail }
}

/// Lanczos's approximation: Γ(x) = L(x) · y^(x − ½) / exp(y), where y = x + g − ½.
/// g and the coefficients are the 13-term set of Boost.Math, which Python uses too.
const LANCZOS_G: f64 = 6.02468004077673;

/// L(x), a polynomial over x(x + 1)…(x + 11). Each pair holds their coefficients of one power of x.
fn lanczos(x: f64) -> f64 {
    const COEFFICIENTS: [(f64, f64); 13] = [
        (23531376880.41076, 0.0),
        (42919803642.6491, 39916800.0),
        (35711959237.35567, 120543840.0),
        (17921034426.03721, 150917976.0),
        (6039542586.352028, 105258076.0),
        (1439720407.3117216, 45995730.0),
        (248874557.86205417, 13339535.0),
        (31426415.585400194, 2637558.0),
        (2876370.6289353725, 357423.0),
        (186056.26539522348, 32670.0),
        (8071.672002365816, 1925.0),
        (210.82427775157936, 66.0),
        (2.5066282746310002, 1.0),
    ];
    // Horner's rule, in 1/x where the powers of x might overflow.
    let (above, below) = match x < 5.0 {
        true => COEFFICIENTS.iter().rfold((0.0, 0.0), |sums, next| (sums.0 * x + next.0, sums.1 * x + next.1)),
        false => COEFFICIENTS.iter().fold((0.0, 0.0), |sums, next| (sums.0 / x + next.0, sums.1 / x + next.1)),
    };
    above / below
}

/// sin πx, with the whole turns taken off exactly.
fn sin_pi(x: f64) -> f64 {
    let nearest = x.round();
    (PI * (x - nearest)).sin() * if nearest % 2.0 == 0.0 { 1.0 } else { -1.0 }
}

/// For negative x, Γ(x) = −π / (x · sin πx · Γ(−x)).
pub fn gamma(x: f64) -> f64 {
    if x <= 0.0 {
        return if x.fract() == 0.0 { f64::NAN } else { -PI / (x * sin_pi(x)) / gamma(-x) };
    }
    if x > 172.0 {
        return f64::INFINITY;
    }
    if x.fract() == 0.0 && x <= 23.0 {
        return (1..x as u32).map(f64::from).product();
    }
    // The power would magnify the rounding of y, so that is corrected to first order.
    let Wide(y, rounding) = Wide::sum(x, LANCZOS_G - 0.5);
    let factor = lanczos(x) / y.exp();
    let factor = factor - rounding * LANCZOS_G / y * factor;
    if x < 140.0 { factor * y.powf(x - 0.5) } else { factor * y.powf(x / 2.0 - 0.25) * y.powf(x / 2.0 - 0.25) }
}

/// ln |Γ(x)|
pub fn ln_gamma(x: f64) -> f64 {
    match x {
        1.0 | 2.0 => 0.0,
        _ if x.is_infinite() || (x <= 0.0 && x.fract() == 0.0) => f64::INFINITY,
        _ if x < 0.0 => PI.ln() - sin_pi(x).abs().ln() - (-x).ln() - ln_gamma(-x),
        _ => lanczos(x).ln() - LANCZOS_G + (x - 0.5) * ((x + LANCZOS_G - 0.5).ln() - 1.0),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn gamma_obeys_legendres_duplication_formula(x in -20.0..80.0_f64) {
            let expected = (1.0 - 2.0 * x).exp2() * PI.sqrt() * gamma(2.0 * x);
            prop_assert!((gamma(x) * gamma(x + 0.5) / expected - 1.0).abs() < 1e-10);
            prop_assert!((ln_gamma(x) - gamma(x).abs().ln()).abs() < 1e-12);
        }

        #[test]
        fn erf_is_the_area_under_the_bell_curve(x in -6.0..6.0_f64) {
            let bell = |t: f64| FRAC_2_SQRT_PI * (-t * t).exp();
            let h = x / 1000.0;
            let simpson = |t: f64| h / 6.0 * (bell(t) + 4.0 * bell(t + h / 2.0) + bell(t + h));
            let area: f64 = (0..1000).map(|i| simpson(f64::from(i) * h)).sum();
            prop_assert!((erf(x) - area).abs() < 1e-12 && (erfc(x) + area - 1.0).abs() < 1e-12);
        }

        #[test]
        fn a_sum_loses_nothing_to_terms_that_cancel(small in -1.0..1.0_f64, large in 1e20..1e100_f64) {
            prop_assert_eq!(sum(&[large * large, small, large, -large * large, -large]), small);
        }
    }
}
