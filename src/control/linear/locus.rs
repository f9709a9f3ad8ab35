//! The root locus: where the poles go as one gain rises.

use super::{JointLoop, Pole, Stability};
use crate::control::Gains;

const POINTS: u32 = 240;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Gain {
    #[default]
    Kp,
    Ki,
    Kd,
}

impl Gain {
    pub const ALL: [Self; 3] = [Self::Kp, Self::Ki, Self::Kd];

    pub fn name(self) -> &'static str {
        ["kp", "ki", "kd"][self as usize]
    }

    pub fn of(self, gains: Gains) -> f64 {
        [gains.kp, gains.ki, gains.kd][self as usize]
    }

    /// `gains`, with this one changed.
    pub fn with(self, mut gains: Gains, value: f64) -> Gains {
        *[&mut gains.kp, &mut gains.ki, &mut gains.kd][self as usize] = value;
        gains
    }
}

/// One pole's track, with the gain at each point.
pub type Branch = Vec<(f64, Pole)>;

impl JointLoop {
    /// The least value, up to `most`, at which a rise turns a stable loop unstable. `set` gives the loop each value.
    pub fn ultimate(&self, most: f64, set: impl Fn(&mut Self, f64) -> Option<()>) -> Option<f64> {
        let is_unstable = |value: f64| {
            let mut varied = self.clone();
            let poles = set(&mut varied, value).and_then(|()| varied.poles());
            poles.is_none_or(|poles| Pole::stability(&poles) == Stability::Unstable)
        };
        let ladder: Vec<f64> = (0..40).rev().map(|rung| most / 1.4_f64.powi(rung)).collect();
        let crossing = ladder.windows(2).find(|pair| !is_unstable(pair[0]) && is_unstable(pair[1]))?;
        let [mut stable, mut unstable] = [crossing[0], crossing[1]];
        for _ in 0..20 {
            let middle = (stable + unstable) / 2.0;
            if is_unstable(middle) { unstable = middle } else { stable = middle }
        }
        Some(unstable)
    }

    /// Each pole's track as `gain` rises from nearly 0 to `most`.
    pub fn root_locus(&self, gain: Gain, most: f64) -> Vec<Branch> {
        self.locus(most, |varied, value| {
            varied.gains = gain.with(varied.gains, value);
            Some(())
        })
    }

    /// The same for any number of the law's. `set` gives the loop each value, and may find that it then has no form.
    pub fn locus(&self, most: f64, set: impl Fn(&mut Self, f64) -> Option<()>) -> Vec<Branch> {
        let Some(plant) = self.plant().held(self.period) else { return Vec::new() };
        let (mut varied, mut branches) = (self.clone(), Vec::<Branch>::new());
        // Poles move as about the square root of a gain, so the steps start small.
        for value in (1..=POINTS).map(|i| most * (f64::from(i) / f64::from(POINTS)).powi(3)) {
            let mut poles = set(&mut varied, value).and_then(|()| varied.close(&plant).poles()).unwrap_or_default();
            for branch in &mut branches {
                let last = branch[branch.len() - 1].1.0;
                let distance = |i: &usize| (poles[*i].0 - last).norm();
                let nearest = (0..poles.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                branch.extend(nearest.map(|i| (value, poles.remove(i))));
            }
            branches.extend(poles.into_iter().map(|pole| vec![(value, pole)]));
        }
        branches
    }
}
