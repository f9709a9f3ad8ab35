//! Editing any key of the scene or of a lane. The form is made from the scene's JSON Schema, so it has every key.

use std::sync::LazyLock;

use bevy_egui::egui::{self, Button, CollapsingHeader, ComboBox, Grid, RichText, ScrollArea, TextEdit, Ui};
use serde_json::Value as Schema;
use toml::{Table, Value};

use crate::scene::overrides::{lookup, parse_value};
use crate::scene::{self, Lane, template};
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;

static SCHEMA: LazyLock<Schema> = LazyLock::new(scene::schema);

#[derive(Default)]
pub struct Editor {
    pub open: bool,
    /// The lane being edited, or the scene itself.
    lane: Option<usize>,
    /// The key that is being typed into, and the text so far.
    typing: Option<(String, String)>,
}

/// The keys that are written for what is being edited, and those that are in force there.
struct Keys {
    own: Table,
    in_force: Table,
}

impl Editor {
    pub fn show(&mut self, context: &egui::Context, session: &mut Session) {
        let mut open = self.open;
        let window =
            egui::Window::new("Edit the scene").open(&mut open).default_size([400.0, 480.0]).default_pos([320.0, 60.0]);
        window.show(context, |ui| {
            self.lane = self.lane.filter(|&lane| lane < session.scene.lanes.len());
            self.lanes(ui, session);
            ui.separator();
            let (scene, lane) = (&session.scene, self.lane.filter(|&lane| lane < session.scene.lanes.len()));
            let own = lane.map_or(scene.base(), |lane| &scene.lanes[lane].keys).clone();
            let keys = Keys { own, in_force: scene.resolved_keys(lane).unwrap_or_else(|_| scene.keys(lane)) };
            let schema = if lane.is_some() { &SCHEMA["properties"]["lane"]["items"] } else { &*SCHEMA };
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.table(ui, schema, "", &keys, session));
        });
        self.open = open;
    }

    fn lanes(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal_wrapped(|ui| {
            ui.selectable_value(&mut self.lane, None, "The scene");
            for (index, name) in session.scene.lane_names().enumerate() {
                ui.selectable_value(
                    &mut self.lane,
                    Some(index),
                    RichText::new(name).color(Theme::of(ui.ctx()).lane_text(index)),
                );
            }
        });
        ui.horizontal(|ui| {
            let (count, chosen) = (session.scene.lanes.len(), self.lane.is_some());
            let (add, copy) =
                (ui.button("Add a lane").clicked(), ui.add_enabled(chosen, Button::new("Copy")).clicked());
            if add || copy {
                let keys =
                    self.lane.filter(|_| copy).map(|lane| session.scene.lanes[lane].keys.clone()).unwrap_or_default();
                let mut names = (count + 1..).map(|number| format!("lane {number}"));
                let name = names.find(|name| session.scene.lane_named(name).is_err()).unwrap_or_default();
                self.lane =
                    change_lanes(session, |lanes| lanes.push(Lane { name, keys, written: None })).then_some(count);
            }
            if ui.add_enabled(chosen && count > 1, Button::new("Remove")).clicked()
                && let Some(lane) = self.lane.take()
            {
                change_lanes(session, |lanes| drop(lanes.remove(lane)));
            }
        });
        ui.weak("Type a value as in a scene file, and press Enter. Empty a box to go back to the grey value.");
    }

    fn table(&mut self, ui: &mut Ui, schema: &Schema, prefix: &str, keys: &Keys, session: &mut Session) {
        let all = schema["properties"].as_object().into_iter().flatten().filter(|(name, _)| *name != "lane");
        let nested = |schema: &Schema| {
            prefix.is_empty()
                && [schema, &schema["items"], &schema["additionalProperties"]]
                    .iter()
                    .any(|it| it["properties"].is_object())
        };
        let (tables, leaves): (Vec<_>, Vec<_>) = all.partition(|(_, schema)| nested(schema));
        Grid::new(prefix).num_columns(2).min_col_width(96.0).show(ui, |ui| {
            for (name, schema) in leaves {
                ui.label(name).on_hover_text(schema["description"].as_str().unwrap_or(name));
                self.value(ui, schema, &format!("{prefix}{name}"), keys, session);
                ui.end_row();
            }
        });
        for (name, schema) in tables {
            CollapsingHeader::new(name).show(ui, |ui| match schema.get("items") {
                Some(entry) => self.list(ui, entry, name, keys, session),
                None if name == "cameras" => self.cameras(ui, &schema["additionalProperties"], keys, session),
                None => self.table(ui, schema, &format!("{name}."), keys, session),
            });
        }
    }

    fn cameras(&mut self, ui: &mut Ui, schema: &Schema, keys: &Keys, session: &mut Session) {
        let names: Vec<String> =
            session.runs[self.lane.unwrap_or(0)].setup.cameras.iter().map(|it| it.name.clone()).collect();
        for name in &names {
            ui.strong(name);
            self.table(ui, schema, &format!("cameras.{name}."), keys, session);
            if ui.button("Remove this camera").clicked() {
                session.edit(|scene| {
                    scene.unset(self.lane, &format!("cameras.{name}"));
                    Ok(())
                });
            }
        }
        if ui.button("Add a camera").clicked() {
            let (tip, reach) = (session.run().now().tip, session.run().setup.model.robot.reach());
            let point = |point: [f64; 3]| Value::from(point.map(|x| (x * 100.0).round() / 100.0).to_vec());
            let at = [tip.x + 0.7 * reach, tip.y - 0.7 * reach, tip.z + 0.6 * reach];
            let camera = Table::from_iter([("at".to_owned(), point(at)), ("look_at".to_owned(), point(tip.into()))]);
            let name = (1..).map(|number| format!("camera{number}")).find(|name| !names.contains(name));
            session.set(self.lane, &format!("cameras.{}", name.unwrap_or_default()), camera);
        }
    }

    /// `[[hand]]` or `[[obstacle]]`.
    fn list(&mut self, ui: &mut Ui, schema: &Schema, name: &str, keys: &Keys, session: &mut Session) {
        let mut entries =
            session.scene.keys(self.lane).get(name).and_then(Value::as_array).cloned().unwrap_or_default();
        let count = entries.len();
        for index in 0..count {
            self.table(ui, schema, &format!("{name}.{index}."), keys, session);
            if ui.button(format!("Remove this {name}")).clicked() {
                entries.remove(index);
            }
            ui.separator();
        }
        if ui.button(format!("Add {name} {}", count + 1)).clicked() {
            // Beside the tip, where it can be seen and dragged.
            let (tip, reach) = (session.run().now().tip, session.run().setup.model.robot.reach());
            let round = |x: f64| (x * 100.0).round().max(if x > 0.0 { 1.0 } else { f64::MIN }) / 100.0;
            let place = [tip.x + 0.3 * reach, tip.y, tip.z + 0.3 * reach].map(round).to_vec();
            let new = [
                (if name == "hand" { "from" } else { "at" }, Value::from(place)),
                ("radius", round(0.08 * reach).into()),
            ];
            entries.push(Table::from_iter(new.map(|(key, value)| (key.to_owned(), value))).into());
        }
        if entries.len() != count {
            session.set(self.lane, name, entries);
        }
    }

    fn value(&mut self, ui: &mut Ui, schema: &Schema, key: &str, keys: &Keys, session: &mut Session) {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let lane_name = self
            .lane
            .filter(|_| key == "name")
            .and_then(|lane| session.scene.lane_names().nth(lane))
            .map(str::to_owned);
        let own = lane_name.or(lookup(&keys.own, key).map(text)).unwrap_or_default();
        let in_force = lookup(&keys.in_force, key).map(text).unwrap_or_default();
        let choices = choices(schema);
        let typed = if choices.is_empty() {
            self.text_box(ui, key, &own, &in_force)
        } else {
            pick(ui, key, &choices, &in_force)
        };
        let Some(typed) = typed.filter(|typed| *typed != own) else { return };
        let is_text = schema["type"] == "string" || schema["type"][0] == "string";
        match self.lane {
            Some(lane) if key == "name" => change_lanes(session, |lanes| lanes[lane].name = typed),
            lane if typed.trim().is_empty() => session.edit(|scene| {
                scene.unset(lane, key);
                Ok(())
            }),
            // A new kind of task starts afresh, and would be refused for the keys that it lacks.
            lane if key == "task.kind" => {
                session.set(lane, "task", template::task(&typed, &session.runs[lane.unwrap_or(0)].setup.model))
            }
            lane => session.set(lane, key, if is_text { typed.into() } else { parse_value(&typed) }),
        };
    }

    /// The text, once Enter is pressed or the box is left.
    fn text_box(&mut self, ui: &mut Ui, key: &str, own: &str, hint: &str) -> Option<String> {
        let mut text = self.typing.take_if(|(typed_in, _)| typed_in == key).map_or(own.to_owned(), |(_, text)| text);
        let edit = if own.contains('\n') { TextEdit::multiline(&mut text) } else { TextEdit::singleline(&mut text) };
        let response = ui.add(edit.id_salt(key).hint_text(hint).desired_width(f32::INFINITY));
        if response.has_focus() {
            self.typing = Some((key.to_owned(), text.clone()));
        }
        response.lost_focus().then_some(text)
    }
}

fn change_lanes(session: &mut Session, change: impl FnOnce(&mut Vec<Lane>)) -> bool {
    session.edit(|scene| {
        change(&mut scene.lanes);
        Ok(())
    })
}

/// The words that a key may be, if it is that kind of key.
fn choices(schema: &Schema) -> Vec<&str> {
    if schema["type"] == "boolean" || schema["type"][0] == "boolean" {
        return vec!["true", "false"];
    }
    let alternatives = schema["oneOf"].as_array().into_iter().flatten().chain([schema]);
    let words = alternatives.flat_map(|one| one["enum"].as_array().into_iter().flatten().chain([&one["const"]]));
    words.filter_map(Schema::as_str).collect()
}

fn pick(ui: &mut Ui, key: &str, choices: &[&str], now: &str) -> Option<String> {
    let list = |ui: &mut Ui| {
        choices
            .iter()
            .filter(|&&choice| ui.selectable_label(choice == now, choice).clicked())
            .last()
            .map(ToString::to_string)
    };
    ComboBox::from_id_salt(key).selected_text(now).show_ui(ui, list).inner.flatten()
}
