//! Setting an equation from plain text: `k_p` and `x^2` go low and high, and `{name}` is a live value.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Align, FontId, TextFormat, TextStyle, Ui};

use super::theme::{SMALLEST_TYPE, Theme};
use crate::scene::equation::{Piece, pieces};

/// `live` gives the text for each `{name}`.
pub fn set(ui: &Ui, text: &str, size: f32, live: impl Fn(&str) -> String) -> LayoutJob {
    let theme = Theme::of(ui.ctx());
    let mut job = LayoutJob::default();
    let mut add = |text: &str, scale: f32, valign, color| {
        let font_size = (size * scale).max(SMALLEST_TYPE);
        let line_height = Some(if scale < 1.0 { 1.15 * font_size } else { 1.3 * size });
        job.append(
            text,
            0.0,
            TextFormat {
                font_id: FontId::proportional(font_size),
                color,
                valign,
                line_height,
                ..TextFormat::default()
            },
        );
    };
    for piece in pieces(text) {
        match piece {
            Piece::Plain(text) => add(text, 1.0, Align::Center, theme.text),
            Piece::Low(text) => add(text, 0.72, Align::BOTTOM, theme.text),
            Piece::High(text) => add(text, 0.72, Align::TOP, theme.text),
            Piece::Live(name) => add(&live(name), 1.0, Align::Center, theme.accent),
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
