//! The cameras' pictures, and the detector that looks at them.
//!
//! An exposure only notes where everything is. A picture is drawn when something reads it, and at most once.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use bevy::prelude::*;

use super::camera::Frames;
use super::encoders::Sensed;
use super::source::Source;
use crate::agents::{Detector, KnownHand, KnownObject};
use crate::interface::{Channel, Content};
use crate::kinematics::Kinematics;
use crate::looks::{self, Prop, Set};
use crate::render::{Picture, vec3_of};
use crate::scene::{Form, HandScript, Setup};
use crate::sim::arm::Joint;
use crate::sim::blueprint::Blueprint;
use crate::sim::scenery::{Things, props};
use crate::sim::tick::{Clock, Sense, SenseSystems};

#[derive(Component)]
struct Pictures {
    setup: Arc<Setup>,
    set: OnceLock<Set>,
    on_the_way: VecDeque<Exposure>,
    /// That of the newest frame to have arrived. Until then, it is of t = 0.
    newest: Exposure,
    /// With the camera that it looks through.
    detector: Option<(Detector, usize)>,
}

#[derive(Clone, Default)]
struct Exposure {
    taken: f64,
    q: Vec<f64>,
    /// What the encoders read, which is all that the detector knows of where a camera on a link is.
    readings: Vec<f64>,
    props: Vec<Prop>,
    /// One for each camera.
    pictures: Vec<OnceLock<Picture>>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    if lane.setup.cameras.is_empty() {
        return;
    }
    let (setup, detector) = (lane.setup.clone(), lane.setup.detector.map(|camera| (detector(&lane.setup), camera)));
    lane.give_arm(app, Pictures { setup, set: default(), on_the_way: default(), newest: default(), detector });
    app.add_systems(Sense, expose.after(SenseSystems::Sensors).before(SenseSystems::Task));
}

/// It is told the colours and the sizes, and nothing of where things are.
fn detector(setup: &Setup) -> Detector {
    let hand = |(person, hand): (usize, &HandScript)| KnownHand {
        skin: looks::skin(person),
        sleeve: looks::shirt(person),
        radius: hand.radius as f32,
        forearm: [hand.forearm as f32, HandScript::FOREARM as f32],
    };
    let objects = setup.objects.iter().map(|object| match object.form {
        Form::Ball { radius } => {
            KnownObject { colour: object.colour, size: Vec3::splat(2.0 * radius as f32), is_ball: true }
        }
        Form::Box { size } => KnownObject { colour: object.colour, size: vec3_of(&size), is_ball: false },
    });
    let base = vec3_of(&setup.model.robot.links[0].joint.parent_from_joint.translation.vector);
    Detector { hands: setup.hands.iter().enumerate().map(hand).collect(), objects: objects.collect(), base }
}

fn expose(
    clock: Res<Clock>,
    joints: Query<&Joint>,
    things: Things,
    arm: Single<(&Sensed, &mut Frames, &mut Pictures)>,
) {
    let (Sensed(sensed), frames, mut pictures) = arm.into_inner();
    let Frames { arrived, newest, is_exposed } = frames.into_inner();
    if *is_exposed || clock.tick == 0 {
        let mut q = sensed.q.clone();
        for joint in joints {
            q[joint.index] = joint.q;
        }
        let undrawn = vec![OnceLock::new(); pictures.setup.cameras.len()];
        let (readings, props) = (sensed.q.clone(), props(&things, |_| true));
        let exposure = Exposure { taken: clock.t(), q, readings, props, pictures: undrawn };
        if clock.tick == 0 {
            pictures.newest = exposure.clone();
        }
        pictures.on_the_way.extend(is_exposed.then_some(exposure));
    }
    for frame in arrived {
        pictures.newest = pictures.on_the_way.pop_front().unwrap_or_default();
        // What the detector finds takes the place of what the frame would have told.
        if let Some((detector, camera)) = &pictures.detector {
            let believed = Kinematics::at(&pictures.setup.model.robot, &pictures.newest.readings);
            let pinhole = pictures.setup.cameras[*camera].placed(&believed);
            *frame = detector.detect(pictures.newest.taken, pictures.newest(*camera), &pinhole);
            *newest = Some(frame.clone());
        }
    }
}

impl Pictures {
    fn newest(&self, camera: usize) -> &Picture {
        self.newest.pictures[camera].get_or_init(|| {
            let arm = Kinematics::at(&self.setup.model.robot, &self.newest.q);
            let set = self.set.get_or_init(|| Set::new(&self.setup, None));
            set.picture(self.setup.cameras[camera].placed(&arm), &arm, &self.newest.props)
        })
    }
}

/// Writes a channel that holds a picture, as little-endian bytes.
pub fn report_picture(source: &Source, channel: &Channel, bytes: &mut Vec<u8>) {
    let pictures = source.part::<Pictures>();
    bytes.clear();
    match channel.content {
        Content::Colours { camera, .. } => bytes.extend_from_slice(pictures.newest(camera).colours.as_flattened()),
        Content::Depths { camera, .. } => {
            bytes.extend(pictures.newest(camera).depths.iter().flat_map(|it| it.to_le_bytes()))
        }
        Content::Numbers(_) => {}
    }
}
