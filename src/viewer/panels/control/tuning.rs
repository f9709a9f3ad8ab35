//! Ziegler and Nichols's experiment at the press of a button, and their rules at another.

use bevy_egui::egui::{Grid, Ui};

use super::{PanelView, apply, lacks_gains};
use crate::control::linear::JointLoop;
use crate::control::{Gains, TuningRule, Ultimate};
use crate::experiment::theory::joint_loop;
use crate::experiment::tune::Tuner;
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::viewer::background::Job;
use crate::viewer::equation;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;
use crate::viewer::widgets::refusal;

#[derive(Default)]
pub struct TuningPanel {
    job: Job<Subject, Ultimate>,
    found: Option<Result<Ultimate>>,
    asked_of: Option<Subject>,
}

/// What the ultimate gain depends on, which the joint's own gains are no part of.
type Subject = (Option<JointLoop>, String);

fn subject(session: &Session) -> Subject {
    let setup = &session.run().setup;
    let linear = joint_loop(setup, session.joint, &setup.model.start);
    let plant = linear.ok().map(|linear| JointLoop { gains: Gains::default(), ..linear });
    (plant, format!("{:?}", (session.joint, &setup.reality.joints)))
}

impl PanelView for TuningPanel {
    fn title(&self) -> &'static str {
        "Tuning"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if lacks_gains(ui, session) {
            return;
        }
        let now = subject(session);
        self.found =
            self.job.take(ui.ctx(), &now).or(self.found.take()).filter(|_| self.asked_of.as_ref() == Some(&now));
        if let Some(Ok(ultimate)) = self.found {
            return rules(ui, session, ultimate);
        }
        if self.job.button(ui, "Find the ultimate gain") {
            let tuner = Tuner::new(&session.run().setup, session.joint);
            self.job.start(now.clone(), async move |progress| tuner?.find(progress).await.map_err(Error::new));
            (self.found, self.asked_of) = (None, Some(now));
        }
        match &self.found {
            Some(Err(reason)) => refusal(ui, reason),
            _ => drop(ui.weak("Nudges the joint again and again with I and D off, and raises kp until it rings.")),
        }
    }
}

fn rules(ui: &mut Ui, session: &mut Session, ultimate: Ultimate) {
    let [gain, period] = [ultimate.gain, ultimate.period].map(short_number);
    ui.label(equation::set(
        ui,
        &format!("It rings at K_u = {{{gain}}}, with T_u = {{{period} s}}"),
        12.5,
        str::to_owned,
    ));
    let in_force = session.run().setup.tuning.gains[session.joint];
    Grid::new("rules").spacing([16.0, 1.0]).show(ui, |ui| {
        ui.spacing_mut().button_padding.y = 0.0;
        [if Theme::of(ui.ctx()).is_figure { "rule" } else { "click a rule" }, "kp", "ki", "kd"]
            .into_iter()
            .for_each(|heading| drop(ui.weak(heading)));
        ui.end_row();
        for rule in TuningRule::ALL {
            let gains = rule.gains(ultimate);
            if ui.add(bevy_egui::egui::Button::new(rule.name).selected(gains == in_force)).clicked() {
                if session.run().setup.tuning.is_limp() {
                    session.set_in_force("controller.kind", "pid");
                }
                apply(session, gains);
            }
            [gains.kp, gains.ki, gains.kd].into_iter().for_each(|gain| drop(ui.label(short_number(gain))));
            ui.end_row();
        }
    });
}
