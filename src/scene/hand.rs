//! `[[hand]]`: a person's hand, and what it does.

use std::path::Path;

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{Checked, NOT_NEGATIVE, Point, blame, invalid, moves, optional, place, required, within};
use super::files::RobotFiles;
use crate::control::Moves;
use crate::formats::mocap::{Bodies, MotionCapture};
use crate::input::{Angle, PerJoint, Real, Seconds};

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
    /// The radius of a capsule from the hand to its elbow. 0 is none.
    pub forearm: Real,
    pub style: Style,
    /// In place of `from` and `to`: a CSV file with the columns t, hand.x/y/z and elbow.x/y/z, or a Vicon export. It
    /// plays from `at`.
    pub recording: Option<String>,
    /// Which of the recording's bodies are the hand and the elbow.
    pub bodies: Option<Bodies>,
    /// Where the recording's origin stands.
    pub position: Option<Point>,
    /// How the recording is turned: roll, pitch and yaw.
    pub rpy: Option<[Angle; 3]>,
    /// Rows of t, x, y, z: where the user sent the hand. From the first of them on, it follows these instead.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub moves: Vec<[Real; 4]>,
}

/// How a hand goes between `from` and `to`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Style {
    /// Minimum-jerk reaches, timed by `time`, `stay` and `every`.
    #[default]
    Smooth,
    /// Seeded reaches, as quick and uneven as a person's, with pauses and changes of mind.
    Natural,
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
            forearm: Real(0.0),
            style: Style::Smooth,
            recording: None,
            bodies: None,
            position: None,
            rpy: None,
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
    /// 0 for none.
    pub forearm: f64,
    pub style: Style,
    /// In the world. With one, `from` is where it begins and `to` is as far from there as it gets.
    pub recording: Option<MotionCapture>,
    pub moves: Moves,
}

impl HandScript {
    /// From the hand's centre to the elbow, in metres, as in the recordings that docs/race.md credits.
    pub const FOREARM: f64 = 0.22;

    /// Where its owner reaches from: two forearms behind `from`.
    pub fn home(&self) -> Vector3<f64> {
        if let Some(elbow) = self.recording.as_ref().and_then(|recording| recording.elbow.as_ref()) {
            let (sum, count) =
                elbow.positions().fold((Vector3::zeros(), 0.0), |(sum, count), it| (sum + it, count + 1.0));
            return sum / count
                + 2.0 * Self::FOREARM * (self.from - self.to).xy().push(0.0).try_normalize(1e-9).unwrap_or_default();
        }
        let ways = [self.to - self.from, -self.from.xy().push(0.0)];
        let pointing = ways.iter().find_map(|way| way.try_normalize(1e-9)).unwrap_or(-Vector3::x());
        self.from - 2.0 * Self::FOREARM * pointing
    }
}

impl HandTable {
    pub fn resolve(&self, index: usize, files: &RobotFiles, warnings: &mut Vec<String>) -> Checked<HandScript> {
        let key = |name: &str| format!("hand.{index}.{name}");
        warnings.extend(self.unused_keys(index));
        let recording = self.read_recording(index, files, warnings)?;
        let (from, to) = match &recording {
            Some(recording) => recording.hand.first_and_farthest(),
            None => {
                let from = place(&key("from"), required(&key("from"), self.from)?)?;
                (from, self.to.map_or(Ok(from), |to| place(&key("to"), to))?)
            }
        };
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
            forearm: within(&key("forearm"), self.forearm, 0.0..=10.0)?,
            style: self.style,
            recording,
            moves: moves(&key("moves"), &self.moves)?,
        })
    }

    fn read_recording(
        &self,
        index: usize,
        files: &RobotFiles,
        warnings: &mut Vec<String>,
    ) -> Checked<Option<MotionCapture>> {
        let key = |name: &str| format!("hand.{index}.{name}");
        let Some(path) = &self.recording else { return Ok(None) };
        let read = || {
            let mut doubts = Vec::new();
            MotionCapture::read(Path::new(path), self.bodies.as_ref(), &mut doubts).map(|motion| (motion, doubts))
        };
        let (mut recording, doubts) =
            files.motions.get(format!("{path:?} {:?}", self.bodies), read).map_err(blame(&key("recording")))?;
        warnings.extend(doubts);
        if recording.elbow.is_none() && self.forearm.0 > 0.0 {
            warnings.push(format!("`{path}` gives no elbow, so the forearm trails the hand"));
        }
        let [roll, pitch, yaw] = self.rpy.unwrap_or_default().map(|angle| within(&key("rpy"), angle, -1e3..=1e3));
        let rotation = UnitQuaternion::from_euler_angles(roll?, pitch?, yaw?);
        let origin = self.position.map_or(Ok(Vector3::zeros()), |position| place(&key("position"), position))?;
        recording.stand_at(&Isometry3::from_parts(origin.into(), rotation));
        Ok(Some(recording))
    }

    /// A warning of the keys that are given, but that this kind of hand does not read.
    fn unused_keys(&self, index: usize) -> Option<String> {
        const TIMING: [&str; 5] = ["time", "stay", "every", "spread_at", "through"];
        let (why, unread) = match (&self.recording, self.style) {
            (Some(_), _) => ("it plays a recording", [&TIMING[..], &["from", "to", "spread", "style"]].concat()),
            (None, Style::Natural) => ("its style is natural", [&TIMING[..], &["bodies", "position", "rpy"]].concat()),
            (None, Style::Smooth)
                if self.to.is_none() && self.spread.spread(3).is_ok_and(|spread| spread == [0.0; 3]) =>
            {
                ("it has no `to`, and stays where it is", [&TIMING[..], &["bodies", "position", "rpy"]].concat())
            }
            (None, Style::Smooth) => ("it has no recording", vec!["bodies", "position", "rpy"]),
        };
        let (given, default) = (toml::Table::try_from(self).ok()?, toml::Table::try_from(Self::default()).ok()?);
        let unused: Vec<&str> = unread.into_iter().filter(|&key| given.get(key) != default.get(key)).collect();
        (!unused.is_empty()).then(|| format!("`hand.{index}` does not use `{}`, as {why}", unused.join("`, `")))
    }
}
