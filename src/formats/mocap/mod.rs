//! A person's recorded motion, from a plain CSV file or a Vicon export.

mod capture;
mod plain;
#[cfg(test)]
mod tests;
mod track;
mod vicon;

pub use capture::MotionCapture;
pub use track::Bodies;
