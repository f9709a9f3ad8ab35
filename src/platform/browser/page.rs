//! The functions of `armlabPage`, in `web/page.js`.

use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = armlabPage)]
extern "C" {
    pub fn address() -> String;
    pub fn copy(text: &str);
    pub fn paste();
    #[wasm_bindgen(js_name = placeCaret)]
    pub fn place_caret(is_typing: bool, x: f32, y: f32);
    #[wasm_bindgen(js_name = takePasted)]
    pub fn take_pasted() -> Option<String>;
    #[wasm_bindgen(catch)]
    pub fn recall(name: &str) -> Result<Option<String>, JsValue>;
    #[wasm_bindgen(catch)]
    pub fn remember(name: &str, text: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = chooseFiles)]
    pub fn choose_files(folder: bool);
    #[wasm_bindgen(js_name = takeFiles)]
    pub fn take_files() -> Vec<GivenFile>;
    #[wasm_bindgen(js_name = keepFile)]
    pub fn keep_file(path: &str, bytes: &[u8]);
    pub fn download(name: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = downloadAsPng)]
    pub fn download_as_png(name: &str, svg: &str, scale: f32);
    #[wasm_bindgen(js_name = showScene)]
    pub fn show_scene(toml: &str, link: &str);
    pub fn webcam() -> String;
    #[wasm_bindgen(js_name = switchWebcam)]
    pub fn switch_webcam(is_on: bool);
    #[wasm_bindgen(js_name = placeMirror)]
    pub fn place_mirror(left: f32, top: f32, width: f32, height: f32);
    #[wasm_bindgen(js_name = showHand)]
    pub fn show_hand(at: Option<Vec<f64>>);
    pub fn ready(wake: JsValue);
    #[wasm_bindgen(js_name = offerRuns)]
    pub fn offer_runs(start: JsValue);
    pub fn fail(message: &str);
}

#[wasm_bindgen]
extern "C" {
    pub type GivenFile;
    #[wasm_bindgen(method, getter)]
    pub fn path(this: &GivenFile) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn bytes(this: &GivenFile) -> Uint8Array;
}
