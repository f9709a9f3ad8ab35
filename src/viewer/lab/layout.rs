//! Where the lesson, the tiles, the panels and the plots go.

use bevy_egui::egui::{self, CentralPanel, CursorIcon, Frame, Margin, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::small::Tab;
use super::{Lab, Part, lesson, scoreboard, sliders, strip, teach, transport};
use crate::viewer::panels;
use crate::viewer::theme::Theme;
use crate::viewer::widgets::section;

/// A window narrower than this, in points, has one column for the lesson and the panels, with a tab for each.
const ROOM_FOR_TWO_COLUMNS: f32 = 1000.0;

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
        let has_panels = self.is_score_aside
            || self.panels.iter().any(|(kind, panel)| !panel.is_wide() && !self.focus.closed.contains(kind));
        let (parts, has_tabs) = (self.shown_parts(), strip::has_tabs(&self.session));
        let has_wide = parts.iter().any(|part| matches!(part, Part::Panel(_)));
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
            let rows = if upright && has_wide && !has_tabs { 2.0 } else { 1.0 };
            if self.session.plots.is_empty() && !has_wide {
                let bar = egui::Panel::bottom("transport").frame(frame).resizable(false).exact_size(36.0);
                bar.show(ui, |ui| transport::show(ui, &mut self.session));
            } else {
                let shown = self.panels.iter().filter(|(kind, _)| parts.contains(&Part::Panel(*kind)));
                let needed = shown.map(|(_, panel)| panel.height(&self.session) + 6.0).fold(0.0, f32::max);
                let usual = if has_tabs { 62.0 } else { 36.0 }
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
            self.column("lesson").show(ui, |ui| self.reading.show(ui, &mut self.session));
        }
    }

    pub(super) fn side_panels(&mut self, ui: &mut Ui) {
        for index in 0..self.panels.len() {
            let (kind, panel) = &mut self.panels[index];
            if panel.is_wide() || self.focus.closed.contains(kind) {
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

    /// The lanes, in all the room that is left, which it returns.
    pub(super) fn tiles(&mut self, ui: &mut Ui) -> Rect {
        if self.snapshot.is_none() {
            teach::bar(ui, &mut self.session);
        }
        let area = ui.available_rect_before_wrap();
        CentralPanel::default().frame(Frame::new().fill(Theme::of(ui.ctx()).panel)).show(ui, |ui| {
            self.stage.show(ui, &mut self.session, |canvas, session| {
                for (_, panel) in
                    self.panels.iter_mut().filter(|(kind, panel)| panel.is_wide() || !self.focus.closed.contains(kind))
                {
                    panel.draw(canvas, session);
                }
            });
        });
        area
    }
}
