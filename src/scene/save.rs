//! Saving an edited scene as its own text, with only the changed values written anew, so that its comments stay.

use std::path::Path;

use toml::{Table, Value};
use toml_edit::{ArrayOfTables, DocumentMut, Item, TableLike};

use super::item::replace;
use super::overrides::{lookup, paths, remove};
use super::source::table_in;
use super::template::source_from;
use super::{Lane, Override, Scene};
use crate::input::{Error, Result, parse_toml};
use crate::output::path_from;
use crate::platform::files;

impl Scene {
    /// The scene as it now is, for a file in `folder`.
    pub(crate) fn to_text(&self, folder: &Path) -> Result<String> {
        let relative = |mut keys: Table| {
            for path in paths(&mut keys) {
                *path = source_from(folder, path);
            }
            keys
        };
        let (old, new) = (parse_toml(self.text())?, self.with_lanes(relative));
        let edited = self.text().content.parse().ok().map(|mut document: DocumentMut| {
            update_table(document.as_table_mut(), &old, &new, true);
            document.to_string()
        });
        // The keys matter more than the comments, so text that would not read back as them is not used.
        let edited = edited.filter(|text| text.parse::<Table>().is_ok_and(|read| read == new));
        edited.map_or_else(|| toml::to_string(&new).map_err(Error::new), Ok)
    }

    /// The scene of some results: resolved, and with no model answer or student's name or answer. Its paths are from
    /// `folder`, or else in full.
    pub(crate) fn for_results(&self, folder: Option<&Path>) -> Result<String> {
        let mut keys: Table = self.to_toml()?.parse().map_err(Error::new)?;
        remove(&mut keys, "lesson.answer");
        remove(&mut keys, "lesson.student");
        if let Some(folder) = folder {
            let shorten = |keys: &mut Table| paths(keys).for_each(|path| *path = source_from(folder, path));
            shorten(&mut keys);
            let lanes = keys.get_mut("lane").and_then(Value::as_array_mut).into_iter().flatten();
            lanes.filter_map(Value::as_table_mut).for_each(shorten);
        }
        toml::to_string(&keys).map_err(Error::new)
    }

    /// A handout's text, for a file in `folder`. It has no comments, as a teacher's may hold the solution.
    pub(crate) fn to_handout(&self, folder: &Path) -> Result<String> {
        let mut text = self.clone().for_students().to_text(folder)?;
        let keys = text.parse::<Table>().ok();
        // A `#` starts a comment if the rest of its line can go with no change to any key.
        let mut from = 0;
        while let Some(mark) = text[from..].find('#').map(|at| from + at) {
            let start = text[..mark].trim_end_matches([' ', '\t']).len();
            let is_whole_line = start == 0 || text[..start].ends_with('\n');
            let end = text[mark..].find('\n').map_or(text.len(), |at| mark + at + usize::from(is_whole_line));
            let without = [&text[..start], &text[end..]].concat();
            (from, text) = if without.parse::<Table>().ok() == keys { (start, without) } else { (mark + 1, text) };
        }
        Ok(text)
    }

    /// Just the keys that are given, with paths in full.
    pub(crate) fn to_keys(&self) -> Result<String> {
        toml::to_string(&self.with_lanes(|keys| keys)).map_err(Error::new)
    }

    /// The scene's keys and each lane's, after `change`.
    fn with_lanes(&self, change: impl Fn(Table) -> Table) -> Table {
        let mut keys = change(self.base().clone());
        if self.lanes != Lane::read_all(None).unwrap_or_default() {
            keys.insert("lane".into(), self.lanes.iter().map(|lane| change(lane.table())).collect::<Vec<_>>().into());
        }
        keys
    }

    /// With each DH table that it names written into it, so that it needs no file for that.
    pub(crate) fn with_tables_inside(mut self) -> Self {
        for lane in [None].into_iter().chain((0..self.lanes.len()).map(Some)) {
            let keys = lane.map_or(self.base(), |lane| &self.lanes[lane].keys);
            if let Some(table) = lookup(keys, "robot.source").and_then(Value::as_str).and_then(table_in) {
                // The key is there already, so it can be set.
                let _ = self.apply_to(lane, Override::new("robot.source", table));
            }
        }
        self
    }

    /// What to say of the files that must go along with a copy of it in `folder`.
    pub(crate) fn needs(&self, folder: &Path) -> Option<String> {
        const MOST_NAMED: usize = 12;
        let mut files = self.clone().drawn().files();
        files.retain(|file| Some(file.as_path()) != self.path() && files::is_file(file));
        let mut names: Vec<String> = files.iter().map(|file| path_from(folder, file)).collect();
        names.sort_by_key(|name| name.len());
        if names.len() > MOST_NAMED {
            names.splice(MOST_NAMED.., [format!("and {} more", files.len() - MOST_NAMED)]);
        }
        (!names.is_empty())
            .then(|| format!("students also need these, in the same places from it: {}", names.join(", ")))
    }

    /// As a handout: with no model answer and no student's name or answer, and with its DH tables inside.
    pub(crate) fn for_students(mut self) -> Self {
        self.unset(None, "lesson.answer");
        self.unset(None, "lesson.student");
        self.with_tables_inside()
    }
}

fn update_table(written: &mut dyn TableLike, old: &Table, new: &Table, is_whole_file: bool) {
    for key in old.keys().filter(|key| !new.contains_key(*key)) {
        written.remove(key);
    }
    for (key, value) in new {
        match (written.get_mut(key), old.get(key)) {
            (Some(item), Some(was)) => update(item, was, value),
            _ if is_whole_file => drop(written.insert(key, under_headers(value))),
            _ => drop(written.insert(key, inline(value).into())),
        }
    }
}

fn update(item: &mut Item, old: &Value, new: &Value) {
    match (old, new) {
        _ if old == new => {}
        (Value::Table(old), Value::Table(new)) => {
            if let Some(written) = item.as_table_like_mut() {
                update_table(written, old, new, false);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                update(&mut item[index], old, new);
            }
        }
        (Value::Array(old), Value::Array(new)) if item.is_array_of_tables() && !new.is_empty() => {
            let entry = |new: &Value| {
                let is_same =
                    |old: &Value| old == new || new.get("name").is_some_and(|name| old.get("name") == Some(name));
                let Some(index) = old.iter().position(is_same) else { return under_headers(new) };
                let mut kept = item[index].clone();
                update(&mut kept, &old[index], new);
                kept
            };
            *item = new.iter().filter_map(|new| entry(new).into_table().ok()).collect::<ArrayOfTables>().into();
        }
        _ => replace(item, inline(new)),
    }
}

fn inline(value: &Value) -> toml_edit::Value {
    value.to_string().parse().unwrap_or_else(|_| "".into())
}

/// A table as `[name]`, and a list of them as `[[name]]`.
fn under_headers(value: &Value) -> Item {
    match Item::Value(inline(value)).into_table() {
        Ok(table) => table.into(),
        Err(item) => item.into_array_of_tables().map_or_else(|item| item, Item::from),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::built_in;
    use crate::scene::overrides::number_for;

    #[test]
    fn every_built_in_scene_is_saved_unchanged_and_keeps_its_comments_through_edits() {
        for name in built_in::names() {
            let (mut scene, text) = (Scene::load(name).unwrap(), built_in::text(name).unwrap());
            assert_eq!(scene.to_text(Path::new("")).unwrap(), text);
            for slider in scene.presentation().unwrap().view.slider {
                let lane = slider.lane.map(|lane| scene.lane_named(&lane).unwrap());
                scene.apply_to(lane, Override::new(&slider.key, number_for(&slider.key, slider.max.0))).unwrap();
            }
            scene.apply(Override::new("lesson.student.answer", "two \"lines\"\n# and no comment\\")).unwrap();
            scene.set("camera.rate", "12").unwrap();
            scene.lanes.push(Lane { name: "one more".into(), keys: "seed = 3".parse().unwrap(), written: None });
            let saved = scene.to_text(Path::new("")).unwrap();
            assert_eq!(Scene::parse(&saved).unwrap().resolved_keys(Some(0)), scene.resolved_keys(Some(0)), "{name}");
            for kept in text.lines().filter(|line| line.starts_with('#') || line.ends_with('\\')) {
                assert!(saved.contains(kept), "{name} lost {kept}");
            }
        }
    }

    #[test]
    fn a_changed_entry_leaves_its_neighbours_as_they_were_written() {
        let text =
            "robot.start = ['45 deg', 1]  # mine\n\n# first\n[[lane]]\nname = 'a'\n\n# second\n[[lane]]\nname = 'b'\n";
        let mut scene = Scene::parse(text).unwrap();
        scene.set("robot.start.1", "2").unwrap();
        scene.lanes.remove(0);
        let expected = "robot.start = ['45 deg', 2]  # mine\n\n# second\n[[lane]]\nname = 'b'\n";
        assert_eq!(scene.to_text(Path::new("")).unwrap(), expected);
    }
}
