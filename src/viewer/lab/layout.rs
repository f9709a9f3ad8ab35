//! Where the lesson, the tiles, the panels and the plots go.

use bevy_egui::egui::{self, CentralPanel, CursorIcon, Frame, Margin, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::small::Tab;
use super::{Lab, Part, lesson, scoreboard, sliders, transport};
use crate::viewer::panels;
use crate::viewer::theme::Theme;
use crate::viewer::widgets::section;

/// A window narrower than this, in points, has one column for the lesson and the panels, with a tab for each.
const ROOM_FOR_TWO_COLUMNS: f32 = 1000.0;

/// A wide panel takes the room of this many plots.
const WIDE: f32 = 2.2;

/// The edges that can be dragged.
#[derive(Clone, Copy, Debug, Hash)]
pub enum Edge {
    Lesson,
    Panels,
    Plots,
}

impl Lab {
    /// Returns the tiles' place.
    pub(super) fn lay_out(&mut self, ui: &mut Ui) -> Rect {
        let (size, fill) = (ui.available_size(), Theme::of(ui.ctx()).panel);
        let (upright, frame) = (size.y > size.x, Frame::new().fill(fill).inner_margin(Margin::symmetric(10, 6)));
        let lesson_width =
            if size.x < ROOM_FOR_TWO_COLUMNS { 320.0 } else { (0.21 * size.x).max(300.0).min(0.27 * size.x) };
        let taken = if self.hide_lesson { 0.0 } else { lesson_width + self.grown[Edge::Lesson as usize] };
        self.is_score_aside = !upright && self.is_crowded(ui, size.x - taken - 20.0);
        let has_panels = self.is_score_aside || self.panels.iter().any(|(_, panel)| !panel.is_wide());
        let has_wide = self.panels.iter().any(|(_, panel)| panel.is_wide());
        let shares_a_column = has_panels && size.x < ROOM_FOR_TWO_COLUMNS && !self.hide_lesson;

        egui::Panel::top("toolbar")
            .frame(frame)
            .show(ui, |ui| if size.x < 900.0 { self.short_toolbar(ui) } else { self.toolbar(ui) });
        if let Some(part) = self.maximised {
            return self.lay_out_maximised(ui, part, frame);
        }
        if upright {
            egui::Panel::bottom("text").frame(frame).resizable(false).exact_size(0.3 * size.y).show(ui, |ui| {
                ui.columns(1 + usize::from(has_panels), |columns| {
                    // `vertical`, because a column would justify its text.
                    columns[0].vertical(|ui| self.lesson_column(ui, false));
                    if let Some(ui) = columns.get_mut(1) {
                        ui.vertical(|ui| self.column("panels").show(ui, |ui| self.side_panels(ui)));
                    }
                });
            });
        } else if !self.hide_lesson {
            self.resizable(ui, Edge::Lesson, lesson_width, frame, |lab, ui| lab.lesson_column(ui, shares_a_column));
        }
        if !self.session.is_still() || has_wide {
            let rows = if upright && has_wide { 2.0 } else { 1.0 };
            if self.session.plots.is_empty() && !has_wide {
                let bar = egui::Panel::bottom("transport").frame(frame).resizable(false).exact_size(36.0);
                bar.show(ui, |ui| transport::show(ui, &mut self.session));
            } else {
                let needed = self.panels.iter().map(|(_, panel)| panel.height(&self.session) + 6.0).fold(0.0, f32::max);
                let usual = 36.0
                    + rows
                        * (0.27 * size.min_elem()).max(190.0).min(0.32 * size.y).max(needed.min(0.4 * size.y / rows));
                self.resizable(ui, Edge::Plots, usual, frame, |lab, ui| {
                    transport::show(ui, &mut lab.session);
                    lab.strip(ui, upright);
                });
            }
        }
        if has_panels && !upright && !shares_a_column {
            self.resizable(ui, Edge::Panels, (0.24 * size.x).max(350.0), frame, |lab, ui| {
                lab.column("panels").show(ui, |ui| lab.side_panels(ui));
            });
        }
        let area = self.tiles(ui);
        for (lane, lens) in self.stage.lenses.clone().into_iter().enumerate() {
            self.part_buttons(ui, lens.tile.shrink(8.0), Part::Arms(Some(lane)));
        }
        area
    }

    /// Whether a strip this wide has too little room for the scoreboard beside its plots.
    fn is_crowded(&self, ui: &Ui, width: f32) -> bool {
        const NARROWEST_PLOT: f32 = 190.0;
        let score = scoreboard::width(ui, &self.session);
        let wide = self.panels.iter().filter(|(_, panel)| panel.is_wide()).count();
        let plots = self.session.plots.len() as f32 + 1.4 * wide as f32;
        score > 0.0 && (score > 0.5 * width || width - score < NARROWEST_PLOT * plots)
    }

    /// egui's own panels grow to whatever overflows them, and stay so. These change only when their edge is dragged.
    fn resizable(
        &mut self,
        ui: &mut Ui,
        edge: Edge,
        usual: f32,
        frame: Frame,
        contents: impl FnOnce(&mut Self, &mut Ui),
    ) {
        const GRIP: f32 = 5.0;
        let (panel, outwards, least) = match edge {
            Edge::Lesson => (egui::Panel::left("lesson"), vec2(1.0, 0.0), 200.0),
            Edge::Panels => (egui::Panel::right("panels"), vec2(-1.0, 0.0), 240.0),
            Edge::Plots => (egui::Panel::bottom("plots"), vec2(0.0, -1.0), 130.0),
        };
        let room = ui.available_rect_before_wrap();
        let most = (room.size().dot(outwards.abs()) - 120.0).max(least);
        let size = (usual + self.grown[edge as usize]).clamp(least, most);
        panel.frame(frame).resizable(false).exact_size(size).show(ui, |ui| contents(self, ui));

        let (grip, cursor) = match edge {
            Edge::Lesson => {
                (room.with_min_x(room.min.x + size - GRIP).with_max_x(room.min.x + size), CursorIcon::ResizeHorizontal)
            }
            Edge::Panels => {
                (room.with_min_x(room.max.x - size).with_max_x(room.max.x - size + GRIP), CursorIcon::ResizeHorizontal)
            }
            Edge::Plots => {
                (room.with_min_y(room.max.y - size).with_max_y(room.max.y - size + GRIP), CursorIcon::ResizeVertical)
            }
        };
        let response = ui.interact(grip, egui::Id::new(edge), Sense::drag()).on_hover_cursor(cursor);
        if response.hovered() || response.dragged() {
            ui.painter().rect_filled(grip, 0.0, Theme::of(ui.ctx()).accent);
        }
        if let Some(pointer) = response.interact_pointer_pos() {
            self.grown[edge as usize] = (size + (pointer - grip.center()).dot(outwards)).clamp(least, most) - usual;
        }
    }

    /// Each scene's is scrolled on its own.
    fn column(&self, name: &str) -> ScrollArea {
        ScrollArea::vertical().id_salt((name, &self.session.scene.text().name)).auto_shrink(false)
    }

    /// The challenge stays in view at the foot, however long the lesson is.
    fn lesson_column(&mut self, ui: &mut Ui, has_tabs: bool) {
        if self.session.shown.lesson.challenge.is_some() {
            let foot =
                egui::Panel::bottom("challenge").frame(Frame::new().inner_margin(Margin { top: 5, ..Margin::ZERO }));
            foot.resizable(false).show_separator_line(false).show(ui, |ui| lesson::challenge(ui, &self.session));
        }
        if has_tabs {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.tab, Tab::Lesson, "Lesson");
                ui.selectable_value(&mut self.tab, Tab::Panels, "Panels and sliders");
            });
        }
        if has_tabs && self.tab == Tab::Panels {
            self.column("panels").show(ui, |ui| {
                sliders::show(ui, &mut self.session);
                self.side_panels(ui);
            });
        } else {
            self.column("lesson").show(ui, |ui| lesson::show(ui, &mut self.session));
        }
    }

    pub(super) fn side_panels(&mut self, ui: &mut Ui) {
        for index in 0..self.panels.len() {
            let (kind, panel) = &mut self.panels[index];
            if panel.is_wide() {
                continue;
            }
            let (part, top) = (Part::Panel(*kind), ui.cursor().min.y);
            panels::heading(ui, &**panel, &self.session);
            ui.push_id(*kind as usize, |ui| panel.show(ui, &mut self.session));
            self.part_buttons(ui, Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=ui.cursor().min.y), part);
        }
        if self.is_score_aside {
            section(ui, "Scores");
            let (_, place) = ui.allocate_space(vec2(ui.available_width(), scoreboard::height(&self.session)));
            scoreboard::show(&mut ui.new_child(UiBuilder::new().max_rect(place)), &self.session);
        }
    }

    /// Wide panels, plots and the scoreboard, side by side, or in two rows in an upright window.
    fn strip(&mut self, ui: &mut Ui, upright: bool) {
        let mut area = ui.available_rect_before_wrap();
        let cell = |ui: &mut Ui, rect: Rect, name: usize| {
            let mut cell = ui.new_child(UiBuilder::new().max_rect(rect).id_salt(name));
            cell.set_clip_rect(rect.expand(2.0));
            cell
        };
        let score = scoreboard::width(ui, &self.session).min(area.width() * 0.5);
        let wide = self.panels.iter().filter(|(_, panel)| panel.is_wide()).count();
        let mut wide_area = area;
        if upright && wide > 0 {
            (wide_area, area) = area.split_top_bottom_at_fraction(0.5);
        }
        if score > 0.0 && !self.is_score_aside {
            let board;
            (area, board) = area.split_left_right_at_x(area.max.x - score);
            scoreboard::show(&mut cell(ui, board, 0), &self.session);
        }
        if !upright {
            let weight = WIDE * wide as f32;
            (wide_area, area) =
                area.split_left_right_at_fraction(weight / (weight + self.session.plots.len() as f32).max(1.0));
        }
        let share = |area: Rect, i: usize, of: usize| {
            let width = area.width() / of as f32;
            Rect::from_min_size(area.min + vec2(width * i as f32, 0.0), vec2((width - 12.0).max(1.0), area.height()))
        };
        let mut parts = Vec::new();
        for (i, (kind, panel)) in self.panels.iter_mut().filter(|(_, panel)| panel.is_wide()).enumerate() {
            panel.show(&mut cell(ui, share(wide_area, i, wide), 100 + i), &mut self.session);
            parts.push((Part::Panel(*kind), share(wide_area, i, wide)));
        }
        let plots = self.session.plots.clone();
        for (i, &plot) in plots.iter().enumerate() {
            self.plots.show(&mut cell(ui, share(area, i, plots.len()), 1 + i), plot, &mut self.session);
            parts.push((Part::Plot(plot), share(area, i, plots.len())));
        }
        for (part, place) in parts {
            // Below the readings.
            self.part_buttons(ui, place.with_min_y(place.min.y + 26.0), part);
        }
    }

    /// The lanes, in all the room that is left, which it returns.
    pub(super) fn tiles(&mut self, ui: &mut Ui) -> Rect {
        let area = ui.available_rect_before_wrap();
        CentralPanel::default().frame(Frame::new().fill(Theme::of(ui.ctx()).panel)).show(ui, |ui| {
            self.stage.show(ui, &mut self.session, |canvas, session| {
                for (_, panel) in &mut self.panels {
                    panel.draw(canvas, session);
                }
            });
        });
        area
    }
}
