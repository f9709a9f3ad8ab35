//! How near a pose is to a singularity, and what that costs.

use bevy_egui::egui::{Grid, Ui};
use egui_plot::{Line, Points};

use super::{PanelView, verdict};
use crate::output::short_number;
use crate::viewer::matrix::fixed;
use crate::viewer::plots;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;
use crate::viewer::units::Unit;
use crate::viewer::widgets::{card, slider};

/// The tip speed that is asked for, in m/s, and the force that is applied, in newtons.
const SPEED: f64 = 0.1;
const FORCE: f64 = 10.0;

pub struct Singularity {
    damping: f64,
}

impl Default for Singularity {
    fn default() -> Self {
        Self { damping: 0.05 }
    }
}

impl PanelView for Singularity {
    fn title(&self) -> &'static str {
        "Singular values"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (analysis, theme) = (session.run().analysis(), Theme::of(ui.ctx()));
        let Some(direction) = analysis.weakest_direction() else { return };
        let (full, sigma) = (analysis.singular_values.len(), analysis.smallest());
        let singular = analysis.rank < full;
        let or_endless = |value: f64| if singular { "∞".to_owned() } else { short_number(value) };
        card(ui, |ui| {
            match (singular, analysis.near_singular()) {
                (true, _) => verdict(ui, "Singular", theme.bad),
                (false, true) => verdict(ui, "Close to a singularity", theme.bad),
                (false, false) => verdict(ui, "Clear of singularities", theme.good),
            }
            ui.label(format!(
                "σ ={}",
                analysis.singular_values.iter().map(|&sigma| fixed(sigma, 3)).collect::<String>()
            ));
            ui.label(format!("rank {} of {full},  condition {}", analysis.rank, or_endless(analysis.condition())));
        });
        ui.label("Along the weakest direction:");
        let speeds = |damping| analysis.joint_speeds(&(direction * SPEED), damping).norm();
        Grid::new("costs").show(ui, |ui| {
            let lines = [
                (format!("{SPEED} m/s needs joint speeds of"), format!("{} rad/s", or_endless(speeds(0.0))), theme.bad),
                ("damped, they are".into(), format!("{} rad/s", fixed(speeds(self.damping), 2).trim()), theme.good),
                (format!("{FORCE} N needs torques of"), format!("{} N·m", fixed(FORCE * sigma, 2).trim()), theme.text),
            ];
            for (words, value, colour) in lines {
                ui.colored_label(colour, words);
                ui.colored_label(colour, value);
                ui.end_row();
            }
        });

        let (widest, highest) = (0.3_f64.max(1.1 * sigma), 3.0);
        let speed = |sigma: f64, damping: f64| (SPEED * sigma / (sigma * sigma + damping * damping)).min(2.0 * highest);
        let frame = plots::frame(ui, "speeds").height(plots::height(ui, 125.0)).show_x(false).show_y(false);
        frame.x_axis_label("smallest σ").y_axis_label("rad/s").show(ui, |plot| {
            plot.set_plot_bounds_x(-0.02 * widest..=1.04 * widest);
            plot.set_plot_bounds_y(-0.2..=highest + 0.3);
            for (damping, colour) in [(0.0, theme.bad), (self.damping, theme.good)] {
                let curve = (1..=200).map(|k| widest * f64::from(k) / 200.0).map(|x| [x, speed(x, damping)]);
                plot.line(Line::new("", curve.collect::<Vec<_>>()).color(colour).width(1.8));
                plot.points(
                    Points::new("", vec![[sigma, speed(sigma, damping).min(highest)]]).color(colour).radius(4.0),
                );
            }
        });
        slider(ui, "Damping λ", &mut self.damping, 0.005..=0.5, Unit::named(""), true);
    }
}
