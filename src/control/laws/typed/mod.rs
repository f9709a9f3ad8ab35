//! A law that is typed into the scene, in the language of [`crate::formula`].

mod law;
mod linearise;
mod names;
#[cfg(test)]
mod tests;

pub use law::{Formula, Parameter};
pub use names::NAMES;
