//! A hand and its elbow, as they were recorded.

use std::path::Path;

use nalgebra::Isometry3;

use super::track::{Bodies, Track};
use super::{plain, vicon};
use crate::input::{Error, MEBIBYTE, Result, Text};

const LARGEST_FILE: u64 = 256 * MEBIBYTE;
/// No forearm is longer than this, in metres.
const LONGEST_FOREARM: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct MotionCapture {
    pub hand: Track,
    pub elbow: Option<Track>,
}

impl MotionCapture {
    /// Gaps are bridged and glitches removed, each with a warning.
    pub fn read(path: &Path, bodies: Option<&Bodies>, warnings: &mut Vec<String>) -> Result<Self> {
        let text = Text::read(path, LARGEST_FILE)?;
        warnings.extend(text.warning.clone());
        Self::parse(&text, bodies, warnings).map_err(|error| text.explain(error))
    }

    pub(super) fn parse(text: &Text, bodies: Option<&Bodies>, warnings: &mut Vec<String>) -> Result<Self> {
        let (hand, elbow) =
            if vicon::is_export(text) { vicon::read(text, bodies)? } else { plain::read(text, bodies)? };
        let hand = Track::cleaned(&hand, &text.name, warnings)?;
        let elbow = elbow.map(|elbow| Track::cleaned(&elbow, &text.name, warnings)).transpose()?;
        let apart = elbow.as_ref().map_or(0.0, |elbow| (elbow.at(0.0).0 - hand.at(0.0).0).norm());
        if apart > LONGEST_FOREARM {
            let error = Error::new(format!("the elbow starts {apart:.1} m from the hand")).at(&text.name);
            return Err(error.help("a plain file's positions are in metres; and do both belong to one arm?"));
        }
        Ok(Self { hand, elbow })
    }

    pub fn stand_at(&mut self, world_from_recording: &Isometry3<f64>) {
        for track in [&mut self.hand].into_iter().chain(&mut self.elbow) {
            track.world_from_recording = *world_from_recording;
        }
    }
}
