//! Free objects in Rapier: what no component can say of them, and where they have got to.

use bevy::prelude::*;
use bevy_rapier3d::plugin::context::{RapierContextColliders, RapierRigidBodySet};
use bevy_rapier3d::prelude::{RapierColliderHandle, RapierRigidBodyHandle};
use bevy_rapier3d::rapier::prelude::{ActiveHooks, ContactModificationContext};

use crate::scene::Setup;
use crate::sim::failure::{Failed, Failure};
use crate::sim::shapes::to_transform;
use crate::sim::surroundings::Object;

/// Call it once Rapier has taken up the objects.
pub fn set_up(world: &mut World, setup: &Setup) {
    let frictions_differ = setup.objects.windows(2).any(|pair| pair[0].friction != pair[1].friction);
    let mut objects = world.query_filtered::<(&RapierRigidBodyHandle, &RapierColliderHandle), With<Object>>();
    let handles: Vec<_> = objects.iter(world).map(|(body, collider)| (body.0, collider.0)).collect();
    let mut sets = world.query::<(&mut RapierRigidBodySet, &mut RapierContextColliders)>();
    for (mut bodies, mut colliders) in sets.iter_mut(world) {
        for &(body, collider) in &handles {
            // Rapier would hold it to an eighth of a turn a tick, and a small ball rolls faster than that.
            bodies.bodies[body].set_allow_fast_rotation(true);
            if frictions_differ {
                colliders.colliders[collider].set_active_hooks(ActiveHooks::MODIFY_SOLVER_CONTACTS);
            }
        }
    }
}

/// Between two objects, the smaller friction holds. None of Rapier's rules for combining two coefficients gives that,
/// and also an object's own against all else.
pub fn take_smaller_friction(contact: &mut ContactModificationContext) {
    let pair = [contact.collider1, contact.collider2].map(|handle| &contact.colliders[handle]);
    if pair.iter().all(|collider| collider.active_hooks().contains(ActiveHooks::MODIFY_SOLVER_CONTACTS)) {
        *contact.friction = pair[0].friction().min(pair[1].friction());
    }
}

pub fn move_objects(
    objects: Query<(&mut Transform, &RapierRigidBodyHandle), With<Object>>,
    set: Single<&RapierRigidBodySet>,
    mut failed: ResMut<Failed>,
) {
    for (mut place, handle) in objects {
        let moved = to_transform(set.bodies[handle.0].position());
        if moved.is_finite() {
            *place = moved;
        } else {
            failed.0.get_or_insert(Failure::Diverged);
        }
    }
}
