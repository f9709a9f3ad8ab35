//! Stepping a lane as part of slow work, which the window can watch and cancel.

use crate::platform::{Progress, pause};
use crate::sim::Simulation;

/// A millisecond or so of work.
const TICKS_A_SLICE: u64 = 32;

/// As [`Simulation::step`]. `progress` counts ticks.
pub async fn step(lane: &mut Simulation, progress: &Progress) -> bool {
    if lane.rows().is_multiple_of(TICKS_A_SLICE) {
        progress.advance(TICKS_A_SLICE);
        pause().await;
    }
    lane.step()
}
