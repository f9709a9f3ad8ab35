//! The sums, quotients and norms that Python rounds only once.

use std::ops::{Add, Mul};

use libm::{frexp, ldexp};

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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_sum_loses_nothing_to_terms_that_cancel(small in -1.0..1.0_f64, large in 1e20..1e100_f64) {
            prop_assert_eq!(sum(&[large * large, small, large, -large * large, -large]), small);
        }
    }
}
