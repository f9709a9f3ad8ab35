//! Opening the window from a link.

use super::{Kiosk, Lab, Playlist, Window, open};
use crate::experiment::run::run;
use crate::input::{Error, Result};
use crate::platform::{Progress, host};
use crate::scene::link::Link;
use crate::scene::{Scene, built_in};

/// A link that cannot be opened gives the default scene, under a message.
pub fn open_link(link: &Link, window: Window) -> Result<()> {
    let lab = match &link.kiosk {
        Some(playlist) => {
            match Playlist::load(playlist.as_ref()).and_then(|playlist| Kiosk::new(playlist, 1, |_| {})) {
                Ok(kiosk) => return open(kiosk.keeping_scores(), Window { locked: true, ..window }),
                Err(error) => Err(error),
            }
        }
        None => link.scene().and_then(|scene| Lab::new(scene, Vec::new())),
    };
    let mut lab = match lab {
        Ok(lab) => lab,
        Err(error) => Lab::new(Scene::load(built_in::DEFAULT)?, Vec::new())?.with_error(error),
    };
    lab.is_embedded = link.embed;
    open(if link.embed || window.capture.is_some() { lab } else { lab.remembering() }, window)
}

/// All that armlab does in a browser.
pub fn open_page(address: &str) -> Result<()> {
    host::offer_runs(async |toml| results_as_json(&toml).await.map_err(|error| error.to_string()));
    host::recall_files();
    open_link(&Link::parse(address), Window { size: [1280, 720], locked: false, light: false, capture: None })
}

async fn results_as_json(toml: &str) -> Result<String> {
    let scene = Scene::parse(toml)?;
    let results = run(&scene, &scene.setups()?, &Progress::default()).await?;
    serde_json::to_string(&results).map_err(Error::new)
}
