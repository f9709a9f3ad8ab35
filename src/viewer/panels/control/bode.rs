//! The open loop's gain and phase against frequency, with its margins.

use bevy_egui::egui::{RichText, Ui};
use egui_plot::{GridInput, GridMark, HLine, Line, LineStyle};

use super::{Kept, PanelView, chosen_loop};
use crate::control::linear::{Bode, Point, Pole, Stability};
use crate::output::short_number;
use crate::viewer::matrix::rounded;
use crate::viewer::plots;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};

#[derive(Default)]
pub struct BodePlot(Kept<Option<(Bode, Stability)>>);

/// One of the two plots.
struct Half {
    unit: &'static str,
    value: fn(&Point) -> f64,
    /// The level whose crossing is the edge of stability, and how far below and above it the plot goes.
    edge: f64,
    reach: [f64; 2],
    /// Where this half's margin is measured.
    margin: Option<Point>,
}

impl PanelView for BodePlot {
    fn title(&self) -> &'static str {
        "Bode plot"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(linear) = chosen_loop(ui, session) else { return };
        let Some((bode, stability)) = self.0.of(&linear, || Some((linear.bode()?, Pole::stability(&linear.poles()?))))
        else {
            ui.weak("With no feedback, there is no loop to cut open.");
            return;
        };
        let theme = Theme::of(ui.ctx());
        let verdict = if *stability == Stability::Stable { theme.good } else { theme.bad };
        let at = |point: Point| format!("at {} rad/s", short_number(point.frequency));
        let gain = bode.phase_crossover.map(|point| format!("× {} {}", short_number(point.gain_margin()), at(point)));
        let phase = bode.gain_crossover.map(|point| format!("{}° {}", rounded(point.phase_margin(), 0), at(point)));
        let [gain, phase] = [gain, phase].map(|margin| margin.unwrap_or("no crossing".into()));
        ui.label(RichText::new(format!("gain margin {gain}\nphase margin {phase}")).size(11.5).color(verdict))
            .on_hover_text("How much more gain, or how much more lag, would put the loop on the edge of stability.");

        let (phase_crossover, gain_crossover) = (bode.phase_crossover, bode.gain_crossover);
        let halves = [
            Half { unit: " dB", value: |p| p.decibels, edge: 0.0, reach: [55.0, 45.0], margin: phase_crossover },
            Half { unit: "°", value: |p| p.degrees, edge: -180.0, reach: [90.0, 200.0], margin: gain_crossover },
        ];
        for (i, half) in halves.iter().enumerate() {
            let place = |point: &Point| [point.frequency.log10(), (half.value)(point)];
            let frame = plots::frame(ui, half.unit)
                .height(plots::height(ui, 148.0) * [0.43, 0.57][i])
                .show_axes([i == 1, true])
                .y_axis_min_width(46.0)
                .x_axis_label(if theme.is_figure && i == 1 { "frequency" } else { "" })
                .y_axis_label(if theme.is_figure { ["open-loop gain", "phase"][i] } else { "" })
                .x_grid_spacer(decades)
                .x_axis_formatter(|mark, range| {
                    plots::unless_cut(mark, range, format!("{} rad/s", short_number(10_f64.powf(mark.value))))
                })
                .y_axis_formatter(|mark, _| format!("{:.0}{}", mark.value, half.unit));
            frame.show(ui, |plot| {
                if let (Some(first), Some(last)) = (bode.points.first(), bode.points.last()) {
                    plot.set_plot_bounds_x(place(first)[0]..=place(last)[0]);
                }
                plot.set_plot_bounds_y(half.edge - half.reach[0]..=half.edge + half.reach[1]);
                plot.hline(HLine::new("", half.edge).color(theme.weak).style(LineStyle::dashed_dense()));
                let curve: Vec<_> = bode.points.iter().map(place).collect();
                plot.line(Line::new("", curve).color(lane_colour(session.lane)).width(1.8).allow_hover(false));
                if let Some([x, y]) = half.margin.as_ref().map(place) {
                    plot.line(Line::new("", vec![[x, half.edge], [x, y]]).color(verdict).width(3.0));
                }
            });
        }
    }
}

fn decades(GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let every = ((high - low) / 4.0).ceil().max(1.0) as usize;
    let powers = (low.ceil() as i32..=high.floor() as i32).step_by(every).take(20);
    powers.map(|power| GridMark { value: power.into(), step_size: 4.0 }).collect()
}
