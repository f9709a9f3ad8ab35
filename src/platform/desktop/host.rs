//! What surrounds the window: here, a desktop. The functions that only a web page has a use for do nothing.

use std::cell::RefCell;
use std::path::PathBuf;

/// Whether files are opened and saved as a browser does it, and not by their paths.
pub const IS_BROWSER: bool = false;

pub fn has_display() -> bool {
    cfg!(any(windows, target_os = "macos")) || std::env::var_os("DISPLAY").is_some_and(|display| !display.is_empty())
}

/// The address of the page, if armlab runs in one.
pub fn address() -> Option<String> {
    None
}

/// Where the browser build is served, for links to point at.
pub fn site() -> String {
    let built_in = option_env!("ARMLAB_SITE").unwrap_or("http://localhost:8000/");
    std::env::var("ARMLAB_SITE").unwrap_or_else(|_| built_in.to_owned())
}

pub fn copy(text: &str) -> Result<(), String> {
    // On X11 the text can be pasted only for as long as its owner lives.
    thread_local!(static CLIPBOARD: RefCell<Option<arboard::Clipboard>> = const { RefCell::new(None) });
    let mut clipboard = arboard::Clipboard::new().map_err(|cause| cause.to_string())?;
    clipboard.set_text(text).map_err(|cause| cause.to_string())?;
    CLIPBOARD.set(Some(clipboard));
    Ok(())
}

/// Asks the user for files, or for a folder. They arrive through [`take_files`].
pub fn choose_files(_folder: bool) {}

/// The files that the page has been given since the last call.
pub fn take_files() -> Result<Vec<PathBuf>, String> {
    Ok(Vec::new())
}

/// Hands the files that have been written to the user, as a download.
pub fn deliver_files() -> Result<(), String> {
    Ok(())
}

/// Tells the page which scene is open, and its link.
pub fn show_scene(_toml: &str, _link: &str) {}

/// Tells the page that a frame has been drawn, and how to ask for another.
pub fn announce_ready(_wake: impl Fn() + 'static) {}

/// Lets the page's scripts run scenes: from TOML to JSON.
pub fn offer_runs(_run: impl AsyncFn(String) -> Result<String, String> + Copy + 'static) {}
