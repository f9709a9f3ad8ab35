//! Which effect matters?

use bevy_egui::egui::Ui;

use super::{PanelView, bars};
use crate::experiment::effects::{Cost, Effect, Effects};
use crate::input::Result;
use crate::sim::train_all;
use crate::viewer::background::Job;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};
use crate::viewer::units::Unit;
use crate::viewer::widgets::refusal;

#[derive(Default)]
pub struct EffectsPanel {
    job: Job<(u64, usize), Effects>,
    found: Option<Result<Effects>>,
    /// The session's revision and lane when the button was pressed.
    asked_of: (u64, usize),
}

impl PanelView for EffectsPanel {
    fn title(&self) -> &'static str {
        "Which effect matters?"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let now = (session.revision, session.lane);
        if self.job.button(ui, "Compare the effects") {
            let (scene, lane) = (session.scene.clone(), session.lane);
            self.job.start(now, async move |progress| {
                train_all(&[scene.setup(lane, &[])?], progress).await?;
                Effects::study(&scene, lane, progress).await
            });
            (self.found, self.asked_of) = (None, now);
        }
        self.found = self.job.take(ui.ctx(), &now).or(self.found.take());
        match &self.found {
            None if session.run().setup.work.measured().is_some() => {
                ui.label("Replays the log with each part of the servo model left out, to see which it needs.");
            }
            None => {
                let effects = session.run().setup.reality.effects.join(", ");
                ui.label("Runs the scene with each effect alone, and with each left out, and measures the gap.");
                ui.weak(format!("Switched on: {}.", if effects.is_empty() { "none" } else { &effects }));
            }
            Some(Err(error)) => refusal(ui, error),
            Some(Ok(effects)) => {
                if self.asked_of == now {
                    ui.label(effects.verdict());
                } else {
                    ui.label("The scene has changed. Compare again.");
                    ui.multiply_opacity(0.45);
                }
                if effects.has_log {
                    log_chart(ui, effects, session.units(session.joint).position);
                } else {
                    charts(ui, effects);
                }
            }
        }
    }
}

fn log_chart(ui: &mut Ui, study: &Effects, unit: Unit) {
    let shown = |cost: Cost| cost.log_error.map(|error| error * unit.scale);
    let mut rows = vec![("nothing", shown(study.all), Theme::of(ui.ctx()).weak)];
    for effect in &study.effects {
        rows.push((effect.name.trim_start_matches("servo."), shown(effect.left_out), lane_colour(1)));
    }
    ui.strong(format!("Error with this left out ({})", unit.name));
    bars::show(ui, &rows, rows.iter().filter_map(|row| row.1).fold(1e-9, f64::max));
}

fn charts(ui: &mut Ui, study: &Effects) {
    let widest = study.costs().filter_map(Cost::gap_in_mm).fold(1e-9, f64::max);
    let mut chart = |title: &str, cost: fn(&Effect) -> Cost, colour| {
        let mut rows = vec![("all effects", study.all.gap_in_mm(), Theme::of(ui.ctx()).weak)];
        rows.extend(study.effects.iter().map(|effect| (effect.name, cost(effect).gap_in_mm(), lane_colour(colour))));
        ui.strong(title);
        bars::show(ui, &rows, widest);
    };
    chart("Gap with each alone (mm)", |effect| effect.alone, 0);
    chart("Gap with each left out (mm)", |effect| effect.left_out, 1);
}
