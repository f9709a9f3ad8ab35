//! The scene file: its keys, overrides and validation.
//!
//! A [`Scene`] keeps its keys as TOML, so that any of them can be overridden. Each lane's keys are read into the
//! typed tables of `file`, and those are checked against the robot to make a [`Setup`].

mod adapt;
mod arguments;
pub mod built_in;
mod cameras;
mod check;
mod claim;
mod controller;
mod desk;
mod document;
pub mod equation;
mod exercise;
mod file;
mod fitted;
pub mod glossary;
mod hand;
mod item;
mod lanes;
mod lesson;
pub mod link;
mod metric;
mod object;
mod origin;
pub mod overrides;
mod pick_place;
mod reality;
mod replay;
mod robot;
mod rotor;
mod save;
mod servo;
mod servo_preset;
mod setup;
mod source;
mod swing;
pub mod symbols;
mod task;
pub mod template;
pub mod twin;
pub mod unused;
pub mod varied;
mod vary;
mod view;
mod work;
mod world;

pub use cameras::NamedCamera;
pub use check::{Checked, blame, invalid, vector, within};
pub use claim::{Claim, ThingToTry};
pub use document::{Presentation, Scene};
pub use exercise::{Case, Exercise, HandIn};
pub use file::schema;
pub use hand::{HandScript, Style};
pub use lanes::Lane;
pub use lesson::{Challenge, Condition, Lesson, Limit, Student, Symbol, Verdict};
pub use metric::{Metric, Metrics};
pub use object::{Form, Object};
pub use overrides::Override;
pub use reality::{JointReality, Reality};
pub use robot::{mass_to_offer, robot_as_urdf};
pub use servo_preset::ServoPreset;
pub use setup::Setup;
pub use view::{Choice, Overlay, Panel, Plot, Preset, Slider, View};
pub use work::Work;
pub use world::{Camera, Engine};
