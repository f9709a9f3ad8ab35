//! A scene as a link: `SITE?scene=NAME&set=KEY=VALUE`, or a whole edited one after a `#`.
//!
//! The part after the `#` is a stored format. In version 1 it is `1.`, and then the scene's TOML, compressed by zlib and
//! written in URL-safe base64 with no padding. A browser does not send it to the server.
//!
//! Links get passed on, so one that is written holds no name, no answer, no model answer and no path in full.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::percent_decode_str;
use toml::{Table, Value};

use super::overrides::{self, lookup, paths};
use super::{Override, Scene, built_in};
use crate::input::{Error, Result, Text, did_you_mean};
use crate::platform::files;

const VERSION: &str = "1";
/// In bytes: a link, and the scene that it holds.
const LONGEST_LINK: usize = 1 << 20;
const LARGEST_SCENE: usize = 4 << 20;

#[derive(Debug, Default)]
pub struct Link {
    /// The built-in scene to open, or that the packed one was made from.
    name: Option<String>,
    settings: Vec<String>,
    packed: String,
    /// The playlist, if it asks for the stand.
    pub kiosk: Option<String>,
    pub embed: bool,
}

impl Link {
    pub fn is_link(text: &str) -> bool {
        ["http://", "https://", "?", "#"].iter().any(|start| text.starts_with(start))
    }

    /// Keys that are not ours, such as those that a mail service adds, are passed over.
    pub fn parse(address: &str) -> Self {
        let (address, packed) = address.trim().split_once('#').unwrap_or((address.trim(), ""));
        let mut link = Self { packed: packed.to_owned(), ..Self::default() };
        for pair in address.split_once('?').map_or("", |(_, query)| query).split('&') {
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            // A `+` stays one, as in `1e+3`.
            match (key, percent_decode_str(value).decode_utf8_lossy().into_owned()) {
                ("scene", name) => link.name = Some(name),
                ("set", setting) => link.settings.push(setting),
                ("kiosk", playlist) => link.kiosk = Some(if playlist.is_empty() { "en".to_owned() } else { playlist }),
                ("embed", _) => link.embed = true,
                _ => {}
            }
        }
        link
    }

    pub fn scene(&self) -> Result<Scene> {
        let name = self.name.as_deref().unwrap_or(built_in::DEFAULT);
        let mut scene = match built_in::text(name) {
            _ if !self.packed.is_empty() => scene_in(self.name.as_deref().unwrap_or_default(), unpack(&self.packed)?)?,
            Some(_) => Scene::load(name)?,
            None => {
                let name: String = name.chars().take(60).collect();
                let unknown = Error::new(format!("the link asks for the scene `{name}`, and there is none"));
                return Err(unknown.help(did_you_mean(&name, built_in::names())));
            }
        };
        for setting in &self.settings {
            scene.apply(Override::parse("the link's set", setting)?)?;
        }
        Ok(scene)
    }
}

/// The scene that a link holds as `toml`. One that asks a built-in lesson's question gets that lesson's model answer.
pub fn scene_in(name: &str, toml: String) -> Result<Scene> {
    let name = if built_in::text(name).is_some() { name } else { "link" };
    let mut scene = Scene::from_text(Text::new(name, toml), Path::new(""))?;
    if let Some(lesson) = scene.built_in()
        && lookup(lesson.base(), "lesson.question") == lookup(scene.base(), "lesson.question")
        && let (Some(answer), None) = (lookup(lesson.base(), "lesson.answer"), lookup(scene.base(), "lesson.answer"))
    {
        let mut keys = scene.clone();
        keys.apply(Override::new("lesson.answer", answer.clone()))?;
        scene = Scene::from_text(Text::new(name, keys.to_keys()?), Path::new(""))?;
    }
    Ok(scene)
}

/// The link to `scene` as it now is, for the browser build at `site`.
pub fn write(site: &str, scene: &Scene) -> Result<String> {
    let (lesson, toml) = (scene.built_in(), shared(scene)?);
    let mut link = if lesson.is_some() { format!("{site}?scene={}", scene.text().name) } else { site.to_owned() };
    if lesson.is_none_or(|lesson| shared(&lesson).as_ref().ok() != Some(&toml)) {
        let packed = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(toml.as_bytes(), 9));
        if toml.len() > LARGEST_SCENE || packed.len() >= LONGEST_LINK - 2 {
            return Err(Error::new("this scene is too large for a link").help("save it as a file"));
        }
        link += &format!("#{VERSION}.{packed}");
    }
    Ok(link)
}

/// The scene's TOML, with nothing private in it.
fn shared(scene: &Scene) -> Result<String> {
    let mut keys: Table = scene.to_toml()?.parse().map_err(Error::new)?;
    overrides::remove(&mut keys, "lesson.answer");
    overrides::remove(&mut keys, "lesson.student");
    let mut keys = Value::Table(keys);
    shorten_paths(&mut keys, scene.folder());
    toml::to_string(&keys).map_err(Error::new)
}

/// A path may be anywhere: in a lane, a preset, a xacro argument, or a mesh's name in a fitted model.
fn shorten_paths(value: &mut Value, folder: &Path) {
    const MESH: &str = "filename=\"";
    match value {
        Value::Table(table) => table.iter_mut().for_each(|(_, value)| shorten_paths(value, folder)),
        Value::Array(list) => list.iter_mut().for_each(|value| shorten_paths(value, folder)),
        Value::String(urdf) if urdf.contains(MESH) => {
            let shorten = |piece: &str| match piece.split_once('"') {
                Some((mesh, rest)) => format!("{}\"{rest}", short_path(mesh.trim_start_matches("file://"), folder)),
                None => piece.to_owned(),
            };
            *urdf = urdf.split(MESH).map(shorten).collect::<Vec<_>>().join(MESH);
        }
        Value::String(text) => *text = short_path(text, folder),
        _ => {}
    }
}

/// A full path from `folder` on or, if it is not in there, the file's name alone. Other text, such as `/s`, stays.
fn short_path(text: &str, folder: &Path) -> String {
    let path = Path::new(text);
    if !path.has_root() || path.components().count() < 3 || text.contains('\n') {
        return text.to_owned();
    }
    let folder = files::absolute(folder.join(".")).ok().filter(|folder| folder.parent().is_some());
    let inside = folder.and_then(|folder| path.strip_prefix(folder).ok()).filter(|rest| !rest.starts_with(".."));
    let short = inside.unwrap_or(Path::new(path.file_name().unwrap_or_default()));
    short.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The files that `scene` names, which no link can hold, as its link names them.
pub fn left_behind(scene: &Scene) -> Vec<String> {
    let mut names = Vec::new();
    for lane in 0..scene.lanes.len() {
        names.extend(paths(&mut scene.keys(Some(lane))).map(|path| short_path(path, scene.folder())));
    }
    names.sort();
    names.dedup();
    names
}

fn unpack(packed: &str) -> Result<String> {
    let damaged = || Error::new("the link is damaged").help("it may have been cut short: copy the whole of it again");
    let huge = || Error::new(format!("the link is too large: the limit is {} MiB of scene", LARGEST_SCENE >> 20));
    if packed.len() > LONGEST_LINK {
        return Err(huge());
    }
    let (version, data) = packed.split_once('.').ok_or_else(damaged)?;
    if version != VERSION {
        let newer = |version: u32| {
            Error::new(format!("the link is of version {version}, and this armlab reads version {VERSION}"))
        };
        return Err(version.parse().map_or_else(|_| damaged(), newer));
    }
    let compressed = URL_SAFE_NO_PAD.decode(data).map_err(|_| damaged())?;
    match decompress_to_vec_zlib_with_limit(&compressed, LARGEST_SCENE) {
        Ok(bytes) => String::from_utf8(bytes).map_err(|_| damaged()),
        Err(cause) if cause.status == TINFLStatus::HasMoreOutput => Err(huge()),
        Err(_) => Err(damaged()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SITE: &str = "https://example.org/lab/";

    fn opened(address: &str) -> Result<String> {
        Link::parse(address).scene()?.to_toml()
    }

    #[test]
    fn every_built_in_scene_comes_back_from_its_link_edited_or_not() {
        for name in built_in::names() {
            let mut scene = Scene::load(name).unwrap();
            assert_eq!(write(SITE, &scene).unwrap(), format!("{SITE}?scene={name}"));
            scene.set("title", "'<b>100 % “ours” & more'").unwrap();
            let link = write(SITE, &scene).unwrap();
            assert_eq!(opened(&link).unwrap(), scene.to_toml().unwrap());
            assert_eq!(write(SITE, &Link::parse(&link).scene().unwrap()).unwrap(), link);
        }
    }

    #[test]
    fn a_link_holds_no_name_no_answer_and_no_path_in_full() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("week6.toml");
        let text = r#"robot = { source = 'arms/a.xacro', args = { config = '/secret/config.yaml' } }
            controller.model = '<robot><mesh filename="file:///secret/m.stl"/></robot>'
            lesson = { question = 'Why?', answer = 'secret', student = { name = 'secret', answer = 'secret' } }
            view.preset = [{ name = 'p', set = { robot.source = '/secret/b.urdf' } }]
            lane = [{ name = 'a', task = { kind = 'replay', log = '../secret/log.csv' } }]"#;
        std::fs::write(&path, text).unwrap();
        let scene = Scene::load(&path).unwrap();
        let held = unpack(&Link::parse(&write(SITE, &scene).unwrap()).packed).unwrap();
        assert!(!held.contains("secret") && !held.contains(&*folder.path().to_string_lossy()), "{held}");
        assert!(held.contains("Why?") && held.contains("arms/a.xacro") && held.contains("m.stl"), "{held}");
        assert_eq!(left_behind(&scene), ["arms/a.xacro", "log.csv"]);

        let mut lesson = Scene::load("damping").unwrap();
        lesson.set("lesson.student.answer", "secret").unwrap();
        assert_eq!(write(SITE, &lesson).unwrap(), format!("{SITE}?scene=damping"));
    }

    #[test]
    fn a_link_of_version_1_still_opens() {
        let scene = opened("#1.eJxLKS1KLMnMz1OwVTDUMzLlKspPyi_RK84vLUpOBYqpFxWpAwDSEwtI").unwrap();
        assert!(scene.contains("duration = 1.25") && scene.contains("source = \"rr\""), "{scene}");
    }

    #[test]
    fn settings_are_decoded_and_applied_in_order() {
        let scene =
            opened("?utm=1&scene=damping&set=duration=9&set=duration%3D1.5e+1&set=title=5%%20%E2%82%AC").unwrap();
        assert!(scene.contains("duration = 15.0") && scene.contains("5% €"), "{scene}");
    }

    #[test]
    fn a_link_that_is_cut_short_or_changed_anywhere_is_refused() {
        let link = write("", &Scene::parse("robot.source = 'rr'").unwrap()).unwrap();
        for at in 2..link.len() - 1 {
            assert!(opened(&link[..at]).is_err(), "cut at {at}");
            let other = if &link[at..=at] == "A" { "g" } else { "A" };
            let changed = opened(&format!("{}{other}{}", &link[..at], &link[at + 1..]));
            assert!(changed.is_err() || changed.ok() == opened(&link).ok(), "changed at {at}");
        }
    }

    #[test]
    fn a_small_link_to_a_huge_scene_and_one_from_a_later_version_say_so() {
        let bomb = miniz_oxide::deflate::compress_to_vec_zlib(&vec![b' '; LARGEST_SCENE + 1], 6);
        assert!(opened(&format!("#1.{}", URL_SAFE_NO_PAD.encode(bomb))).unwrap_err().to_string().contains("too large"));
        assert!(opened("#2.AAAA").unwrap_err().to_string().contains("version 2"));
    }
}
