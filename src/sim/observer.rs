//! Reading channels: the one way in which a program, a network or an export sees a lane.

use std::sync::Arc;

use bevy::prelude::*;

use super::decide;
use super::sensors::{self, Reporter, Source};
use super::tick::Clock;
use crate::interface::{Channel, Channels, Observation};
use crate::kinematics::Kinematics;
use crate::scene::Setup;

pub struct Observer {
    setup: Arc<Setup>,
    kinematics: Kinematics,
    /// One for each channel of numbers.
    reporters: Vec<Reporter>,
    pub observation: Observation,
}

impl Observer {
    pub fn new(setup: &Arc<Setup>, channels: Channels) -> Self {
        let reporter = |channel: &Channel| {
            let mut all = sensors::REPORTERS.iter().copied().flatten().chain(decide::REPORTERS);
            *all.find(|reporter| reporter.0 == channel.name).expect("something reports each channel")
        };
        Self {
            setup: Arc::clone(setup),
            kinematics: Kinematics::new(&setup.model.robot),
            reporters: channels.iter().filter(|channel| !channel.is_picture()).map(reporter).collect(),
            observation: Observation::zeros(channels),
        }
    }

    /// For a lane that has sensed, and has not yet acted.
    pub fn observe(&mut self, world: &World, arm: Entity) -> &Observation {
        let t = world.resource::<Clock>().t();
        let mut source = Source { t, arm: world.entity(arm), setup: &self.setup, kinematics: &mut self.kinematics };
        for ((_, report), numbers) in self.reporters.iter().zip(self.observation.numbers_mut()) {
            numbers.fill(0.0);
            report(&mut source, numbers);
        }
        for (channel, bytes) in self.observation.pictures_mut() {
            sensors::report_picture(&source, channel, bytes);
        }
        &self.observation
    }
}
