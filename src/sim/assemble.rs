//! What a lane is made of. Each plugin adds only what this lane needs.

use bevy::prelude::*;

use super::{arm, camera, control, decide, drive, encoders, engine, people, record, shaper, surroundings, tick};

pub fn plugin(app: &mut App) {
    app.add_plugins((
        tick::plugin,
        arm::plugin,
        surroundings::plugin,
        people::plugin,
        camera::plugin,
        encoders::plugin,
        decide::plugin,
        shaper::plugin,
        control::plugin,
        drive::plugin,
        engine::plugin,
        record::plugin,
    ));
}
