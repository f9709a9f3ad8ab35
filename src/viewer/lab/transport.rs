//! Play, pause, step, speed, and the timeline.

use bevy_egui::egui::{self, Align, Button, ComboBox, Layout, RichText, Ui, vec2};

use crate::viewer::session::Session;
use crate::viewer::theme::Theme;

const SPEEDS: [f64; 7] = [0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0];

/// Pauses, and moves the cursor by whole ticks.
pub fn step(session: &mut Session, ticks: f64) {
    let timestep = session.run().setup.timestep;
    session.seek(((session.playback.t() / timestep + 1e-6).floor() + ticks) * timestep);
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    ui.horizontal(|ui| {
        let button = |ui: &mut Ui, symbol: &str, hint: &str| {
            ui.add(Button::new(symbol).min_size(vec2(30.0, 0.0))).on_hover_text(hint).clicked()
        };
        if button(ui, "↺", "Start again (R)") {
            session.restart();
        }
        if button(ui, if session.playback.playing { "❚❚" } else { "▶" }, "Play or pause (Space)") {
            session.toggle_playing();
        }
        if button(ui, "▸❘", "One tick on (full stop), or back (comma)") {
            step(session, 1.0);
        }
        let speeds = ComboBox::from_id_salt("speed").width(56.0).selected_text(format!("{}×", session.playback.speed));
        speeds.show_ui(ui, |ui| {
            SPEEDS.map(|speed| ui.selectable_value(&mut session.playback.speed, speed, format!("{speed}×")))
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            joint_picker(ui, session);
            if session.has_moves()
                && ui.button("Forget my moves").on_hover_text("They are part of the scene until you do").clicked()
            {
                session.forget_moves();
            }
            if session.playback.is_slowed() {
                let note = ui.label(RichText::new("slowed").color(Theme::of(ui.ctx()).bad));
                note.on_hover_text("This machine cannot simulate at this speed. The results are the same.");
            }
            // A figure space is as wide as a digit.
            ui.label(format!("{:\u{2007}>6.3} s", session.playback.t()));
            ui.spacing_mut().slider_width = (ui.available_width() - 4.0).max(20.0);
            let mut t = session.playback.t();
            let timeline = egui::Slider::new(&mut t, 0.0..=session.duration()).show_value(false).smart_aim(false);
            if ui.add(timeline.clamping(egui::SliderClamping::Edits)).changed() {
                session.seek(t);
            }
        });
    });
}

fn joint_picker(ui: &mut Ui, session: &mut Session) {
    let names: Vec<String> = session.run().setup.model.robot.joint_names().map(str::to_owned).collect();
    if names.len() > 1 {
        let picker = ComboBox::from_id_salt("joint").width(90.0);
        // A long name must leave room for the timeline.
        let room = vec2((0.38 * ui.available_width()).max(90.0), ui.available_height());
        let layout = Layout::right_to_left(Align::Center);
        let pick = |ui: &mut Ui| {
            picker.truncate().show_index(ui, &mut session.joint, names.len(), |joint| names[joint].clone())
        };
        ui.allocate_ui_with_layout(room, layout, pick).inner.on_hover_text("The joint that plots and panels show");
    }
}
