//! The verdict on an episodic `pick_place` task, from where the objects truly are.

use bevy::prelude::*;
use bevy_rapier3d::plugin::context::{RapierContextColliders, RapierContextSimulation};
use nalgebra::Vector3;

use super::row::Recorder;
use crate::sim::arm::Solid;
use crate::sim::blueprint::Blueprint;
use crate::sim::surroundings::Object;
use crate::sim::tick::{Act, ActSystems, Clock};

/// Every object must lie this near to its place, m, for this long, s, and move no further than this meanwhile, m.
const NEAR: f64 = 0.03;
const HOLD: f64 = 0.2;
const STILL: f64 = 0.001;

#[derive(Component)]
pub struct Success {
    pub time: Option<f64>,
    places: Vec<Vector3<f64>>,
    /// Since when the objects have lain still and untouched, and where.
    since: f64,
    lying_at: Vec<Vector3<f64>>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let Some(spec) = lane.setup.pick_place().filter(|spec| spec.is_episodic) else { return };
    let places: Vec<_> = spec.items.iter().map(|item| item.places[0]).collect();
    lane.give_arm(app, Success { time: None, since: 0.0, lying_at: places.clone(), places });
    app.add_systems(Act, judge.in_set(ActSystems::Score));
}

fn judge(
    clock: Res<Clock>,
    arm: Single<(&Recorder, &mut Success)>,
    context: Single<(&RapierContextSimulation, &RapierContextColliders)>,
    parts: Query<(Has<Solid>, Has<Object>)>,
) {
    let (recorder, mut success) = arm.into_inner();
    let objects = &recorder.sample.objects;
    let all_within =
        |distance, points: &[Vector3<f64>]| objects.iter().zip(points).all(|(a, b)| (a - b).norm() < distance);
    if !all_within(NEAR, &success.places)
        || !all_within(STILL, &success.lying_at)
        || arm_touches_an_object(*context, &parts)
    {
        success.since = clock.t();
        success.lying_at.clone_from(objects);
    } else if clock.has_reached(success.since + HOLD) {
        success.time = Some(clock.t());
    }
}

fn arm_touches_an_object(
    (simulation, colliders): (&RapierContextSimulation, &RapierContextColliders),
    parts: &Query<(Has<Solid>, Has<Object>)>,
) -> bool {
    simulation.narrow_phase.contact_pairs().any(|pair| {
        let [(first_is_arm, first_is_object), (second_is_arm, second_is_object)] = [pair.collider1, pair.collider2]
            .map(|handle| {
                let entity = colliders.colliders.get(handle).map(|it| Entity::from_bits(it.user_data as u64));
                entity.and_then(|entity| parts.get(entity).ok()).unwrap_or_default()
            });
        ((first_is_arm && second_is_object) || (first_is_object && second_is_arm))
            && pair.solver_manifolds().iter().any(|manifold| !manifold.data.solver_contacts.is_empty())
    })
}
