//! What some channels hold at one moment.

use super::{Channel, Channels};

#[derive(Clone, Debug)]
pub struct Observation {
    channels: Channels,
    /// The channels end to end, in order. That is the one way to flatten them.
    numbers: Vec<f64>,
}

impl Observation {
    pub fn zeros(channels: Channels) -> Self {
        Self { numbers: vec![0.0; channels.size()], channels }
    }

    pub fn flat(&self) -> &[f64] {
        &self.numbers
    }

    /// Each channel with its numbers.
    pub fn iter(&self) -> impl Iterator<Item = (&Channel, &[f64])> {
        let mut rest = &self.numbers[..];
        self.channels.iter().filter_map(move |channel| Some((channel, rest.split_off(..channel.entries.len())?)))
    }

    /// Each channel's numbers, for its sensor to write.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let mut rest = &mut self.numbers[..];
        self.channels.iter().filter_map(move |channel| rest.split_off_mut(..channel.entries.len()))
    }

    /// It is empty if that channel is not observed.
    pub fn get(&self, name: &str) -> &[f64] {
        self.iter().find(|(channel, _)| channel.name == name).map_or(&[], |(_, numbers)| numbers)
    }
}
