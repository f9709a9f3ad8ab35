//! What surrounds the window: here, a web page. The desktop's `host` says what each function is for.

use std::path::{Path, PathBuf};

use bevy::app::PluginGroupBuilder;
use wasm_bindgen::prelude::*;

use super::{Worker, files, page, written};

pub const IS_BROWSER: bool = true;

pub fn choose_display() {}

pub fn has_display() -> bool {
    true
}

/// It is the first thing that is asked of the page, so from here on a panic is shown there. Inlined, it lets the
/// compiler see that the command line is never reached, and leave that out of the download.
#[inline(always)]
pub fn address() -> Option<String> {
    std::panic::set_hook(Box::new(|panic| page::fail(&panic.to_string())));
    Some(page::address())
}

pub fn site() -> String {
    page::address().split(['?', '#']).next().unwrap_or_default().to_owned()
}

pub fn copy(text: &str) -> Result<(), String> {
    page::copy(text);
    Ok(())
}

pub fn paste() {
    page::paste();
}

pub fn place_caret(at: Option<[f32; 2]>) {
    let [x, y] = at.unwrap_or_default();
    page::place_caret(at.is_some(), x, y);
}

pub fn take_pasted() -> Option<String> {
    page::take_pasted()
}

pub fn ask_for_path(_: &str, _: Option<&Path>) -> Result<Option<PathBuf>, String> {
    Err("a page has no paths".to_owned())
}

pub fn recall(name: &str) -> Result<Option<String>, String> {
    page::recall(name).map_err(|_| "the browser gives this page no storage".to_owned())
}

pub fn remember(name: &str, text: &str) -> Result<(), String> {
    page::remember(name, text).map_err(|_| "the browser's storage is full, or switched off".to_owned())
}

pub fn seconds_since_1970() -> u64 {
    (js_sys::Date::now() / 1e3) as u64
}

pub fn choose_files(folder: bool) {
    page::choose_files(folder);
}

pub fn take_files() -> Result<Vec<PathBuf>, String> {
    let mut added = Vec::new();
    for file in page::take_files() {
        let path = file.path();
        let names = files::add(Path::new(&path), file.bytes().to_vec());
        added.extend(names.map_err(|cause| format!("cannot unpack `{path}`: {cause}"))?);
    }
    Ok(added)
}

pub fn keep_files(paths: &[PathBuf]) {
    files::take_new(paths, |path, bytes| page::keep_file(&path.to_string_lossy(), bytes));
}

pub fn recall_files() {
    for file in page::take_files() {
        // If one is of no use now, the scene that needs it says so.
        let names = files::add(Path::new(&file.path()), file.bytes().to_vec()).unwrap_or_default();
        files::take_new(&names, |_, _| {});
    }
}

pub fn deliver_files() -> Result<(), String> {
    written::deliver().map_err(|cause| format!("cannot make the download: {cause}"))
}

pub fn show_scene(toml: &str, link: &str) {
    page::show_scene(toml, link);
}

pub fn announce_ready(wake: impl Fn() + 'static) {
    page::ready(Closure::<dyn Fn()>::new(wake).into_js_value());
}

pub fn webcam() -> Option<String> {
    Some(page::webcam())
}

pub fn switch_webcam(is_on: bool) {
    page::switch_webcam(is_on);
}

pub fn place_mirror([left, top, width, height]: [f32; 4]) {
    page::place_mirror(left, top, width, height);
}

pub fn show_hand(at: Option<[f64; 3]>) {
    page::show_hand(at.map(Vec::from));
}

/// The page gets a function that starts a run. That returns another, which it calls until it gives the result.
pub fn offer_runs(run: impl AsyncFn(String) -> Result<String, String> + Copy + 'static) {
    let start = move |toml: String| {
        let mut worker = Worker::start(async move |_| run(toml).await);
        let go_on = move || worker.poll().map(Result::flatten).transpose();
        Closure::<dyn FnMut() -> Result<Option<String>, String>>::new(go_on).into_js_value()
    };
    page::offer_runs(Closure::<dyn Fn(String) -> JsValue>::new(start).into_js_value());
}

pub fn drawing_at_once(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    plugins
}
