//! The score of a `pick_place` task, from where the objects truly go.

use bevy::prelude::*;
use nalgebra::Vector3;

use super::row::Recorder;
use crate::agents::{IN_PLACE, Item};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems, Clock};

/// An object is in the air once it is this far above where it rests, and down again within this, m.
const LIFTED: f64 = 0.01;
const DOWN: f64 = 0.003;
/// One that comes down faster than a fall of 3 cm, in m/s, was not set down.
const GENTLY: f64 = 0.77;

#[derive(Component)]
pub struct Deliveries {
    pub placed: u32,
    pub dropped: u32,
    watched: Vec<Watched>,
}

struct Watched {
    item: Item,
    last: Vector3<f64>,
    /// While it is in the air.
    lifted_from: Option<Vector3<f64>>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let Some(spec) = lane.setup.pick_place() else { return };
    let watch = |item: &Item| Watched { item: item.clone(), last: item.places[1], lifted_from: None };
    lane.give_arm(app, Deliveries { placed: 0, dropped: 0, watched: spec.items.iter().map(watch).collect() });
    app.add_systems(Act, count.in_set(ActSystems::Score));
}

fn count(clock: Res<Clock>, arm: Single<(&Recorder, &mut Deliveries)>) {
    let (recorder, deliveries) = arm.into_inner();
    let Deliveries { placed, dropped, watched } = deliveries.into_inner();
    for (Watched { item, last, lifted_from }, &now) in watched.iter_mut().zip(&recorder.sample.objects) {
        let is_at = |place: &Vector3<f64>, point: &Vector3<f64>| (place - point).xy().norm() < IN_PLACE;
        let place = item.places.iter().find(|place| is_at(place, &now));
        let height = now.z - place.map_or(item.places[0].z.min(item.places[1].z), |place| place.z);
        if height > LIFTED {
            lifted_from.get_or_insert(now);
        } else if let Some(from) = lifted_from.take_if(|_| height < DOWN) {
            let is_gentle = (now - *last).norm() < GENTLY * clock.timestep;
            if is_gentle && place.is_some_and(|place| !is_at(place, &from)) {
                *placed += 1;
            } else {
                *dropped += 1;
            }
        }
        *last = now;
    }
}
