//! Choosing the filter, and measuring errors, on data kept out of the fit.

use std::collections::BTreeMap;

use nalgebra::DVector;

use super::equations::Equations;
use super::parameters::Prior;
use super::solve::{FINEST, Problem};
use super::{PARTS, too_short};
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
        let add = |mut total: Vec<Equations>, part: Vec<Equations>| {
            total.iter_mut().zip(&part).for_each(|(total, joint)| total.add(joint));
            total
        };
        parts.each().map(|part| self.parts[part].clone()).reduce(add).unwrap_or_default()
    }
}

/// For each joint, its squared error summed over time, and that time.
pub struct Errors(Vec<(f64, f64)>);

impl Errors {
    pub fn of(&self, joint: usize) -> Option<f64> {
        let (squares, seconds) = self.0[joint];
        (seconds > 0.0).then(|| (squares / seconds).sqrt())
    }

    pub fn overall(&self) -> f64 {
        (self.0.iter().map(|joint| joint.0).sum::<f64>() / self.0.iter().map(|joint| joint.1).sum::<f64>()).sqrt()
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
        let mut sums = vec![(0.0, 0.0); self.prior.torque_sizes.len()];
        for part in parts.each() {
            for (sum, joint) in sums.iter_mut().zip(&self.judge.parts[part]) {
                *sum = (sum.0 + joint.squared_error(theta(part)), sum.1 + joint.seconds);
            }
        }
        Errors(sums)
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
        let sizes = self.prior.torque_sizes.iter().enumerate();
        sizes.filter_map(|(j, size)| Some(errors.of(j)?.hypot(FINEST * size).ln())).sum()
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
