//! Timing our own work for a frame: simulation, overlays, UI and tessellation, with no drawing.

use std::time::Duration;

use super::{Figures, microseconds, percentile};
use crate::input::Result;
use crate::scene::Scene;
use crate::viewer::{Lab, Offscreen};

/// The first ten seconds of a scene, at 60 frames a second.
pub fn frames(scene: &str) -> Result<Figures> {
    let mut lab = Lab::new(Scene::load(scene)?, Vec::new())?;
    let mut window = Offscreen::new([1280.0, 720.0]);
    let frame = |_| microseconds(|| window.frame(&mut lab, Duration::from_secs(1) / 60, Vec::new())) / 1e3;
    let mut times: Vec<f64> = (0..600).map(frame).collect();
    Ok(vec![("frame_median_ms", percentile(&mut times, 0.5)), ("frame_p95_ms", percentile(&mut times, 0.95))])
}
