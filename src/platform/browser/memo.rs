//! Small notes that outlast the page, and the date to judge their age by.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = localStorage)]
extern "C" {
    #[wasm_bindgen(catch, js_name = getItem)]
    fn get_item(key: &str) -> Result<Option<String>, JsValue>;
    #[wasm_bindgen(catch, js_name = setItem)]
    fn set_item(key: &str, text: &str) -> Result<(), JsValue>;
}

pub fn recall(name: &str) -> Option<String> {
    get_item(&format!("armlab {name}")).ok()?
}

pub fn remember(name: &str, text: &str) -> Result<(), String> {
    set_item(&format!("armlab {name}"), text).map_err(|_| "the browser keeps nothing for this page".to_owned())
}

pub fn seconds_since_1970() -> u64 {
    (js_sys::Date::now() / 1e3) as u64
}
