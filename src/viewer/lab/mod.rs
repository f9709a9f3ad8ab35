//! The ordinary screen: a lesson beside the lanes, with plots, a scoreboard and panels.

mod dropped;
mod editor;
mod files;
mod help;
mod lesson;
mod live;
mod scoreboard;
mod share;
mod sliders;
mod small;
#[cfg(test)]
mod tests;
mod toolbar;
mod transport;

use std::path::PathBuf;
use std::time::Duration;

use bevy_egui::egui::{self, CentralPanel, Frame, Margin, Rect, ScrollArea, Ui, UiBuilder, vec2};

use super::app::{Requests, Screen};
use super::panels::{self, PanelView};
use super::plots::Plots;
use super::session::Session;
use super::stage::Stage;
use super::theme::{self, Theme};
use super::widgets::section;
use crate::input::{Error, Result};
use crate::scene::{Override, Panel, Scene, built_in};

const LESSON_WIDTH: f32 = 300.0;
const PANELS_WIDTH: f32 = 350.0;

pub struct Lab {
    session: Session,
    stage: Stage,
    plots: Plots,
    panels: Vec<(Panel, Box<dyn PanelView>)>,
    course: Vec<built_in::Entry>,
    files: files::Files,
    editor: editor::Editor,
    help: bool,
    /// The whole window is given to the arms and plots.
    hide_lesson: bool,
    /// It is inside another page, and shows only the tiles, the sliders and one plot.
    pub is_embedded: bool,
    tab: small::Tab,
    /// The session's edits when the page was last told of the scene.
    told_of: Option<u64>,
    requests: Requests,
}

impl Lab {
    /// `settings` have been applied to `scene`, and are applied again when its file is reloaded.
    pub fn new(scene: Scene, settings: Vec<Override>) -> Result<Self> {
        let session = Session::new(scene)?;
        Ok(Self {
            stage: Stage::new(&session),
            files: files::Files::watching(&session.scene, settings),
            session,
            plots: Plots::default(),
            panels: Vec::new(),
            course: built_in::course(),
            editor: editor::Editor::default(),
            help: false,
            hide_lesson: false,
            is_embedded: false,
            tab: small::Tab::default(),
            told_of: None,
            requests: Requests::default(),
        })
    }

    pub fn with_error(mut self, error: Error) -> Self {
        self.session.refuse(error, None);
        self
    }

    /// Opens another scene. If it is broken, the open one runs on under the error.
    fn open(&mut self, scene: Result<Scene>) {
        let tried = scene.as_ref().ok().cloned();
        match scene.and_then(Session::new) {
            Ok(mut session) => {
                session.degrees = self.session.degrees;
                self.session = session;
                self.told_of = None;
                self.stage.reframe(&self.session);
                self.files.watch(&self.session.scene);
                (self.plots, self.panels) = Default::default();
            }
            Err(error) => self.session.refuse(error, tried),
        }
    }

    /// Opens the lesson `by` places further on in the course, which is a ring.
    fn turn_page(&mut self, by: isize) {
        let here = self.course.iter().position(|entry| entry.name == self.session.scene.text().name);
        let next = here.map_or(0, |here| (here as isize + by).rem_euclid(self.course.len() as isize) as usize);
        self.open(Scene::load(self.course[next].name));
    }

    /// Keeps each panel's state for as long as the scene asks for that panel.
    fn keep_panels(&mut self) {
        let wanted = &self.session.shown.view.panels;
        self.panels.retain(|(kind, _)| wanted.contains(kind));
        for &kind in wanted {
            if !self.panels.iter().any(|(known, _)| *known == kind) {
                self.panels.extend(panels::make(kind).map(|panel| (kind, panel)));
            }
        }
    }

    fn side_panels(&mut self, ui: &mut Ui) {
        for (kind, panel) in self.panels.iter_mut().filter(|(_, panel)| !panel.is_wide()) {
            let lane = &self.session.run().setup.name;
            section(
                ui,
                &if self.session.runs.len() > 1 && panel.is_about_one_lane() {
                    format!("{} · {lane}", panel.title())
                } else {
                    panel.title().into()
                },
            );
            ui.push_id(*kind as usize, |ui| panel.show(ui, &mut self.session));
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
        if score > 0.0 {
            let board;
            (area, board) = area.split_left_right_at_x(area.max.x - score);
            scoreboard::show(&mut cell(ui, board, 0), &self.session);
        }
        if !upright {
            let weight = 2.2 * wide as f32;
            (wide_area, area) =
                area.split_left_right_at_fraction(weight / (weight + self.session.plots.len() as f32).max(1.0));
        }
        let share = |area: Rect, i: usize, of: usize| {
            let width = area.width() / of as f32;
            Rect::from_min_size(area.min + vec2(width * i as f32, 0.0), vec2((width - 12.0).max(1.0), area.height()))
        };
        for (i, (_, panel)) in self.panels.iter_mut().filter(|(_, panel)| panel.is_wide()).enumerate() {
            panel.show(&mut cell(ui, share(wide_area, i, wide), 100 + i), &mut self.session);
        }
        let plots = self.session.plots.clone();
        for (i, &plot) in plots.iter().enumerate() {
            self.plots.show(&mut cell(ui, share(area, i, plots.len()), 1 + i), plot, &mut self.session);
        }
    }

    fn lay_out(&mut self, ui: &mut Ui) {
        let (size, fill) = (ui.available_size(), Theme::of(ui.ctx()).panel);
        let (upright, frame) = (size.y > size.x, Frame::new().fill(fill).inner_margin(Margin::symmetric(10, 6)));
        let fixed = |panel: egui::Panel, size: f32| panel.frame(frame).resizable(false).exact_size(size);
        let has_panels = self.panels.iter().any(|(_, panel)| !panel.is_wide());
        let has_wide = self.panels.iter().any(|(_, panel)| panel.is_wide());
        let page = self.session.scene.text().name.clone();
        let column = |name: &str| ScrollArea::vertical().id_salt((name, &page)).auto_shrink(false);

        egui::Panel::top("toolbar").frame(frame).show(ui, |ui| self.toolbar(ui, upright));
        if upright {
            fixed(egui::Panel::bottom("text"), 0.3 * size.y).show(ui, |ui| {
                ui.columns(1 + usize::from(has_panels), |columns| {
                    // `vertical`, because a column would justify its text.
                    columns[0].vertical(|ui| column("lesson").show(ui, |ui| lesson::show(ui, &mut self.session)));
                    if let Some(ui) = columns.get_mut(1) {
                        ui.vertical(|ui| column("panels").show(ui, |ui| self.side_panels(ui)));
                    }
                });
            });
        } else if !self.hide_lesson {
            let panel = fixed(egui::Panel::left("lesson"), LESSON_WIDTH.max(0.21 * size.x));
            panel.show(ui, |ui| column("lesson").show(ui, |ui| lesson::show(ui, &mut self.session)));
        }
        if !self.session.is_still() || has_wide {
            let rows = if upright && has_wide { 2.0 } else { 1.0 };
            let plots = if self.session.plots.is_empty() && !has_wide {
                0.0
            } else {
                rows * (0.27 * size.min_elem()).max(190.0)
            };
            fixed(egui::Panel::bottom("plots"), plots + 36.0).show(ui, |ui| {
                transport::show(ui, &mut self.session);
                if plots > 0.0 {
                    self.strip(ui, upright);
                }
            });
        }
        if has_panels && !upright {
            let panel = fixed(egui::Panel::right("panels"), PANELS_WIDTH.max(0.24 * size.x));
            panel.show(ui, |ui| column("panels").show(ui, |ui| self.side_panels(ui)));
        }
        self.tiles(ui);
    }

    /// The lanes, in all the room that is left.
    fn tiles(&mut self, ui: &mut Ui) {
        CentralPanel::default().frame(Frame::new().fill(Theme::of(ui.ctx()).panel)).show(ui, |ui| {
            let (area, panels) = (ui.available_rect_before_wrap(), &mut self.panels);
            self.stage.show(ui, &mut self.session, |canvas, session| {
                panels.iter_mut().for_each(|(_, panel)| panel.draw(canvas, session))
            });
            if let Some(mended) = self.files.messages(ui, area, &mut self.session) {
                self.open(Ok(mended));
            }
        });
    }
}

impl Screen for Lab {
    fn advance(&mut self, elapsed: f64, budget: Duration) {
        self.files.reload_if_changed(&mut self.session);
        self.session.advance(elapsed, budget);
    }

    fn show(&mut self, ui: &mut Ui) -> Requests {
        let revision = self.session.revision;
        self.shortcuts(ui.ctx());
        self.keep_panels();
        if self.is_embedded {
            ui.ctx().set_zoom_factor(0.9);
            self.lay_out_embedded(ui);
        } else if theme::is_small(ui.ctx()) {
            ui.ctx().set_zoom_factor(0.9);
            self.lay_out_for_a_phone(ui);
        } else {
            theme::fit_to_window(ui.ctx(), 1280.0);
            self.lay_out(ui);
        }
        self.editor.show(ui.ctx(), &mut self.session);
        self.dialog(ui.ctx());
        help::show(ui.ctx(), &mut self.help);
        if ui.input(|input| !input.pointer.any_down() && input.keys_down.is_empty()) {
            self.session.end_gesture();
            self.tell_the_page();
        }
        // An edit has just put the lanes back to t = 0, and that is not what should be filmed.
        let edited = self.session.revision != revision;
        if edited {
            self.session.advance(0.0, Duration::from_millis(25));
        }
        Requests { busy: edited || self.session.is_busy(), ..std::mem::take(&mut self.requests) }
    }

    fn filmed(&mut self) -> (&mut Session, &mut Stage) {
        (&mut self.session, &mut self.stage)
    }

    fn dropped(&mut self, paths: Result<Vec<PathBuf>>) {
        self.open_files(paths);
    }

    fn captured(&mut self, outcome: Result<PathBuf>) {
        self.files.announce(outcome, &mut self.session);
    }
}
