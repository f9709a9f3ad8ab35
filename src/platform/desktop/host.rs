//! What surrounds the window: here, a desktop. The functions that only a web page has a use for do nothing.

use std::cell::RefCell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::StagedFile;

use bevy::app::PluginGroupBuilder;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;

/// Whether files are opened and saved as a browser does it, and not by their paths.
pub const IS_BROWSER: bool = false;

/// Whether a window could be opened.
pub fn has_display() -> bool {
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

/// Chooses XWayland where there is one, as only there do dropped files and the clipboard reach us. Call it before the
/// window's libraries are loaded. Bevy has no setting for this.
pub fn choose_display() {
    if is_set("DISPLAY") && is_set("WAYLAND_DISPLAY") {
        // SAFETY: so far, any other thread runs only Rust, which locks the environment to read it.
        unsafe { std::env::remove_var("WAYLAND_DISPLAY") }
    }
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

thread_local!(static PASTED: RefCell<Option<String>> = const { RefCell::new(None) });

/// Asks for the clipboard's text. It arrives through [`take_pasted`].
pub fn paste() {
    PASTED.set(arboard::Clipboard::new().and_then(|mut clipboard| clipboard.get_text()).ok());
}

/// Says where text is being typed, if it is. What an input method makes there arrives as if it were pasted.
pub fn place_caret(_at: Option<[f32; 2]>) {}

pub fn take_pasted() -> Option<String> {
    PASTED.take()
}

/// Shows the system's dialog for a file to open or, given a name to suggest, to save. It waits for the user, so it is
/// for a worker to call. `Ok(None)` if they cancel, and an error if this desktop has no such dialog.
pub fn ask_for_path(title: &str, save_as: Option<&Path>) -> Result<Option<PathBuf>, String> {
    /// A dialog that could not open looks like one that was cancelled, but for being quicker than any person.
    const AT_ONCE: Duration = Duration::from_millis(400);
    let none = || "this desktop has no file dialog".to_owned();
    if cfg!(all(unix, not(target_os = "macos"))) && std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_none() {
        return Err(none());
    }
    let near = std::path::absolute(save_as.unwrap_or("scene".as_ref())).unwrap_or_default();
    let dialog = rfd::FileDialog::new().set_title(title).set_directory(near.parent().unwrap_or(&near));
    let opened = Instant::now();
    let chosen = match save_as.and_then(Path::file_name) {
        Some(name) => dialog.set_file_name(name.to_string_lossy()).save_file(),
        None => dialog.pick_file(),
    };
    if chosen.is_none() && opened.elapsed() < AT_ONCE { Err(none()) } else { Ok(chosen) }
}

/// Where a note is kept from one run to the next.
fn kept_at(name: &str) -> Result<PathBuf, String> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let at_home = || Some(std::env::home_dir()?.join(".local/state"));
    let folder = variable("XDG_STATE_HOME").or_else(|| variable("APPDATA")).or_else(at_home);
    Ok(folder.ok_or("there is no home folder")?.join("armlab").join(name))
}

/// The text that [`remember`] was last given under this name, in this run or an earlier one.
pub fn recall(name: &str) -> Result<Option<String>, String> {
    let path = kept_at(name)?;
    match std::fs::read_to_string(&path) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(|cause| format!("cannot read `{}`: {cause}", path.display())),
    }
}

pub fn remember(name: &str, text: &str) -> Result<(), String> {
    let path = kept_at(name)?;
    let write = || {
        let mut file = StagedFile::create(&path)?;
        file.write_all(text.as_bytes())?;
        file.commit()
    };
    write().map_err(|cause| format!("cannot write `{}`: {cause}", path.display()))
}

pub fn seconds_since_1970() -> u64 {
    std::time::SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs())
}

/// Asks the user for files, or for a folder. They arrive through [`take_files`].
pub fn choose_files(_folder: bool) {}

/// The files that the page has been given since the last call.
pub fn take_files() -> Result<Vec<PathBuf>, String> {
    Ok(Vec::new())
}

/// Stores those of these files that the page has been given, for after a reload.
pub fn keep_files(_paths: &[PathBuf]) {}

/// Takes in the files that were stored.
pub fn recall_files() {}

/// Hands the files that have been written to the user, as a download.
pub fn deliver_files() -> Result<(), String> {
    Ok(())
}

/// Tells the page which scene is open, and its link.
pub fn show_scene(_toml: &str, _link: &str) {}

/// Tells the page that a frame has been drawn, and how to ask for another.
pub fn announce_ready(_wake: impl Fn() + 'static) {}

/// The page's news of its webcam, as JSON.
pub fn webcam() -> Option<String> {
    None
}

pub fn switch_webcam(_is_on: bool) {}

/// Says where the page is to show the webcam's picture: left, top, width and height, in shares of the window.
pub fn place_mirror(_place: [f32; 4]) {}

/// Tells the page where the scene's first hand is.
pub fn show_hand(_at: Option<[f64; 3]>) {}

/// Lets the page's scripts run scenes: from TOML to JSON.
pub fn offer_runs(_run: impl AsyncFn(String) -> Result<String, String> + Copy + 'static) {}

/// Bevy would draw on a thread of its own, and so show each drag a frame late.
pub fn drawing_at_once(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    plugins.disable::<PipelinedRenderingPlugin>()
}
