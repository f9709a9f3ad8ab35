//! The layouts for little room: a phone's, and the one inside another page.

use bevy_egui::egui::{self, Frame, Label, Margin, Rect, RichText, ScrollArea, Ui};

use super::{Lab, lesson, scoreboard, sliders, transport};
use crate::scene::Engine;
use crate::viewer::theme::{Theme, bold};

/// What a phone shows beside the arms.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Lesson,
    Sliders,
    Plots,
    Panels,
}

const PLOT_HEIGHT: f32 = 190.0;

fn fixed(ui: &Ui, panel: egui::Panel, size: f32) -> egui::Panel {
    let frame = Frame::new().fill(Theme::of(ui.ctx()).panel).inner_margin(Margin::symmetric(10, 6));
    panel.frame(frame).resizable(false).exact_size(size)
}

impl Lab {
    pub(super) fn lay_out_for_a_phone(&mut self, ui: &mut Ui) -> Rect {
        let size = ui.available_size();
        self.is_score_aside = false;
        // Room for a finger.
        ui.spacing_mut().interact_size.y = 26.0;
        fixed(ui, egui::Panel::top("toolbar"), 40.0).show(ui, |ui| self.short_toolbar(ui));
        if let Some(part) = self.maximised {
            return self.lay_out_maximised(ui, part, Frame::new().fill(Theme::of(ui.ctx()).panel).inner_margin(6));
        }
        // Its panels have a tab of their own.
        self.focus.closed.clear();
        let beside = match size.y > size.x {
            true => fixed(ui, egui::Panel::bottom("tabs"), if self.session.is_still() { 0.5 } else { 0.36 } * size.y),
            false => fixed(ui, egui::Panel::right("tabs"), 0.4 * size.x),
        };
        beside.show(ui, |ui| self.tabs(ui));
        if !self.session.is_still() {
            let plot = self.session.plots.first().copied();
            let height = 40.0 + plot.map_or(0.0, |_| (0.17 * size.y).max(110.0));
            fixed(ui, egui::Panel::bottom("transport"), height).show(ui, |ui| {
                transport::show(ui, &mut self.session);
                if let Some(plot) = plot {
                    self.plots.show(ui, plot, &mut self.session);
                }
            });
        }
        fixed(ui, egui::Panel::top("title"), 30.0)
            .show(ui, |ui| ui.add(Label::new(RichText::new(&self.session.shown.title).font(bold(15.0))).truncate()));
        self.tiles(ui)
    }

    fn tabs(&mut self, ui: &mut Ui) {
        let view = &self.session.shown.view;
        let tabs = [
            (Tab::Lesson, "Lesson", true),
            (Tab::Sliders, "Sliders", !view.slider.is_empty()),
            (Tab::Plots, "Scores and plots", !self.session.is_still()),
            (Tab::Panels, "Panels", !self.panels.is_empty()),
        ];
        ui.horizontal(|ui| {
            for (tab, name, has_contents) in tabs {
                if has_contents {
                    ui.selectable_value(&mut self.tab, tab, name);
                } else if self.tab == tab {
                    self.tab = Tab::Lesson;
                }
            }
        });
        let page = (self.tab as u8, self.session.scene.text().name.clone());
        ScrollArea::vertical().id_salt(page).auto_shrink(false).show(ui, |ui| match self.tab {
            Tab::Lesson => {
                self.reading.task(ui, &mut self.session);
                if self.is_about_panels() {
                    self.all_panels(ui);
                }
                self.reading.background(ui, &mut self.session);
                lesson::challenge(ui, &self.session);
            }
            Tab::Sliders => {
                sliders::show(ui, &mut self.session);
                lesson::challenge(ui, &self.session);
            }
            Tab::Plots => {
                let (_, place) = ui.allocate_space(egui::vec2(ui.available_width(), scoreboard::height(&self.session)));
                scoreboard::show(&mut ui.new_child(egui::UiBuilder::new().max_rect(place)), &self.session);
                for plot in self.session.plots.clone().into_iter().skip(1) {
                    row(ui, plot as usize, |ui| self.plots.show(ui, plot, &mut self.session));
                }
            }
            Tab::Panels => self.all_panels(ui),
        });
    }

    /// Whether the lesson's things to try are done in a panel, which then comes right under them.
    fn is_about_panels(&self) -> bool {
        let is_kinematic = self.session.runs.iter().all(|run| run.setup.engine == Engine::Kinematic);
        !self.panels.is_empty() && (is_kinematic || self.session.shown.lesson.focus.is_some())
    }

    fn all_panels(&mut self, ui: &mut Ui) {
        for (kind, panel) in self.panels.iter_mut().filter(|(_, panel)| panel.is_wide()) {
            row(ui, *kind as usize, |ui| panel.show(ui, &mut self.session));
        }
        self.side_panels(ui);
    }

    /// The tiles, the sliders and one plot.
    pub(super) fn lay_out_embedded(&mut self, ui: &mut Ui) -> Rect {
        let size = ui.available_size();
        if !self.session.shown.view.slider.is_empty() {
            let beside = match size.x < 600.0 {
                true => fixed(ui, egui::Panel::bottom("sliders"), 0.25 * size.y),
                false => fixed(ui, egui::Panel::left("sliders"), 230.0),
            };
            beside.show(ui, |ui| ScrollArea::vertical().show(ui, |ui| sliders::show(ui, &mut self.session)));
        }
        if !self.session.is_still() {
            let plot = self.session.plots.first().copied();
            let height = 36.0 + plot.map_or(0.0, |_| (0.3 * size.y).min(PLOT_HEIGHT));
            fixed(ui, egui::Panel::bottom("plot"), height).show(ui, |ui| {
                transport::show(ui, &mut self.session);
                if let Some(plot) = plot {
                    self.plots.show(ui, plot, &mut self.session);
                }
            });
        }
        self.tiles(ui)
    }
}

/// A full-width place for something that fills whatever it is given.
fn row(ui: &mut Ui, name: usize, contents: impl FnOnce(&mut Ui)) {
    let (_, rect) = ui.allocate_space(egui::vec2(ui.available_width(), PLOT_HEIGHT));
    contents(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect).id_salt(name)));
}
