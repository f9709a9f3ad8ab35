//! Behaviour cloning: fitting a neural network to what a teacher did.
//!
//! A `Demonstration` is cut into `Examples`: an observation, and the chunk of positions that came next. A `Pupil` is a
//! `Perceptron` between two `scaling`s, and `Adam` brings its error on them down. Nothing here knows of any task.

mod adam;
mod examples;
mod matrix;
mod perceptron;
mod pupil;
mod scaling;
#[cfg(test)]
mod tests;

pub use examples::{Demonstration, Examples};
pub use pupil::{BATCH, Pupil};
