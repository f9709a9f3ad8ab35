//! Choosing the filter, and measuring errors, on data kept out of the fit.
//!
//! This is nested cross-validation. To score a filter, each part of the record is predicted by a fit to the others. To
//! score the whole method, that choice of filter is itself made without the part that is then predicted.

use std::collections::BTreeMap;

use nalgebra::DVector;

use super::equations::Equations;
use super::prior::Prior;
use super::record::PARTS;
use super::solve::{FINEST, Problem};
use super::stretch::too_short;
use crate::input::Result;

/// Which parts of the record are in use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parts([bool; PARTS]);

impl Parts {
    pub const ALL: Self = Self([true; PARTS]);

    pub fn without(mut self, part: usize) -> Self {
        self.0[part] = false;
        self
    }

    fn each(self) -> impl Iterator<Item = usize> {
        (0..PARTS).filter(move |&part| self.0[part])
    }
}

/// The record's equations under one filter.
pub struct Candidate {
    pub cutoff: f64,
    pub parts: Vec<Vec<Equations>>,
}

impl Candidate {
    /// Each joint's equations over some parts, of which there is at least one.
    pub fn sum(&self, parts: Parts) -> Vec<Equations> {
        Equations::summed(parts.each().map(|part| &self.parts[part]))
    }
}

/// With an entry for each joint.
pub struct Errors {
    /// ∫ error² dt
    squares: Vec<f64>,
    /// ∫ dt
    seconds: Vec<f64>,
}

impl Errors {
    /// The RMS error of a joint, if it ever moved freely.
    pub fn of(&self, joint: usize) -> Option<f64> {
        (self.seconds[joint] > 0.0).then(|| (self.squares[joint] / self.seconds[joint]).sqrt())
    }

    pub fn overall(&self) -> f64 {
        (self.squares.iter().sum::<f64>() / self.seconds.iter().sum::<f64>()).sqrt()
    }
}

pub struct Validator<'a> {
    prior: &'a Prior,
    candidates: &'a [Candidate],
    /// Every fit is judged on these equations, whichever filter it came from.
    judge: &'a Candidate,
    /// Nested validation asks for the same fit more than once.
    solved: BTreeMap<(usize, Parts), DVector<f64>>,
}

impl<'a> Validator<'a> {
    pub fn new(prior: &'a Prior, candidates: &'a [Candidate], judged_at: f64) -> Result<Self> {
        let has_data = |part: &&Vec<Equations>| part.iter().any(|joint| joint.seconds > 0.0);
        let enough = |candidate: &&Candidate| candidate.parts.iter().filter(has_data).count() >= PARTS - 1;
        let judge = candidates.iter().find(|it| it.cutoff == judged_at).filter(enough).ok_or_else(too_short)?;
        Ok(Self { prior, candidates, judge, solved: BTreeMap::new() })
    }

    /// The errors over `parts`, when each is predicted with the parameters that `theta` gives for it.
    pub fn errors<'t>(&self, parts: Parts, theta: impl Fn(usize) -> &'t DVector<f64>) -> Errors {
        let dof = self.prior.torque_sizes.len();
        let mut errors = Errors { squares: vec![0.0; dof], seconds: vec![0.0; dof] };
        for part in parts.each() {
            for (j, joint) in self.judge.parts[part].iter().enumerate() {
                errors.squares[j] += joint.squared_error(theta(part));
                errors.seconds[j] += joint.seconds;
            }
        }
        errors
    }

    /// The fit to `parts`, with the filter that does best when each of those parts is kept out in turn.
    pub fn best_fit(&mut self, parts: Parts) -> (&'a Candidate, DVector<f64>) {
        let scores: Vec<f64> = (0..self.candidates.len()).map(|candidate| self.score(candidate, parts)).collect();
        let best = (0..scores.len()).min_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
        (&self.candidates[best], self.fit(best, parts).clone())
    }

    /// Each cut-off, and its overall error on data kept out.
    pub fn curve(&mut self) -> Vec<[f64; 2]> {
        let tried = self.candidates.iter().enumerate();
        tried.map(|(i, candidate)| [candidate.cutoff, self.kept_out_errors(i, Parts::ALL).overall()]).collect()
    }

    /// Logarithms make a tenth off a wrist's error count as much as a tenth off a shoulder's.
    fn score(&mut self, candidate: usize, parts: Parts) -> f64 {
        let errors = self.kept_out_errors(candidate, parts);
        let mut score = 0.0;
        for (j, size) in self.prior.torque_sizes.iter().enumerate() {
            if let Some(error) = errors.of(j) {
                score += error.hypot(FINEST * size).ln();
            }
        }
        score
    }

    fn kept_out_errors(&mut self, candidate: usize, parts: Parts) -> Errors {
        for part in parts.each() {
            self.fit(candidate, parts.without(part));
        }
        self.errors(parts, |part| &self.solved[&(candidate, parts.without(part))])
    }

    fn fit(&mut self, candidate: usize, parts: Parts) -> &DVector<f64> {
        let solve = || Problem::new(self.prior, &self.candidates[candidate].sum(parts)).solve();
        self.solved.entry((candidate, parts)).or_insert_with(solve)
    }
}
