//! The strip under the tiles: plots, wide panels and the scoreboard. A lesson shows one plot, with a tab for each other.

use bevy_egui::egui::{Rect, RichText, Ui, UiBuilder, vec2};

use super::{Lab, Part, scoreboard};
use crate::scene::{Choice, Panel, Plot};
use crate::viewer::session::Session;

/// A wide panel takes the room of this many plots.
const WIDE: f32 = 2.2;

/// What a lesson has in view, of all that its `[view]` lists.
#[derive(Default)]
pub struct Focus {
    /// The plot or wide panel that has the strip.
    chosen: Option<Part>,
    /// The plots when that was chosen.
    plots: Vec<Plot>,
    /// The side panels that wait for a click.
    pub closed: Vec<Panel>,
}

impl Focus {
    pub fn opening(session: &Session) -> Self {
        let focus = session.shown.lesson.focus;
        let waits = |panel: &Panel| has_tabs(session) && focus != Some(*panel);
        let closed = session.shown.view.panels.iter().copied().filter(waits).collect();
        Self { chosen: focus.map(Part::Panel), plots: session.plots.clone(), closed }
    }
}

pub fn has_tabs(session: &Session) -> bool {
    !session.shown.lesson.things_to_try.is_empty() && !session.is_still() && !session.plots.is_empty()
}

impl Lab {
    fn strip_parts(&self) -> impl Iterator<Item = Part> {
        let wide = self.panels.iter().filter(|(_, panel)| panel.is_wide()).map(|(kind, _)| Part::Panel(*kind));
        self.session.plots.iter().copied().map(Part::Plot).chain(wide)
    }

    /// The plots and wide panels that are in view.
    pub(super) fn shown_parts(&mut self) -> Vec<Part> {
        let (focus, plots) = (&mut self.focus, &self.session.plots);
        if focus.plots != *plots {
            let added = plots.iter().find(|plot| !focus.plots.contains(plot));
            (focus.chosen, focus.plots) = (added.copied().map(Part::Plot), plots.clone());
        }
        if !has_tabs(&self.session) {
            self.focus.closed.clear();
            return self.strip_parts().collect();
        }
        let chosen = self.strip_parts().find(|part| Some(*part) == self.focus.chosen);
        chosen.or(self.strip_parts().next()).into_iter().collect()
    }

    /// Whether a strip this wide has too little room for the scoreboard beside its plots.
    pub(super) fn is_crowded(&mut self, ui: &Ui, width: f32) -> bool {
        let narrowest = if has_tabs(&self.session) { 330.0 } else { 190.0 };
        let plots: f32 = self.shown_parts().iter().map(|part| weight(*part).min(1.4)).sum();
        let score = scoreboard::width(ui, &self.session);
        score > 0.0 && (score > 0.6 * width || width - score < narrowest * plots)
    }

    fn strip_tabs(&mut self, ui: &mut Ui) {
        let shown = self.shown_parts();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for part in self.strip_parts().collect::<Vec<_>>() {
                if ui.selectable_label(shown.contains(&part), part.name()).clicked() {
                    self.focus.chosen = Some(part);
                }
            }
            let beside: Vec<Panel> = self.panels.iter().filter(|(_, panel)| !panel.is_wide()).map(|it| it.0).collect();
            if !beside.is_empty() {
                ui.separator();
                ui.label(RichText::new("Panels:").weak());
            }
            for panel in beside {
                let is_open = !self.focus.closed.contains(&panel);
                if ui.selectable_label(is_open, panel.name()).on_hover_text(panel.meaning().replace('`', "")).clicked()
                {
                    self.focus.closed.retain(|closed| *closed != panel);
                    self.focus.closed.extend(is_open.then_some(panel));
                }
            }
        });
    }

    /// Side by side, or with wide panels in a row of their own in an upright window.
    pub(super) fn strip(&mut self, ui: &mut Ui, upright: bool) {
        let whole = ui.available_rect_before_wrap();
        if has_tabs(&self.session) {
            self.strip_tabs(ui);
        }
        let mut area = ui.available_rect_before_wrap().intersect(whole);
        let (wide, mut parts): (Vec<_>, Vec<_>) =
            self.shown_parts().into_iter().partition(|it| matches!(it, Part::Panel(_)));
        if upright && !wide.is_empty() && !parts.is_empty() {
            let above;
            (above, area) = area.split_top_bottom_at_fraction(0.5);
            self.row_of(ui, &wide, above);
        } else {
            parts.splice(0..0, wide);
        }
        let score = scoreboard::width(ui, &self.session).min(area.width() * 0.6);
        if score > 0.0 && !self.is_score_aside {
            let board;
            (area, board) = area.split_left_right_at_x(area.max.x - score);
            scoreboard::show(&mut cell(ui, board, "scores"), &self.session);
        }
        self.row_of(ui, &parts, area);
    }

    fn row_of(&mut self, ui: &mut Ui, parts: &[Part], area: Rect) {
        let (mut corner, total) = (area.min, parts.iter().map(|part| weight(*part)).sum::<f32>());
        for &part in parts {
            let width = area.width() * weight(part) / total;
            let place = Rect::from_min_size(corner, vec2((width - 12.0).max(1.0), area.height()));
            let mut cell = cell(ui, place, &part.key());
            match (part, self.panels.iter_mut().find(|(kind, _)| part == Part::Panel(*kind))) {
                (Part::Plot(plot), _) => self.plots.show(&mut cell, plot, &mut self.session),
                (_, Some((_, panel))) => panel.show(&mut cell, &mut self.session),
                _ => {}
            }
            // Below the readings.
            self.part_buttons(ui, place.with_min_y(place.min.y + 26.0), part);
            corner.x += width;
        }
    }
}

fn weight(part: Part) -> f32 {
    if matches!(part, Part::Panel(_)) { WIDE } else { 1.0 }
}

fn cell(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    let mut cell = ui.new_child(UiBuilder::new().max_rect(rect).id_salt(name));
    cell.set_clip_rect(rect.expand(2.0));
    cell
}
