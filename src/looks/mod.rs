//! How a lane looks, as painted solids. The window and the cameras both draw this, and neither has shapes of its own.

mod arm;
mod camera;
mod hand;
mod person;
mod prop;
mod room;
mod room_layout;
mod set;

pub use camera::{camera_body, camera_stand};
pub use person::{shirt, skin};
pub use prop::{Look, Prop};
pub use room::{BACKDROP, SQUARES};
pub use room_layout::{DESK_HEIGHT, Room};
pub use set::Set;
