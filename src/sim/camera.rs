//! The camera: the only way in which an agent learns of a hand, and a task of an object.

use std::collections::VecDeque;

use bevy::prelude::*;
use nalgebra::Vector3;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::blueprint::Blueprint;
use super::people::{Hand, true_hands};
use super::shapes::from_transform;
use super::surroundings::Object;
use super::tick::{Clock, Sense, SenseSystems, Stream};
use crate::agents::Frame;
use crate::control::RateLimiter;
use crate::scene::{self, Work};

/// What has come out of the camera. It is on the arm, whose software reads it.
#[derive(Component, Default)]
pub struct Frames {
    /// Those that arrived this tick.
    pub arrived: Vec<Frame>,
    pub newest: Option<Frame>,
}

#[derive(Component)]
struct Camera {
    settings: scene::Camera,
    /// How many hands the scene has, whether or not they are there now.
    hands: usize,
    /// How many objects it looks for.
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
    if !setup.hands.is_empty() || matches!(setup.work, Work::Shuttle(_)) {
        app.world_mut().spawn(Camera {
            settings: setup.camera,
            hands: setup.hands.len(),
            objects: setup.pick_place().map_or(0, |spec| spec.items.len()),
            shutter: RateLimiter::new(setup.camera.rate),
            rng: Stream::Camera.of(setup.seed),
            elbow_rng: Stream::Elbows.of(setup.seed),
            on_the_way: VecDeque::new(),
        });
        app.add_systems(Sense, capture.in_set(SenseSystems::Sensors));
    }
}

impl Camera {
    /// Noise is drawn for absent hands and lost frames too, so that neither changes what does arrive.
    fn expose(&mut self, t: f64, hands: &Query<&Hand>, objects: &Query<(&Object, &Transform)>) {
        let mut frame = Frame { taken: t, hands: vec![None; self.hands], objects: vec![default(); self.objects] };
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
        for (object, place) in objects.iter().filter(|_| self.objects > 0) {
            frame.objects[object.index] = from_transform(place);
        }
        for object in &mut frame.objects {
            object.translation.vector += error(&mut self.rng, self.settings.noise);
        }
        if self.rng.random::<f64>() >= self.settings.dropout {
            self.on_the_way.push_back(frame);
        }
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
    if camera.shutter.due(clock.t()) {
        camera.expose(clock.t(), &hands, &objects);
    }
    frames.arrived.clear();
    let latency = camera.settings.latency;
    while let Some(frame) = camera.on_the_way.pop_front_if(|frame| clock.has_reached(frame.taken + latency)) {
        frames.newest = Some(frame.clone());
        frames.arrived.push(frame);
    }
}
