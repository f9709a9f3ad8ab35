//! Objects fall off a room's desk, and land on its floor.

use bevy::prelude::*;
use bevy_rapier3d::plugin::context::RapierContextColliders;
use bevy_rapier3d::prelude::{Collider, RapierColliderHandle};
use bevy_rapier3d::rapier::geometry::Group;

use super::blueprint::Blueprint;
use super::shapes::{Layer, from_vector};
use super::surroundings::{Object, placed};
use super::tick::{Sense, SenseSystems};
use crate::looks::{DESK_HEIGHT, Room};

#[derive(Resource)]
struct Desk(Room);

pub fn plugin(app: &mut App) {
    let setup = &Blueprint::of(app).setup;
    if !setup.objects.is_empty()
        && let (Some(room), Some(below)) = (Room::of(setup), Collider::halfspace(Vec3::Z))
    {
        let place = placed(Transform::from_xyz(0.0, 0.0, -DESK_HEIGHT as f32));
        app.world_mut().spawn((below, Layer::Ground.groups(setup), place));
        app.insert_resource(Desk(room)).add_systems(Sense, let_go.in_set(SenseSystems::People));
    }
}

/// The desk's top is a plane with no end. It lets go of an object whose centre has passed the desk's edge.
fn let_go(
    room: Res<Desk>,
    objects: Query<&RapierColliderHandle, With<Object>>,
    mut context: Single<&mut RapierContextColliders>,
) {
    for handle in objects {
        let (collider, top) = (&context.colliders[handle.0], Group::from_bits_truncate(Layer::Floor.group().bits()));
        let mut groups = collider.collision_groups();
        if groups.filter.contains(top) && room.0.desk.distance_to(&from_vector(collider.translation()).xy()) > 0.0 {
            groups.filter.remove(top);
            context.colliders[handle.0].set_collision_groups(groups);
        }
    }
}
