//! The complex plane that poles are drawn on.

use bevy_egui::egui::{Align2, Color32, RichText, Stroke, Ui};
use egui_plot::{HLine, Line, MarkerShape, PlotPoint, PlotResponse, PlotUi, Points, Polygon, Text, VLine};

use crate::control::linear::Pole;
use crate::output::short_number;
use crate::viewer::plots;
use crate::viewer::theme::Theme;

/// The same along both axes, in points.
const TICKS_APART: f64 = 30.0;
const HINT: &str = "Each × is a pole s: a way in which the loop can move, as e^(s·t). Further left dies away sooner. \
                    Further from the middle line rings faster. Both axes are in 1/s. Poles on one ray have the same \
                    damping ratio ζ, and on one arc the same natural frequency ωn.";
const DAMPING_RATIOS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];

/// Frames `poles` with equal scales on both axes, shades the unstable half, and lets `draw` add to it.
pub fn show<R>(ui: &mut Ui, height: f32, poles: &[Pole], draw: impl FnOnce(&mut PlotUi) -> R) -> PlotResponse<R> {
    frame(ui, plots::height(ui, height), true, poles, draw)
}

/// The same in all the room that is left, with each axis scaled so that `poles` fill it.
pub fn fill<R>(ui: &mut Ui, poles: &[Pole], draw: impl FnOnce(&mut PlotUi) -> R) -> PlotResponse<R> {
    frame(ui, ui.available_height(), false, poles, draw)
}

fn frame<R>(
    ui: &mut Ui,
    height: f32,
    is_even: bool,
    poles: &[Pole],
    draw: impl FnOnce(&mut PlotUi) -> R,
) -> PlotResponse<R> {
    let theme = Theme::of(ui.ctx());
    let furthest = |way: fn(&Pole) -> f64| poles.iter().map(way).fold(0.0, f64::max);
    let (left, right, top) = (furthest(|pole| -pole.0.re), furthest(|pole| pole.0.re), furthest(|pole| pole.0.im));
    let frame = plots::frame(ui, "s-plane")
        .height(height)
        .x_axis_label(if theme.is_figure { "real part of s (1/s)" } else { "" })
        .y_axis_label(if theme.is_figure { "imaginary part of s (rad/s)" } else { "" })
        .show_grid(false)
        .x_grid_spacer(plots::ticks(TICKS_APART))
        .y_grid_spacer(plots::ticks(TICKS_APART))
        .y_axis_formatter(|mark, _| match mark.value {
            0.0 => "0".into(),
            value => format!("{}j", short_number(value)),
        });
    let shown = frame.show(ui, |plot| {
        let shape = f64::from(plot.response().rect.aspect_ratio()).clamp(0.01, 100.0);
        // The size goes in steps, so that the poles move and the axes mostly do not.
        let wanted = f64::max(1.35 * (left + right), 2.3 * top * shape).max(1.0);
        let mut width = 2_f64.powf((3.0 * wanted.log2()).ceil() / 3.0);
        let mut edge = (0.2 * width).max(0.1 * width * (10.0 * right / width + 0.5).ceil());
        let mut half = width / shape / 2.0;
        if !is_even && top > 0.0 && left + right > 0.0 {
            edge = right + 0.12 * (left + right);
            (width, half) = (edge + left + 0.05 * (left + right), 1.1 * top);
        }
        plot.set_plot_bounds_x(edge - width..=edge);
        plot.set_plot_bounds_y(-half..=half);
        let unstable = vec![[0.0, -half], [edge, -half], [edge, half], [0.0, half]];
        plot.polygon(Polygon::new("", unstable).fill_color(theme.bad.gamma_multiply(0.12)).stroke(Stroke::NONE));
        let label = RichText::new("unstable ").size(10.5);
        plot.text(Text::new("", PlotPoint::new(edge, half), label).color(theme.bad).anchor(Align2::RIGHT_TOP));
        let point = width.max(2.0 * half * shape) / f64::from(plot.response().rect.width());
        grid(plot, [width - edge, half], point, theme);
        plot.hline(HLine::new("", 0.0).color(theme.weak).width(0.6));
        plot.vline(VLine::new("", 0.0).color(theme.weak).width(0.6));
        draw(plot)
    });
    shown.response.clone().on_hover_text(HINT);
    shown
}

/// Rays of equal ζ, and arcs of equal ωn through the ticks. The view reaches `left` and `top`, and a point on the screen
/// is `point` wide.
fn grid(plot: &mut PlotUi, [left, top]: [f64; 2], point: f64, theme: Theme) {
    let line = |points: Vec<[f64; 2]>| {
        Line::new("", points).color(theme.weak.gamma_multiply(0.3)).width(0.8).allow_hover(false)
    };
    let (furthest, step) = (left.hypot(top), plots::round_step(TICKS_APART * point));
    for wn in (1..100).map(|k| step * f64::from(k)).take_while(|wn| *wn < furthest) {
        let angles = (0..=48).map(|k| std::f64::consts::PI * f64::from(k) / 48.0);
        plot.line(line(angles.map(|angle| [-wn * angle.sin(), wn * angle.cos()]).collect()));
    }
    let mut last_label = f64::INFINITY;
    for zeta in DAMPING_RATIOS {
        // s = ωn·(−ζ ± j·√(1 − ζ²))
        let (along, up) = (-zeta, (1.0 - zeta * zeta).sqrt());
        let wn = f64::min(top / up, left / zeta);
        let [x, y] = [wn * along, wn * up];
        plot.line(line(vec![[x, y], [0.0, 0.0], [x, -y]]));
        if zeta > 0.2 && (last_label - x > 24.0 * point || y < top - 14.0 * point) {
            last_label = x;
            let words = if zeta == 0.9 { format!("ζ {zeta}") } else { zeta.to_string() };
            let anchor = if x < 20.0 * point - left { Align2::LEFT_TOP } else { Align2::CENTER_TOP };
            plot.text(
                Text::new("", PlotPoint::new(x, y), RichText::new(words).size(10.5)).color(theme.weak).anchor(anchor),
            );
        }
    }
}

/// In a figure, each lane's poles have their own mark. It comes with the character that looks like it.
pub fn mark(lane: usize, theme: Theme) -> (MarkerShape, &'static str) {
    use MarkerShape::{Cross, Diamond, Down, Plus, Square, Up};
    let marks = [(Cross, "×"), (Plus, "+"), (Diamond, "◇"), (Up, "△"), (Square, "□"), (Down, "▽")];
    marks[if theme.is_figure { lane % marks.len() } else { 0 }]
}

pub fn crosses(plot: &mut PlotUi, poles: &[Pole], colour: Color32, shape: MarkerShape) {
    let points: Vec<_> = poles.iter().map(|pole| [pole.0.re, pole.0.im]).collect();
    let radius = (plot.response().rect.height() / 30.0).max(7.0);
    plot.points(Points::new("", points).shape(shape).filled(false).radius(radius).color(colour).allow_hover(false));
}

#[cfg(test)]
mod tests {
    use bevy_egui::egui::{Context, Pos2, RawInput, Rect, vec2};

    use super::*;

    #[test]
    fn both_axes_have_one_scale_at_any_size() {
        for (width, height) in [(330.0, 135.0), (900.0, 40.0), (200.0, 400.0)] {
            let (context, mut scales) = (Context::default(), [0.0; 2]);
            for _ in 0..3 {
                let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(width, 900.0)));
                let poles = [Pole(nalgebra::Complex::new(-3.0, 7.0))];
                let input = RawInput { screen_rect, ..RawInput::default() };
                context
                    .run_ui(input, |ui| scales = show(ui, height, &poles, |_| ()).transform.dpos_dvalue())
                    .textures_delta
                    .clear();
            }
            assert!((scales[0] / scales[1] + 1.0).abs() < 1e-3, "{scales:?}");
        }
    }
}
