//! Letting a student choose among the versions of a lesson: their own, another window's, and one from a link.

use bevy_egui::egui::{Align2, Area, Frame, Label, Rect, RichText, ScrollArea, Ui, vec2};
use toml::Value;

use super::Lab;
use super::notebook::Version;
use crate::output::short_number;
use crate::scene::Scene;
use crate::scene::overrides::{flatten, lookup};
use crate::viewer::theme::{Theme, bold};

/// What `scene` sets that `other` does not, as `key = value`.
fn differences(scene: &Scene, other: &Scene) -> Vec<String> {
    let mut found = Vec::new();
    for lane in 0..scene.lanes.len() {
        let theirs = other.resolved_keys((lane < other.lanes.len()).then_some(lane)).unwrap_or_default();
        for change in flatten(&scene.resolved_keys(Some(lane)).unwrap_or_default()) {
            let words = match &change.value {
                Value::Float(number) => format!("{} = {}", change.key, short_number(*number)),
                Value::Integer(number) => format!("{} = {number}", change.key),
                _ => change.key.clone(),
            };
            let is_new = !change.key.starts_with("lesson.student") && !found.contains(&words);
            if is_new && lookup(&theirs, &change.key) != Some(&change.value) {
                found.push(words);
            }
        }
    }
    found
}

/// The versions on offer, each with words that tell it from the one on the screen. They are slow to make.
#[derive(Default)]
pub struct Choices {
    keys: String,
    versions: Vec<(Version, String)>,
}

impl Lab {
    /// At the foot of `area`.
    pub(super) fn offer_versions(&mut self, ui: &Ui, area: Rect) {
        let has_choice = self.other_versions().next().is_some();
        self.course.is_choosing &= has_choice;
        if !self.course.is_choosing {
            return;
        }
        let (open, known) = (&self.session.scene, &self.course.choices);
        if known.keys != self.course.bookmark.keys || !self.other_versions().eq(known.versions.iter().map(|it| &it.0)) {
            let words = |version: &Version| version.scene(open).map(|it| differences(&it, open).join(", "));
            let versions = self.other_versions().map(|it| (it.clone(), words(it).unwrap_or_default())).collect();
            self.course.choices = Choices { keys: self.course.bookmark.keys.clone(), versions };
        }
        let (mut opened, mut forgotten) = (None, None);
        let contents = |ui: &mut Ui| {
            ui.set_width((area.width() - 50.0).min(440.0));
            ui.label(RichText::new("This lesson has other versions. They are all kept.").font(bold(13.0)));
            ScrollArea::vertical().max_height(120.0).show(ui, |ui| {
                for (version, words) in &self.course.choices.versions {
                    ui.horizontal(|ui| {
                        if ui.button(if version.is_own { "Open my edits" } else { "Open as it was sent" }).clicked() {
                            opened = Some(version.clone());
                        }
                        if ui.small_button("Delete").clicked() {
                            forgotten = Some(version.clone());
                        }
                        ui.add(Label::new(RichText::new(words).weak()).truncate());
                    });
                }
            });
            self.course.is_choosing = !ui.button("Stay with this one").clicked();
        };
        let place =
            Area::new("versions".into()).pivot(Align2::CENTER_BOTTOM).fixed_pos(area.center_bottom() - vec2(0.0, 10.0));
        place.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).stroke((1.5, Theme::of(ui.ctx()).accent)).inner_margin(10).show(ui, contents)
        });
        if let Some(version) = forgotten {
            self.write_down(|book| book.versions.retain(|kept| *kept != version));
        }
        if let Some(version) = opened {
            self.put_away();
            self.open_version(&version);
        }
    }
}
