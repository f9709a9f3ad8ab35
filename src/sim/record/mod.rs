//! Making a row of each tick, and a summary of the rows.

mod clearance;
mod deliveries;
mod impact;
mod race;
mod readings;
mod row;
mod step_response;
mod stuck;
mod summary;
mod tracking;

pub use row::{GhostSample, Recorder, Sample};
pub use summary::{Summary, metric};
pub use step_response::StepResponse;

use bevy::prelude::*;

use super::blueprint::Blueprint;

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    app.add_plugins((row::plugin, readings::plugin, deliveries::plugin));
    if !lane.setup.hands.is_empty() {
        app.add_plugins((clearance::plugin, race::plugin, impact::plugin));
    }
}
