//! Why a lane stops before its time.

use bevy::prelude::*;
use serde::Serialize;

/// A joint faster than this has diverged, in rad/s.
const RUNAWAY_SPEED: f64 = 1e4;

/// The lane ends as soon as a system puts a failure here.
#[derive(Resource, Default)]
pub struct Failed(pub Option<Failure>);

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The motion ran away, as an unstable loop's does. That is a result.
    Diverged,
    /// Something broke, as the text says. That is no result.
    Fault(String),
}

/// How a run ended, as results have it. A sweep stores the numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    #[default]
    Ok = 0,
    Diverged = 1,
    Failed = 2,
}

impl Failure {
    pub fn fault(&self) -> Option<&str> {
        match self {
            Self::Diverged => None,
            Self::Fault(cause) => Some(cause),
        }
    }
}

impl Ending {
    pub fn of(failure: Option<&Failure>) -> Self {
        match failure {
            None => Self::Ok,
            Some(Failure::Diverged) => Self::Diverged,
            Some(Failure::Fault(_)) => Self::Failed,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Diverged => "diverged",
            Self::Failed => "failed",
        }
    }
}

pub fn has_run_away(q: f64, v: f64) -> bool {
    !(q.is_finite() && v.abs() <= RUNAWAY_SPEED)
}
