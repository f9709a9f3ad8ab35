//! What there is to draw besides the arm. The window and the cameras ask for it by this one query, and know no engine.

use bevy::ecs::component::{Immutable, StorageType};
use bevy::prelude::*;
use nalgebra::Vector3;

use crate::looks::{Look, Prop};

impl Component for Look {
    const STORAGE_TYPE: StorageType = StorageType::Table;
    type Mutability = Immutable;
}

/// Beside a hand's look: where its elbow is.
#[derive(Component)]
pub struct Elbow(pub Vector3<f64>);

/// Marks a thing that never moves, which need not be recorded again on every tick.
#[derive(Component)]
pub struct Fixed;

pub type Things<'w, 's> = Query<'w, 's, (&'static Look, &'static Transform, Option<&'static Elbow>, Has<Fixed>)>;

/// Those that are `wanted`, which is told whether one is fixed.
pub fn props(things: &Things, wanted: impl Fn(bool) -> bool) -> Vec<Prop> {
    let mut props = Vec::new();
    for (&look, place, elbow, is_fixed) in things {
        if wanted(is_fixed) {
            props.push(Prop { look, place: place.compute_affine(), elbow: elbow.map(|elbow| elbow.0) });
        }
    }
    props
}

pub fn survey(In(fixed): In<bool>, things: Things) -> Vec<Prop> {
    props(&things, |is_fixed| is_fixed == fixed)
}
