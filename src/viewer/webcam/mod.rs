//! A real hand, in front of a browser's webcam. The page has the pictures and the tracker, in `web/hand.js`, and tells only
//! where the palm is. That steers the scene's first hand as a drag does.

mod corner;
mod reach;

use bevy_egui::egui::{Context, Rect};
pub use reach::{Palm, send_hand};
use serde::Deserialize;

use super::session::{Handle, Session};
use super::stage::Stage;
use crate::platform::host;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    /// This is a desktop, or a site with no tracker.
    #[default]
    Absent,
    Off,
    Starting,
    Watching,
    NoCamera,
    Refused,
    Unplugged,
    /// The tracker did not load, or broke down.
    Failed,
}

#[derive(Default, Deserialize)]
pub struct Webcam {
    pub state: State,
    pub palm: Option<Palm>,
    /// That the tracker takes for a picture.
    pub seconds: Option<f64>,
    #[serde(skip)]
    is_steering: bool,
}

impl Webcam {
    /// Takes the page's news.
    pub fn look(&mut self) {
        if let Some(news) = host::webcam().and_then(|json| serde_json::from_str(&json).ok()) {
            *self = Self { is_steering: self.is_steering, ..news };
        }
    }

    /// Whether it has been asked for, with or without success.
    pub fn is_wanted(&self) -> bool {
        !matches!(self.state, State::Absent | State::Off)
    }

    pub fn has_picture(&self) -> bool {
        matches!(self.state, State::Starting | State::Watching)
    }

    /// Whether it has hold of the scene's hand.
    pub fn is_steering(&self) -> bool {
        self.is_steering
    }

    /// Sends the first hand after the palm, and back to its resting place when that leaves. Unless it `may`, it lets go.
    pub fn steer(&mut self, session: &mut Session, stage: &Stage, may: bool) {
        let rest = session.run().setup.hands.first().map(|hand| hand.from).filter(|_| may);
        let place = self.palm.filter(|_| may).and_then(|palm| palm.in_the_scene(session.run(), stage));
        match (place, rest) {
            (Some(place), _) => send_hand(session, stage, place),
            (None, Some(rest)) if self.is_steering => session.steer(Handle::Hand(0), rest),
            _ => {}
        }
        self.is_steering = place.is_some();
        let hand = session.run().now().hands.first().copied().flatten();
        host::show_hand(hand.map(|hand| hand.centre.into()));
    }
}

/// The page draws the mirror over the window, so no screenshot or recording of armlab's can hold a visitor's picture.
pub fn place_mirror(context: &Context, place: Option<Rect>) {
    let page = context.viewport_rect().size();
    let shares =
        |place: Rect| [place.left() / page.x, place.top() / page.y, place.width() / page.x, place.height() / page.y];
    host::place_mirror(place.map(shares).unwrap_or_default());
}
