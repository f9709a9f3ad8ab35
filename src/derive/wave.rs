//! The cosine or sine of a sum of joint angles, such as cos(q₁ + q₂).
//!
//! A product of two waves is a sum of two others, so no term needs more than one. Each expression then has only one way
//! to be written, and identities such as sin² + cos² = 1 come about with no search for them.

pub const MOST_ANGLES: usize = 6;
/// Multiples are counted in this many parts, so that they add up exactly. A mimic joint's need not be whole.
const PARTS: f64 = (1_u64 << 40) as f64;

/// The default is cos 0, which is 1. The first multiple that is not 0 is positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Wave {
    multiples: [i64; MOST_ANGLES],
    pub is_sine: bool,
}

impl Wave {
    /// The cosine or sine of ratio·q, as a factor and a wave.
    pub fn of(coordinate: usize, ratio: f64, is_sine: bool) -> (f64, Self) {
        let mut multiples = [0; MOST_ANGLES];
        multiples[coordinate] = (ratio * PARTS).round() as i64;
        Self::tidy(1.0, multiples, is_sine)
    }

    /// cos(−a) = cos a, sin(−a) = −sin a and sin 0 = 0.
    fn tidy(factor: f64, multiples: [i64; MOST_ANGLES], is_sine: bool) -> (f64, Self) {
        let sign = multiples.iter().find(|multiple| **multiple != 0).map_or(0, |first| first.signum());
        let wave = Self { multiples: multiples.map(|multiple| sign * multiple), is_sine };
        (if is_sine { factor * sign as f64 } else { factor }, wave)
    }

    /// ```text
    /// cos a·cos b = ½·cos(a − b) + ½·cos(a + b)      sin a·cos b =  ½·sin(a − b) + ½·sin(a + b)
    /// sin a·sin b = ½·cos(a − b) − ½·cos(a + b)      cos a·sin b = −½·sin(a − b) + ½·sin(a + b)
    /// ```
    pub fn times(self, other: Self) -> [(f64, Self); 2] {
        let difference = std::array::from_fn(|i| self.multiples[i] - other.multiples[i]);
        let sum = std::array::from_fn(|i| self.multiples[i] + other.multiples[i]);
        let (of_difference, of_sum) = match (self.is_sine, other.is_sine) {
            (_, false) => (0.5, 0.5),
            (true, true) => (0.5, -0.5),
            (false, true) => (-0.5, 0.5),
        };
        let is_sine = self.is_sine != other.is_sine;
        [Self::tidy(of_difference, difference, is_sine), Self::tidy(of_sum, sum, is_sine)]
    }

    /// ∂/∂q of one coordinate: a cosine becomes minus a sine, and a sine a cosine.
    pub fn slope(self, coordinate: usize) -> (f64, Self) {
        let multiple = self.multiples[coordinate] as f64 / PARTS;
        (if self.is_sine { multiple } else { -multiple }, Self { is_sine: !self.is_sine, ..self })
    }

    /// Each coordinate that is in the angle, and its multiple.
    pub fn angles(self) -> impl Iterator<Item = (usize, f64)> {
        let present = self.multiples.into_iter().enumerate().filter(|(_, multiple)| *multiple != 0);
        present.map(|(coordinate, multiple)| (coordinate, multiple as f64 / PARTS))
    }

    pub fn value(self, q: &[f64]) -> f64 {
        let angle: f64 = self.angles().map(|(coordinate, multiple)| multiple * q[coordinate]).sum();
        if self.is_sine { angle.sin() } else { angle.cos() }
    }
}
