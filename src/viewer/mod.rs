//! The window. It is a client of the simulation: it steps lanes, draws what they recorded, and sends edits.
//!
//! | Module | Its job |
//! |---|---|
//! | `session` | The open scene, its lanes' runs, the time cursor and undo. It draws nothing. |
//! | `lens`, `canvas` | Drawing on top of a lane's tile, in the world's coordinates. |
//! | `overlays`, `panels`, `plots` | What a scene's `[view]` asks for. |
//! | `stage` | A tile a lane, with a shared camera. |
//! | `webcam` | A real hand, which steers the scene's. |
//! | `lab` | The ordinary screen, which lays all of those out. |
//! | `drawing` | Any of those as SVG. |
//! | `kiosk` | The screen for a stand: the stage alone, in big type, with words from a playlist. |
//! | `links` | Which of those a link opens, in a browser or on a desktop. |
//! | `watch` | The ordinary screen, for a lane that another program steps. |
//! | `render`, `app`, `modifiers`, `capture` | The only parts that know of Bevy: they render the stage, and run the window. |
//!
//! A panel or overlay is a struct with its own state that implements [`panels::PanelView`] or
//! [`overlays::OverlayView`], and a line in its module's `make`. It reads a lane through [`session::Run`], which is
//! as of the cursor, and changes things only through [`session::Session`]'s edits, so that undo and saving just
//! work. Slow results are kept until `Session::revision` changes, and very slow ones go on a [`background::Job`].

mod app;
mod background;
mod canvas;
mod capture;
mod clipboard;
mod drawing;
mod equation;
mod kiosk;
mod lab;
mod lens;
mod links;
mod matrix;
mod modifiers;
#[cfg(any(test, feature = "bench"))]
mod offscreen;
mod overlays;
mod panels;
mod plots;
mod render;
mod session;
mod stage;
mod start;
mod theme;
mod units;
mod watch;
mod webcam;
mod widgets;

pub use app::open;
pub use capture::Capture;
pub use kiosk::{Kiosk, Playlist, soak};
pub use lab::{Lab, Part};
pub use links::{open_link, open_page};
#[cfg(any(test, feature = "bench"))]
pub use offscreen::Offscreen;
pub use start::Window;
pub use watch::Watch;
