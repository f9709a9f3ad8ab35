//! People, and their hands.
//!
//! A `Person` lasts the whole run, and has somewhere that they want their hand: by a `Script`, by `Natural` reaches, by a
//! recording, or because the user has `Dragged` it. The `Hand` is an entity of its own, spawned and despawned as the lane
//! runs, and its `Forearm` is its child.

mod dragged;
mod hand;
mod natural;
mod person;
mod recorded;
mod script;

pub use dragged::Dragged;
pub use hand::{Forearm, Hand, true_hands};
pub use person::Person;

use bevy::prelude::*;

use super::blueprint::Blueprint;
use super::tick::{Sense, SenseSystems, Stream};
use crate::scene::Style;

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    for (index, keys) in setup.hands.iter().enumerate() {
        let rng = Stream::Hand(index).of(setup.seed);
        let mut person = app.world_mut().spawn((Person::new(setup, index), Dragged(keys.moves.clone())));
        match (&keys.recording, keys.style) {
            (Some(recording), _) => person.insert(recorded::Recorded { recording: recording.clone(), at: keys.at }),
            (None, Style::Natural) => person.insert(natural::Natural::new(keys, rng)),
            (None, Style::Smooth) => person.insert(script::Script::new(keys, rng)),
        };
    }
    if !setup.hands.is_empty() {
        let intend = (script::reach, natural::reach, recorded::play, dragged::follow_mouse).chain();
        app.add_systems(Sense, (intend, hand::come_and_go, hand::follow_owner).chain().in_set(SenseSystems::People));
    }
}
