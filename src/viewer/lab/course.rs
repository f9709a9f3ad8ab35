//! Going from lesson to lesson, with nothing lost on the way.

use super::Lab;
use super::notebook::Notebook;
use crate::input::Result;
use crate::scene::{Scene, built_in};

pub struct Course {
    pub lessons: Vec<built_in::Entry>,
    /// The user's own scenes that have been open, as they were left. They come before the lessons.
    pub own: Vec<Scene>,
    /// Which of those is open.
    pub open: Option<usize>,
    pub notebook: Notebook,
    /// Whether this is a first visit, which is offered the first lesson.
    pub is_offered: bool,
    pub search: String,
}

impl Course {
    pub fn new() -> Self {
        let (own, open, notebook, is_offered, search) = Default::default();
        Self { lessons: built_in::course(), own, open, notebook, is_offered, search }
    }
}

impl Lab {
    /// From now on, edits and ticks are kept between runs. A lesson that was opened just as it is gets its edits back.
    pub fn remembering(mut self) -> Self {
        match Notebook::recall() {
            Ok(notebook) => self.course.notebook = notebook,
            Err(error) => self.session.refuse(error, None),
        }
        if self.session.error.is_none() && self.session.lesson.is_some() && !self.differs_from_its_lesson() {
            self.course.is_offered =
                !self.course.notebook.has_started && self.session.scene.text().name == built_in::DEFAULT;
            self.restore_edits();
        }
        self
    }

    pub(super) fn differs_from_its_lesson(&self) -> bool {
        let keys = |scene: &Scene| scene.to_keys().ok();
        self.session.lesson.as_ref().is_some_and(|lesson| keys(lesson) != keys(&self.session.scene))
    }

    /// The open scene's place among the user's own and the lessons.
    pub(super) fn page(&self) -> usize {
        let name = &self.session.scene.text().name;
        let lesson = || self.course.lessons.iter().position(|entry| entry.name == name).unwrap_or(0);
        self.course.open.unwrap_or_else(|| self.course.own.len() + lesson())
    }

    /// Opens the page `by` places further on. The pages are a ring.
    pub(super) fn turn_page(&mut self, by: isize) {
        let pages = self.course.own.len() + self.course.lessons.len();
        self.open_page((self.page() as isize + by).rem_euclid(pages as isize) as usize);
    }

    pub(super) fn open_page(&mut self, page: usize) {
        self.session.end_gesture();
        self.keep_work();
        let left_edited = self.course.open.is_some() && self.session.scene.is_edited();
        let left = self.session.shown.title.clone();
        match page.checked_sub(self.course.own.len()) {
            None if self.switch_to(Ok(self.course.own[page].clone())) => self.course.open = Some(page),
            Some(lesson) if self.switch_to(Scene::load(self.course.lessons[lesson].name)) => {
                self.course.open = None;
                self.restore_edits();
            }
            _ => return,
        }
        self.answer_offer();
        if left_edited {
            self.files.note(format!("“{left}” is under Lessons, with your edits, until this window closes."));
        }
    }

    /// Opens a scene of the user's own.
    pub(super) fn open(&mut self, scene: Result<Scene>) {
        self.session.end_gesture();
        self.keep_work();
        if self.switch_to(scene) {
            self.list_if_own();
        }
    }

    pub(super) fn list_if_own(&mut self) {
        self.course.open = self.session.lesson.is_none().then(|| {
            let (own, scene) = (&mut self.course.own, &self.session.scene);
            own.retain(|earlier| earlier.is_edited() || earlier.path().is_none() || earlier.path() != scene.path());
            own.push(scene.clone());
            own.len() - 1
        });
    }

    pub(super) fn answer_offer(&mut self) {
        self.course.is_offered = false;
        self.write_down(|notebook| notebook.has_started = true);
    }

    /// Keeps the open scene as it now is, to come back to.
    pub(super) fn keep_work(&mut self) {
        if let Some(open) = self.course.open {
            self.course.own[open] = self.session.scene_as_shown().unwrap_or_else(|_| self.session.scene.clone());
            return;
        }
        let name = self.session.scene.text().name.clone();
        match self.session.scene.to_keys() {
            Ok(keys) if self.differs_from_its_lesson() => {
                self.write_down(|book| drop(book.edits.insert(name.clone(), keys.clone())))
            }
            // Only an edit that leads back to the lesson's own keys forgets what was kept.
            _ if self.session.edits > 0 => self.write_down(|book| drop(book.edits.remove(&name))),
            _ => {}
        }
    }

    pub(super) fn tick_if_met(&mut self) {
        let name = self.session.scene.text().name.clone();
        let is_new = self.session.lesson.is_some() && !self.course.notebook.met.contains(&name);
        if is_new && self.session.verdict().is_some_and(|(verdict, _)| verdict.is_passed()) {
            self.write_down(|book| _ = book.met.insert(name.clone()));
        }
    }

    /// Puts the lesson back as it was written. That is an edit, so it can be undone.
    pub(super) fn start_afresh(&mut self) {
        if let Some(lesson) = self.session.lesson.clone() {
            self.take_keys(Ok(lesson));
        }
    }

    fn restore_edits(&mut self) {
        let Some(kept) = self.course.notebook.edits.get(&self.session.scene.text().name) else { return };
        if self.take_keys(Scene::parse(kept)) {
            self.stage.reframe(&self.session);
            self.files.note("Your edits to this lesson are back. File can start it afresh.".into());
        }
    }

    fn take_keys(&mut self, from: Result<Scene>) -> bool {
        let is_taken = self.session.edit(|scene| from.map(|from| scene.take_keys(&from)));
        self.session.end_gesture();
        is_taken
    }

    fn write_down(&mut self, change: impl Fn(&mut Notebook)) {
        if let Err(error) = self.course.notebook.write(change) {
            self.session.refuse(error, None);
        }
    }
}
