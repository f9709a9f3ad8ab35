//! Opening, saving, exporting, and reloading a scene whose file has changed.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bevy_egui::egui::{self, Align2, Area, Frame, Key, Modal, Rect, RichText, TextEdit, Ui};

use super::Lab;
use super::watcher::Watcher;
use crate::experiment::run::run_into;
use crate::input::{Error, Result};
use crate::output::write_whole;
use crate::robot;
use crate::scene::{Override, Scene, template};
use crate::viewer::Capture;
use crate::viewer::background::Job;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;

/// How long a note stays up.
const NOTE_TIME: Duration = Duration::from_secs(6);

#[derive(Clone, Copy, PartialEq)]
pub enum FileAction {
    Open,
    Save,
    Results,
    Picture,
    Clip,
}

impl FileAction {
    pub const ALL: [Self; 5] = [Self::Open, Self::Save, Self::Results, Self::Picture, Self::Clip];

    pub fn label(self) -> &'static str {
        match self {
            Self::Open => "Open a scene or robot",
            Self::Save => "Save the scene as it now is",
            Self::Results => "Export the traces (CSV) and report",
            Self::Picture => "Export a picture (PNG)",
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
    /// It is of the scene as it was when asked for, so no change cancels it.
    export: Job<(), PathBuf>,
    note: Option<(String, Instant)>,
}

/// The scene in a file or, for a robot's file, a new scene for that robot.
pub fn scene_for(path: &Path) -> Result<Scene> {
    match robot::is_robot_file(path) {
        true => Scene::parse(&template::fresh(path, Path::new(""))?),
        false => Scene::load(path),
    }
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
            self.note = Some(("Reloaded".into(), Instant::now()));
        }
    }

    /// Asks where, suggesting a name that is free.
    pub fn ask(&mut self, action: FileAction, session: &Session) {
        let stem = Path::new(&session.scene.text().name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let ending = match action {
            FileAction::Open => return self.asking = Some((action, String::new())),
            FileAction::Save => ".toml",
            FileAction::Results => "-results",
            FileAction::Picture => ".png",
            FileAction::Clip => ".gif",
        };
        let mut names = (1..).map(|n| if n == 1 { format!("{stem}{ending}") } else { format!("{stem}-{n}{ending}") });
        self.asking = names.find(|name| !Path::new(name).exists()).map(|name| (action, name));
    }

    pub fn announce(&mut self, written: Result<PathBuf>, session: &mut Session) {
        match written {
            Ok(path) => {
                self.note =
                    Some((format!("Wrote {}", std::path::absolute(&path).unwrap_or(path).display()), Instant::now()))
            }
            Err(error) => session.error = Some(error),
        }
    }

    /// Shows the error or the note, if there is one, at the top of `area`. Returns a mended scene if the user takes up
    /// the offer of one.
    pub fn messages(&mut self, ui: &Ui, area: Rect, session: &mut Session) -> Option<Scene> {
        if let Some(written) = self.export.take(ui.ctx(), &()) {
            self.announce(written, session);
        }
        self.watcher.wake(ui.ctx());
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
            (session.error, self.note) = (None, None);
        }
        session
            .offer
            .take_if(|_| is_taken_up || session.error.is_none())
            .filter(|_| is_taken_up)
            .map(|offer| offer.scene)
    }
}

impl Lab {
    pub(super) fn dialog(&mut self, context: &egui::Context) {
        let Some((action, mut path)) = self.files.asking.take() else { return };
        let modal = Modal::new("path".into()).show(context, |ui| {
            ui.set_width(460.0);
            ui.heading(action.label());
            ui.weak(format!("Relative to {}", std::env::current_dir().unwrap_or_default().display()));
            let entered = ui.input(|input| input.key_pressed(Key::Enter));
            ui.add(
                TextEdit::singleline(&mut path)
                    .desired_width(f32::INFINITY)
                    .hint_text("a path, or drop a file on the window"),
            )
            .request_focus();
            let replaces = action != FileAction::Open && Path::new(&path).exists();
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

    fn run_file_action(&mut self, action: FileAction, path: &Path) {
        let session = &mut self.session;
        session.end_gesture();
        match action {
            FileAction::Open => self.open(scene_for(path)),
            FileAction::Save => {
                let written = as_shown(session).and_then(|scene| write_whole(path, scene.to_toml()?));
                self.files.announce(written.map(|()| path.to_owned()), session);
            }
            FileAction::Results => {
                let (scene, folder) = (session.scene.clone(), path.to_owned());
                self.files.export.start((), async move |progress| {
                    run_into(&folder, &scene, &scene.setups()?, progress).await.map(|_| folder.join("report.html"))
                });
            }
            FileAction::Picture => self.requests.capture = Some(Capture::picture(path, None)),
            FileAction::Clip => {
                self.requests.capture = Some(Capture::clip(path, [0.0, session.duration()], session.playback.speed))
            }
        }
    }
}

/// The scene, with the plots, overlays and joint that are on the screen.
fn as_shown(session: &Session) -> Result<Scene> {
    let mut scene = session.scene.clone();
    scene.apply(Override::new("view.plots", toml::Value::try_from(&session.plots).map_err(Error::new)?))?;
    scene.apply(Override::new("view.overlays", toml::Value::try_from(&session.overlays).map_err(Error::new)?))?;
    let joint = &session.runs[0].setup.model.robot.coordinates[session.joint_in(0)].name;
    scene.apply(Override::new("view.joint", joint.as_str()))?;
    Ok(scene)
}
