//! The tracks that the poles follow as one gain rises. A click on a track sets that gain.

use bevy_egui::egui::Ui;
use egui_plot::{Line, MarkerShape, PlotPoint, PlotUi};

use super::{Kept, PanelView, apply, chosen_loop, lacks_gains, s_plane};
use crate::control::Gains;
use crate::control::laws::{Formula, Law};
use crate::control::linear::{Branch, Gain, JointLoop, Pole};
use crate::formula::Shape;
use crate::output::short_number;
use crate::viewer::plots::round_step;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};
use crate::viewer::widgets::controls;

#[derive(Default)]
pub struct RootLocus {
    gain: Gain,
    /// Which of a typed law's parameters stands for the gain.
    parameter: usize,
    /// The key that the tracks are for, where they end, and a typed law's text.
    drawn_for: (String, f64, String),
    branches: Kept<Vec<Branch>>,
}

impl PanelView for RootLocus {
    fn title(&self) -> &'static str {
        "Root locus"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(linear) = chosen_loop(ui, session) else { return };
        let tuning = &session.run().setup.tuning;
        if tuning.is_limp() {
            ui.weak("A limp arm has no gain to raise.");
        } else if let Some(formula) = tuning.formula().cloned() {
            self.of_a_parameter(ui, session, &linear, &formula);
        } else if !lacks_gains(ui, session) {
            self.of_a_gain(ui, session, &linear);
        }
    }
}

impl RootLocus {
    fn of_a_gain(&mut self, ui: &mut Ui, session: &mut Session, linear: &JointLoop) {
        let choose = |ui: &mut Ui| {
            for gain in Gain::ALL {
                controls(ui, |ui| ui.selectable_value(&mut self.gain, gain, gain.name()));
            }
            let gain = self.gain;
            let set = |varied: &mut JointLoop, value| {
                varied.gains = gain.with(varied.gains, value);
                Some(())
            };
            // The gain that would matter.
            let inertia = linear.joint.inertia / linear.law.scale;
            let wn = (linear.gains.kp.abs() / inertia).sqrt().max(1.0);
            let typical = self.gain.of(Gains { ki: inertia * wn.powi(3), ..Gains::second_order(inertia, wn, 1.0) });
            let key = format!("controller.{}", gain.name());
            self.reach(ui, session, key, [gain.of(linear.gains), typical], |most| linear.ultimate(most, set))
        };
        let most = ui.horizontal_wrapped(choose).inner;
        // The tracks do not depend on the gain that is being varied.
        let varied = JointLoop { gains: self.gain.with(linear.gains, most), ..linear.clone() };
        let branches = self.branches.of(&varied, || varied.root_locus(self.gain, most));
        if let Some(value) = tracks(ui, session, linear, branches, varied.order()) {
            apply(session, self.gain.with(linear.gains, value));
        }
    }

    /// Of a list, it is the chosen joint's entry that rises.
    fn of_a_parameter(&mut self, ui: &mut Ui, session: &mut Session, linear: &JointLoop, formula: &Formula) {
        let Some(last) = formula.parameters.len().checked_sub(1) else {
            return drop(ui.weak("Give the formula a parameter, to see where the poles go as it rises."));
        };
        self.parameter = self.parameter.min(last);
        let pose = session.run().now().state.q.clone();
        let give = |varied: &mut JointLoop, name: &str, entry: usize, value: f64| {
            varied.law = formula.with_parameter(name, entry, value).linearise(&linear.joint, &pose).ok()?;
            Some(())
        };
        let choose = |ui: &mut Ui| {
            for (index, parameter) in formula.parameters.iter().enumerate() {
                controls(ui, |ui| ui.selectable_value(&mut self.parameter, index, &parameter.name));
            }
            let parameter = &formula.parameters[self.parameter];
            let entry = session.joint.min(parameter.values.len() - 1);
            let index = if parameter.shape == Shape::Scalar { String::new() } else { format!(".{entry}") };
            let (key, value) = (format!("controller.parameters.{}{index}", parameter.name), parameter.values[entry]);
            let ultimate = |most| linear.ultimate(most, |varied, value| give(varied, &parameter.name, entry, value));
            (
                &parameter.name,
                entry,
                self.reach(ui, session, key, [value, if value > 0.0 { value } else { 1.0 }], ultimate),
            )
        };
        let (name, entry, most) = ui.horizontal_wrapped(choose).inner;
        let set = |varied: &mut JointLoop, value: f64| give(varied, name, entry, value);
        let mut varied = linear.clone();
        set(&mut varied, most);
        let branches = self.branches.of(&varied, || varied.locus(most, set));
        if let Some(value) = tracks(ui, session, linear, branches, varied.order()) {
            session.set_in_force(&self.drawn_for.0, value);
        }
    }

    /// Says and returns where the tracks end: at the end of the key's slider or, with none, at a round number well past
    /// its `value` and past a `typical` one. A figure's go on past the `ultimate` value, if there is one within reach.
    fn reach(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        key: String,
        [value, typical]: [f64; 2],
        ultimate: impl FnOnce(f64) -> Option<f64>,
    ) -> f64 {
        let is_for_key = |of: &str| of.strip_prefix(&key).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        let slider = session.shown.view.slider.iter().find(|slider| is_for_key(&slider.key));
        let round = 10_f64.powf((2.0 * typical.max(value)).log10().ceil());
        let mut most = slider.map(|slider| slider.max.0).filter(|most| *most >= value && *most > 0.0).unwrap_or(round);
        let name = key.trim_start_matches("controller.").trim_start_matches("parameters.");
        let crosses = format!("× at {name} = {}", short_number(value));
        if Theme::of(ui.ctx()).is_figure {
            let ultimate = ultimate(20.0 * most);
            most = ultimate.map(|gain| 1.25 * gain).filter(|past| *past > most).map_or(most, round_step);
            let edge = ultimate.map(|gain| format!(" The loop goes unstable at {name} = {}.", short_number(gain)));
            ui.label(format!(
                "Poles as {name} goes from 0 to {}, with {crosses}.{}",
                short_number(most),
                edge.unwrap_or_default()
            ));
        } else {
            ui.weak(format!("from 0 to {}. Click a track.", short_number(most))).on_hover_text(crosses);
        }
        let source = session.run().setup.tuning.formula().map_or("", |formula| &formula.source);
        let now = (key, most, source.to_owned());
        if self.drawn_for != now {
            (self.drawn_for, self.branches) = (now, Kept::default());
        }
        most
    }
}

/// Draws the tracks, of which the first `order` are the loop's own, and returns the gain where one was clicked.
fn tracks(ui: &mut Ui, session: &Session, linear: &JointLoop, branches: &[Branch], order: usize) -> Option<f64> {
    let own = || branches.iter().take(order).flatten();
    let (poles, track) = (linear.poles().unwrap_or_default(), Theme::of(ui.ctx()).weak);
    let framed: Vec<Pole> = own().map(|(_, pole)| *pole).collect();
    let draw = |plot: &mut PlotUi| {
        for branch in branches {
            plot.line(Line::new("", points_of(branch)).color(track).width(1.5).allow_hover(false));
        }
        s_plane::crosses(plot, &poles, lane_colour(session.lane), MarkerShape::Cross);
        plot.pointer_coordinate()
    };
    let is_figure = Theme::of(ui.ctx()).is_figure;
    // It is the one thing to play with, so it takes the column, up to a square.
    let height = (ui.clip_rect().height() - 70.0).clamp(170.0, 330.0);
    let shown = if is_figure { s_plane::fill(ui, &framed, draw) } else { s_plane::show(ui, height, &framed, draw) };
    let PlotPoint { x, y } = shown.inner.filter(|_| shown.response.clicked())?;
    let distance = |(_, pole): &&(f64, Pole)| (pole.0.re - x).hypot(pole.0.im - y);
    own().min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|(value, _)| *value)
}

/// A track leaves or joins the real axis at a right angle, and so quickly that the corner falls between two gains.
fn points_of(branch: &Branch) -> Vec<[f64; 2]> {
    let mut points: Vec<[f64; 2]> = Vec::new();
    for (_, pole) in branch {
        let (re, im) = (pole.0.re, pole.0.im);
        match points.last() {
            Some(&[_, 0.0]) if im != 0.0 => points.push([re, 0.0]),
            Some(&[before, height]) if height != 0.0 && im == 0.0 => points.push([before, 0.0]),
            _ => {}
        }
        points.push([re, im]);
    }
    points
}
