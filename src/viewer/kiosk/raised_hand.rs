//! Playing with no touch: a hand that is raised at the webcam starts the game, and is then the hand in it.

use bevy_egui::egui::{FontId, Painter};

use super::entry::Offer;
use super::frame::Layout;
use super::playlist::WebcamWords;
use super::type_setting::{number, write};
use super::{Kiosk, Phase};
use crate::platform::host;
use crate::viewer::theme::Theme;
use crate::viewer::webcam::{State, place_mirror};

/// Real seconds for which a hand must be up, so that one that only passes by starts nothing.
const RAISED_FOR: f64 = 0.7;
/// And for which a touch keeps the scene's hand from the webcam.
const TOUCH_HOLDS: f64 = 2.0;

pub struct RaisedHand {
    /// Real seconds since it came up. `None` once it has had its game, until it is lowered: a hand on a poster plays once.
    up_for: Option<f64>,
    since_touch: f64,
}

impl Default for RaisedHand {
    fn default() -> Self {
        Self { up_for: Some(0.0), since_touch: f64::INFINITY }
    }
}

impl Kiosk {
    pub(super) fn follow_the_webcam(&mut self, elapsed: f64) {
        self.webcam.look();
        if self.webcam.is_wanted() && self.playlist.words.webcam.is_none() {
            return host::switch_webcam(false);
        }
        let (is_up, is_free) = (self.webcam.palm.is_some(), matches!(self.phase, Phase::Attract | Phase::Score));
        let raised = &mut self.raised;
        raised.since_touch += elapsed;
        raised.up_for =
            if is_up { raised.up_for.filter(|_| is_free).map(|up_for| up_for + elapsed) } else { Some(0.0) };
        let is_asking = raised.up_for.is_some_and(|up_for| up_for >= RAISED_FOR) && raised.since_touch > TOUCH_HOLDS;
        if let Some(index) = self.next_game().filter(|_| is_asking && self.takes_presses()) {
            self.start_game(index);
            self.game.is_touchless = true;
        }
        if is_up && matches!(self.phase, Phase::Countdown | Phase::Round) {
            self.untouched = 0.0;
        }
        let may_steer = self.phase == Phase::Round && self.raised.since_touch > TOUCH_HOLDS;
        self.webcam.steer(&mut self.session, &self.stage, may_steer);
    }

    /// A hand that goes to the screen is not asking for a game.
    pub(super) fn note_touch(&mut self) {
        self.raised = RaisedHand { up_for: None, since_touch: 0.0 };
    }

    /// This entry if it offers a hand, or else the next that does.
    fn next_game(&self) -> Option<usize> {
        let entries = &self.playlist.entries;
        let mut ahead = (0..entries.len()).map(|ahead| (self.index + ahead) % entries.len());
        ahead.find(|&index| matches!(entries[index].offer, Offer::Hand(_)))
    }

    /// While the webcam works.
    pub(super) fn touchless_words(&self) -> Option<&WebcamWords> {
        self.playlist.words.webcam.as_ref().filter(|_| self.webcam.state == State::Watching)
    }

    pub(super) fn draw_webcam(&self, painter: &Painter, layout: &Layout) {
        place_mirror(painter.ctx(), self.webcam.has_picture().then_some(layout.mirror));
        let (Some(words), theme) = (&self.playlist.words.webcam, Theme::of(painter.ctx())) else { return };
        let (sentence, colour) = match self.webcam.state {
            State::Absent | State::Off => return,
            State::Starting | State::Watching => (&words.private, theme.text),
            State::NoCamera => (&words.no_camera, theme.accent),
            State::Refused => (&words.refused, theme.accent),
            State::Unplugged => (&words.unplugged, theme.accent),
            State::Failed => (&words.failed, theme.accent),
        };
        let mut line = sentence.to_string();
        if let Some(seconds) = self.webcam.seconds.filter(|_| self.webcam.palm.is_some()) {
            line += &format!(" {} {}.", &*words.timing, number(seconds, Some("ms"), &self.playlist.words));
        }
        write(
            painter,
            layout.notice.shrink(2.0 * layout.unit),
            &line,
            FontId::proportional(20.0 * layout.unit),
            colour,
        );
    }
}
