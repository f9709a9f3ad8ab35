//! The open loop's frequency response, and how far it is from instability.

use std::f64::consts::PI;

use nalgebra::{Complex, DMatrix};

use super::{JointLoop, StateSpace};
use crate::control::Gains;

const POINTS: u32 = 400;
const BISECTIONS: usize = 40;
/// The delay's approximant is trusted up to this many radians of lag.
const MOST_LAG: f64 = 5.0;

/// The open loop's answer to a wave of one frequency, in rad/s.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub frequency: f64,
    pub decibels: f64,
    pub degrees: f64,
}

#[derive(Clone, Debug)]
pub struct Bode {
    pub points: Vec<Point>,
    /// Where the phase is −180°. Of several, the one with the gain nearest 1.
    pub phase_crossover: Option<Point>,
    /// Where the gain is 1. Of several, the one with the phase nearest −180°.
    pub gain_crossover: Option<Point>,
}

impl Point {
    /// At a phase crossover: the factor on all three gains that puts the loop on the edge of stability.
    pub fn gain_margin(self) -> f64 {
        10_f64.powf(-self.decibels / 20.0)
    }

    /// At a gain crossover: the further lag that does so, in degrees.
    pub fn phase_margin(self) -> f64 {
        self.degrees.rem_euclid(360.0) - 180.0
    }
}

impl JointLoop {
    /// The loop cut open at u, so that the model's terms count as part of the plant. A typed law has no u, and is
    /// cut at the torque. `None` with no feedback.
    pub fn bode(&self) -> Option<Bode> {
        let plant = self.plant().held(self.period)?;
        // The phase is taken on the turn nearest to that of a point close by.
        let at = |frequency: f64, near: f64| {
            let answer = self.open_loop(&plant, frequency)?;
            let degrees = near + (answer.arg().to_degrees() - near + 180.0).rem_euclid(360.0) - 180.0;
            Some(Point { frequency, decibels: 20.0 * answer.norm().log10(), degrees })
        };
        let (lowest, highest) = self.band()?;
        let mut points = Vec::<Point>::new();
        for frequency in (0..=POINTS).map(|i| lowest * (highest / lowest).powf(f64::from(i) / f64::from(POINTS))) {
            let near = points.last().map_or(-135.0, |last| last.degrees);
            points.extend(at(frequency, near).filter(|point| point.decibels.is_finite()));
        }
        points.first()?;
        let crossings = |side: fn(&Point) -> f64| {
            let crossed = points.windows(2).filter(move |pair| side(&pair[0]) != side(&pair[1]));
            crossed.filter_map(move |pair| bisect([pair[0], pair[1]], side, at))
        };
        let mut half_turns: Vec<Point> = crossings(|point| ((point.degrees + 180.0) / 360.0).floor()).collect();
        // A sampled loop's phase reaches a whole number of half turns at half the sampling rate, and goes no further.
        half_turns.extend(points.last().filter(|end| highest * self.period >= PI && end.phase_margin().abs() < 1e-3));
        let phase_crossover = half_turns.into_iter().min_by(|a, b| a.decibels.abs().total_cmp(&b.decibels.abs()));
        let gain_crossover = crossings(|point| point.decibels.signum())
            .min_by(|a, b| a.phase_margin().abs().total_cmp(&b.phase_margin().abs()));
        Some(Bode { points, phase_crossover, gain_crossover })
    }

    /// L = (kp + ki/s + kd·s)·P, where P leads from u to x with the model's terms acting.
    fn open_loop(&self, plant: &StateSpace, frequency: f64) -> Option<Complex<f64>> {
        let (Gains { kp, ki, kd }, law, states) = (self.gains, &self.law, plant.answer_to_wave(frequency)?);
        let (x, v) = (states[0], states[1]);
        if law.scale == 0.0 {
            return Some(
                -(law.stiffness * x + law.damping * v + self.through_memory(plant.derivative(frequency), x, v)?),
            );
        }
        let integral = x * (plant.derivative(frequency).inv() + self.period);
        Some(law.scale * (kp * x + ki * integral + kd * v) / (1.0 - law.stiffness * x - law.damping * v))
    }

    /// c·z, where z = (s − A)⁻¹·B·(x, v, 0).
    fn through_memory(&self, s: Complex<f64>, x: Complex<f64>, v: Complex<f64>) -> Option<Complex<f64>> {
        let Some(memory) = &self.law.memory else { return Some(0.0.into()) };
        let (size, b) = (memory.c.len(), memory.b.map(Complex::from));
        let matrix = DMatrix::from_diagonal_element(size, size, s) - memory.a.map(Complex::from);
        Some(matrix.lu().solve(&(b.column(0) * x + b.column(1) * v))?.dot(&memory.c.map(Complex::from)))
    }

    /// From well below the loop's slowest pole to well above its quickest, or to where the hold or delay ends it.
    fn band(&self) -> Option<(f64, f64)> {
        let poles = self.without_lag().poles()?;
        let speeds = || poles.iter().map(|pole| pole.0.norm()).filter(|&speed| speed > 1e-4);
        let limit = ((PI + 1e-9) / self.period).min(MOST_LAG / self.delay);
        let highest = if limit.is_finite() { limit } else { 100.0 * speeds().reduce(f64::max)? };
        Some((speeds().fold(highest, f64::min) / 30.0, highest))
    }
}

/// Narrows down the place between two points at which `side` changes.
fn bisect(mut ends: [Point; 2], side: fn(&Point) -> f64, at: impl Fn(f64, f64) -> Option<Point>) -> Option<Point> {
    for _ in 0..BISECTIONS {
        let middle = at(ends[0].frequency.midpoint(ends[1].frequency), ends[0].degrees)?;
        ends[usize::from(side(&middle) != side(&ends[0]))] = middle;
    }
    Some(ends[0])
}
