//! Setting an equation from plain text: `k_p` and `x^2` go low and high, and `{name}` is a live value.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Align, FontId, TextFormat, TextStyle, Ui};

use super::theme::{SMALLEST_TYPE, Theme};
use crate::scene::equation::{Piece, pieces};

const ASCENT: f32 = 0.93;

/// `live` gives the text for each `{name}`.
pub fn set(ui: &Ui, text: &str, size: f32, live: impl Fn(&str) -> String) -> LayoutJob {
    let theme = Theme::of(ui.ctx());
    let mut job = LayoutJob::default();
    let script = (0.72 * size).max(SMALLEST_TYPE);
    // Pieces are centred in their row, and a font's baseline is ASCENT of its size below its top. So a line height
    // that is less by 2·d lowers a piece by d.
    let mut add = |text: &str, font_size: f32, drop: f32, color| {
        let line_height = Some(1.3 * size - 2.0 * (drop * size + ASCENT * (size - font_size)));
        let font_id = FontId::proportional(font_size);
        job.append(
            text,
            0.0,
            TextFormat { font_id, color, valign: Align::Center, line_height, ..TextFormat::default() },
        );
    };
    for piece in pieces(text) {
        match piece {
            Piece::Plain(text) => add(text, size, 0.0, theme.text),
            Piece::Low(text) => add(text, script, 0.18, theme.text),
            Piece::High(text) => add(text, script, -0.38, theme.text),
            Piece::Live(name) => add(&live(name), size, 0.0, theme.accent),
        }
    }
    job
}

/// A label in body type. Only a lone letter takes a subscript here, so that `shoulder_pan` stays a name.
pub fn inline(ui: &Ui, text: &str) -> LayoutJob {
    let font = TextStyle::Body.resolve(ui.style());
    let is_name = |word: &str| {
        word.split_once('_').is_some_and(|(head, _)| head.chars().rev().take_while(|c| c.is_alphabetic()).count() > 1)
    };
    match text.split(' ').any(is_name) {
        true => LayoutJob::simple_singleline(text.to_owned(), font, Theme::of(ui.ctx()).text),
        false => set(ui, text, font.size, |name| format!("{{{name}}}")),
    }
}
