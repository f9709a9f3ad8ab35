//! What a lane is made of. Each plugin adds only what this lane needs.

use bevy::prelude::*;

use super::{
    arm, control, decide, desk_edge, drive, engine, network, people, record, sampler, sensors, shaper, surroundings,
    tick,
};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        tick::plugin,
        arm::plugin,
        (surroundings::plugin, desk_edge::plugin),
        people::plugin,
        sensors::plugin,
        decide::plugin,
        shaper::plugin,
        control::plugin,
        drive::plugin,
        engine::plugin,
        record::plugin,
        network::plugin,
        sampler::plugin,
    ));
}
