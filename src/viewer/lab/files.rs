//! Opening, saving, exporting, and reloading a scene whose file has changed.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bevy_egui::egui::{self, Align2, Area, Frame, Key, Modal, Rect, RichText, TextEdit, Ui};

use super::dropped::scene_among;
use super::{Lab, Part};
use crate::experiment::file_stem;
use crate::experiment::run::run_into;
use crate::input::{Error, Result};
use crate::output::Kind;
use crate::platform::{Instant, Watcher, files, host};
use crate::scene::{Override, Scene};
use crate::viewer::Capture;
use crate::viewer::background::Job;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;

/// How long a note stays up.
const NOTE_TIME: Duration = Duration::from_secs(8);
const COURSE: Kind = Kind { what: "a course", extensions: &["json"] };

#[derive(Clone, Copy, PartialEq)]
pub enum FileAction {
    Open,
    Save,
    HandIn,
    SaveForStudents,
    SaveCourse,
    Results,
    Picture,
    /// One part of the screen, and the file's ending.
    Part(Part, &'static str),
    Clip,
}

impl FileAction {
    pub const ALL: [Self; 9] = [
        Self::Open,
        Self::Save,
        Self::HandIn,
        Self::SaveCourse,
        Self::Results,
        Self::Picture,
        Self::Part(Part::Arms(None), "png"),
        Self::Clip,
        Self::SaveForStudents,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Open => "Open a scene, a robot or a saved course",
            Self::Save => "Save the scene as it now is",
            Self::HandIn => "Hand in: save your settings, name and answer",
            Self::SaveForStudents => "For teachers: save a handout, with no name or answer",
            Self::SaveCourse => "Save the whole course: edits, answers and ticks",
            Self::Results => "Export the traces (CSV) and report",
            Self::Picture => "Export the whole window (PNG)",
            Self::Part(Part::Arms(_), _) => "Export the 3D view alone (PNG)",
            Self::Part(..) => "Export this on its own",
            Self::Clip => "Export a clip (GIF)",
        }
    }
}

#[derive(Default)]
pub struct Files {
    /// For the scene's file and its robots'.
    watcher: Watcher,
    settings: Vec<Override>,
    /// What a path is being asked for, and the path so far.
    asking: Option<(FileAction, String)>,
    /// The system's dialog, while it is open. It fails where there is none, and the path is then typed here.
    system_dialog: Job<(), Option<PathBuf>>,
    /// It is of the scene as it was when asked for, so no change cancels it.
    export: Job<(), PathBuf>,
    note: Option<(String, Instant)>,
}

impl Files {
    pub fn watching(scene: &Scene, settings: Vec<Override>) -> Self {
        let mut files = Self::default();
        files.watch(scene);
        Self { settings, ..files }
    }

    pub fn watch(&mut self, scene: &Scene) {
        self.watcher = Watcher::new(scene.files());
        self.settings.clear();
    }

    /// A reload is an edit like any other: it can be undone, and a broken one leaves the old scene running.
    pub fn reload_if_changed(&mut self, session: &mut Session) {
        if self.watcher.take_change() && session.edit(|scene| scene.reload(&self.settings)) {
            self.watcher = Watcher::new(session.scene.files());
            self.note("Reloaded".into());
        }
    }

    pub fn note(&mut self, words: String) {
        self.note = Some((words, Instant::now()));
    }

    /// Closes the error or the note. Returns whether there was one.
    pub fn dismiss(&mut self, session: &mut Session) -> bool {
        session.error.take().is_some() | self.note.take().is_some()
    }

    pub fn is_asking(&self) -> bool {
        self.asking.is_some()
    }

    pub fn announce(&mut self, written: Result<PathBuf>, session: &mut Session) {
        match written.and_then(|path| host::deliver_files().map(|()| path).map_err(Error::new)) {
            Ok(_) if host::IS_BROWSER => self.note("It is in your downloads".into()),
            Ok(path) => self.note(format!("Wrote {}", files::absolute(&path).unwrap_or(path).display())),
            Err(error) => session.error = Some(error),
        }
    }

    /// Shows the error or the note, if there is one, at the top of `area`. Returns a mended scene if the user takes up
    /// the offer of one.
    pub fn messages(&mut self, ui: &Ui, area: Rect, session: &mut Session) -> Option<Scene> {
        if let Some(written) = self.export.take(ui.ctx(), &()) {
            self.announce(written, session);
        }
        let context = ui.ctx().clone();
        self.watcher.wake(move || context.request_repaint());
        self.note.take_if(|(_, since)| since.elapsed() > NOTE_TIME);
        if self.note.is_some() {
            ui.ctx().request_repaint_after(NOTE_TIME);
        }
        let theme = Theme::of(ui.ctx());
        let (text, colour) = match (&session.error, &self.note) {
            (Some(error), _) => (
                RichText::new(format!("{error}\n\nThe scene runs on as it was. Click to close.")).monospace(),
                theme.bad,
            ),
            _ if let Some(share) = self.export.share() => {
                (format!("Exporting: {:.0} %", 100.0 * share).into(), theme.accent)
            }
            (_, Some((note, _))) => (note.into(), theme.good),
            _ => return None,
        };
        let place = Area::new("message".into()).order(egui::Order::Foreground).pivot(Align2::CENTER_TOP);
        let shown = place.fixed_pos(area.center_top() + egui::vec2(0.0, 10.0)).show(ui.ctx(), |ui| {
            ui.set_max_width(area.width() - 40.0);
            let contents = |ui: &mut Ui| {
                let is_closed = ui.add(egui::Label::new(text).sense(egui::Sense::click())).clicked();
                let offer = session.offer.as_ref().filter(|_| session.error.is_some());
                (is_closed, offer.is_some_and(|offer| ui.button(&offer.words).clicked()))
            };
            Frame::popup(ui.style()).stroke((1.5, colour)).inner_margin(10).show(ui, contents).inner
        });
        let (is_closed, is_taken_up) = shown.inner;
        if is_closed {
            self.dismiss(session);
        }
        session
            .offer
            .take_if(|_| is_taken_up || session.error.is_none())
            .filter(|_| is_taken_up)
            .map(|offer| offer.scene)
    }
}

impl Lab {
    /// On a desktop it asks where, suggesting a name that is free. A browser has dialogs of its own.
    pub(super) fn ask(&mut self, action: FileAction) {
        let name = Path::new(&self.session.scene.text().name);
        let stem = if action == FileAction::SaveCourse {
            "armlab-course".as_ref()
        } else {
            name.file_stem().unwrap_or_default()
        };
        let stem = stem.to_string_lossy().into_owned();
        let ending = match action {
            FileAction::Open if host::IS_BROWSER => return host::choose_files(false),
            _ if self.files.is_asking() => return,
            FileAction::Open => None,
            FileAction::Save => Some(".toml".to_owned()),
            FileAction::HandIn => match self.session.shown.lesson.student.as_ref().map(|student| student.name.trim()) {
                None | Some("") => {
                    self.reading.open_the_question();
                    return self.files.note("To hand in, first type your name in the lesson's column.".into());
                }
                Some(name) => Some(format!("-{}.toml", file_stem(&name.chars().take(60).collect::<String>()))),
            },
            FileAction::SaveForStudents => Some("-handout.toml".to_owned()),
            FileAction::SaveCourse => Some(".json".to_owned()),
            FileAction::Results => Some("-results".to_owned()),
            FileAction::Picture => Some(".png".to_owned()),
            FileAction::Part(part, ending) => Some(format!("-{}.{ending}", part.key())),
            FileAction::Clip => Some(".gif".to_owned()),
        };
        let suggested = ending.and_then(|ending| {
            let mut names =
                (1..).map(|n| if n == 1 { format!("{stem}{ending}") } else { format!("{stem}-{n}{ending}") });
            names.find(|name| host::IS_BROWSER || !files::exists(name.as_ref()))
        });
        if host::IS_BROWSER {
            return self.run_file_action(action, suggested.unwrap_or_default().as_ref());
        }
        self.files.asking = Some((action, suggested.clone().unwrap_or_default()));
        // The system's dialog asks before it replaces a file, so it may suggest the scene's own.
        let own = self.session.scene.path().filter(|_| action == FileAction::Save).map(Path::to_owned);
        let save_as = own.or(suggested.map(PathBuf::from));
        self.files
            .system_dialog
            .start((), async move |_| host::ask_for_path(action.label(), save_as.as_deref()).map_err(Error::new));
    }

    pub(super) fn open_files(&mut self, paths: Result<Vec<PathBuf>>) {
        let opened = paths.and_then(|paths| match &paths[..] {
            [path] if COURSE.is_named(path) => self.open_course(path),
            paths => self.open_scene_among(paths),
        });
        if let Err(error) = opened {
            self.session.refuse(error, None);
        }
    }

    /// Only files that have loaded are stored, so that a broken one never replaces its good namesake.
    fn open_scene_among(&mut self, paths: &[PathBuf]) -> Result<()> {
        let (scene, note) = scene_among(paths)?;
        self.open(Ok(scene));
        if self.session.error.is_none() {
            host::keep_files(paths);
        }
        if let Some(note) = note {
            self.files.note(note);
        }
        Ok(())
    }

    pub(super) fn dialog(&mut self, context: &egui::Context) {
        let Some((action, mut path)) = self.files.asking.take() else { return };
        match self.files.system_dialog.take(context, &()) {
            Some(Ok(Some(chosen))) => return self.run_file_action(action, &chosen),
            Some(Ok(None)) => return,
            None if self.files.system_dialog.share().is_some() => return self.files.asking = Some((action, path)),
            _ => {}
        }
        let modal = Modal::new("path".into()).show(context, |ui| {
            ui.set_width(460.0);
            ui.heading(action.label());
            ui.weak(format!("Relative to {}", files::absolute(".").unwrap_or_default().display()));
            let entered = ui.input(|input| input.key_pressed(Key::Enter));
            ui.add(
                TextEdit::singleline(&mut path)
                    .desired_width(f32::INFINITY)
                    .hint_text("a path, or drop a file on the window"),
            )
            .request_focus();
            let replaces = action != FileAction::Open && files::exists(path.as_ref());
            let buttons = ui.horizontal(|ui| {
                (ui.button(if replaces { "Replace it" } else { "OK" }).clicked(), ui.button("Cancel").clicked())
            });
            // Nothing is replaced by a stray Enter.
            (buttons.inner.0 || (entered && !replaces), buttons.inner.1)
        });
        match modal.inner {
            (true, _) if !path.trim().is_empty() => self.run_file_action(action, Path::new(path.trim())),
            (_, false) if !modal.should_close() => self.files.asking = Some((action, path)),
            _ => {}
        }
    }

    pub(super) fn run_file_action(&mut self, action: FileAction, path: &Path) {
        self.session.end_gesture();
        self.keep_work();
        self.read_notebook();
        let session = &mut self.session;
        match action {
            FileAction::Open => self.open_files(Ok(vec![path.to_owned()])),
            FileAction::Save | FileAction::HandIn | FileAction::SaveForStudents => {
                let scene = session.scene_as_shown();
                let folder = path.parent().unwrap_or(Path::new(""));
                let written = scene.and_then(|scene| {
                    // Of the files that it is made from, a scene may replace only its own, and a handout none.
                    let kept =
                        |file: &&PathBuf| action == FileAction::SaveForStudents || Some(file.as_path()) != scene.path();
                    let is_here = |file: &PathBuf| files::canonical(file) == files::canonical(path);
                    if session.scene.files().iter().filter(kept).any(is_here) {
                        Kind::SCENE.check(path)?;
                    }
                    let text = if action == FileAction::SaveForStudents {
                        scene.to_handout(folder)
                    } else {
                        scene.to_text(folder)
                    };
                    Kind::SCENE.save(path, text?)
                });
                self.files.announce(written.map(|()| path.to_owned()), session);
            }
            FileAction::SaveCourse => {
                let written = self.course.notebook.book.to_json().and_then(|json| COURSE.save(path, json));
                self.files.announce(written.map(|()| path.to_owned()), session);
            }
            FileAction::Results => {
                let (scene, folder) = (session.scene.clone(), path.to_owned());
                self.files.export.start((), async move |progress| {
                    run_into(&folder, &scene, &scene.setups()?, progress).await.map(|_| folder.join("report.html"))
                });
            }
            FileAction::Picture => self.requests.capture = Some(Capture::picture(path, None)),
            FileAction::Part(part, _) => self.save_picture(part, path),
            FileAction::Clip => {
                self.requests.capture = Some(Capture::clip(path, [0.0, session.duration()], session.playback.speed))
            }
        }
    }
}
