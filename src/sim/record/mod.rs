//! Making a row of each tick, and a summary of the rows.

mod clearance;
mod deliveries;
mod doubts;
mod impact;
mod limits;
mod overlap;
mod race;
mod readings;
mod row;
mod signal;
mod step_response;
mod stuck;
mod success;
mod summary;
mod tracking;

pub use row::{GhostSample, Recorder, Sample};
pub use signal::{Quantity, Signal};
pub use step_response::StepResponse;
pub use summary::{Summary, metric};

use bevy::prelude::*;

use super::blueprint::Blueprint;

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    app.add_plugins((
        row::plugin,
        readings::plugin,
        limits::plugin,
        overlap::plugin,
        deliveries::plugin,
        success::plugin,
    ));
    if !lane.setup.hands.is_empty() {
        app.add_plugins((clearance::plugin, race::plugin, impact::plugin));
    }
}
