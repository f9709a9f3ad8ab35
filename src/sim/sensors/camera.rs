//! The camera: the only way in which the arm learns of a hand or an object.

use std::collections::VecDeque;

use bevy::prelude::*;
use nalgebra::Vector3;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::source::{Reporter, Source};
use crate::agents::Frame;
use crate::control::RateLimiter;
use crate::planning::Limb;
use crate::scene::{self, Work};
use crate::sim::blueprint::Blueprint;
use crate::sim::people::{Hand, true_hands};
use crate::sim::shapes::from_transform;
use crate::sim::surroundings::Object;
use crate::sim::tick::{Clock, Sense, SenseSystems, Stream};

pub const REPORTERS: &[Reporter] = &[
    ("age", |source, age| age[0] = newest(source).map_or(-1.0, |frame| source.t - frame.taken)),
    ("hands", |source, points| report_limbs(source, points, |limb| Some(limb.centre))),
    ("elbows", |source, points| report_limbs(source, points, |limb| Some(limb.forearm?.elbow))),
    ("objects", report_objects),
];

/// What has come out of the camera. It is on the arm, whose software reads it.
#[derive(Component, Default)]
pub struct Frames {
    /// Those that arrived this tick.
    pub arrived: Vec<Frame>,
    pub newest: Option<Frame>,
    /// Whether one was taken this tick, and is on its way.
    pub is_exposed: bool,
}

#[derive(Component)]
struct Camera {
    settings: scene::Camera,
    /// How many hands the scene has, whether or not they are there now.
    hands: usize,
    objects: usize,
    shutter: RateLimiter,
    rng: ChaCha8Rng,
    elbow_rng: ChaCha8Rng,
    on_the_way: VecDeque<Frame>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    lane.give_arm(app, Frames::default());
    if setup.hands.len() + setup.objects.len() + setup.cameras.len() > 0 || matches!(setup.work, Work::Shuttle(_)) {
        app.world_mut().spawn(Camera {
            settings: setup.camera,
            hands: setup.hands.len(),
            objects: setup.objects.len(),
            shutter: RateLimiter::new(setup.camera.rate),
            rng: Stream::Camera.of(setup.seed),
            elbow_rng: Stream::Elbows.of(setup.seed),
            on_the_way: VecDeque::new(),
        });
        app.add_systems(Sense, capture.in_set(SenseSystems::Sensors));
    }
}

impl Camera {
    /// Noise is drawn for absent hands and lost frames too, so that neither changes what does arrive. Says
    /// whether the frame is on its way.
    fn expose(&mut self, t: f64, hands: &Query<&Hand>, objects: &Query<(&Object, &Transform)>) -> bool {
        let mut frame = Frame { taken: t, hands: vec![None; self.hands], objects: vec![None; self.objects] };
        true_hands(hands, &mut frame.hands);
        for hand in &mut frame.hands {
            let errors = [&mut self.rng, &mut self.elbow_rng].map(|rng| error(rng, self.settings.noise));
            if let Some(hand) = hand {
                hand.centre += errors[0];
                if let Some(forearm) = &mut hand.forearm {
                    forearm.elbow += errors[1];
                }
            }
        }
        for (object, place) in objects {
            frame.objects[object.index] = Some(from_transform(place));
        }
        for object in frame.objects.iter_mut().flatten() {
            object.translation.vector += error(&mut self.rng, self.settings.noise);
        }
        let is_kept = self.rng.random::<f64>() >= self.settings.dropout;
        self.on_the_way.extend(is_kept.then_some(frame));
        is_kept
    }
}

fn error(rng: &mut ChaCha8Rng, deviation: f64) -> Vector3<f64> {
    Vector3::from_fn(|_, _| rng.sample::<f64, _>(StandardNormal)) * deviation
}

fn capture(
    clock: Res<Clock>,
    hands: Query<&Hand>,
    objects: Query<(&Object, &Transform)>,
    mut camera: Single<&mut Camera>,
    mut frames: Single<&mut Frames>,
) {
    frames.is_exposed = camera.shutter.due(clock.t()) && camera.expose(clock.t(), &hands, &objects);
    frames.arrived.clear();
    let latency = camera.settings.latency;
    while let Some(frame) = camera.on_the_way.pop_front_if(|frame| clock.has_reached(frame.taken + latency)) {
        frames.newest = Some(frame.clone());
        frames.arrived.push(frame);
    }
}

fn newest<'a>(source: &Source<'a>) -> Option<&'a Frame> {
    source.part::<Frames>().newest.as_ref()
}

fn report_limbs(source: &Source, points: &mut [f64], part: fn(Limb) -> Option<Vector3<f64>>) {
    let Some(frame) = newest(source) else { return };
    for (limb, point) in frame.hands.iter().zip(points.chunks_mut(3)) {
        point.copy_from_slice(limb.and_then(part).unwrap_or_default().as_slice());
    }
}

fn report_objects(source: &mut Source, poses: &mut [f64]) {
    let Some(frame) = newest(source) else { return };
    for (object, pose) in frame.objects.iter().zip(poses.chunks_mut(7)) {
        let Some(object) = object else { continue };
        pose[..3].copy_from_slice(object.translation.vector.as_slice());
        pose[3..].copy_from_slice(object.rotation.coords.as_slice());
    }
}
