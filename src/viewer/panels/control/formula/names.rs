//! The names and functions on offer. A click types one.

use bevy_egui::egui::text::{CCursor, CCursorRange};
use bevy_egui::egui::{Button, CollapsingHeader, Color32, Id, RichText, TextBuffer, TextEdit, Ui};

use crate::control::laws::NAMES;
use crate::formula::FUNCTIONS;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;

/// Returns whether it typed into `text`, whose box is `id`.
pub fn show(ui: &mut Ui, id: Id, text: &mut String, session: &Session) -> bool {
    let (theme, mut typed) = (Theme::of(ui.ctx()), None);
    let challenge =
        session.shown.lesson.challenge.as_ref().filter(|it| session.scene.challenged_lane(it) == session.lane);
    let may_use = challenge.and_then(|challenge| challenge.may_use.as_ref());
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for name in NAMES.iter().filter(|it| may_use.is_none_or(|allowed| allowed.iter().any(|name| name == it.name))) {
            if chip(ui, name.name, name.about, theme.accent) {
                typed = Some((name.name.to_owned(), 0));
            }
        }
    });
    // Parameters' sliders come first for the room.
    let has_room = session.run().setup.tuning.formula().is_some_and(|law| law.parameters.is_empty());
    CollapsingHeader::new("Functions and operators").default_open(has_room).show_unindented(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for function in &FUNCTIONS {
                if chip(ui, function.name, &format!("{}\n{}", function.signature(), function.about), theme.good) {
                    typed = Some((format!("{}()", function.name), 1));
                }
            }
        });
        ui.small("+ - * / ** work on each joint's entry, and @ is a matrix product. [a, b] is a vector, x[0] its first entry, and A.T a transpose. # starts a comment.");
    });
    // How far from its end the cursor is left.
    let Some((word, back)) = typed else { return false };
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let at = state.cursor.char_range().map_or(CCursor::new(text.chars().count()), |range| range.primary);
    let length = text.insert_text(&word, at.index);
    state.cursor.set_char_range(Some(CCursorRange::one(at + (length - back))));
    state.store(ui.ctx(), id);
    ui.memory_mut(|memory| memory.request_focus(id));
    true
}

fn chip(ui: &mut Ui, name: &str, about: &str, colour: Color32) -> bool {
    ui.add(Button::new(RichText::new(name).monospace().color(colour)).small()).on_hover_text(about).clicked()
}
