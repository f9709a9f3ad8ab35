//! People, and their hands.
//!
//! A `Person` lasts the whole run, and has somewhere that they want their hand: by a `Script`, or because the user has
//! `Dragged` it. The `Hand` is an entity of its own, spawned and despawned as the lane runs.

mod dragged;
mod hand;
mod person;
mod script;

pub use dragged::Dragged;
pub use hand::{Hand, true_hands};
pub use person::Person;

use super::lane::Lane;
use super::tick::{Stage, Stream};

pub fn plugin(lane: &mut Lane) {
    let setup = lane.setup;
    for (index, script) in setup.hands.iter().enumerate() {
        let reaches = script::Script::new(script, Stream::Hand(index).of(setup.seed));
        lane.world.spawn((Person::new(setup, index), reaches, Dragged(script.moves.clone())));
    }
    if !setup.hands.is_empty() {
        lane.add_system(Stage::People, script::reach);
        lane.add_system(Stage::People, dragged::follow_mouse);
        lane.add_system(Stage::People, hand::come_and_go);
        lane.add_system(Stage::People, hand::follow_owner);
    }
}
