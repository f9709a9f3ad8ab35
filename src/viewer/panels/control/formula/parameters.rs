//! A slider for each of a formula's parameters that the scene gives none.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use bevy_egui::egui::Ui;

use crate::control::laws::Formula;
use crate::formula::Shape;
use crate::viewer::session::Session;
use crate::viewer::units::Unit;
use crate::viewer::widgets;

/// Of a list.
const MOST_ENTRIES: usize = 12;

/// Each key's range, which stays as it is until the value has been left at one end.
#[derive(Default)]
pub struct Sliders(HashMap<String, RangeInclusive<f64>>);

impl Sliders {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, formula: &Formula) {
        for parameter in &formula.parameters {
            let (name, whole) = (&parameter.name, format!("controller.parameters.{}", parameter.name));
            if formula.program.input(name).is_none() {
                if ui.button(format!("Remove {name}, which is not used")).clicked() {
                    let lane = session.lane;
                    session.edit(|scene| {
                        [Some(lane), None].into_iter().for_each(|place| scene.unset(place, &whole));
                        Ok(())
                    });
                }
                continue;
            }
            for (entry, &value) in parameter.values.iter().enumerate().take(MOST_ENTRIES) {
                let (key, label) = match parameter.shape {
                    Shape::Scalar => (whole.clone(), name.clone()),
                    _ => (format!("{whole}.{entry}"), format!("{name}[{entry}]")),
                };
                if session.shown.view.slider.iter().all(|slider| slider.key != key) {
                    ui.push_id(&key, |ui| self.slider(ui, session, &key, &label, value));
                }
            }
        }
    }

    fn slider(&mut self, ui: &mut Ui, session: &mut Session, key: &str, label: &str, mut value: f64) {
        let range = self.0.entry(key.to_owned()).or_insert_with(|| around(value));
        let is_inside = *range.start() < value && value < *range.end();
        if !is_inside && !ui.input(|input| input.pointer.any_down()) {
            *range = around(value);
        }
        let response = widgets::slider(ui, label, &mut value, range.clone(), Unit::named(""), *range.start() > 0.0);
        if response.on_hover_text(format!("Sets `{key}`")).changed() {
            session.set_in_force(key, value);
        }
    }
}

/// A hundred times smaller to a hundred times larger or, if it is not positive, as far to either side of 0.
fn around(value: f64) -> RangeInclusive<f64> {
    let reach = if value == 0.0 { 10.0 } else { -10.0 * value };
    if value > 0.0 { value / 100.0..=value * 100.0 } else { -reach..=reach }
}
