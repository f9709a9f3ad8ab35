//! Every file among the folders and zips that a teacher gives. A zip is read in memory, and nothing is unpacked on the disk.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use crate::input::{Error, MEBIBYTE, Result, Text, parse_toml, read_bytes};
use crate::platform::{StagedFile, files};
use crate::scene::Scene;

const LARGEST_SCENE: u64 = 4 * MEBIBYTE;
const LARGEST_ZIP: u64 = 1024 * MEBIBYTE;
/// For a zip, and then afresh for each zip in it with all that that holds.
const ROOM: Room = Room { entries: 10_000, bytes: 256 * MEBIBYTE };
const DEEPEST_ZIP: usize = 3;
const DEEPEST_FOLDER: usize = 8;

#[derive(Clone, Copy)]
struct Room {
    entries: usize,
    /// Of scenes and zips. Nothing else is inflated.
    bytes: u64,
}

#[derive(Clone)]
pub enum Content {
    Scene(Box<Scene>),
    /// It is named as a scene or a zip, and is none.
    Broken(Error),
    /// A robot, a receipt or the like, which comes along with a hand-in.
    Companion,
    /// Such as an essay.
    Other,
}

/// Where a file was found.
#[derive(Clone, Default)]
pub struct Place {
    /// The path that was given, and then each folder or zip on the way down.
    pub parts: Vec<String>,
    /// How many of those hold the whole class, and so are no student's name.
    pub shared: usize,
    /// When it was changed, after when each zip that it is in was. Only the order means anything.
    pub changed: Vec<u64>,
    pub is_zipped: bool,
}

impl Place {
    pub fn path(&self) -> String {
        self.parts.join("/")
    }

    pub fn file_name(&self) -> &str {
        self.parts.last().and_then(|last| last.rsplit(['/', '\\']).next()).unwrap_or_default()
    }

    fn below(&self, name: &str) -> Self {
        let mut place = self.clone();
        place.parts.extend(name.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part)).map(str::to_owned));
        place
    }

    fn is_hidden(&self) -> bool {
        self.parts.iter().skip(1).any(|part| part.starts_with('.') || part == "__MACOSX")
    }

    fn extension(&self) -> String {
        Path::new(self.file_name()).extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Notepad adds `.txt`.
    fn may_be_a_scene(&self) -> bool {
        ["toml", "txt", ""].contains(&self.extension().as_str())
    }
}

#[derive(Clone)]
pub struct File {
    pub place: Place,
    pub content: Content,
}

#[derive(Default)]
pub struct Delivery {
    pub files: Vec<File>,
    /// The teacher's own scene, which may lie among the others.
    exercise: Option<PathBuf>,
}

impl Delivery {
    pub fn open(paths: &[PathBuf], exercise: Option<&Path>) -> Self {
        let mut delivery = Self { files: Vec::new(), exercise: exercise.and_then(files::canonical) };
        for path in paths {
            let parts = vec![path.to_string_lossy().trim_end_matches(['/', '\\']).to_owned()];
            delivery.add_path(path, Place { parts, shared: files::is_folder(path).into(), ..Place::default() });
        }
        delivery
    }

    fn add_path(&mut self, path: &Path, mut place: Place) {
        let is_found = place.parts.len() > 1;
        if files::is_folder(path) && place.parts.len() <= DEEPEST_FOLDER {
            for entry in files::entries(path) {
                self.add_path(&entry, place.below(&entry.file_name().unwrap_or_default().to_string_lossy()));
            }
            return;
        }
        let is_exercise = self.exercise.is_some() && files::canonical(path) == self.exercise;
        if place.is_hidden() || is_found && is_exercise || is_table_of_grades(path) {
            return;
        }
        place.changed.push(files::changed(path));
        if place.extension() == "zip" {
            return self.add_zip(read_bytes(path, LARGEST_ZIP), place, 1, &mut { ROOM });
        }
        // Any other file is only opened, which makes it an input that no output may replace.
        let bytes = read_bytes(path, if place.may_be_a_scene() { LARGEST_SCENE } else { 0 });
        let content = match bytes {
            Err(error) if !files::exists(path) => Content::Broken(error),
            bytes => content(&place, bytes, path.parent().unwrap_or(Path::new(""))),
        };
        self.files.push(File { place, content });
    }

    /// A zip that is damaged or past a limit is one broken file, and the rest of the class is still marked.
    fn add_zip(&mut self, bytes: Result<Vec<u8>>, place: Place, depth: usize, room: &mut Room) {
        let before = self.files.len();
        if let Err(error) = bytes.and_then(|bytes| self.unzip(&bytes, &place, depth, room)) {
            self.files.truncate(before);
            self.files.push(File { content: Content::Broken(error.at(place.path())), place });
        } else if self.files.len() == before {
            self.files.push(File { content: Content::Other, place });
        }
    }

    fn unzip(&mut self, bytes: &[u8], zip: &Place, depth: usize, room: &mut Room) -> Result<()> {
        let damaged = |cause: &dyn std::fmt::Display| Error::new(format!("the zip cannot be read: {cause}"));
        let past = |limit: String| Error::new(format!("the zip is past the limit of {limit}"));
        if depth > DEEPEST_ZIP {
            return Err(past(format!("{DEEPEST_ZIP} zips, one inside another")));
        }
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
        room.entries =
            room.entries.checked_sub(archive.len()).ok_or_else(|| past(format!("{} files", ROOM.entries)))?;
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(|cause| damaged(&cause))?;
            // Many zips hold UTF-8 names without saying so.
            let name = str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name());
            let mut place = Place { is_zipped: true, ..zip.below(&name.map_err(|cause| damaged(&cause))?) };
            place
                .changed
                .extend(entry.last_modified().map(|at| u64::from(at.datepart()) << 16 | u64::from(at.timepart())));
            if !entry.is_file() || place.is_hidden() || place.parts.len() == zip.parts.len() {
                continue;
            }
            drop(entry);
            let is_zip = place.extension() == "zip";
            let mut bytes = Ok(Vec::new());
            if is_zip || place.may_be_a_scene() {
                let limit = if is_zip { ROOM.bytes } else { LARGEST_SCENE };
                let mut inflated = Vec::new();
                let read = archive.by_index(index).map_err(Into::into);
                let read = read.and_then(|entry| entry.take(limit + 1).read_to_end(&mut inflated));
                let left = room.bytes.checked_sub(inflated.len() as u64);
                room.bytes = left.ok_or_else(|| past(format!("{} MiB of scenes and zips", ROOM.bytes / MEBIBYTE)))?;
                bytes = match read {
                    Err(cause) => Err(damaged(&cause)),
                    Ok(count) if count as u64 > limit => Err(past(format!("{} MiB for a scene", limit / MEBIBYTE))),
                    Ok(_) => Ok(inflated),
                };
            }
            if is_zip {
                let mut afresh = ROOM;
                self.add_zip(bytes, place, depth + 1, if depth == 1 { &mut afresh } else { &mut *room });
            } else {
                self.files.push(File { content: content(&place, bytes, Path::new("")), place });
            }
        }
        Ok(())
    }
}

/// Whether this is a table that `grade` wrote, and so nobody's hand-in.
fn is_table_of_grades(path: &Path) -> bool {
    let mut start = Vec::new();
    if let Ok(Some(file)) = StagedFile::replaces(path) {
        let _ = file.take(32).read_to_end(&mut start);
    }
    String::from_utf8_lossy(&start).trim_start_matches('\u{feff}').starts_with("name,verdict,")
}

/// Paths in a scene are relative to `folder`.
fn content(place: &Place, bytes: Result<Vec<u8>>, folder: &Path) -> Content {
    const COMPANIONS: [&str; 19] = [
        "urdf", "xacro", "xml", "yaml", "stl", "obj", "mtl", "dae", "glb", "gltf", "onnx", "txt", "md", "csv", "json",
        "html", "htm", "ini", "db",
    ];
    let extension = place.extension();
    if place.may_be_a_scene() {
        let text = bytes.and_then(|bytes| Text::decode(place.path(), bytes));
        let keys = text.as_ref().ok().and_then(|text| parse_toml(text).ok()).unwrap_or_default();
        if keys.contains_key("convention") {
            return Content::Companion;
        }
        if extension == "toml" || keys.contains_key("robot") {
            let scene = text.and_then(|text| Scene::from_text(text, folder));
            return scene.map_or_else(Content::Broken, |scene| Content::Scene(Box::new(scene)));
        }
    }
    if COMPANIONS.contains(&extension.as_str()) { Content::Companion } else { Content::Other }
}
