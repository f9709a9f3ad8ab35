//! The contacts to leave out: between solids that overlap by design, as they do round a joint or at the arm's foot.

use std::collections::HashSet;

use bevy::prelude::*;
use bevy_rapier3d::parry::query::distance;
use bevy_rapier3d::prelude::{ActiveHooks, Collider, CollisionGroups};
use bevy_rapier3d::rapier::prelude::{ColliderHandle, PairFilterContext, PhysicsHooks, Pose, SharedShape, SolverFlags};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::kinematics::Kinematics;
use crate::sim::arm::Solid;
use crate::sim::blueprint::Blueprint;
use crate::sim::shapes::{Layer, to_pose};

/// How many poses are tried, the start among them.
const POSES: usize = 32;
/// Solids that are nearer than this are close, in metres.
const CLOSE: f32 = 0.001;

/// Pairs of the arm's solids, as the bits of their entities, in both orders.
#[derive(Component, Default)]
pub struct AlwaysClose(HashSet<(u64, u64)>);

impl PhysicsHooks for AlwaysClose {
    fn filter_contact_pair(&self, pair: &PairFilterContext) -> Option<SolverFlags> {
        let entity = |collider: ColliderHandle| pair.colliders[collider].user_data as u64;
        let is_left_out = self.0.contains(&(entity(pair.collider1), entity(pair.collider2)));
        (!is_left_out).then_some(SolverFlags::COMPUTE_IMPULSES)
    }
}

/// On an arm that starts with this link in a solid floor, which will throw it out.
#[derive(Component)]
pub struct StartsInFloor(pub usize);

/// A solid, and where it is in each of the poses.
struct Tried {
    entity: Entity,
    link: usize,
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
        let height = |place: &Pose| one.shape.compute_aabb(place).mins.z;
        let is_in_floor = one.places.iter().all(|place| height(place) < CLOSE);
        if lane.setup.floor && !is_in_floor && height(&one.places[0]) < -CLOSE {
            lane.give_arm(app, StartsInFloor(one.link));
        }
        let mut entity = app.world_mut().entity_mut(one.entity);
        if is_in_floor && let Some(mut groups) = entity.get_mut::<CollisionGroups>() {
            groups.filters.remove(Layer::Floor.group());
        }
        if !lane.setup.self_collision {
            continue;
        }
        entity.insert(ActiveHooks::FILTER_CONTACT_PAIRS);
        for other in &solids[..index] {
            if are_close(one, other, 0) || (1..POSES).filter(|&pose| are_close(one, other, pose)).count() > POSES / 2 {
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
    let (robot, start) = (&lane.robot, &lane.setup.model.start);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut arms = vec![Kinematics::at(robot, start)];
    while arms.len() < POSES {
        let mut q = start.clone();
        for (i, joint) in robot.coordinates.iter().enumerate() {
            let span = if robot.slides(i) { 1.0 } else { std::f64::consts::PI };
            q[i] = rng.random_range(joint.lower.max(start[i] - span)..=joint.upper.min(start[i] + span));
        }
        arms.push(Kinematics::at(robot, &q));
    }
    let mut tried = Vec::new();
    for (entity, solid, collider, place) in world.query::<(Entity, &Solid, &Collider, &Transform)>().iter(world) {
        let link_from_shape = Pose::from_parts(place.translation, place.rotation);
        let bounds = collider.raw.compute_local_bounding_sphere();
        let places = arms.iter().map(|arm| to_pose(&arm.world_from_link(solid.link)) * link_from_shape).collect();
        tried.push(Tried {
            entity,
            link: solid.link,
            shape: collider.raw.clone(),
            radius: bounds.center.length() + bounds.radius,
            places,
        });
    }
    tried
}
