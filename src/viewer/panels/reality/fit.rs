//! Fitting the model to a lane's log, and running the same plant again with the fitted model.

use bevy_egui::egui::Ui;

use super::twin::{FITTED, TwinPanel};
use super::{PanelView, bars};
use crate::experiment::identify::{Identified, identify};
use crate::fit::Fit;
use crate::input::Result;
use crate::scene::{Lane, Metric, Override};
use crate::sim::train_all;
use crate::viewer::background::Job;
use crate::viewer::matrix::rounded;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};
use crate::viewer::widgets::refusal;

#[derive(Default)]
pub struct FitPanel {
    job: Job<u64, (Lane, Identified)>,
    /// The name of the lane that was logged, and its fit.
    found: Option<Result<(String, Fit)>>,
    /// What stands here when the lane replays a real arm's servos.
    twin: TwinPanel,
}

impl PanelView for FitPanel {
    fn title(&self) -> &'static str {
        "Fit the model"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let setup = &session.run().setup;
        if !setup.servos.is_empty() && setup.work.measured().is_some() {
            return self.twin.show(ui, session);
        }
        if self.job.button(ui, "Fit the model to the log") {
            let (scene, chosen) = (session.scene.clone(), session.lane);
            // A second fit starts from the given model again, so that before and after keep their meaning.
            let lane = if scene.lanes[chosen].name == FITTED { 0 } else { chosen };
            self.job.start(session.revision, async move |progress| {
                train_all(&[scene.setup(lane, &[])?], progress).await?;
                Ok((scene.lanes[lane].clone(), identify(&scene, lane, progress).await?))
            });
        }
        if let Some(outcome) = self.job.take(ui.ctx(), &session.revision) {
            self.found = Some(outcome.map(|(logged, Identified { fit, urdf })| {
                add_fitted_lane(session, &logged, urdf);
                (logged.name, fit)
            }));
        }
        match &self.found {
            None => drop(ui.label(
                "The log holds only encoder readings and torque commands, for the whole run. The fit is told nothing \
                 of the real arm. Its model then goes to the controller of a second lane, on the same arm.",
            )),
            Some(Err(error)) => refusal(ui, error),
            Some(Ok((logged, fit))) => findings(ui, session, logged, fit),
        }
    }
}

/// The new lane differs from the logged one only in what its controller knows.
fn add_fitted_lane(session: &mut Session, logged: &Lane, urdf: String) {
    session.end_gesture();
    session.edit(|scene| {
        let mut keys = logged.keys.clone();
        Override::new("controller.model", urdf).apply(&mut keys)?;
        Override::new("about", "The same arm, with the fitted model.").apply(&mut keys)?;
        scene.lanes.retain(|lane| lane.name != FITTED);
        scene.lanes.push(Lane { name: FITTED.into(), keys, written: None });
        Ok(())
    });
}

fn findings(ui: &mut Ui, session: &Session, logged: &str, fit: &Fit) {
    let lanes = [logged, FITTED].map(|name| session.scene.lane_named(name).ok());
    let pair = |ui: &mut Ui, title: &str, values: [Option<f64>; 2]| {
        let bar = |i: usize| (["before", "after"][i], values[i], lane_colour(lanes[i].unwrap_or(i)));
        ui.strong(title);
        bars::show(ui, &[bar(0), bar(1)], values.into_iter().flatten().fold(1e-12, f64::max));
    };
    let unit = session.units(session.joint).torque.name;
    pair(ui, &format!("Error in predicted torque ({unit})"), [Some(fit.before), Some(fit.after)]);
    ui.weak("Measured on parts of the log that were kept out of the fit.");
    if let [Some(before), Some(after)] = lanes {
        let gap = |lane: usize| session.runs[lane].report().metrics.get(Metric::Gap).unwrap_or(0.0);
        pair(ui, "Gap to the ghost so far (mm)", [before, after].map(|lane| Some(1000.0 * gap(lane))));
    }
    ui.strong("What the fit found");
    for joint in &fit.robot.coordinates {
        let [damping, friction] = [joint.damping, joint.friction].map(|value| rounded(value, 2));
        ui.label(format!("{}: damping {damping}, dry friction {friction}", joint.name));
    }
    ui.label(format!("The torques act {} ms after they are sent", rounded(1000.0 * fit.alignment.delay, 1)));
    let (determined, all) = (fit.determined, fit.parameters.len());
    ui.weak(format!(
        "The log fixes {determined} combinations of the {all} parameters. The rest stay near the model's."
    ));
    for warning in &fit.warnings {
        ui.colored_label(Theme::of(ui.ctx()).bad, warning);
    }
}
