//! What some channels hold at one moment.

use super::{Channel, Channels};

#[derive(Clone, Debug)]
pub struct Observation {
    channels: Channels,
    /// The channels of numbers end to end, in order. That is the one way to flatten them.
    numbers: Vec<f64>,
    /// For each channel that is a picture, its little-endian bytes.
    pictures: Vec<Vec<u8>>,
}

impl Observation {
    pub fn zeros(channels: Channels) -> Self {
        let bytes = |channel: &Channel| vec![0; channel.shape().iter().product::<usize>() * channel.dtype().1];
        let pictures = channels.iter().filter(|channel| channel.is_picture()).map(bytes).collect();
        Self { numbers: vec![0.0; channels.size()], pictures, channels }
    }

    pub fn flat(&self) -> &[f64] {
        &self.numbers
    }

    /// Each channel of numbers, with those.
    pub fn numbers(&self) -> impl Iterator<Item = (&Channel, &[f64])> {
        let (channels, mut rest) = (self.channels.iter().filter(|channel| !channel.is_picture()), &self.numbers[..]);
        channels.filter_map(move |channel| Some((channel, rest.split_off(..channel.entries().len())?)))
    }

    pub fn numbers_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let (channels, mut rest) =
            (self.channels.iter().filter(|channel| !channel.is_picture()), &mut self.numbers[..]);
        channels.filter_map(move |channel| rest.split_off_mut(..channel.entries().len()))
    }

    pub fn pictures(&self) -> impl Iterator<Item = (&Channel, &Vec<u8>)> {
        self.channels.iter().filter(|channel| channel.is_picture()).zip(&self.pictures)
    }

    pub fn pictures_mut(&mut self) -> impl Iterator<Item = (&Channel, &mut Vec<u8>)> {
        self.channels.iter().filter(|channel| channel.is_picture()).zip(&mut self.pictures)
    }

    /// One channel's numbers. There are none if it is not observed.
    pub fn get(&self, name: &str) -> &[f64] {
        self.numbers().find(|(channel, _)| channel.name == name).map_or(&[], |(_, numbers)| numbers)
    }

    pub fn picture(&self, name: &str) -> Option<(&Channel, &Vec<u8>)> {
        self.pictures().find(|(channel, _)| channel.name == name)
    }
}
