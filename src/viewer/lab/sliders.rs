//! A scene's sliders and presets.

use bevy_egui::egui::Ui;

use crate::input::Error;
use crate::scene::{Slider, ThingToTry, overrides};
use crate::viewer::session::Session;
use crate::viewer::units::Unit;
use crate::viewer::widgets;

/// The sliders that a lesson shows until it is asked for more.
const FEW: usize = 3;

pub fn show(ui: &mut Ui, session: &mut Session) {
    presets(ui, session);
    for (index, slider) in session.shown.view.slider.clone().iter().enumerate() {
        ui.push_id(index, |ui| one(ui, slider, session));
    }
}

/// The sliders that `thing` is about come first, and some of the rest are a click away.
pub fn show_few(ui: &mut Ui, session: &mut Session, thing: Option<&ThingToTry>, has_all: &mut bool) {
    let changes = thing.map(|thing| overrides::flatten(&thing.set)).unwrap_or_default();
    let is_wanted = |slider: &Slider| {
        let key: Vec<String> = slider.key.split('.').map(str::to_owned).collect();
        changes.iter().any(|change| change.key == slider.key || change.value.is_array() && change.touches(&key))
    };
    let mut sliders: Vec<_> = session.shown.view.slider.clone().into_iter().enumerate().collect();
    sliders.sort_by_key(|(_, slider)| !is_wanted(slider));
    let (wanted, count) = (sliders.iter().filter(|(_, slider)| is_wanted(slider)).count(), sliders.len());
    let few = if count == FEW + 1 { count } else { FEW.max(wanted) };
    let hides_presets = wanted > 0 && !session.shown.view.preset.is_empty();
    if !hides_presets {
        presets(ui, session);
    }
    for (index, slider) in sliders.iter().take(if *has_all { count } else { few }) {
        ui.push_id(index, |ui| one(ui, slider, session));
    }
    if hides_presets && *has_all {
        presets(ui, session);
    }
    if hides_presets || count > few {
        *has_all ^= ui.link(if *has_all { "Fewer settings" } else { "More settings" }).clicked();
    }
}

fn presets(ui: &mut Ui, session: &mut Session) {
    let presets = session.shown.view.preset.clone();
    if !presets.is_empty() {
        ui.horizontal_wrapped(|ui| {
            for preset in presets.iter().filter(|preset| ui.button(&preset.name).clicked()) {
                session.apply_preset(preset);
            }
        });
    }
}

fn one(ui: &mut Ui, slider: &Slider, session: &mut Session) {
    let lane = slider.lane.as_ref().and_then(|name| session.scene.lane_named(name).ok());
    let mut value = session.number(lane, &slider.key).unwrap_or(slider.min.0.max(0.0).min(slider.max.0));
    let (label, unit) = wording(slider);
    let response = widgets::slider(ui, label, &mut value, slider.min.0..=slider.max.0, unit, slider.log);
    if response.on_hover_text(format!("Sets `{}`", slider.key)).changed() {
        set(session, slider, lane, value);
    }
}

fn wording(slider: &Slider) -> (&str, Unit<'_>) {
    (slider.label.as_ref().unwrap_or(&slider.key), Unit::named(slider.unit.as_deref().unwrap_or("")))
}

/// A refusal is in the slider's own words. The scene's would name a key, and give SI units.
fn set(session: &mut Session, slider: &Slider, lane: Option<usize>, value: f64) {
    if session.set(lane, &slider.key, overrides::number_for(&slider.key, value)) {
        return;
    }
    let ((label, unit), (min, max)) = (wording(slider), (slider.min.0, slider.max.0));
    let refusal = Error::new(format!("“{label}” cannot be {}", unit.show(value)));
    session.error = session.error.take().map(|cause| match (min..=max).contains(&value) {
        true => refusal.help(cause),
        false => refusal.help(format!("its slider goes from {} to {}", unit.limit(min), unit.limit(max))),
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn a_refusal_has_the_sliders_label_and_unit() {
        let slider = "{ key = 'reality.delay', label = 'Lateness', min = 0, max = 0.1, unit = 'ms' }";
        let mut session =
            Session::new(Scene::parse(&format!("robot.source = 'rr'\nview.slider = [{slider}]")).unwrap()).unwrap();
        let slider = session.shown.view.slider[0].clone();
        set(&mut session, &slider, None, -0.005);
        let refusal = session.error.unwrap().to_string();
        assert!(refusal.contains("“Lateness” cannot be -5 ms") && refusal.contains("0 ms to 100 ms"), "{refusal}");
        assert!(!refusal.contains("reality"), "{refusal}");
    }
}
