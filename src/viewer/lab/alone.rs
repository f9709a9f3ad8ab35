//! One part of the screen on its own: maximised to present it, or with nothing round it to save it as a picture.

use std::path::Path;

use bevy_egui::egui::{self, Button, CentralPanel, Frame, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::files::FileAction;
use super::{Lab, Part, sliders, transport};
use crate::platform::host;
use crate::viewer::theme::{Theme, bold};
use crate::viewer::{Capture, panels};

/// Of a figure that is saved from the window, in pixels.
const SLIDE: [u32; 2] = [1920, 1080];

impl Lab {
    /// Shows nothing but the tiles, or one lane's, until a picture has been taken.
    pub fn isolate_arms(&mut self, lane: Option<usize>) {
        self.snapshot = Some(Part::Arms(lane));
    }

    /// A plot is of the whole run, and a panel is as it is at the cursor.
    pub(super) fn save_picture(&mut self, part: Part, path: &Path) {
        if let Part::Arms(lane) = part {
            self.isolate_arms(lane);
            self.requests.capture = Some(Capture::picture(path, None));
            return;
        }
        let (cursor, was_playing) = (self.session.playback.t(), self.session.playback.playing);
        let is_whole = matches!(part, Part::Plot(_)) && !self.session.is_watching();
        let saved = self.save_figure(part, (!is_whole).then_some(cursor), SLIDE, path);
        self.session.seek(cursor);
        self.session.playback.playing = was_playing;
        self.files.announce(saved.map(|()| path.to_owned()), &mut self.session);
    }

    /// Returns whether a picture of the arms is being taken.
    pub(super) fn lay_out_snapshot(&mut self, ui: &mut Ui) -> bool {
        let Some(part) = self.snapshot else { return false };
        self.show_alone(ui, part);
        // So that nothing is pointed at.
        ui.interact(ui.max_rect(), "snapshot".into(), Sense::click_and_drag());
        self.requests.busy = true;
        true
    }

    /// The part, with only what it takes to play it and to drive it. Returns the part's place.
    pub(super) fn lay_out_maximised(&mut self, ui: &mut Ui, part: Part, frame: Frame) -> Rect {
        let fixed = |panel: egui::Panel, size: f32| panel.frame(frame).resizable(false).exact_size(size);
        if !self.hide_lesson && !self.session.shown.view.slider.is_empty() {
            fixed(egui::Panel::left("sliders"), 220.0)
                .show(ui, |ui| ScrollArea::vertical().show(ui, |ui| sliders::show(ui, &mut self.session)));
        }
        if !self.session.is_still() {
            fixed(egui::Panel::bottom("transport"), 36.0).show(ui, |ui| transport::show(ui, &mut self.session));
        }
        let area = ui.available_rect_before_wrap();
        self.show_alone(ui, part);
        let below_the_readings = if let Part::Plot(_) = part { 30.0 } else { 0.0 };
        self.part_buttons(ui, area.with_min_y(area.min.y + below_the_readings).shrink(8.0), part);
        area
    }

    fn show_alone(&mut self, ui: &mut Ui, part: Part) {
        if let Part::Arms(only) = part {
            self.stage.only = only.filter(|lane| *lane < self.session.runs.len());
            self.tiles(ui);
            self.stage.only = None;
            return;
        }
        // Nothing need be rendered.
        self.stage.lenses.clear();
        let theme = Theme::of(ui.ctx());
        CentralPanel::default().frame(Frame::new().fill(theme.panel).inner_margin(12)).show(ui, |ui| {
            if self.session.runs.len() > 1 {
                egui::Panel::bottom("lanes")
                    .frame(Frame::new())
                    .show_separator_line(false)
                    .show(ui, |ui| self.lane_key(ui));
            }
            match (part, self.panels.iter_mut().find(|(kind, _)| part == Part::Panel(*kind))) {
                (Part::Plot(plot), _) => self.plots.show(ui, plot, &mut self.session),
                (_, Some((_, panel))) if panel.is_wide() => panel.show(ui, &mut self.session),
                (_, Some((_, panel))) => {
                    panels::heading(ui, &**panel, &self.session);
                    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| panel.show(ui, &mut self.session));
                }
                _ => self.maximised = None,
            }
        });
    }

    /// With no tiles, this says which colour is which lane, and chooses one.
    fn lane_key(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            for lane in 0..self.session.runs.len() {
                let name = format!("━ {}", self.session.runs[lane].setup.name);
                let name = RichText::new(name).font(bold(12.5)).color(Theme::of(ui.ctx()).lane_text(lane));
                if ui.selectable_label(lane == self.session.lane, name).clicked() {
                    self.session.lane = lane;
                    self.session.joint = self.session.joint_in(lane);
                }
            }
        });
    }

    /// While `area` is pointed at, buttons in its corner maximise the part that is there and save it.
    pub(super) fn part_buttons(&mut self, ui: &mut Ui, area: Rect, part: Part) {
        let is_maximised = self.maximised.is_some();
        if self.is_embedded || !is_maximised && (!ui.rect_contains_pointer(area) || ui.ctx().dragged_id().is_some()) {
            return;
        }
        let corner = Rect::from_min_size(area.min, vec2(area.width(), 22.0));
        let layout = egui::Layout::right_to_left(egui::Align::Min);
        let mut ui = ui.new_child(UiBuilder::new().max_rect(corner).layout(layout).id_salt(format!("{part:?}")));
        ui.spacing_mut().item_spacing.x = 3.0;
        let mut button =
            |text: &str, hint: &str| ui.add(Button::new(RichText::new(text).small())).on_hover_text(hint).clicked();
        if if is_maximised { button("Back", "Show the rest again (Esc)") } else { button("↗", "Maximise") } {
            self.maximised = (!is_maximised).then_some(part);
        }
        if button("PNG", "Save this on its own, as a picture") {
            self.ask(FileAction::Part(part, "png"));
        }
        if !matches!(part, Part::Arms(_)) && button("SVG", "Save this on its own, as a drawing") {
            self.ask(FileAction::Part(part, "svg"));
        }
        if !matches!(part, Part::Arms(_)) && !host::IS_BROWSER && button("PDF", "Save this on its own, for a paper") {
            self.ask(FileAction::Part(part, "pdf"));
        }
    }
}
