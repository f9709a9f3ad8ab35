//! The editor of a typed law. Text with no mistake is the scene's at once. Text with one is only a draft, and the last
//! good law runs on.

mod names;
mod parameters;
#[cfg(test)]
mod tests;
mod text_box;

use bevy_egui::egui::{Id, RichText, Ui};
use toml::{Table, Value};

use crate::control::laws::{Formula, Parameter};
use crate::control::written_out;
use crate::formula::{Mistake, Shape};
use crate::scene::overrides::lookup;
use crate::scene::{Engine, Override};
use crate::sim::Failure;
use crate::viewer::panels::PanelView;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;
use crate::viewer::widgets::{button, controls, refusal};

const KEY: &str = "controller.formula";
/// What tunes the laws that can be written out.
const GAIN_KEYS: [&str; 6] = ["kp", "ki", "kd", "wn", "zeta", "breakaway"];

#[derive(Default)]
pub struct Editor {
    sliders: parameters::Sliders,
}

impl PanelView for Editor {
    fn title(&self) -> &'static str {
        "Formula"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let setup = &session.run().setup;
        if setup.engine == Engine::Kinematic || !setup.servos.is_empty() {
            ui.weak("No law drives this arm: it is kinematic, or has servos.");
        } else if let Some(formula) = setup.tuning.formula().cloned() {
            edit(ui, session, &formula);
            self.sliders.show(ui, session, &formula);
        } else if !offer_to_edit(ui, session) {
            ui.weak(
                "A formula cannot say this law. Set `controller.kind` to `computed_torque` or `pid` to start from.",
            );
        }
    }
}

fn edit(ui: &mut Ui, session: &mut Session, formula: &Formula) {
    // egui keeps a draft with the law that it is a change to. So undo shows its own text, and a lesson that is left has
    // its draft when it is opened again.
    let lane = Id::new((KEY, &session.scene.text().name, &session.run().setup.name));
    let draft = lane.with(&*formula.source);
    let mut text = ui.data(|data| data.get_temp::<String>(draft)).unwrap_or_else(|| formula.source.to_string());
    let joints = session.run().setup.model.start.len();
    let check = |text: &str| Formula::check(text, &formula.parameters, joints).err();

    let mut is_changed = text_box::show(ui, lane, &mut text, &check, session, formula);
    let (mistake, mut new_parameter) = (check(&text), None);
    if let Some(mistake) = &mistake {
        new_parameter = explain(ui, mistake, &text);
    } else if let Some(fault) = session.run().failure().and_then(Failure::fault) {
        refusal(ui, &fault);
    }
    is_changed |= controls(ui, |ui| names::show(ui, lane, &mut text, session)) == Some(true);

    let home = home(session);
    if let Some(name) = new_parameter {
        session.set(home, &format!("controller.parameters.{name}"), 1.0);
        is_changed = true;
    }
    if is_changed {
        let parameters = session.run().setup.tuning.formula().map_or(&[][..], |formula| &formula.parameters);
        if Formula::check(&text, parameters, joints).is_ok() && session.set(home, KEY, text.as_str()) {
            ui.data_mut(|data| data.remove::<String>(draft));
        } else {
            ui.data_mut(|data| _ = data.insert_temp(draft, text));
        }
    }
}

/// The lane that has the chosen lane's formula as its own, or `None` if it is the scene's.
fn home(session: &Session) -> Option<usize> {
    lookup(&session.scene.lanes[session.lane].keys, KEY).map(|_| session.lane)
}

/// Returns a name that the user wants as a parameter.
fn explain(ui: &mut Ui, mistake: &Mistake, text: &str) -> Option<String> {
    let theme = Theme::of(ui.ctx());
    ui.label(RichText::new(format!("Line {}: {}.", mistake.line(text), mistake.cause)).color(theme.bad));
    if let Some(advice) = &mistake.advice {
        ui.label(advice);
    }
    let name = &text[mistake.span.clone()];
    let is_wanted = mistake.is_unknown_name && ui.button(format!("Make {name} a parameter, with a slider")).clicked();
    ui.label(RichText::new("The last law with no mistake runs on.").small().weak());
    is_wanted.then(|| name.to_owned())
}

/// A button that puts the chosen lane's law into words. Returns whether a formula can say that law.
pub fn offer_to_edit(ui: &mut Ui, session: &mut Session) -> bool {
    let setup = &session.run().setup;
    let Some((source, parameters)) = written_out(&setup.tuning, &setup.model) else { return false };
    if button(ui, "Edit as a formula") {
        adopt(session, &source, &parameters);
    }
    true
}

fn adopt(session: &mut Session, source: &str, parameters: &[Parameter]) {
    let value = |parameter: &Parameter| match parameter.shape {
        Shape::Scalar => Value::from(parameter.values[0]),
        _ => Value::from(parameter.values.clone()),
    };
    let parameters: Table = parameters.iter().map(|parameter| (parameter.name.clone(), value(parameter))).collect();
    let (chosen, is_alone) = (session.lane, session.runs.len() == 1);
    let lane = (!is_alone || session.scene.lanes[chosen].keys.contains_key("controller")).then_some(chosen);
    let is_gain = |key: &str| {
        key.strip_prefix("controller.")
            .and_then(|key| key.split('.').next())
            .is_some_and(|key| GAIN_KEYS.contains(&key))
    };
    let sliders = session.shown.view.slider.iter().enumerate();
    let idle: Vec<usize> = sliders.filter(|(_, slider)| is_alone && is_gain(&slider.key)).map(|(i, _)| i).collect();
    session.edit(|scene| {
        // The old gains would do nothing. Where other lanes may use the scene's, those stay.
        for key in GAIN_KEYS.map(|key| format!("controller.{key}")) {
            scene.unset(Some(chosen), &key);
            if is_alone {
                scene.unset(None, &key);
            }
        }
        idle.iter().rev().for_each(|index| scene.unset(None, &format!("view.slider.{index}")));
        scene.apply_to(lane, Override::new("controller.kind", "formula"))?;
        scene.apply_to(lane, Override::new("controller.parameters", parameters))?;
        scene.apply_to(lane, Override::new(KEY, source))
    });
}
