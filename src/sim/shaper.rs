//! Shaping the reference on its way to the controller, whether a task, an agent or another program made it.

use bevy::prelude::*;

use super::decide::ActiveReference;
use super::lane::Lane;
use super::tick::Stage;
use crate::control::Shaping;

#[derive(Component)]
struct Shaper(Shaping);

pub fn plugin(lane: &mut Lane) {
    let setup = lane.setup;
    let Some(shaper) = setup.shaper else { return };
    lane.give_arm(Shaper(Shaping::new(shaper, &setup.model.start, setup.timestep)));
    lane.add_system(Stage::People, unshape);
    lane.add_system(Stage::Control, shape);
}

/// An agent carries on from its own last reference.
fn unshape(arm: Single<(&Shaper, &mut ActiveReference)>) {
    let (shaper, mut wanted) = arm.into_inner();
    wanted.0.copy_from(shaper.0.unshaped());
}

fn shape(arm: Single<(&mut Shaper, &mut ActiveReference)>) {
    let (mut shaper, mut wanted) = arm.into_inner();
    shaper.0.shape(&mut wanted.0);
}
