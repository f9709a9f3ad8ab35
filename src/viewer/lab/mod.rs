//! The ordinary screen: a lesson beside the lanes, with plots, a scoreboard and panels.

mod alone;
mod course;
mod dropped;
mod editor;
mod figure;
mod files;
mod help;
mod layout;
mod lesson;
mod live;
mod menu;
mod notebook;
mod part;
mod scoreboard;
mod share;
mod sliders;
mod small;
mod strip;
mod teach;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_kept_work;
#[cfg(test)]
mod tests_of_the_course;
mod toolbar;
mod transport;
mod versions;
mod warnings;
mod work;

use std::path::PathBuf;
use std::time::Duration;

use bevy_egui::egui::{Event, Rect, Ui};
pub use part::Part;

use super::app::{Requests, Screen};
use super::clipboard;
use super::panels::{self, PanelView};
use super::plots::Plots;
use super::session::Session;
use super::stage::Stage;
use super::theme;
use super::webcam::Webcam;
use crate::input::{Error, Result};
use crate::scene::{Override, Panel, Scene};

pub struct Lab {
    session: Session,
    stage: Stage,
    plots: Plots,
    panels: Vec<(Panel, Box<dyn PanelView>)>,
    reading: lesson::Reading,
    focus: strip::Focus,
    course: course::Course,
    files: files::Files,
    editor: editor::Editor,
    webcam: Webcam,
    help: bool,
    /// A built-in lesson may meet a limit on purpose, so its warnings wait for a click.
    are_warnings_folded: bool,
    /// The whole window is given to the arms and plots.
    hide_lesson: bool,
    /// How much wider the user has dragged each edge.
    grown: [f32; 3],
    /// The user's own factor on the size of everything.
    scale: f32,
    is_presenting: bool,
    /// Whether the scoreboard is with the panels, as it would leave the plots too little room.
    is_score_aside: bool,
    maximised: Option<Part>,
    snapshot: Option<Part>,
    /// It is inside another page, and shows only the tiles, the sliders and one plot.
    pub is_embedded: bool,
    tab: small::Tab,
    /// The session's edits when they were last kept, and told to the page.
    noted: Option<u64>,
    requests: Requests,
}

impl Lab {
    /// `settings` have been applied to `scene`, and are applied again when its file is reloaded.
    pub fn new(scene: Scene, settings: Vec<Override>) -> Result<Self> {
        let session = Session::new(scene)?;
        let mut lab = Self {
            stage: Stage::new(&session),
            files: files::Files::watching(&session.scene, settings),
            reading: lesson::Reading::default(),
            focus: strip::Focus::opening(&session),
            course: course::Course::open_at(&session.scene),
            are_warnings_folded: session.lesson.is_some(),
            session,
            plots: Plots::default(),
            panels: Vec::new(),
            editor: editor::Editor::default(),
            webcam: Webcam::default(),
            help: false,
            hide_lesson: false,
            grown: [0.0; 3],
            scale: 1.0,
            is_presenting: false,
            is_score_aside: false,
            maximised: None,
            snapshot: None,
            is_embedded: false,
            tab: small::Tab::default(),
            noted: None,
            requests: Requests::default(),
        };
        lab.list_if_own();
        Ok(lab)
    }

    pub fn with_error(mut self, error: Error) -> Self {
        self.session.refuse(error, None);
        self
    }

    /// Returns whether it could. If `scene` is broken, the open one runs on under the error.
    fn switch_to(&mut self, scene: Result<Scene>) -> bool {
        let tried = scene.as_ref().ok().cloned();
        match scene.and_then(Session::new) {
            Ok(mut session) => {
                session.degrees = self.session.degrees;
                self.course.bookmark = work::Bookmark::of(&session.scene);
                self.are_warnings_folded = session.lesson.is_some();
                self.session = session;
                (self.noted, self.maximised) = (None, None);
                self.stage.reframe(&self.session);
                self.files.watch(&self.session.scene);
                (self.plots, self.panels, self.reading) = Default::default();
                self.focus = strip::Focus::opening(&self.session);
            }
            Err(error) => self.session.refuse(error, tried),
        }
        self.session.error.is_none()
    }

    /// Keeps each panel's state for as long as the scene asks for that panel.
    fn keep_panels(&mut self) {
        // A typed law brings its editor.
        let (asked, runs) = (&self.session.shown.view.panels, &self.session.runs);
        let editor = runs.iter().any(|run| run.setup.tuning.formula().is_some()).then_some(Panel::Formula);
        let wanted: &Vec<Panel> = &editor.into_iter().chain(asked.iter().copied()).collect();
        self.panels.retain(|(kind, _)| wanted.contains(kind));
        for &kind in wanted {
            if !self.panels.iter().any(|(known, _)| *known == kind) {
                self.panels.extend(panels::make(kind).map(|panel| (kind, panel)));
            }
        }
    }

    /// Full screen, in large type.
    pub fn present(&mut self, is_presenting: bool) {
        (self.is_presenting, self.requests.full_screen) = (is_presenting, Some(is_presenting));
        self.grown = [0.0; 3];
    }

    /// Returns the place for messages.
    fn arrange(&mut self, ui: &mut Ui) -> Rect {
        if self.is_embedded {
            ui.ctx().set_zoom_factor(0.9);
            self.lay_out_embedded(ui)
        } else if theme::is_small(ui.ctx()) && !self.is_presenting {
            ui.ctx().set_zoom_factor(0.9);
            self.lay_out_for_a_phone(ui)
        } else {
            self.scale = theme::scale(ui.ctx(), self.scale, self.is_presenting);
            self.lay_out(ui)
        }
    }

    /// All that floats over the layout.
    fn overlay(&mut self, ui: &Ui, area: Rect) {
        self.webcam.show(ui, area, &mut self.session, &self.stage);
        warnings::show(ui, area, &self.session, &mut self.are_warnings_folded);
        self.training_card(ui, area);
        self.offer_the_course(ui, area);
        self.offer_versions(ui, area);
        if let Some(mended) = self.files.messages(ui, area, &mut self.session) {
            self.open(Ok(mended));
        }
        self.editor.show(ui.ctx(), &mut self.session);
        if std::mem::take(&mut self.reading.is_handing_in) {
            self.ask(files::FileAction::HandIn);
        }
        self.dialog(ui.ctx());
        help::show(ui.ctx(), &mut self.help);
    }
}

impl Screen for Lab {
    fn advance(&mut self, elapsed: f64, budget: Duration) {
        self.files.reload_if_changed(&mut self.session);
        self.session.advance(elapsed, budget);
    }

    fn show(&mut self, ui: &mut Ui) -> Requests {
        let revision = self.session.revision;
        clipboard::read(ui.ctx());
        // The user may have come from another window, and written there.
        if ui.input(|input| input.pointer.any_pressed() || input.events.contains(&Event::WindowFocused(true))) {
            self.read_notebook();
        }
        self.shortcuts(ui.ctx());
        self.keep_panels();
        // A picture must not depend on how far the tally has got, and no time passes while one is taken.
        let is_wanted = !self.is_embedded || self.session.plots.contains(&crate::scene::Plot::LearningCurve);
        let is_dragging = ui.input(|input| input.pointer.any_down());
        if self.session.count_on(is_wanted && self.session.playback.has_played && !is_dragging) {
            ui.ctx().request_repaint_after(Duration::from_millis(20));
        }
        if self.snapshot.is_some() {
            // A picture is for a slide, so its type is large.
            theme::scale(ui.ctx(), self.scale, true);
        }
        if !self.lay_out_snapshot(ui) {
            let area = self.arrange(ui);
            self.overlay(ui, area);
        }
        if let Err(cause) = clipboard::write(ui.ctx()) {
            self.session.refuse(Error::new(format!("cannot copy: {cause}")), None);
        }
        if ui.input(|input| !input.pointer.any_down() && input.keys_down.is_empty()) {
            if !self.webcam.is_steering() {
                self.session.end_gesture();
            }
            if self.noted.replace(self.session.edits) != Some(self.session.edits) {
                self.keep_work();
                self.tell_the_page();
            }
            self.tick_if_met();
        }
        // An edit has just put the lanes back to t = 0, and that is not what should be rendered.
        let edited = self.session.revision != revision;
        if edited {
            self.session.advance(0.0, Duration::from_millis(25));
        }
        self.requests.busy |= edited || self.session.is_busy();
        std::mem::take(&mut self.requests)
    }

    fn session_and_stage(&mut self) -> (&mut Session, &mut Stage) {
        (&mut self.session, &mut self.stage)
    }

    fn dropped(&mut self, paths: Result<Vec<PathBuf>>) {
        self.open_files(paths);
    }

    fn captured(&mut self, outcome: Result<PathBuf>) {
        self.snapshot = None;
        self.files.announce(outcome, &mut self.session);
    }
}
