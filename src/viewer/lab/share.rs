//! The link to the open scene: for the clipboard, and for a browser's address bar, so that edits survive a reload.

use super::Lab;
use crate::input::Error;
use crate::platform::host;
use crate::scene::{Scene, link};

impl Lab {
    pub(super) fn share(&mut self) {
        self.session.end_gesture();
        let copied = self
            .session
            .scene_as_shown()
            .map(Scene::with_tables_inside)
            .and_then(|scene| link::write(&host::site(), &scene))
            .and_then(|link| {
                host::copy(&link).map_err(|cause| {
                    Error::new(format!("cannot copy the link: {cause}")).help("save the scene as a file")
                })
            });
        match (copied, link::left_behind(&self.session.scene.clone().with_tables_inside())) {
            (Err(error), _) => self.session.refuse(error, None),
            (Ok(()), files) if files.is_empty() => {
                self.files.note("Copied a link to this scene. It holds no name or answer.".into())
            }
            (Ok(()), files) => {
                self.files.note(format!(
                    "Copied a link. It holds no files, so whoever opens it also needs {}",
                    files.join(", ")
                ));
            }
        }
    }

    pub(super) fn tell_the_page(&mut self) {
        if !host::IS_BROWSER {
            return;
        }
        let scene = &self.session.scene;
        match scene.to_toml().and_then(|toml| Ok((toml, link::write(&host::site(), scene)?))) {
            Ok((toml, link)) => host::show_scene(&toml, &link),
            Err(error) => self.files.note(format!("A reload would lose your last edits: {error}")),
        }
    }
}
