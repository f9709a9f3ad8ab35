//! The contacts to leave out: between solids that overlap by design, as they do round a joint or at the arm's foot.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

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

/// A pair is judged only once Rapier finds its solids near each other, as most pairs never are.
#[derive(Component, Default)]
pub struct AlwaysClose {
    solids: Vec<Tried>,
    /// Each one's index, by the bits of its entity.
    indices: HashMap<u64, usize>,
    judged: Mutex<HashMap<(usize, usize), bool>>,
}

impl AlwaysClose {
    /// Two solids never touch if they are close at the start, or in most poses.
    pub fn contains(&self, pair: &PairFilterContext) -> bool {
        let index = |collider: ColliderHandle| self.indices.get(&(pair.colliders[collider].user_data as u64));
        let (Some(&a), Some(&b)) = (index(pair.collider1), index(pair.collider2)) else { return false };
        let (later, earlier) = (a.max(b), a.min(b));
        let mut judged = self.judged.lock().unwrap_or_else(PoisonError::into_inner);
        *judged.entry((later, earlier)).or_insert_with(|| {
            let (one, other) = (&self.solids[later], &self.solids[earlier]);
            let poses = one.places.len();
            are_close(one, other, 0) || (1..poses).filter(|&pose| are_close(one, other, pose)).count() > poses / 2
        })
    }
}

/// A solid, and where it is in each of the poses.
struct Tried {
    entity: Entity,
    shape: SharedShape,
    radius: f32,
    places: Vec<Pose>,
}

/// A solid that is in the floor in every pose does not touch that.
pub fn find(app: &mut App) -> AlwaysClose {
    let lane = Blueprint::of(app);
    if !lane.setup.floor && !lane.setup.self_collision {
        return AlwaysClose::default();
    }
    let solids = try_poses(&lane, app.world_mut());
    for solid in &solids {
        let is_in_floor = solid.places.iter().all(|place| solid.shape.compute_aabb(place).mins.z < CLOSE);
        let mut entity = app.world_mut().entity_mut(solid.entity);
        if is_in_floor && let Some(mut groups) = entity.get_mut::<CollisionGroups>() {
            groups.filters.remove(Layer::Floor.group());
        }
        if lane.setup.self_collision {
            entity.insert(ActiveHooks::FILTER_CONTACT_PAIRS);
        }
    }
    if !lane.setup.self_collision {
        return AlwaysClose::default();
    }
    let indices = solids.iter().enumerate().map(|(index, solid)| (solid.entity.to_bits(), index)).collect();
    AlwaysClose { solids, indices, judged: Mutex::default() }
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
