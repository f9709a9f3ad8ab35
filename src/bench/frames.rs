//! Timing our own work for a frame: simulation, overlays, UI and tessellation, with no drawing.

use std::time::Duration;

use super::{Figures, microseconds, percentile};
use crate::input::Result;
use crate::scene::Scene;
use crate::viewer::{Lab, Offscreen};

/// Ten seconds each of the hand race and the desk, with their two six-joint Rapier lanes, at 60 frames a second.
pub fn frames() -> Result<Figures> {
    let mut figures = Vec::new();
    for (scene, median, p95) in
        [("hand_race", "frame_median_ms", "frame_p95_ms"), ("desk", "desk_frame_median_ms", "desk_frame_p95_ms")]
    {
        let mut lab = Lab::new(Scene::load(scene)?, Vec::new())?;
        let mut window = Offscreen::new([1280.0, 720.0]);
        let mut times: Vec<f64> = (0..600)
            .map(|_| microseconds(|| window.frame(&mut lab, Duration::from_secs(1) / 60, Vec::new())) / 1e3)
            .collect();
        figures.extend([(median, percentile(&mut times, 0.5)), (p95, percentile(&mut times, 0.95))]);
    }
    Ok(figures)
}
