//! Fitting the servos to the log that a lane replays, and replaying it again with them.

use bevy_egui::egui::Ui;

use super::bars;
use crate::experiment::twin::{Errors, Twin, fitted_keys};
use crate::input::Result;
use crate::output::short_number;
use crate::scene::{Lane, Override};
use crate::viewer::background::Job;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};
use crate::viewer::widgets::refusal;

/// The lane that is given what a fit found.
pub const FITTED: &str = "fitted";

#[derive(Default)]
pub struct TwinPanel {
    job: Job<u64, (Lane, Twin)>,
    found: Option<Result<Twin>>,
}

impl TwinPanel {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if self.job.button(ui, "Fit the servos to this log") {
            // A second fit starts from the given servos again, so that before and after keep their meaning.
            let lane = if session.scene.lanes[session.lane].name == FITTED { 0 } else { session.lane };
            let (given, setup) = (session.scene.lanes[lane].clone(), session.runs[lane].setup.clone());
            self.job.start(session.revision, async move |progress| {
                let logs: Vec<_> = setup.work.measured().map(|recording| recording.log.clone()).into_iter().collect();
                Ok((given, Twin::fit(&setup, &logs, progress).await?))
            });
        }
        if let Some(outcome) = self.job.take(ui.ctx(), &session.revision) {
            self.found = Some(outcome.map(|(given, twin)| {
                add_fitted_lane(session, &given, &twin);
                twin
            }));
        }
        match &self.found {
            None => drop(
                ui.label("Finds the servo's figures from goals and readings alone, and adds a lane that has them."),
            ),
            Some(Err(error)) => refusal(ui, error),
            Some(Ok(twin)) => findings(ui, session, twin),
        }
    }
}

fn add_fitted_lane(session: &mut Session, given: &Lane, twin: &Twin) {
    session.end_gesture();
    session.edit(|scene| {
        let mut keys = given.keys.clone();
        Override::new("servo", fitted_keys(&twin.estimates)).apply(&mut keys)?;
        Override::new("about", "The same commands, with the fitted servos.").apply(&mut keys)?;
        scene.lanes.retain(|lane| lane.name != FITTED);
        scene.lanes.push(Lane { name: FITTED.into(), keys, written: None });
        Ok(())
    });
}

fn findings(ui: &mut Ui, session: &Session, twin: &Twin) {
    let (theme, unit) = (Theme::of(ui.ctx()), session.units(session.joint).position);
    let Errors { commanded, before, after } = twin.errors(None, None);
    let fitted = lane_colour(session.scene.lane_named(FITTED).unwrap_or(1));
    let rows = [("commands", commanded, theme.weak), ("before", before, lane_colour(0)), ("after", after, fitted)];
    ui.strong(format!("Error to the real arm ({})", unit.name));
    let longest = unit.scale * commanded.max(before).max(after);
    bars::show(ui, &rows.map(|(name, error, colour)| (name, Some(unit.scale * error), colour)), longest.max(1e-9));
    ui.weak("Measured on parts of the log that were kept out of the fit.");
    ui.strong("What the fit changed");
    let joints = &session.run().setup.model.robot.coordinates;
    for estimate in twin.estimates.iter().filter(|estimate| estimate.fitted != estimate.given) {
        let joint =
            estimate.joint.and_then(|j| joints.get(j)).map_or(String::new(), |joint| format!(" of {}", joint.name));
        let [given, fitted] = [estimate.given, estimate.fitted].map(short_number);
        ui.label(format!("{}{joint}: {given} → {fitted} {}", estimate.name, estimate.unit));
    }
    for warning in &twin.warnings {
        ui.colored_label(theme.bad, warning);
    }
}
