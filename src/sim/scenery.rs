//! What there is to draw besides the arm. The viewer asks for it by this one query, and knows no engine.

use bevy::prelude::*;
use nalgebra::Vector3;

use crate::scene::Form;

#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub enum Look {
    /// `forearm` is a radius, and 0 for one that touches nothing. `home` is where its owner reaches from.
    Hand {
        index: usize,
        radius: f64,
        forearm: f64,
        home: Vector3<f64>,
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
    pub elbow: Option<Vector3<f64>>,
}

/// Beside a hand's look: where its elbow is.
#[derive(Component)]
pub struct Elbow(pub Vector3<f64>);

/// Marks a thing that never moves, which need not be recorded again on every tick.
#[derive(Component)]
pub struct Fixed;

pub fn survey(In(fixed): In<bool>, things: Query<(&Look, &Transform, Option<&Elbow>, Has<Fixed>)>) -> Vec<Prop> {
    let asked_for = things.iter().filter(|(.., is_fixed)| *is_fixed == fixed);
    asked_for.map(|(&look, &place, elbow, _)| Prop { look, place, elbow: elbow.map(|elbow| elbow.0) }).collect()
}
