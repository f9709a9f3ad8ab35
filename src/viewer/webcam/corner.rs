//! The webcam in a lesson: a button in a corner of the tiles, and then a mirror with a few words.

use bevy_egui::egui::{Align2, Area, Frame, Id, Order, Rect, RichText, Ui, vec2};

use super::{State, Webcam, place_mirror};
use crate::platform::host;
use crate::viewer::session::Session;
use crate::viewer::stage::Stage;
use crate::viewer::theme::Theme;

const PRIVATE: &str = "Pictures stay in this page, and are never stored.";

impl Webcam {
    /// Steers the hand, and draws its button on the `tiles`. The mirror goes in the window's corner, where it hides no arm.
    pub fn show(&mut self, ui: &Ui, tiles: Rect, session: &mut Session, stage: &Stage) {
        self.look();
        if self.state == State::Absent {
            return;
        }
        // A pause, or the mouse, comes first.
        self.steer(session, stage, session.playback.playing && !ui.input(|input| input.pointer.any_down()));
        let (pivot, place) = match self.is_wanted() {
            true => (Align2::LEFT_BOTTOM, ui.ctx().content_rect().left_bottom() + vec2(4.0, -4.0)),
            false => (Align2::RIGHT_BOTTOM, tiles.right_bottom() - vec2(8.0, 36.0)),
        };
        let corner = Area::new(Id::new("webcam")).order(Order::Middle).pivot(pivot);
        let mirror = corner.fixed_pos(place).show(ui.ctx(), |ui| {
            if self.is_wanted() {
                let card = Frame::new().fill(Theme::of(ui.ctx()).card).corner_radius(6).inner_margin(6);
                return card.show(ui, |ui| self.card(ui, session)).inner;
            }
            let has_hand = !session.run().setup.hands.is_empty();
            if has_hand && ui.button("Use my own hand").on_hover_text(format!("With the webcam. {PRIVATE}")).clicked() {
                host::switch_webcam(true);
            }
            None
        });
        // It is drawn over everything, so it gives way to a menu or a dialog.
        let is_clear = |place: &Rect| {
            [place.left_top(), place.right_top(), place.center(), place.left_bottom(), place.right_bottom()]
                .iter()
                .all(|&point| ui.ctx().layer_id_at(point) == Some(mirror.response.layer_id))
        };
        place_mirror(ui.ctx(), mirror.inner.filter(is_clear));
    }

    /// Returns the mirror's place.
    fn card(&self, ui: &mut Ui, session: &Session) -> Option<Rect> {
        let beside = |ui: &mut Ui| {
            let mirror = self.has_picture().then(|| ui.allocate_space(vec2(104.0, 78.0)).1);
            ui.vertical(|ui| {
                ui.set_width(168.0);
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.label(RichText::new(self.sentence(session)).size(12.0));
                if self.has_picture() {
                    ui.label(RichText::new(PRIVATE).size(11.0).weak());
                }
                if ui.small_button(if self.has_picture() { "Switch the camera off" } else { "Close" }).clicked() {
                    host::switch_webcam(false);
                }
            });
            mirror
        };
        ui.horizontal_top(beside).inner
    }

    fn sentence(&self, session: &Session) -> String {
        let trouble = match self.state {
            State::NoCamera => "No camera could be opened",
            State::Refused => "The browser was not allowed to use the camera",
            State::Unplugged => "The camera has been unplugged",
            State::Failed => "The hand tracker could not be run",
            State::Watching => return self.advice(session),
            State::Absent | State::Off | State::Starting => return "Starting the camera and the tracker…".into(),
        };
        format!("{trouble}, so drag the hand instead.")
    }

    fn advice(&self, session: &Session) -> String {
        let mut advice = match self.palm {
            _ if session.run().setup.hands.is_empty() => "This scene has no hand: H brings one in.",
            Some(_) => "Push towards the camera to reach in.",
            None => "Raise an open hand.",
        }
        .to_owned();
        if let Some(seconds) = self.seconds {
            advice += &format!("\nA real detection: {:.0} ms", 1e3 * seconds);
        }
        if let Some(run) = session.runs.iter().find(|run| run.report().agent.is_some()) {
            advice += &format!("\nThe scene's detect: {:.0} ms", 1e3 * run.setup.agent.detect.0);
        }
        advice
    }
}
