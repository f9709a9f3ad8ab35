//! The sensors, one to a file. Each has a plugin, and lists the channels that it reports.

pub mod camera;
pub mod encoders;
mod pictures;
mod source;

use bevy::prelude::*;

pub use self::camera::Frames;
pub use self::encoders::Sensed;
pub use self::pictures::report_picture;
pub use self::source::{Reporter, Source};

pub const REPORTERS: &[&[Reporter]] = &[encoders::REPORTERS, camera::REPORTERS];

pub fn plugin(app: &mut App) {
    app.add_plugins((camera::plugin, encoders::plugin, pictures::plugin));
}
