//! `[[hand]]`: a person's hand, and what it does.

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{Checked, NOT_NEGATIVE, Point, invalid, moves, optional, place, required, within};
use crate::control::Moves;
use crate::input::{PerJoint, Real, Seconds};

/// A hand: a ball for sensing and contact. It waits at `from`, reaches to `to`, and pulls back if it is touched.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct HandTable {
    /// Where it waits.
    pub from: Option<Point>,
    /// Where it reaches to. Default: it stays at `from`.
    pub to: Option<Point>,
    /// When it starts.
    pub at: Seconds,
    /// The length of the minimum-jerk reach, whose speed peaks at 1.875 · distance / time.
    pub time: Seconds,
    pub radius: Real,
    /// How long it stays before it withdraws. Default: for ever, or until it must leave to reach again.
    pub stay: Option<Seconds>,
    /// The time from one reach to the next.
    pub every: Option<Seconds>,
    /// Each reach ends up to this many metres from `to` along each axis, by the seed. One number, or x, y, z.
    pub spread: PerJoint,
    /// Each reach starts up to this much after `at`, by the seed. Default: the time it takes to cover `spread`.
    pub spread_at: Option<Seconds>,
    /// It sweeps through `to` and as far again, and back the next time.
    pub through: bool,
    /// Before this time it does not exist. Default: it is there from the start.
    pub appears: Option<Seconds>,
    /// From this time on it does not exist. Default: never.
    pub leaves: Option<Seconds>,
    /// Rows of t, x, y, z: where the user sent the hand. From the first of them on, it follows these instead.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub moves: Vec<[Real; 4]>,
}

impl Default for HandTable {
    fn default() -> Self {
        Self {
            from: None,
            to: None,
            at: Seconds(1.0),
            time: Seconds(0.5),
            radius: Real(0.06),
            stay: None,
            every: None,
            spread: PerJoint::All(Real(0.0)),
            spread_at: None,
            through: false,
            appears: None,
            leaves: None,
            moves: Vec::new(),
        }
    }
}

/// What a hand will do.
#[derive(Clone, Debug)]
pub struct HandScript {
    pub from: Vector3<f64>,
    pub to: Vector3<f64>,
    pub at: f64,
    pub time: f64,
    pub radius: f64,
    /// Infinite for ever.
    pub stay: f64,
    /// Infinite for one reach.
    pub every: f64,
    pub spread: Vector3<f64>,
    pub spread_at: f64,
    pub through: bool,
    pub appears: f64,
    /// Infinite for never.
    pub leaves: f64,
    pub moves: Moves,
}

impl HandTable {
    pub fn resolve(&self, index: usize) -> Checked<HandScript> {
        let key = |name: &str| format!("hand.{index}.{name}");
        let from = place(&key("from"), required(&key("from"), self.from)?)?;
        let to = self.to.map_or(Ok(from), |to| place(&key("to"), to))?;
        let time = within(&key("time"), self.time, 0.01..=1e4)?;
        let spread = self.spread.spread(3).map_err(|_| invalid(&key("spread"), "needs one number, or x, y and z"))?;
        for &x in &spread {
            within(&key("spread"), x, 0.0..=1e3)?;
        }
        let spread = Vector3::from_vec(spread);
        let to_cover_spread = (time * spread.max() / (to - from).norm().max(1e-9)).min(time);
        let spread_at = optional(&key("spread_at"), self.spread_at, 0.0..=1e6)?.unwrap_or(to_cover_spread);
        let every = optional(&key("every"), self.every, 0.02..=1e9)?.unwrap_or(f64::INFINITY);
        let stay = optional(&key("stay"), self.stay, NOT_NEGATIVE)?;
        let appears = optional(&key("appears"), self.appears, NOT_NEGATIVE)?.unwrap_or(0.0);
        let leaves = optional(&key("leaves"), self.leaves, NOT_NEGATIVE)?.unwrap_or(f64::INFINITY);
        if leaves < appears {
            return Err(invalid(&key("leaves"), format!("is {leaves} s, before the hand appears at {appears} s")));
        }
        Ok(HandScript {
            from,
            to,
            at: within(&key("at"), self.at, NOT_NEGATIVE)?,
            time,
            radius: within(&key("radius"), self.radius, 0.002..=10.0)?,
            stay: stay.unwrap_or((every - 2.0 * time - spread_at).max(0.0)),
            every,
            spread,
            spread_at,
            through: self.through,
            appears,
            leaves,
            moves: moves(&key("moves"), &self.moves)?,
        })
    }
}
