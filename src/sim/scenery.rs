//! What there is to draw besides the arm. The viewer asks for it by this one query, and knows no engine.

use bevy::prelude::*;
use nalgebra::Vector3;

use crate::scene::Form;

#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub enum Look {
    /// `pointing` is the way that it reaches.
    Hand {
        radius: f64,
        pointing: Vector3<f64>,
    },
    Object {
        form: Form,
        colour: [f32; 3],
    },
    Obstacle {
        form: Form,
    },
}

/// An entity that has a look, at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Prop {
    pub look: Look,
    pub place: Transform,
}

/// Marks a thing that never moves, which need not be recorded again on every tick.
#[derive(Component)]
pub struct Fixed;

pub fn survey(In(fixed): In<bool>, things: Query<(&Look, &Transform, Has<Fixed>)>) -> Vec<Prop> {
    let asked_for = things.iter().filter(|(.., is_fixed)| *is_fixed == fixed);
    asked_for.map(|(&look, &place, _)| Prop { look, place }).collect()
}
