//! Logs of an arm's motion, from a CSV file or a LeRobot data set, in SI units and in the order of a robot's joints.
//!
//! `read` takes what the user says of the file (`format`), finds its `columns` or the entries of its `data_set`, puts
//! their `angles` in radians, `checks` them, and gives a `Log` for each `episode`.

mod angles;
mod checks;
mod columns;
mod data_set;
mod episode;
mod format;
mod read;
pub mod statistics;
mod turns;

pub use angles::Scale;
pub use data_set::{names_joint, names_on_side};
pub use episode::{Log, the_sound_ones};
pub use format::{Episodes, Format, TimeUnit, Unit};
#[cfg(test)]
pub use read::from_table;
pub use read::read_logs;
