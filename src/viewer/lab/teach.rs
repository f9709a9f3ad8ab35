//! The bar over the tiles that leads a student through teaching by hand, and the card that shows a training.

use bevy_egui::egui::{
    self, Align2, Area, Button, Frame, Key, Margin, Modifiers, ProgressBar, Rect, RichText, Ui, vec2,
};

use super::Lab;
use crate::scene::Plot;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;
use crate::viewer::widgets::main_button;

/// A bar that is narrower than this has its words above its buttons.
const ONE_ROW: f32 = 820.0;
/// The share of the arm's reach that one press raises the tip by.
const LIFT: f64 = 0.04;

/// Says what to do next, and offers it.
pub fn bar(ui: &mut Ui, session: &mut Session) {
    if session.taught_lane().is_none() {
        return;
    }
    let is_narrow = ui.available_width() < ONE_ROW;
    let frame = Frame::new().fill(Theme::of(ui.ctx()).chosen).inner_margin(Margin::symmetric(10, 7));
    let panel = egui::Panel::top("teach").frame(frame).resizable(false);
    panel.exact_size(if is_narrow { 66.0 } else { 44.0 }).show(ui, |ui| {
        let words = egui::Label::new(RichText::new(advice(session)).size(14.0)).truncate();
        if is_narrow {
            ui.add(words);
            ui.horizontal(|ui| buttons(ui, session));
        } else {
            ui.horizontal_centered(|ui| {
                buttons(ui, session);
                ui.add_space(6.0);
                ui.add(words);
            });
        }
    });
}

fn advice(session: &Session) -> String {
    let count = session.demonstrations().len();
    let shown = format!("{count} demonstration{}", if count == 1 { "" } else { "s" });
    let has_ended = session.taught_lane().is_some_and(|lane| session.runs[lane].finished());
    match session.attempt() {
        Some(_) if has_ended => "The run is over. Keep this try, or discard it.".into(),
        Some(attempt) if attempt.has_moved() => "Drag on, or keep this try if it is good.".into(),
        Some(attempt) if attempt.is_correction() => "You have taken over. Drag the ring the right way.".into(),
        _ if session.training().is_some() => format!("Learning from {shown}…"),
        _ if count == 0 && session.is_waiting_to_learn() => "Drag the blue ring, to show the arm what to do.".into(),
        _ if session.is_waiting_to_learn() => format!("{shown}. Drag the ring again, or press Learn."),
        _ => format!("It has learned from {shown}. Drag the ring to correct it."),
    }
}

fn buttons(ui: &mut Ui, session: &mut Session) {
    let button = |ui: &mut Ui, words: &str, is_next: bool, hint: &str| {
        let button = match is_next {
            true => main_button(ui, words),
            false => Button::new(words),
        };
        ui.add(button.min_size(vec2(32.0, 28.0))).on_hover_text(hint).clicked()
    };
    let pressed = |ui: &Ui, key| {
        !ui.ctx().egui_wants_keyboard_input() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))
    };
    let has_data = !session.demonstrations().is_empty();
    match session.attempt().filter(|attempt| attempt.has_moved() || attempt.is_correction()) {
        Some(attempt) => {
            let is_correction = attempt.is_correction();
            let keep = |ui: &mut Ui| button(ui, "✔ Keep", true, "Add this try to the demonstrations (Enter)");
            if ui.add_enabled_ui(attempt.has_moved(), keep).inner || pressed(ui, Key::Enter) {
                session.keep_attempt();
                session.begin_attempt(Vec::new());
            }
            if button(ui, "✘ Discard", false, "Throw this try away (Backspace)") || pressed(ui, Key::Backspace) {
                if is_correction { session.discard_attempt() } else { session.begin_attempt(Vec::new()) }
            }
        }
        None if session.is_waiting_to_learn() => {
            let learn = |ui: &mut Ui| button(ui, "Learn", true, "Train a network on the demonstrations (Enter)");
            if ui.add_enabled_ui(session.can_learn(), learn).inner || pressed(ui, Key::Enter) {
                session.learn();
            }
        }
        None => {
            if button(ui, "Show it yourself", true, "Add a demonstration, by dragging the tip") {
                session.begin_attempt(Vec::new());
            }
        }
    }
    let is_leading = session.attempt().is_some_and(|attempt| attempt.has_moved() || attempt.is_correction());
    if has_data && !is_leading && button(ui, "Forget all", false, "Remove the demonstrations. Undo brings them back.") {
        session.forget_demonstrations();
    }
    if session.attempt().is_none() && !session.is_waiting_to_learn() {
        return;
    }
    if session.has_gripper() && (button(ui, "Gripper", false, "Open or close it (G)") || pressed(ui, Key::G)) {
        session.toggle_gripper();
    }
    if session.can_lift() {
        let step = LIFT * session.run().setup.model.robot.reach();
        for (words, hint, key, by) in
            [("▲", "Raise the tip (Up)", Key::ArrowUp, step), ("▼", "Lower the tip (Down)", Key::ArrowDown, -step)]
        {
            if button(ui, words, false, hint) || pressed(ui, key) {
                session.lift(by);
            }
        }
    }
}

impl Lab {
    /// At the foot of `area`: how far a training has got, or that one has been put off.
    pub(super) fn training_card(&mut self, ui: &Ui, area: Rect) {
        let is_put_off = self.session.is_waiting_to_learn() && self.session.taught_lane().is_none();
        let share = self.session.training();
        if share.is_none() && !is_put_off {
            return;
        }
        let has_plot = self.shown_parts().contains(&super::Part::Plot(Plot::Loss));
        let (session, plots) = (&mut self.session, &mut self.plots);
        let contents = |ui: &mut Ui| {
            ui.set_width((area.width() - 40.0).clamp(120.0, 320.0));
            ui.horizontal(|ui| match share {
                Some(share) => {
                    let words = format!("Learning: {:.0} %", 100.0 * share);
                    let bar = ProgressBar::new(share).desired_width(ui.available_width() - 66.0).corner_radius(4);
                    ui.add(bar.desired_height(22.0).text(words));
                    if ui.button("Cancel").clicked() {
                        session.cancel_training();
                    }
                }
                None => {
                    if ui.button("Learn").clicked() {
                        session.learn();
                    }
                    ui.label("The network is not trained, so it holds still.");
                }
            });
            if share.is_some() && !has_plot && area.height() > 260.0 {
                ui.allocate_ui(vec2(ui.available_width(), 120.0), |ui| plots.show(ui, Plot::Loss, session));
            }
        };
        let place = Area::new("training".into()).pivot(Align2::CENTER_BOTTOM);
        place
            .fixed_pos(area.center_bottom() - vec2(0.0, 10.0))
            .show(ui.ctx(), |ui| Frame::popup(ui.style()).stroke((1.5, Theme::of(ui.ctx()).accent)).show(ui, contents));
    }
}
