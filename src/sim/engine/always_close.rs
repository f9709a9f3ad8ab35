//! The contacts to leave out: between solids that overlap by design, as they do round a joint or at the arm's foot.

use std::collections::HashSet;

use bevy::prelude::*;
use bevy_rapier3d::parry::query::distance;
use bevy_rapier3d::prelude::{ActiveHooks, Collider, CollisionGroups};
use bevy_rapier3d::rapier::prelude::{ColliderHandle, PairFilterContext, Pose, SharedShape};

use crate::sim::arm::Solid;
use crate::sim::blueprint::Blueprint;
use crate::sim::shapes::{Layer, to_pose};
use crate::sim::trial_poses::trial_poses;

/// Solids that are nearer than this are close, in metres.
const CLOSE: f32 = 0.001;

/// Pairs of the arm's solids, as the bits of their entities, in both orders.
#[derive(Component, Default)]
pub struct AlwaysClose(HashSet<(u64, u64)>);

impl AlwaysClose {
    pub fn contains(&self, pair: &PairFilterContext) -> bool {
        let entity = |collider: ColliderHandle| pair.colliders[collider].user_data as u64;
        self.0.contains(&(entity(pair.collider1), entity(pair.collider2)))
    }
}

/// A solid, and where it is in each of the poses.
struct Tried {
    entity: Entity,
    shape: SharedShape,
    radius: f32,
    places: Vec<Pose>,
}

/// Two solids never touch if they are close at the start, or in most poses. A solid that is in the floor in every pose
/// does not touch that.
pub fn find(app: &mut App) -> AlwaysClose {
    let lane = Blueprint::of(app);
    let mut pairs = AlwaysClose::default();
    if !lane.setup.floor && !lane.setup.self_collision {
        return pairs;
    }
    let solids = try_poses(&lane, app.world_mut());
    for (index, one) in solids.iter().enumerate() {
        let is_in_floor = one.places.iter().all(|place| one.shape.compute_aabb(place).mins.z < CLOSE);
        let mut entity = app.world_mut().entity_mut(one.entity);
        if is_in_floor && let Some(mut groups) = entity.get_mut::<CollisionGroups>() {
            groups.filters.remove(Layer::Floor.group());
        }
        if !lane.setup.self_collision {
            continue;
        }
        entity.insert(ActiveHooks::FILTER_CONTACT_PAIRS);
        let poses = one.places.len();
        for other in &solids[..index] {
            if are_close(one, other, 0) || (1..poses).filter(|&pose| are_close(one, other, pose)).count() > poses / 2 {
                let (one, other) = (one.entity.to_bits(), other.entity.to_bits());
                pairs.0.extend([(one, other), (other, one)]);
            }
        }
    }
    pairs
}

fn are_close(one: &Tried, other: &Tried, pose: usize) -> bool {
    let (here, there) = (&one.places[pose], &other.places[pose]);
    here.translation.distance(there.translation) < one.radius + other.radius + CLOSE
        && distance(here, &*one.shape, there, &*other.shape).is_ok_and(|gap| gap < CLOSE)
}

fn try_poses(lane: &Blueprint, world: &mut World) -> Vec<Tried> {
    let arms = trial_poses(&lane.robot, &lane.setup.model.start);
    let mut tried = Vec::new();
    for (entity, solid, collider, place) in world.query::<(Entity, &Solid, &Collider, &Transform)>().iter(world) {
        let link_from_shape = Pose::from_parts(place.translation, place.rotation);
        let bounds = collider.raw.compute_local_bounding_sphere();
        let places = arms.iter().map(|arm| to_pose(&arm.world_from_link(solid.link)) * link_from_shape).collect();
        tried.push(Tried {
            entity,
            shape: collider.raw.clone(),
            radius: bounds.center.length() + bounds.radius,
            places,
        });
    }
    tried
}
