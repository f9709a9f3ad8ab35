//! Keeping a student's edits and answer in the notebook, and giving them back.

use std::path::Path;
use std::rc::Rc;

use toml::Value;

use super::Lab;
use super::notebook::{HostStorage, Notebook, Storage, Version};
use crate::input::{Result, Text};
use crate::platform::{Fingerprint, files};
use crate::scene::overrides::lookup;
use crate::scene::{Scene, built_in, link};

const LARGEST_COURSE: u64 = 64 << 20;

/// Where the open scene belongs in the notebook.
#[derive(Default)]
pub struct Bookmark {
    /// The text that the scene was opened from. When its file changes, so does its place.
    text: String,
    /// As [`Version::lesson`]. A scene that sets no work has none, and is not kept.
    pub lesson: Option<String>,
    /// What its answer is kept under.
    question: String,
    /// The keys when they were last kept. They tell this window's version from any other's.
    pub keys: String,
    /// Whether the notebook has had those keys. Another window may have changed them since.
    is_kept: bool,
}

impl Bookmark {
    pub fn of(scene: &Scene) -> Self {
        let (text, written) = (scene.text().content.clone(), scene.as_written());
        let built_in = scene.built_in();
        let value = |scene: &Scene, key| lookup(scene.base(), key).cloned();
        let sets_work = ["lesson.question", "lesson.challenge"].iter().any(|key| value(&written, key).is_some());
        let lesson = match &built_in {
            Some(_) => Some(scene.text().name.clone()),
            None => {
                // Its keys name files by their full paths, so a copy in another folder is another handout.
                let folder = files::absolute(scene.folder().join(".")).unwrap_or_default();
                sets_work.then(|| Fingerprint::EMPTY.and(&text).and(folder.as_os_str().as_encoded_bytes()).hex())
            }
        };
        // A file that has been handed in has an answer of its own, which is no one else's.
        let asks_the_same = |other: &Scene| {
            ["lesson.question", "lesson.student"].iter().all(|key| value(other, key) == value(&written, key))
        };
        let question = if built_in.as_ref().is_some_and(asks_the_same) {
            scene.text().name.clone()
        } else {
            let keys =
                ["title", "lesson.question", "lesson.challenge.text", "lesson.student.name", "lesson.student.answer"];
            let words = keys.iter().filter_map(|key| lookup(written.base(), key).and_then(Value::as_str));
            words.collect::<Vec<_>>().join("\n")
        };
        Self { text, lesson, question, keys: keys_of(scene), is_kept: false }
    }
}

/// As [`Version::keys`].
fn keys_of(scene: &Scene) -> String {
    scene.clone().unsigned().to_keys().unwrap_or_default()
}

impl Version {
    /// `open` is another version of the same lesson, and gives it its file if it has one.
    pub fn scene(&self, open: &Scene) -> Result<Scene> {
        let mut scene = match &self.text {
            _ if open.path().is_some() && self.text.as_ref() == Some(&open.text().content) => open.as_written(),
            Some(text) => link::scene_in(&self.lesson, text.clone())?,
            None => Scene::load(&self.lesson)?,
        };
        scene.take_all_but_student(&Scene::parse(&self.keys)?)?;
        Ok(scene)
    }
}

impl Lab {
    /// From now on, edits, answers and ticks are kept between runs, and those of the open scene come back.
    pub fn remembering(self) -> Self {
        self.remembering_in(Rc::new(HostStorage))
    }

    pub(super) fn remembering_in(mut self, storage: Rc<dyn Storage>) -> Self {
        let refused = self.session.error.take();
        self.course.notebook.storage = Some(storage);
        self.read_notebook();
        let scene = &self.session.scene;
        let is_default = built_in::text(built_in::DEFAULT) == Some(&scene.text().content) && !scene.is_edited();
        self.course.is_offered = refused.is_none() && is_default && !self.course.notebook.book.has_started;
        if scene.path().is_none() && built_in::text(&scene.text().name) != Some(&scene.text().content) {
            self.recognise_link();
        }
        self.resume_work();
        let has_other_edits = self.other_versions().any(|version| version.is_own);
        self.course.is_choosing = has_other_edits;
        self.session.error = refused.or(self.session.error.take());
        self
    }

    /// After a reload, the address holds the student's own edits, and they go on with that version. Any other link is
    /// kept beside theirs.
    fn recognise_link(&mut self) {
        let open = &self.session.scene;
        let address = link::write("", open).ok();
        let is_open =
            |version: &&Version| version.scene(open).is_ok_and(|scene| link::write("", &scene).ok() == address);
        match self.course.notebook.book.versions.iter().find(is_open).cloned() {
            // An old link may hold an answer, and then it is not the version that it looks like.
            Some(version) if lookup(open.as_written().base(), "lesson.student").is_none() => {
                self.open_version(&version)
            }
            _ => self.keep_as_sent(),
        }
    }

    /// For a scene that has just been opened. If it is as it was written, the student's newest edits come back.
    pub(super) fn resume_work(&mut self) {
        self.read_notebook();
        let (book, Some(lesson)) = (&self.course.notebook.book, self.course.bookmark.lesson.clone()) else { return };
        let scene = &self.session.scene;
        let is_as_written = keys_of(scene) == keys_of(&scene.built_in().unwrap_or_else(|| scene.as_written()));
        let own = book.versions_of(&lesson).find(|version| version.is_own).cloned();
        if let Some(own) = own.filter(|_| is_as_written) {
            self.open_version(&own);
            self.files.note("Your edits are back. File can start the lesson afresh.".into());
        }
        self.course.is_choosing = true;
    }

    /// The versions of the open lesson that are not on the screen.
    pub(super) fn other_versions(&self) -> impl Iterator<Item = &Version> {
        let Bookmark { lesson, keys, .. } = &self.course.bookmark;
        let is_written = |version: &Version| lesson.as_deref().and_then(built_in::text).is_none() && !version.is_own;
        let versions = self.course.notebook.book.versions_of(lesson.as_deref().unwrap_or_default());
        // A handout as it was sent is only where "afresh" leads.
        versions.filter(move |version| version.keys != *keys && !is_written(version))
    }

    /// It is opened, and is no edit: an undo would write one version over another.
    pub(super) fn open_version(&mut self, version: &Version) {
        if self.switch_to(version.scene(&self.session.scene)) {
            self.course.bookmark.lesson = Some(version.lesson.clone());
            self.course.bookmark.keys.clone_from(&version.keys);
            self.course.bookmark.is_kept = true;
            self.show_kept_answer();
        }
    }

    fn version_now(&self, is_own: bool) -> Option<Version> {
        let (scene, lesson) = (&self.session.scene, self.course.bookmark.lesson.clone()?);
        let text = Some(scene.text().content.clone()).filter(|text| built_in::text(&lesson) != Some(text));
        Some(Version { lesson, is_own, text, keys: keys_of(scene) })
    }

    /// Keeps what came in a link or a file. An address leaves out the model answer, so a reload needs this.
    pub(super) fn keep_as_sent(&mut self) {
        if let Some(version) = self.version_now(false) {
            self.write_down(|book| book.add(&version));
        }
    }

    /// Keeps the open scene as it now is, to come back to.
    pub(super) fn keep_work(&mut self) {
        if let Some(student) = self.session.typed.take() {
            let question = self.course.bookmark.question.clone();
            self.write_down(|book| drop(book.answers.insert(question, student)));
        }
        if self.course.bookmark.text != self.session.scene.text().content {
            self.course.bookmark = Bookmark::of(&self.session.scene);
        }
        self.show_kept_answer();
        if let Some(open) = self.course.open {
            self.course.own[open] = self.session.scene_as_shown().unwrap_or_else(|_| self.session.scene.clone());
        }
        // To read through the things to try is no work of one's own, and must not replace any.
        if self.session.is_trying {
            return;
        }
        let Some(now) = self.version_now(true).filter(|now| now.keys != self.course.bookmark.keys) else { return };
        let was = std::mem::replace(&mut self.course.bookmark.keys, now.keys.clone());
        self.course.bookmark.is_kept = true;
        let is_edited = self.is_edited();
        self.write_down(|book| {
            let is_replaced = |old: &Version| old.is_own && (old.keys == was || old.keys == now.keys);
            book.versions.retain(|old| old.lesson != now.lesson || !is_replaced(old));
            if is_edited && !book.versions_of(&now.lesson).any(|sent| sent.keys == now.keys) {
                book.versions.insert(0, now);
            }
        });
    }

    /// For a scene that is about to be closed. What a link or `--set` changed is kept too, but not as the student's own.
    pub(super) fn put_away(&mut self) {
        self.session.end_gesture();
        self.keep_work();
        if !self.course.bookmark.is_kept && !self.session.is_trying && self.is_edited() {
            self.keep_as_sent();
        }
    }

    /// Whether starting afresh would change anything.
    pub(super) fn is_edited(&self) -> bool {
        keys_of(&self.session.scene) != keys_of(&self.session.scene.afresh())
    }

    /// Takes in what another window may have written.
    pub(super) fn read_notebook(&mut self) {
        if let Err(error) = self.course.notebook.refresh() {
            self.session.refuse(error, None);
        }
        self.show_kept_answer();
    }

    fn show_kept_answer(&mut self) {
        let kept = self.course.notebook.book.answers.get(&self.course.bookmark.question);
        let is_news = kept != self.session.shown.lesson.student.as_ref() && self.session.typed.is_none();
        if let Some(student) = kept.filter(|_| is_news && self.course.bookmark.lesson.is_some()) {
            self.session.sign(student.clone());
        }
    }

    /// Adds a course that was saved as a file to this one.
    pub(super) fn open_course(&mut self, path: &Path) -> Result<()> {
        let text = Text::read(path, LARGEST_COURSE)?;
        let saved = Notebook::parse(&text.name, &text.content)?;
        self.keep_work();
        self.write_down(|book| book.merge(&saved));
        self.resume_work();
        self.files.note("That course's edits, answers and ticks have been added to yours.".into());
        Ok(())
    }

    pub(super) fn write_down(&mut self, change: impl FnOnce(&mut Notebook)) {
        if let Err(error) = self.course.notebook.write(change) {
            self.session.refuse(error, None);
        }
    }
}
