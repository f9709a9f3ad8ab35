//! A person who moves as a recording does. They do not answer a touch, which only pushes the hand aside.

use bevy::prelude::*;

use super::dragged::Dragged;
use super::person::{Motion, Person};
use crate::formats::mocap::MotionCapture;
use crate::sim::tick::Clock;

#[derive(Component)]
pub struct Recorded {
    pub recording: MotionCapture,
    /// When it starts to play.
    pub at: f64,
}

pub fn play(clock: Res<Clock>, people: Query<(&mut Person, &Recorded, &Dragged)>) {
    let t = clock.t();
    for (mut person, Recorded { recording, at }, dragged) in people {
        if dragged.0.at(t).is_some() {
            person.recorded_elbow = None;
            continue;
        }
        if t >= *at {
            person.start(*at);
        }
        let motion = |(position, velocity)| Motion { position, velocity };
        person.intended = motion(recording.hand.at(t - at));
        person.recorded_elbow = recording.elbow.as_ref().map(|elbow| motion(elbow.at(t - at)));
    }
}
