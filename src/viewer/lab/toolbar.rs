//! The bar along the top, and the keys that do the same things.

use bevy_egui::egui::containers::menu::{MenuButton, MenuConfig, SubMenuButton};
use bevy_egui::egui::{self, Align, Button, Key, Layout, Modifiers, PopupCloseBehavior, RichText, Ui};

use super::Lab;
use super::files::FileAction;
use crate::platform::host;
use crate::scene::{Choice, Overlay, Panel, Plot};
use crate::viewer::theme::{Theme, bold};
use crate::viewer::widgets::section;

impl Lab {
    pub(super) fn toolbar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.label(RichText::new("armlab").font(bold(15.0)).color(Theme::of(ui.ctx()).accent));
            ui.add_space(6.0);
            self.course_buttons(ui);
            ui.separator();
            self.scene_buttons(ui);
            self.share_button(ui);
            self.undo_buttons(ui);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.window_buttons(ui));
        });
    }

    /// For a narrow window: most of it is in one menu.
    pub(super) fn short_toolbar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            self.course_buttons(ui);
            self.share_button(ui);
            self.undo_buttons(ui);
            ui.menu_button("More ▾", |ui| {
                self.scene_buttons(ui);
                self.window_buttons(ui);
            });
        });
    }

    fn course_buttons(&mut self, ui: &mut Ui) {
        if ui.button("◀").on_hover_text("The previous lesson (Page Up)").clicked() {
            self.turn_page(-1);
        }
        let stay_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Lessons ▾").config(stay_open).ui(ui, |ui| scrolling(ui, |ui| self.course_menu(ui)));
        if ui.button("▶").on_hover_text("The next lesson (Page Down)").clicked() {
            self.turn_page(1);
        }
    }

    fn scene_buttons(&mut self, ui: &mut Ui) {
        menu(ui, "File", MenuConfig::new(), |ui| {
            for action in FileAction::ALL {
                let lesson = &self.session.shown.lesson;
                if action == FileAction::HandIn && lesson.challenge.is_none() && lesson.question.is_none() {
                    continue;
                }
                if ui.button(action.label()).clicked() {
                    self.ask(action);
                }
                if action == FileAction::Open && host::IS_BROWSER && ui.button("Open a robot's folder").clicked() {
                    host::choose_files(true);
                }
            }
            if ui.add_enabled(self.is_edited(), Button::new("Start this lesson afresh")).clicked() {
                self.start_afresh();
            }
            let has_versions = self.other_versions().next().is_some();
            self.course.is_choosing |=
                ui.add_enabled(has_versions, Button::new("Other versions of this lesson")).clicked();
        });
        let stay_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        menu(ui, "Show", stay_open, |ui| scrolling(ui, |ui| self.show_menu(ui)));
        menu(ui, "Hands", MenuConfig::new(), |ui| {
            if ui.button("Bring a hand in now (H)").clicked() {
                self.session.add_hand();
            }
            if ui
                .add_enabled(self.session.newest_hand().is_some(), Button::new("Send one away now (Shift+H)"))
                .clicked()
            {
                self.session.remove_hand();
            }
            let teach = ui.add_enabled(self.session.taught_lane().is_none(), Button::new("Teach the arm by hand"));
            if teach.on_hover_text("A network takes the chosen lane, and learns from what you show it").clicked() {
                self.session.teach_by_hand();
            }
        });
        ui.toggle_value(&mut self.editor.open, "Edit").on_hover_text("Change any key, and add or remove lanes (E)");
    }

    fn share_button(&mut self, ui: &mut Ui) {
        if ui.button("Share").on_hover_text("Copy a link to the scene as it now is").clicked() {
            self.share();
        }
    }

    fn undo_buttons(&mut self, ui: &mut Ui) {
        if ui.add_enabled(self.session.can_undo(), Button::new("↶")).on_hover_text("Undo (Ctrl+Z)").clicked() {
            self.session.undo();
        }
        if ui.add_enabled(self.session.can_redo(), Button::new("↷")).on_hover_text("Redo (Ctrl+Y)").clicked() {
            self.session.redo();
        }
    }

    fn window_buttons(&mut self, ui: &mut Ui) {
        ui.toggle_value(&mut self.help, "Help").on_hover_text("Mouse and keys (F1)");
        if ui
            .add(Button::new("Present").selected(self.is_presenting))
            .on_hover_text("Full screen, in large type (P)")
            .clicked()
        {
            self.present(!self.is_presenting);
        }
        if ui.button("◐").on_hover_text("Dark, or light for a projector (T)").clicked() {
            switch_theme(ui.ctx());
        }
        let unit = if self.session.degrees { "degrees" } else { "radians" };
        self.session.degrees ^= ui.button(unit).on_hover_text("Degrees or radians (U)").clicked();
    }

    fn show_menu(&mut self, ui: &mut Ui) {
        let session = &mut self.session;
        ui.horizontal_top(|ui| {
            if let Some(plots) = choices(ui, "Plots", Plot::ALL, &session.plots) {
                session.set_plots(plots);
            }
            if let Some(overlays) = choices(ui, "On the arm", Overlay::ALL, &session.overlays) {
                session.overlays = overlays;
            }
            if let Some(panels) = choices(ui, "Panels", Panel::ALL, &session.shown.view.panels)
                .and_then(|panels| toml::Value::try_from(panels).ok())
            {
                session.set(None, "view.panels", panels);
            }
        });
        ui.separator();
        ui.checkbox(&mut session.playback.looping, "Play again at the end");
        ui.checkbox(&mut session.playback.replay_contacts, "Replay the first contact slowly");
        ui.checkbox(&mut self.hide_lesson, "Hide the lesson (L)");
    }

    /// Closes whatever is on top.
    fn close_one(&mut self) {
        let is_closed = self.files.dismiss(&mut self.session)
            || std::mem::take(&mut self.help)
            || std::mem::take(&mut self.editor.open)
            || std::mem::take(&mut self.course.is_offered)
            || std::mem::take(&mut self.course.is_choosing)
            || self.maximised.take().is_some();
        if !is_closed && self.is_presenting {
            self.present(false);
        }
    }

    pub(super) fn shortcuts(&mut self, context: &egui::Context) {
        let with = |modifiers, key| context.input_mut(|input| input.consume_key(modifiers, key));
        for (key, action) in [(Key::S, FileAction::Save), (Key::O, FileAction::Open)] {
            if with(Modifiers::COMMAND, key) {
                self.ask(action);
            }
        }
        for (key, factor) in
            [(Key::Plus, 1.1), (Key::Equals, 1.1), (Key::Minus, 1.0 / 1.1), (Key::Num0, 1.0 / self.scale)]
        {
            if with(Modifiers::COMMAND, key) {
                self.scale *= factor;
            }
        }
        // A menu or a dialog takes Esc itself, and a text box every key.
        if context.egui_wants_keyboard_input() || self.files.is_asking() || egui::Popup::is_any_open(context) {
            return;
        }
        if with(Modifiers::NONE, Key::Escape) {
            self.close_one();
        }
        // A clicker's own button sends F5.
        if [Key::P, Key::F5, Key::F11].into_iter().any(|key| with(Modifiers::NONE, key)) {
            self.present(!self.is_presenting);
        }
        let session = &mut self.session;
        if with(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || with(Modifiers::COMMAND, Key::Y) {
            session.redo();
        }
        if with(Modifiers::COMMAND, Key::Z) {
            session.undo();
        }
        if with(Modifiers::SHIFT, Key::H) {
            session.remove_hand();
        }
        let pressed = |key| with(Modifiers::NONE, key);
        if pressed(Key::H) {
            session.add_hand();
        }
        if pressed(Key::Space) {
            session.toggle_playing();
        }
        if pressed(Key::R) {
            session.restart();
        }
        for (key, ticks) in [(Key::Comma, -1.0), (Key::Period, 1.0)] {
            if pressed(key) {
                super::transport::step(session, ticks);
            }
        }
        if pressed(Key::F) {
            self.stage.reframe(session);
        }
        if pressed(Key::T) {
            switch_theme(context);
        }
        session.degrees ^= pressed(Key::U);
        self.editor.open ^= pressed(Key::E);
        self.hide_lesson ^= pressed(Key::L);
        self.help ^= pressed(Key::F1);
        for (key, by) in [(Key::PageUp, -1), (Key::PageDown, 1)] {
            if pressed(key) {
                self.turn_page(by);
            }
        }
    }
}

/// In the toolbar, or inside another menu. egui's own arrow for that is not in the font.
fn menu(ui: &mut Ui, title: &str, config: MenuConfig, contents: impl FnOnce(&mut Ui)) {
    if egui::containers::menu::is_in_menu(ui) {
        SubMenuButton::from_button(Button::new(title).right_text("▸")).config(config).ui(ui, contents);
    } else {
        MenuButton::new(format!("{title} ▾")).config(config).ui(ui, contents);
    }
}

/// A menu that may be larger than the window.
fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let room = ui.ctx().viewport_rect().size() - egui::vec2(30.0, 70.0);
    egui::ScrollArea::both()
        .max_width(room.x)
        .max_height(room.y)
        .min_scrolled_width(room.x)
        .min_scrolled_height(room.y)
        .show(ui, contents);
}

fn switch_theme(context: &egui::Context) {
    context.set_theme(if Theme::of(context).dark { egui::Theme::Light } else { egui::Theme::Dark });
}

/// A column of tick boxes, each with its name and meaning. Returns the new choice when one is clicked.
fn choices<T: Choice>(ui: &mut Ui, title: &str, all: &[T], chosen: &[T]) -> Option<Vec<T>> {
    let column = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        section(ui, title);
        let clicked = all.iter().filter(|item| {
            ui.checkbox(&mut chosen.contains(item), item.name())
                .on_hover_text(item.meaning().replace('`', ""))
                .clicked()
        });
        let clicked = *clicked.last()?;
        let kept = chosen.iter().copied().filter(|item| *item != clicked);
        Some(kept.chain((!chosen.contains(&clicked)).then_some(clicked)).collect())
    };
    ui.vertical(column).inner
}
