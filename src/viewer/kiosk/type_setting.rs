//! Big type that fits its box in any language, and numbers that can be read at a glance.

use std::sync::Arc;

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Align, Color32, FontId, Galley, Painter, Pos2, Rect, Vec2, pos2};

use super::playlist::Words;
use crate::viewer::units::Unit;

const SMALLEST: f32 = 6.0;

/// Centred lines in the largest type, up to `font`'s, that fits `room` without breaking a word.
pub fn fitted(painter: &Painter, text: &str, mut font: FontId, colour: Color32, room: Vec2) -> Arc<Galley> {
    let longest = text.split(' ').max_by_key(|word| word.chars().count()).unwrap_or_default();
    loop {
        // Whole sizes only, because each size takes its own room in the font atlas.
        font.size = font.size.floor().max(SMALLEST);
        let job = LayoutJob { halign: Align::Center, ..LayoutJob::simple(text.into(), font.clone(), colour, room.x) };
        let (galley, word) = (painter.layout_job(job), painter.layout_no_wrap(longest.into(), font.clone(), colour));
        if (galley.size().y <= room.y && word.size().x <= room.x) || font.size <= SMALLEST {
            return galley;
        }
        font.size *= 0.92;
    }
}

/// Where a [`fitted`] galley must be put for its middle to be at `centre`.
pub fn origin(galley: &Galley, centre: Pos2) -> Pos2 {
    pos2(centre.x, centre.y - galley.size().y / 2.0)
}

/// Writes `text` in the middle of `rect`.
pub fn write(painter: &Painter, rect: Rect, text: &str, font: FontId, colour: Color32) {
    let galley = fitted(painter, text, font, colour, rect.size());
    painter.galley(origin(&galley, rect.center()), galley, colour);
}

/// A value in SI units as a whole number of `unit`s, or to two figures if it is below 10.
pub fn number(si: f64, unit: Option<&str>, words: &Words) -> String {
    rounded(si, unit, words, f64::round)
}

pub fn rounded(si: f64, unit: Option<&str>, words: &Words, round: fn(f64) -> f64) -> String {
    let unit = Unit::named(unit.unwrap_or_default());
    let value = si * unit.scale;
    let step = 10.0_f64.powf((value.abs().log10().floor() - 1.0).clamp(-4.0, 0.0));
    let digits = crate::output::short_number(round((value / step * 1e6).round() / 1e6) * step);
    digits.replace('.', if words.decimal_comma { "," } else { "." }) + &unit.suffix()
}
