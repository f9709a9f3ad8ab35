//! The figures of a servo that are fitted, and how far each may stray without evidence.
//!
//! The rest are taken as given. Positions show only gain·voltage·kt/resistance, kt²/resistance and the like, so voltage
//! and kt would add nothing. An offset shows only as a slightly different weight, which no log tells from friction.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use rand::Rng;
use rand_distr::StandardNormal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::dynamics::Servo;
use crate::input::{Error, Result, did_you_mean};
use crate::robot::Robot;

pub struct Figure {
    name: &'static str,
    unit: &'static str,
    of: fn(&mut Servo) -> &mut f64,
    /// A change z makes it given·eᶻ. Otherwise it may start at 0, and becomes given + z.
    is_a_ratio: bool,
    /// The prior's standard deviation of z: for a change to all the servos, and for each one's own on top of that.
    shared: f64,
    own: f64,
    /// Under goals that jitter, the slightest change to a ramp's limits sends it another way altogether. So the error
    /// is a rough function of them.
    pub is_rough: bool,
}

const fn ratio(name: &'static str, unit: &'static str, of: fn(&mut Servo) -> &mut f64, shared: f64) -> Figure {
    Figure { name, unit, of, is_a_ratio: true, shared, own: 0.0, is_rough: false }
}

pub const FIGURES: [Figure; 9] = [
    Figure { own: 0.2, ..ratio("gain", "1/rad", |servo| &mut servo.gain, 0.5) },
    ratio("resistance", "Ω", |servo| &mut servo.resistance, 0.5),
    ratio("armature", "kg·m²", |servo| &mut servo.armature, 0.5),
    ratio("damping", "N·m·s", |servo| &mut servo.damping, 0.5),
    Figure { own: 0.5, ..ratio("friction", "N·m", |servo| &mut servo.friction, 1.0) },
    Figure { is_a_ratio: false, ..ratio("load_friction", "", |servo| &mut servo.load_friction, 0.2) },
    Figure { is_rough: true, ..ratio("speed", "rad/s", |servo| &mut servo.speed, 0.3) },
    Figure { is_rough: true, ..ratio("acceleration", "rad/s²", |servo| &mut servo.acceleration, 0.3) },
    Figure { is_a_ratio: false, ..ratio("delay", "s", |servo| &mut servo.delay, 0.03) },
];

/// What the logs say of one figure.
#[derive(Clone, Debug, Serialize)]
pub struct Estimate {
    /// Its key in `[servo]`.
    pub name: &'static str,
    pub unit: &'static str,
    /// `None` if it is the same for every joint.
    pub joint: Option<usize>,
    pub given: f64,
    pub fitted: f64,
    /// Two standard deviations either way, and the fitted value. There is none if the logs do not determine it.
    pub interval: Option<[f64; 2]>,
}

/// The covariance of the changes z, as its Cholesky factor L. Each row of L is under the name of its figure, or under
/// `figure.joint` for one joint's own change. With n drawn from a standard normal distribution, z = L·n.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Uncertainty(BTreeMap<String, Vec<f64>>);

impl Uncertainty {
    /// Changes the servos of a robot's joints by one draw.
    pub fn draw(&self, servos: &mut [Servo], robot: &Robot, rng: &mut impl Rng) -> Result<()> {
        let longest = self.0.values().map(Vec::len).max().unwrap_or(0);
        let normal: Vec<f64> = (0..longest).map(|_| rng.sample(StandardNormal)).collect();
        for (key, row) in &self.0 {
            let (name, own) = key.split_once('.').map_or((key.as_str(), None), |(name, joint)| (name, Some(joint)));
            let unknown = || {
                Error::new(format!("`{name}` is no figure that is fitted"))
                    .help(did_you_mean(name, FIGURES.map(|it| it.name)))
            };
            let figure = FIGURES.iter().find(|figure| figure.name == name).ok_or_else(unknown)?;
            if !(0.0..=4.0).contains(&row.iter().map(|l| l * l).sum::<f64>()) {
                return Err(Error::new(format!("`uncertainty.{key}` gives a standard deviation of over 2")));
            }
            let z: f64 = row.iter().zip(&normal).map(|(l, n)| l * n).sum();
            for (servo, _) in
                servos.iter_mut().zip(robot.joint_names()).filter(|(_, joint)| own.is_none_or(|own| own == *joint))
            {
                figure.change(servo, z);
                let value = (figure.of)(servo);
                *value = value.max(0.0);
            }
        }
        Ok(())
    }
}

/// A change to one figure, of one joint or of all.
pub struct Unknown {
    pub figure: usize,
    pub joint: Option<usize>,
    /// The z of x = 1.
    pub width: f64,
}

pub struct Unknowns<'a> {
    given: &'a [Servo],
    pub list: Vec<Unknown>,
}

impl Figure {
    fn value(&self, mut servo: Servo) -> f64 {
        *(self.of)(&mut servo)
    }

    fn changed(&self, value: f64, z: f64) -> f64 {
        if self.is_a_ratio { value * z.clamp(-7.0, 7.0).exp() } else { value + z }
    }

    pub fn change(&self, servo: &mut Servo, z: f64) {
        let value = (self.of)(servo);
        *value = self.changed(*value, z);
    }

    /// Roughness passes for slope, and so for knowledge that the logs do not hold.
    fn doubt(&self) -> f64 {
        if self.is_rough { 2.0 } else { 1.0 }
    }

    /// A z to take differences over. A rough figure's is wide enough to show the trend.
    pub fn nudge(&self) -> f64 {
        self.shared * if self.is_rough { 0.5 } else { 0.02 }
    }
}

impl Unknown {
    pub fn touches(&self, joint: usize) -> bool {
        self.joint.is_none_or(|own| own == joint)
    }
}

impl<'a> Unknowns<'a> {
    pub fn new(given: &'a [Servo]) -> Self {
        let mut list = Vec::new();
        for (figure, &Figure { shared, own, .. }) in FIGURES.iter().enumerate() {
            list.push(Unknown { figure, joint: None, width: shared });
            if own > 0.0 && given.len() > 1 {
                list.extend((0..given.len()).map(|joint| Unknown { figure, joint: Some(joint), width: own }));
            }
        }
        Self { given, list }
    }

    pub fn servos(&self, x: &DVector<f64>) -> Vec<Servo> {
        let mut servos = self.given.to_vec();
        for (joint, servo) in servos.iter_mut().enumerate() {
            for (unknown, x) in self.list.iter().zip(x).filter(|(unknown, _)| unknown.touches(joint)) {
                FIGURES[unknown.figure].change(servo, x * unknown.width);
            }
        }
        servos
    }

    /// How many times less sure of an unknown to be than its covariance says.
    pub fn doubt(&self, unknown: usize) -> f64 {
        FIGURES[self.list[unknown].figure].doubt()
    }

    /// If this unknown makes a figure negative, the x that makes it 0.
    pub fn below_zero(&self, unknown: usize, x: &DVector<f64>) -> Option<f64> {
        let Unknown { figure, width, .. } = self.list[unknown];
        let figure = &FIGURES[figure];
        let at_zero = -self.given.iter().map(|&servo| figure.value(servo)).fold(f64::INFINITY, f64::min) / width;
        (!figure.is_a_ratio && x[unknown] < at_zero).then_some(at_zero)
    }

    /// `covariance` is that of x.
    pub fn uncertainty(&self, robot: &Robot, covariance: &DMatrix<f64>) -> Uncertainty {
        let count = self.list.len();
        let factor = covariance.clone().cholesky().map_or(DMatrix::identity(count, count), |factor| factor.l());
        let mut rows = BTreeMap::new();
        for (i, Unknown { figure, joint, width }) in self.list.iter().enumerate() {
            let name = FIGURES[*figure].name;
            let key = joint.map_or(name.to_owned(), |j| format!("{name}.{}", robot.coordinates[j].name));
            // However rough a figure is, it is known at least as well as it was before the logs.
            let scale = width * self.doubt(i).min(1.0 / covariance[(i, i)].sqrt());
            rows.insert(key, (0..=i).map(|k| (1e5 * scale * factor[(i, k)]).round() / 1e5 + 0.0).collect());
        }
        Uncertainty(rows)
    }

    /// One for each figure, or one for each joint where they differ. `loose` is x with nothing fixed, and `covariance` is
    /// its own, so an interval allows for all that the logs leave open.
    pub fn estimates(&self, x: &DVector<f64>, loose: &DVector<f64>, covariance: &DMatrix<f64>) -> Vec<Estimate> {
        let servos = self.servos(x);
        let mut estimates = Vec::new();
        for (index, figure) in FIGURES.iter().enumerate() {
            let differ = |servos: &[Servo]| servos.iter().any(|&servo| figure.value(servo) != figure.value(servos[0]));
            let is_per_joint = differ(&servos) || differ(self.given);
            let joints: Vec<_> = if is_per_joint { (0..servos.len()).map(Some).collect() } else { vec![None] };
            for joint in joints {
                // z = widths·x
                let counts =
                    |unknown: &Unknown| unknown.figure == index && (unknown.joint.is_none() || unknown.joint == joint);
                let widths = self.list.iter().map(|unknown| if counts(unknown) { unknown.width } else { 0.0 });
                let widths = DVector::from_iterator(x.len(), widths);
                let deviation = figure.doubt() * widths.dot(&(covariance * &widths)).sqrt();
                let [given, fitted] = [self.given, &servos[..]].map(|servos| figure.value(servos[joint.unwrap_or(0)]));
                let fitted = fitted.max(0.0);
                let is_determined = fitted != given || deviation < 0.5 * widths.norm();
                let [low, high] = [-2.0, 2.0].map(|times| figure.changed(given, widths.dot(loose) + times * deviation));
                let interval = [low.min(fitted).max(0.0), high.max(fitted)];
                let (name, unit) = (figure.name, figure.unit);
                estimates.push(Estimate {
                    name,
                    unit,
                    joint,
                    given,
                    fitted,
                    interval: is_determined.then_some(interval),
                });
            }
        }
        estimates
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn draws_have_the_covariance_of_the_fit() {
        let (robot, given) = (Robot::load("rr").unwrap(), [Servo::STS3215; 2]);
        let unknowns = Unknowns::new(&given);
        // The shared gain, the first joint's own, the second's, and then the resistance.
        let mut covariance = DMatrix::identity(unknowns.list.len(), unknowns.list.len()) * 0.25;
        (covariance[(0, 3)], covariance[(3, 0)]) = (0.2, 0.2);
        let (uncertainty, mut rng) = (unknowns.uncertainty(&robot, &covariance), ChaCha8Rng::seed_from_u64(0));
        let mut products = DMatrix::zeros(3, 3);
        for _ in 0..4000 {
            let mut drawn = given;
            uncertainty.draw(&mut drawn, &robot, &mut rng).unwrap();
            assert!(drawn[0].delay >= 0.0 && drawn[0].resistance == drawn[1].resistance);
            let ratios = [
                drawn[0].gain / given[0].gain,
                drawn[1].gain / given[1].gain,
                drawn[0].resistance / given[0].resistance,
            ];
            let z = DVector::from(ratios.map(f64::ln).to_vec());
            products.ger(1.0 / 4000.0, &z, &z, 1.0);
        }
        let (shared, own, across) = (0.25 * 0.5 * 0.5, 0.25 * 0.2 * 0.2, 0.2 * 0.5 * 0.5);
        let expected = [shared + own, shared, across, shared, shared + own, across, across, across, shared];
        assert!((products - DMatrix::from_row_slice(3, 3, &expected)).amax() < 0.005);
    }
}
