//! Going from lesson to lesson, with nothing lost on the way.

use super::Lab;
use super::notebook::SharedNotebook;
use super::versions::Choices;
use super::work::Bookmark;
use crate::input::Result;
use crate::platform::host;
use crate::scene::{Scene, built_in};

#[derive(Default)]
pub struct Course {
    pub lessons: Vec<built_in::Entry>,
    /// The user's own scenes that have been open, as they were left. They come before the lessons.
    pub own: Vec<Scene>,
    /// Which of those is open.
    pub open: Option<usize>,
    pub notebook: SharedNotebook,
    pub bookmark: Bookmark,
    /// Whether the lesson's other versions are on offer, if it has any.
    pub is_choosing: bool,
    pub choices: Choices,
    /// Whether this is a first visit, which is offered the first lesson.
    pub is_offered: bool,
    pub search: String,
}

impl Course {
    pub fn open_at(scene: &Scene) -> Self {
        Self { lessons: built_in::course(), bookmark: Bookmark::of(scene), ..Self::default() }
    }
}

impl Lab {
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
        self.put_away();
        let left_edited = self.course.open.is_some() && self.session.scene.is_edited();
        let left = self.session.shown.title.clone();
        match page.checked_sub(self.course.own.len()) {
            None if self.switch_to(Ok(self.course.own[page].clone())) => self.course.open = Some(page),
            Some(lesson) if self.switch_to(Scene::load(self.course.lessons[lesson].name)) => self.course.open = None,
            _ => return,
        }
        self.resume_work();
        self.answer_offer();
        if left_edited {
            self.files.note(format!("“{left}” is under Lessons, with your edits, until this window closes."));
        }
    }

    /// Opens a scene of the user's own.
    pub(super) fn open(&mut self, scene: Result<Scene>) {
        self.put_away();
        if self.switch_to(scene) {
            self.list_if_own();
            if host::IS_BROWSER {
                host::keep_files(&self.session.scene.files());
                self.keep_as_sent();
            }
            self.resume_work();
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

    pub(super) fn tick_if_met(&mut self) {
        let name = self.session.scene.text().name.clone();
        let is_new = self.session.lesson.is_some() && !self.course.notebook.book.met.contains(&name);
        if is_new && self.session.verdict().is_some_and(|(verdict, _)| verdict.is_passed()) {
            self.write_down(|book| _ = book.met.insert(name.clone()));
        }
    }

    /// Puts the lesson back as it was written, and leaves the answer. That is an edit, so it can be undone.
    pub(super) fn start_afresh(&mut self) {
        self.session.edit(|scene| scene.take_all_but_student(&scene.afresh()));
        self.session.end_gesture();
    }
}
