//! The least-squares problem, as the Levenberg–Marquardt method wants it: residuals, and their Jacobian.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use super::figures::{FIGURES, Figure, Unknowns};
use super::track::Track;
use crate::formats::log::statistics::mean_square;

/// T, in seconds. What a model gets wrong in one row it gets wrong in the next, so this much of a log counts as one
/// measurement, however many rows it has.
const ERROR_LASTS: f64 = 0.5;
/// No track's σ is taken to be less, in rad: about two counts. A joint that hardly moves would otherwise decide all.
const FINEST: f64 = 0.003;

pub struct Problem<'a> {
    tracks: Vec<&'a Track>,
    unknowns: &'a Unknowns<'a>,
    /// What each track's errors are multiplied by.
    weights: Vec<f64>,
    pub x: DVector<f64>,
    /// The unknowns that may change.
    pub free: Vec<usize>,
}

impl<'a> Problem<'a> {
    pub fn new(tracks: Vec<&'a Track>, unknowns: &'a Unknowns<'a>) -> Self {
        let count = unknowns.list.len();
        Self { tracks, unknowns, weights: Vec::new(), x: DVector::zeros(count), free: (0..count).collect() }
    }

    /// Weighs each track by its present error, and then finds the best x.
    pub fn solved(mut self) -> Self {
        let servos = self.unknowns.servos(&self.x);
        self.weights.clear();
        for track in &self.tracks {
            let variance = mean_square(track.errors(&servos[track.joint]).into_iter()) + FINEST * FINEST;
            self.weights.push((track.interval / (variance * ERROR_LASTS)).sqrt());
        }
        if self.free.is_empty() {
            return self;
        }
        let method = LevenbergMarquardt::new().with_ftol(1e-3).with_xtol(1e-3).with_patience(3);
        // The unknowns are already to one scale. However it ends, it leaves the best x that it found.
        method.with_scale_diag(false).with_stepbound(3.0).minimize(self).0
    }

    /// (JᵀJ)⁻¹. The prior's own rows keep that from being singular.
    pub fn covariance(&self) -> DMatrix<f64> {
        let slopes = self.slopes();
        slopes.tr_mul(&slopes).try_inverse().unwrap_or_else(|| DMatrix::identity(self.free.len(), self.free.len()))
    }

    /// Every track's weighted errors, end to end, with a figure of every servo changed by z.
    fn errors(&self, figure: &Figure, z: f64) -> DVector<f64> {
        let mut servos = self.unknowns.servos(&self.x);
        for servo in &mut servos {
            figure.change(servo, z);
        }
        let mut errors = Vec::new();
        for (track, weight) in self.tracks.iter().zip(&self.weights) {
            errors.extend(track.errors(&servos[track.joint]).iter().map(|error| weight * error));
        }
        errors.into()
    }

    /// J, by finite differences. No joint feels another's servo, so one run serves all the unknowns of a figure.
    fn slopes(&self) -> DMatrix<f64> {
        let here = self.errors(&FIGURES[0], 0.0);
        let joints: Vec<usize> = self.tracks.iter().flat_map(|track| vec![track.joint; track.rows()]).collect();
        let mut by_figure: [Option<DVector<f64>>; FIGURES.len()] = Default::default();
        let mut slopes = DMatrix::zeros(here.len() + self.free.len(), self.free.len());
        for (column, &i) in self.free.iter().enumerate() {
            let unknown = &self.unknowns.list[i];
            let figure = &FIGURES[unknown.figure];
            let z = figure.nudge();
            let slope = by_figure[unknown.figure].get_or_insert_with(|| match figure.is_rough {
                true => (self.errors(figure, z) - self.errors(figure, -z)) / (2.0 * z),
                false => (self.errors(figure, z) - &here) / z,
            });
            for row in (0..here.len()).filter(|&row| unknown.touches(joints[row])) {
                slopes[(row, column)] = unknown.width * slope[row];
            }
            slopes[(here.len() + column, column)] = 1.0;
        }
        slopes
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, free: &DVector<f64>) {
        for (&i, &value) in self.free.iter().zip(free) {
            self.x[i] = value;
        }
    }

    fn params(&self) -> DVector<f64> {
        self.x.select_rows(&self.free)
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let (errors, pull) = (self.errors(&FIGURES[0], 0.0), self.params());
        Some(DVector::from_iterator(errors.len() + pull.len(), errors.iter().chain(&pull).copied()))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        Some(self.slopes())
    }
}
