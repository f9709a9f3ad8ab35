//! Plots of the run. They share one time axis and one cursor with the 3D view.

mod learning_curve;
mod legend;
mod lines;
mod loss;
mod marks;

use std::ops::RangeInclusive;

use bevy_egui::egui::{Align, Color32, FontId, Layout, PointerButton, RichText, Ui};
use egui_plot::{GridInput, GridMark, HLine, Line, LineStyle, PlotUi, Points, VLine};
use lines::{Chart, Curve};

use super::session::Session;
use super::theme::{Theme, bold, lane_colour};
use crate::output::short_number;
use crate::scene::{Choice, Metric, Plot, Work};
use crate::sim::{Sample, Signal};

/// An overshoot, in per cent, that no stable loop has.
const RUNAWAY: f64 = 120.0;

#[derive(Default)]
pub struct Plots {
    /// The stretch of time that the user has zoomed in on.
    window: Option<[f64; 2]>,
}

impl Plots {
    /// Fills `ui` with one plot.
    pub fn show(&mut self, ui: &mut Ui, plot: Plot, session: &mut Session) {
        match plot {
            Plot::Loss => return loss::show(ui, session),
            Plot::LearningCurve => return learning_curve::show(ui, session),
            _ => {}
        }
        let theme = Theme::of(ui.ctx());
        let chart = Chart::of(plot, session, theme);
        let mut frame = frame(ui, plot);
        if theme.is_figure {
            let [x, y] = legend_and_axes(ui, plot, &chart, session);
            frame = frame.x_axis_label(x).y_axis_label(y);
        } else {
            heading(ui, plot, &chart, session);
        }
        if plot == Plot::Phase {
            frame.show(ui, |plot| phase_portrait(plot, session, theme));
            return;
        }
        let [from, to] = self.window.unwrap_or([0.0, session.duration()]);
        let seconds = if theme.is_figure { "" } else { " s" };
        let frame = frame
            .x_axis_formatter(|mark, range| unless_cut(mark, range, label(mark) + seconds))
            .include_y(chart.floor[0])
            .include_y(chart.floor[1]);
        let frame = if plot == Plot::Goals { frame.y_grid_spacer(whole_ticks) } else { frame };
        let shown = frame.show(ui, |lines| {
            lines.set_plot_bounds_x(from..=to);
            match speed_limit(session).filter(|_| plot == Plot::JointSpeed).map(|limit| limit * chart.unit.scale) {
                // A blow can spin a light joint twenty times as fast, which would flatten all else.
                Some(limit) => lines.set_plot_bounds_y(-0.2 * limit..=2.0 * limit),
                None => match self.without_runaways(&chart, session) {
                    Some(range) => lines.set_plot_bounds_y(range),
                    None => lines.set_auto_bounds([false, true]),
                },
            }
            chart.curves.iter().for_each(|curve| self.draw(lines, curve, &chart, session, theme));
            match plot {
                Plot::Position => {
                    marks::theory(lines, session, theme);
                    marks::step(lines, session, theme);
                }
                Plot::Torque | Plot::Parts => marks::effort(lines, session, theme),
                Plot::Residual => marks::alarm(lines, session, theme),
                Plot::Clearance => {
                    lines.hline(HLine::new("", 0.0).color(theme.bad).style(LineStyle::dashed_dense()));
                    marks::contacts(lines, session, theme);
                }
                _ => {}
            }
            if !theme.is_figure {
                lines.vline(VLine::new("", session.playback.t()).color(theme.text.gamma_multiply(0.6)));
            }
            lines.pointer_coordinate().map(|point| point.x)
        });
        if let Some(t) = shown.inner {
            self.point_at(ui, &shown.response, t, session);
        }
    }

    /// If a loop is unstable, the heights that the other lanes need. Its curve would flatten theirs.
    fn without_runaways(&self, chart: &Chart, session: &Session) -> Option<RangeInclusive<f64>> {
        let ([mut low, mut high], mut has_runaway, mut has_others) = (chart.floor, false, false);
        for curve in &chart.curves {
            let run = &session.runs[curve.lane];
            let faint = run.previous.as_ref().filter(|_| curve.compared).map(|old| (old, false));
            for (history, has_failed) in faint.into_iter().chain([(&run.history, run.failure().is_some())]) {
                let overshoot = history.report_at(f64::INFINITY).metrics.get(Metric::Overshoot);
                if !curve.thin && (has_failed || overshoot.is_some_and(|percent| percent > RUNAWAY)) {
                    has_runaway = true;
                    continue;
                }
                has_others |= !curve.thin && std::ptr::eq(history, &run.history);
                for [_, y] in history.curve(curve.signal, self.window) {
                    (low, high) = (low.min(y * chart.unit.scale), high.max(y * chart.unit.scale));
                }
            }
        }
        let margin = 0.4 * (high - low);
        (has_runaway && has_others && margin.is_finite()).then_some(low - margin..=high + margin)
    }

    fn draw(&self, plot: &mut PlotUi, curve: &Curve, chart: &Chart, session: &Session, theme: Theme) {
        let dashes = theme.is_figure.then(|| curve.entry(session, theme).dashes).flatten();
        let run = &session.runs[curve.lane];
        let faint = run
            .previous
            .as_ref()
            .filter(|_| curve.compared && !theme.is_figure)
            .map(|old| (old, curve.colour.gamma_multiply(0.25)));
        for (history, colour) in faint.into_iter().chain([(&run.history, curve.colour)]) {
            let points: Vec<_> =
                history.curve(curve.signal, self.window).iter().map(|[t, y]| [*t, y * chart.unit.scale]).collect();
            for piece in points.split(|[_, y]| y.is_nan() || y.abs() > 1e15).filter(|piece| piece.len() > 1) {
                plot.line(styled(piece.to_vec(), colour, curve.thin).style(legend::style(dashes)));
            }
        }
    }

    /// A click or drag moves the cursor, the wheel zooms in on time, and a right click shows the whole run again.
    fn point_at(&mut self, ui: &Ui, response: &bevy_egui::egui::Response, t: f64, session: &mut Session) {
        let (duration, wheel) = (session.duration(), ui.input(|input| input.smooth_scroll_delta.y));
        if response.clicked() || response.dragged_by(PointerButton::Primary) {
            session.seek(t.clamp(0.0, duration));
        } else if response.secondary_clicked() {
            self.window = None;
        } else if response.hovered() && wheel != 0.0 {
            let [from, to] =
                self.window.unwrap_or([0.0, duration]).map(|end| t + (end - t) * f64::from(-0.004 * wheel).exp());
            if to - from > 5.0 * session.run().setup.timestep {
                self.window = (to - from < duration).then_some([from.max(0.0), to.min(duration)]);
            }
        }
    }
}

/// The most that any lane's agent may ask of a joint, if all have agents.
fn speed_limit(session: &Session) -> Option<f64> {
    let mut most = 0.0;
    for run in &session.runs {
        let Work::Shuttle(shuttle) = &run.setup.work else { return None };
        most = shuttle.speed.iter().copied().fold(most, f64::max);
    }
    Some(most).filter(|most| most.is_normal())
}

/// The finest grid that egui is asked for, in points.
const FINEST: f64 = 8.0;

/// The first of 1, 2 or 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|times| times * decade).into_iter().find(|step| *step >= least).unwrap_or(10.0 * decade)
}

/// Round ticks, at least `apart` points from each other.
pub fn ticks(apart: f64) -> impl Fn(GridInput) -> Vec<GridMark> {
    move |GridInput { bounds: (low, high), base_step_size }| {
        let step = round_step(base_step_size * apart / FINEST);
        let values =
            (0..100).map(|k| ((low / step).ceil() + f64::from(k)) * step + 0.0).take_while(|value| *value <= high);
        // egui fades the labels of short steps, and these are all meant to be read.
        values.map(|value| GridMark { value, step_size: 4.0 * step }).collect()
    }
}

/// For a count.
fn whole_ticks(input: GridInput) -> Vec<GridMark> {
    ticks(22.0)(input).into_iter().filter(|mark| (mark.value - mark.value.round()).abs() < 1e-9).collect()
}

/// A tick's number, with as many decimals as tell it from the next.
fn label(mark: GridMark) -> String {
    let step = mark.step_size / 4.0;
    if mark.value.abs() < 1000.0 * step {
        return short_number(mark.value).replace('-', "−");
    }
    format!("{:.*}", (-step.log10() - 1e-9).ceil().clamp(0.0, 12.0) as usize, mark.value).replace('-', "−")
}

/// The height of a panel's plot, which is `usual` in a column of the usual width and grows with it.
pub fn height(ui: &Ui, usual: f32) -> f32 {
    const USUAL_WIDTH: f32 = 330.0;
    if Theme::of(ui.ctx()).is_figure {
        return 0.7 * ui.ctx().viewport_rect().height();
    }
    let most = 0.66 * ui.ctx().viewport_rect().height();
    (usual * (ui.available_width() / USUAL_WIDTH).powf(1.3)).min(most)
}

/// The look of every plot in the window: a few round ticks, and no dragging or zooming of its own.
pub fn frame<'a>(ui: &Ui, name: impl std::hash::Hash + std::fmt::Debug) -> egui_plot::Plot<'a> {
    egui_plot::Plot::new(name)
        .y_axis_min_width(30.0)
        .x_axis_formatter(|mark, _| label(mark))
        .y_axis_formatter(|mark, range| {
            // At the very foot, it would run into the other axis's first label.
            let share = (mark.value - range.start()) / (range.end() - range.start());
            if share > 0.03 { label(mark) } else { String::new() }
        })
        .grid_spacing(FINEST as f32..=60.0)
        .x_grid_spacer(ticks(44.0))
        .y_grid_spacer(ticks(22.0))
        .grid_color(Theme::of(ui.ctx()).weak.gamma_multiply(0.22))
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .set_margin_fraction([0.04, 0.1].into())
        .show_crosshair(false)
}

/// An axis's `label`, or nothing where it is so near the end that it would be cut in half.
pub fn unless_cut(mark: GridMark, range: &RangeInclusive<f64>, label: String) -> String {
    let share = (mark.value - range.start()) / (range.end() - range.start());
    if share < 1.0 - 0.012 * label.len() as f64 { label } else { String::new() }
}

fn styled(points: Vec<[f64; 2]>, colour: Color32, thin: bool) -> Line<'static> {
    let line = Line::new("", points).color(colour).allow_hover(false);
    if thin { line.width(1.0) } else { line.width(1.8) }
}

/// Shows a figure's legend, and gives the labels of its x and y axes.
fn legend_and_axes(ui: &mut Ui, plot: Plot, chart: &Chart, session: &Session) -> [String; 2] {
    let theme = Theme::of(ui.ctx());
    let phase = (plot == Plot::Phase).then(|| Chart::of(Plot::Velocity, session, theme));
    let mut curves: Vec<&Curve> = phase.as_ref().unwrap_or(chart).curves.iter().collect();
    curves.retain(|curve| session.runs[curve.lane].history.curve(curve.signal, None).iter().any(|[_, y]| !y.is_nan()));
    curves.sort_by_key(|curve| curve.thin);
    let mut entries: Vec<_> = curves.iter().map(|curve| curve.entry(session, theme)).collect();
    entries.dedup();
    if plot == Plot::Position && marks::predicted(session).is_some() {
        let name =
            if session.runs.len() > 1 { format!("{}: theory", session.run().setup.name) } else { "theory".into() };
        entries.push(legend::Entry { name, colour: theme.text, width: 1.0, dashes: Some(5.0) });
    }
    legend::show(ui, &entries);
    match phase {
        Some(velocity) => [Chart::of(Plot::Position, session, theme).title, velocity.title],
        None => ["time (s)".into(), chart.title.clone()],
    }
}

/// The title, and each curve's value at the cursor in its colour.
fn heading(ui: &mut Ui, plot: Plot, chart: &Chart, session: &Session) {
    ui.horizontal(|ui| {
        ui.spacing_mut().interact_size.y = 14.0;
        let title = RichText::new(&chart.title).font(bold(11.5));
        let width = |text: &str, font| ui.painter().layout_no_wrap(text.to_owned(), font, Color32::WHITE).size().x;
        let (font, curves) = (FontId::proportional(11.0), chart.curves.iter().rev().filter(|curve| !curve.thin));
        // Measured with a stand-in number, so that the readings do not come and go as they change.
        let each = |curve: &Curve| width(&format!("{}−0.00", curve.name), font.clone()) + ui.spacing().item_spacing.x;
        let fits = width(&chart.title, bold(11.5)) + curves.clone().map(each).sum::<f32>() <= ui.available_width();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for curve in curves.filter(|curve| fits || !curve.name.is_empty()) {
                let value =
                    curve.signal.of(session.runs[curve.lane].row()).map_or("–".into(), |value| chart.reading(value));
                let text = format!("{}{}", curve.name, if fits { &value } else { "" });
                ui.label(RichText::new(text).font(font.clone()).color(curve.text));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(bevy_egui::egui::Label::new(title).truncate()).on_hover_text(format!(
                    "{}. {}\nDrag in it to move through time. Scroll to zoom, and right-click to see it all.",
                    plot.name(),
                    plot.meaning().replace('`', "")
                ));
            });
        });
    });
}

fn phase_portrait(plot: &mut PlotUi, session: &Session, theme: Theme) {
    let units = session.units(session.joint);
    for (lane, run) in session.runs.iter().enumerate() {
        let joint = session.joint_in(lane);
        let point = |sample: &Sample| {
            Some([
                Signal::Position.read(sample, joint)? * units.position.scale,
                Signal::Velocity.read(sample, joint)? * units.velocity.scale,
            ])
        };
        let rows = run.history.rows.iter().step_by((run.history.rows.len() / 1500).next_power_of_two());
        let style = legend::style(legend::dashes(lane).filter(|_| theme.is_figure));
        plot.line(styled(rows.filter_map(|row| point(&row.sample)).collect(), lane_colour(lane), false).style(style));
        let now = point(run.now()).filter(|_| !theme.is_figure);
        plot.points(Points::new("", Vec::from_iter(now)).color(lane_colour(lane)).radius(4.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_axis_repeats_a_label_and_a_count_has_only_whole_ones() {
        let input =
            |low: f64, span: f64| GridInput { bounds: (low, low + span), base_step_size: span * FINEST / 150.0 };
        for low in [0.0, -0.3, 54.93, -1234.5, 2e6] {
            for span in [0.01, 0.07, 1.0, 30.0, 4e3] {
                let labels: Vec<String> = ticks(22.0)(input(low, span)).into_iter().map(label).collect();
                assert!(labels.len() > 1 && labels.windows(2).all(|pair| pair[0] != pair[1]), "{labels:?}");
            }
        }
        assert_eq!(whole_ticks(input(-0.3, 3.3)).into_iter().map(label).collect::<Vec<_>>(), ["0", "1", "2", "3"]);
    }
}
