//! Shaping the reference on its way to the controller, whether a task, an agent or another program made it.

use bevy::prelude::*;

use super::blueprint::Blueprint;
use super::decide::ActiveReference;
use super::tick::{Act, ActSystems, Sense, SenseSystems};
use crate::control::Shaping;

#[derive(Component)]
struct InputShaper(Shaping);

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    let Some(shaper) = setup.shaper else { return };
    lane.give_arm(app, InputShaper(Shaping::new(shaper, &setup.model.start, setup.timestep)));
    app.add_systems(Sense, unshape.in_set(SenseSystems::Task));
    app.add_systems(Act, shape.in_set(ActSystems::Shape));
}

/// A velocity is integrated from the last reference as it was before shaping.
fn unshape(arm: Single<(&InputShaper, &mut ActiveReference)>) {
    let (shaper, mut wanted) = arm.into_inner();
    wanted.0.copy_from(shaper.0.unshaped());
}

fn shape(arm: Single<(&mut InputShaper, &mut ActiveReference)>) {
    let (mut shaper, mut wanted) = arm.into_inner();
    shaper.0.shape(&mut wanted.0);
}
