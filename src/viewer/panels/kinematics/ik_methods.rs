//! The textbook methods racing to `view.target` from the arm's start.

use bevy_egui::egui::{Grid, RichText, Ui};
use egui_plot::{Line, Points, VLine};

use super::{PanelView, frame_time, no_target};
use crate::kinematics::ik::{Iterate, Method, Options, Solver, Trace};
use crate::output::short_number;
use crate::viewer::canvas::Canvas;
use crate::viewer::overlays::{skeleton, target};
use crate::viewer::plots;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, part_colour};
use crate::viewer::units::Unit;
use crate::viewer::widgets::{button, slider};

/// The plot's floor: an error this small is drawn as none.
const LEAST_ERROR: f64 = 1e-9;

#[derive(Default)]
pub struct Methods {
    options: Options,
    /// The revision, lane and damping that `traces` are for.
    of: Option<(u64, usize, f64)>,
    traces: Vec<(Method, Trace)>,
    /// The iteration that is drawn.
    step: f64,
    playing: bool,
}

impl Methods {
    fn longest(&self) -> f64 {
        self.traces.iter().map(|(_, trace)| trace.iterates.len() - 1).max().unwrap_or(0).max(1) as f64
    }

    fn at<'a>(&self, trace: &'a Trace) -> (usize, &'a Iterate) {
        let step = (self.step as usize).min(trace.iterates.len() - 1);
        (step, &trace.iterates[step])
    }

    /// Both axes are logarithmic: one method takes five steps, and another five hundred.
    fn plot(&self, ui: &mut Ui) {
        let place = |step: usize, iterate: &Iterate| {
            [(step as f64 + 1.0).log10(), iterate.miss.size().max(LEAST_ERROR).log10()]
        };
        let marks = |values: &'static [f64], place: fn(f64) -> f64| {
            move |_| values.iter().map(|value| egui_plot::GridMark { value: place(*value), step_size: 100.0 }).collect()
        };
        let frame = plots::frame(ui, "errors")
            .height(plots::height(ui, 190.0))
            .show_x(false)
            .show_y(false)
            .x_axis_label("steps")
            .y_axis_label(if Theme::of(ui.ctx()).is_figure { "distance to the target" } else { "" })
            .x_grid_spacer(marks(&[0.0, 3.0, 10.0, 30.0, 100.0, 300.0], |step| (step + 1.0).log10()))
            .y_grid_spacer(marks(&[0.0, -3.0, -6.0, -9.0], |power| power))
            .x_axis_formatter(|mark, _| format!("{:.0}", 10_f64.powf(mark.value) - 1.0))
            .y_axis_min_width(40.0)
            .y_axis_formatter(|mark, _| ["1 m", "1 mm", "1 µm", "1 nm"][(-mark.value / 3.0) as usize % 4].into());
        let cursor = Theme::of(ui.ctx()).weak;
        frame.include_y(0.0).include_y(LEAST_ERROR.log10()).show(ui, |plot| {
            for (method, trace) in &self.traces {
                let (colour, (step, now)) = (part_colour(*method as usize), self.at(trace));
                let curve: Vec<_> = trace.iterates.iter().enumerate().map(|(step, it)| place(step, it)).collect();
                plot.line(Line::new("", curve).color(colour).width(1.8));
                plot.points(Points::new("", vec![place(step, now)]).color(colour).radius(3.5));
            }
            plot.vline(VLine::new("", (self.step.floor() + 1.0).log10()).color(cursor));
        });
    }

    fn table(&self, ui: &mut Ui) {
        let theme = Theme::of(ui.ctx());
        Grid::new("costs").min_col_width(20.0).spacing([9.0, 3.0]).show(ui, |ui| {
            ["", "steps", "poses", "J", "solves"].into_iter().for_each(|name| drop(ui.small(name)));
            ui.end_row();
            for (method, trace) in &self.traces {
                let (last, name) = (trace.last(), RichText::new(method.title()).size(11.0));
                ui.label(name.color(theme.readable(part_colour(*method as usize))));
                match trace.iterates.iter().position(|iterate| iterate.miss.is_hit()) {
                    Some(steps) => {
                        let cost = trace.iterates[steps].cost;
                        [steps, cost.poses, cost.jacobians, cost.solves]
                            .iter()
                            .for_each(|n| drop(ui.label(n.to_string())));
                    }
                    None => {
                        let away = format!("It ends {} m from the target.", short_number(last.miss.distance));
                        ui.colored_label(theme.bad, "fails").on_hover_text(away);
                    }
                }
                ui.end_row();
            }
        });
        ui.small("The work to get within 0.01 mm: passes of forward kinematics, Jacobians, and matrices inverted.");
    }
}

impl PanelView for Methods {
    fn title(&self) -> &'static str {
        "Error at each step"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(target) = session.target(session.lane) else { return no_target(ui, session) };
        let of = Some((session.revision, session.lane, self.options.damping));
        if std::mem::replace(&mut self.of, of) != of {
            let model = &session.run().setup.model;
            let mut solver = Solver::new(&model.robot);
            let run = |method| Some((method, solver.trace(method, &target, &model.start, &self.options)?));
            self.traces = Method::ALL.into_iter().filter_map(run).collect();
            (self.step, self.playing) = (self.longest(), false);
        }
        self.plot(ui);
        self.table(ui);
        if button(ui, "▶ Race them from the start") {
            (self.step, self.playing) = (0.0, true);
        }
        if self.playing {
            self.step = (self.step + (1.5 + 0.6 * self.step) * frame_time(ui)).min(self.longest());
            self.playing = self.step < self.longest();
            ui.ctx().request_repaint();
        }
        let (mut step, longest) = (self.step.floor(), self.longest());
        if slider(ui, "Step", &mut step, 0.0..=longest, Unit::named(""), false).changed() {
            (self.step, self.playing) = (step.round().clamp(0.0, longest), false);
        }
        slider(ui, "Damping λ", &mut self.options.damping, 0.005..=1.0, Unit::named(""), true)
            .on_hover_text("For damped least squares, as a share of the arm's length");
    }

    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        if self.of.is_some_and(|(revision, lane, _)| (revision, lane) == (session.revision, canvas.lane)) {
            let run = &session.runs[canvas.lane];
            let mut arm = run.arm.clone();
            for (method, trace) in &self.traces {
                let (colour, (step, _)) = (part_colour(*method as usize), self.at(trace));
                let mut tip = |iterate: &Iterate| {
                    arm.update(&iterate.q);
                    arm.world_from_tip().translation.vector
                };
                let tips: Vec<_> = trace.iterates[..=step].iter().map(&mut tip).collect();
                tips.iter().take(20).for_each(|tip| canvas.dot(tip, 2.5, colour));
                canvas.dashed(tips, (1.2, colour));
                canvas.path(skeleton(&run.setup.model.robot, &arm), (2.5, colour));
            }
        }
        target(canvas, session, canvas.theme.text);
    }
}
