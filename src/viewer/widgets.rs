//! Small pieces that several panels are built from.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Align, Button, Frame, Layout, Response, RichText, Ui};

use super::theme::{Theme, bold};
use super::units::Unit;

/// A small heading over a part of a side panel.
pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(7.0);
    ui.label(
        RichText::new(title.to_uppercase()).font(bold(10.5)).color(Theme::of(ui.ctx()).weak).extra_letter_spacing(0.6),
    );
}

/// A full-width box that sets its contents off.
pub fn card<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = Frame::new().fill(Theme::of(ui.ctx()).card).corner_radius(6).inner_margin(8);
    let full_width = |ui: &mut Ui| {
        ui.set_width(ui.available_width());
        contents(ui)
    };
    frame.show(ui, full_width).inner
}

/// The height that is left in a column before it must be scrolled.
pub fn room_below(ui: &Ui) -> f32 {
    ui.clip_rect().height() - ui.min_rect().height().max(ui.cursor().min.y - ui.max_rect().min.y)
}

/// What is only for the mouse, and so is left out of a figure.
pub fn controls<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> Option<R> {
    (!Theme::of(ui.ctx()).is_figure).then(|| contents(ui))
}

/// Whether it was clicked. A figure has none.
pub fn button(ui: &mut Ui, text: &str) -> bool {
    controls(ui, |ui| ui.button(text).clicked()) == Some(true)
}

/// The one that is to be pressed next.
pub fn main_button(ui: &Ui, text: &str) -> Button<'static> {
    let theme = Theme::of(ui.ctx());
    Button::new(RichText::new(text).font(bold(13.0)).color(theme.card)).fill(theme.accent)
}

/// Says what to do with the mouse.
pub fn hint(ui: &mut Ui, text: &str) {
    controls(ui, |ui| ui.weak(text));
}

/// Why slow work gave no result.
pub fn refusal(ui: &mut Ui, reason: &impl ToString) {
    ui.colored_label(Theme::of(ui.ctx()).bad, reason.to_string());
}

/// A label and its value on one line, over a full-width slider. `value` and `range` are in SI units.
pub fn slider(
    ui: &mut Ui,
    label: &str,
    value: &mut f64,
    range: RangeInclusive<f64>,
    unit: Unit,
    log: bool,
) -> Response {
    let (mut shown, range) = (*value * unit.scale, range.start() * unit.scale..=range.end() * unit.scale);
    if Theme::of(ui.ctx()).is_figure {
        let line = format!("{label}: {}{}", crate::output::short_number(shown), unit.suffix());
        return ui.label(super::equation::inline(ui, &line));
    }
    let both = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().slider_width = ui.available_width();
        let typed = ui.horizontal(|ui| {
            let line = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let number = egui::DragValue::new(&mut shown)
                    .speed((range.end() - range.start()) / 300.0)
                    .update_while_editing(false);
                // A solver leaves crumbs such as 2e-11 where it means 0.
                let crumb = 1e-9 * (range.end() - range.start());
                let text = |x: f64, _| crate::output::short_number(if x.abs() < crumb { 0.0 } else { x });
                let typed = ui.add(number.custom_formatter(text).suffix(unit.suffix()));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(egui::Label::new(super::equation::inline(ui, label)).truncate())
                });
                typed
            });
            line.inner
        });
        let slider = egui::Slider::new(&mut shown, range.clone()).show_value(false).logarithmic(log);
        let slider = slider.smallest_positive(range.end().abs() * 1e-4).clamping(egui::SliderClamping::Never);
        let dragged = ui.add(slider);
        if dragged.changed() {
            shown = shown.clamp(*range.start(), *range.end());
        }
        dragged | typed.inner
    };
    let response = ui.vertical(both).inner;
    if response.changed() {
        *value = shown / unit.scale;
    }
    response
}
