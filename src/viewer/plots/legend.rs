//! Telling a figure's curves apart with no colour, and naming them.

use bevy_egui::egui::{Color32, Sense, Shape, Stroke, TextStyle, Ui, vec2};
use egui_plot::LineStyle;

use crate::viewer::theme::Theme;

/// The length of the dashes of the `index`th lane or part. The first has none.
pub fn dashes(index: usize) -> Option<f32> {
    [None, Some(13.0), Some(2.5), Some(6.0), Some(24.0), Some(1.2), Some(9.0), Some(4.0)][index % 8]
}

pub fn style(dashes: Option<f32>) -> LineStyle {
    dashes.map_or(LineStyle::Solid, |length| LineStyle::Dashed { length })
}

#[derive(PartialEq)]
pub struct Entry {
    pub name: String,
    pub colour: Color32,
    pub width: f32,
    pub dashes: Option<f32>,
}

/// A piece of each curve, and its name.
pub fn show(ui: &mut Ui, entries: &[Entry]) {
    const SAMPLE: f32 = 42.0;
    /// A gap is this share of a dash, as in the plot.
    const GAP: f32 = 0.618;
    let (text, font) = (Theme::of(ui.ctx()).text, TextStyle::Body.resolve(ui.style()));
    ui.horizontal_wrapped(|ui| {
        for entry in entries {
            let name = ui.painter().layout_no_wrap(entry.name.clone(), font.clone(), text);
            let (place, _) = ui.allocate_exact_size(name.size() + vec2(SAMPLE + 14.0, 0.0), Sense::hover());
            let (ends, stroke) = (
                [place.left_center(), place.left_center() + vec2(SAMPLE, 0.0)],
                Stroke::new(entry.width, entry.colour),
            );
            match entry.dashes {
                Some(length) => ui.painter().extend(Shape::dashed_line(&ends, stroke, length, GAP * length)),
                None => drop(ui.painter().line_segment(ends, stroke)),
            }
            ui.painter().galley(place.min + vec2(SAMPLE + 5.0, 0.0), name, text);
        }
    });
}
