//! What a lane is made of. Each plugin adds only what this lane needs.

use super::lane::Lane;
use super::{arm, camera, control, decide, drive, encoders, engine, people, record, shaper, surroundings};

pub fn assemble(lane: &mut Lane) {
    arm::plugin(lane);
    surroundings::plugin(lane);
    people::plugin(lane);
    camera::plugin(lane);
    encoders::plugin(lane);
    decide::plugin(lane);
    shaper::plugin(lane);
    control::plugin(lane);
    drive::plugin(lane);
    engine::plugin(lane);
    record::plugin(lane);
}
