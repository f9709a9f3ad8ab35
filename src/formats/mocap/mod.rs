//! A person's recorded motion, from a plain CSV file or a Vicon export.

mod plain;
mod recording;
#[cfg(test)]
mod tests;
mod track;
mod vicon;

pub use recording::Recording;
pub use track::Bodies;
