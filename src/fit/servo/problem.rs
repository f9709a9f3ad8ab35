//! The least-squares problem, as the Levenberg–Marquardt method wants it: residuals, and their Jacobian.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use super::track::Track;
use crate::fit::servo_figures::{FIGURES, Unknowns};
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
            let variance =
                mean_square(track.errors(&[servos[track.joint]]).swap_remove(0).into_iter()) + FINEST * FINEST;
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

    /// Every track's weighted errors, end to end: as they are, and then with each of some `changes`. Each of those
    /// changes one figure of every servo by a z.
    fn errors(&self, changes: &[(usize, f64)]) -> Vec<Vec<f64>> {
        let servos = self.unknowns.servos(&self.x);
        let mut all = vec![Vec::new(); 1 + changes.len()];
        for (track, weight) in self.tracks.iter().zip(&self.weights) {
            let mut tried = vec![servos[track.joint]; all.len()];
            for (servo, &(figure, z)) in tried[1..].iter_mut().zip(changes) {
                FIGURES[figure].change(servo, z);
            }
            for (all, errors) in all.iter_mut().zip(track.errors(&tried)) {
                all.extend(errors.iter().map(|error| weight * error));
            }
        }
        all
    }

    /// J, by finite differences, which are central for a rough figure. No joint feels another's servo, so one run serves
    /// all the unknowns of a figure.
    fn slopes(&self) -> DMatrix<f64> {
        let mut changes = Vec::new();
        for (index, figure) in FIGURES.iter().enumerate() {
            if self.free.iter().any(|&i| self.unknowns.list[i].figure == index) {
                changes.push((index, figure.nudge()));
                changes.extend(figure.is_rough.then_some((index, -figure.nudge())));
            }
        }
        // Those that leave the ramp as it is come first, and share it.
        changes.sort_by_key(|&(figure, _)| FIGURES[figure].is_rough);
        let errors = self.errors(&changes);
        let here = &errors[0];
        let joints: Vec<usize> = self.tracks.iter().flat_map(|track| vec![track.joint; track.rows()]).collect();
        let mut slopes = DMatrix::zeros(here.len() + self.free.len(), self.free.len());
        for (column, &i) in self.free.iter().enumerate() {
            let unknown = &self.unknowns.list[i];
            let figure = &FIGURES[unknown.figure];
            let run = 1 + changes.iter().position(|change| change.0 == unknown.figure).unwrap_or(0);
            let (from, z) =
                if figure.is_rough { (&errors[run + 1], 2.0 * figure.nudge()) } else { (here, figure.nudge()) };
            for row in (0..here.len()).filter(|&row| unknown.touches(joints[row])) {
                slopes[(row, column)] = unknown.width * ((errors[run][row] - from[row]) / z);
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
        let (errors, pull) = (self.errors(&[]).swap_remove(0), self.params());
        Some(DVector::from_iterator(errors.len() + pull.len(), errors.iter().chain(&pull).copied()))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        Some(self.slopes())
    }
}
