//! A hand that goes wherever the user sends it.

use bevy::prelude::*;

use super::person::Person;
use crate::control::Moves;
use crate::sim::tick::Clock;

/// A hand follows the mouse at this natural frequency, in rad/s.
const FOLLOWING: f64 = 18.0;

/// From the first of these moves on, the person's script counts no more.
#[derive(Component)]
pub struct Dragged(pub Moves);

pub fn follow_mouse(clock: Res<Clock>, people: Query<(&mut Person, &Dragged)>) {
    for (mut person, dragged) in people {
        if let Some(target) = dragged.0.at(clock.t()) {
            person.start(clock.t());
            let intended = &mut person.intended;
            intended.velocity = intended.sprung_towards(target, FOLLOWING, clock.timestep);
            intended.position += clock.timestep * intended.velocity;
        }
    }
}
