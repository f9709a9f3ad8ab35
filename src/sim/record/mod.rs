//! Making a row of each tick, and a summary of the rows.

mod clearance;
mod deliveries;
mod impact;
mod race;
mod readings;
mod row;
mod servos;
mod stuck;
mod summary;
mod tracking;

pub use row::{GhostSample, Recorder, Sample};
pub use summary::{Summary, metric};
pub use tracking::StepResponse;

use super::lane::Lane;

pub fn plugin(lane: &mut Lane) {
    row::plugin(lane);
    servos::plugin(lane);
    readings::plugin(lane);
    deliveries::plugin(lane);
    if !lane.setup.hands.is_empty() {
        clearance::plugin(lane);
        race::plugin(lane);
        impact::plugin(lane);
    }
}
