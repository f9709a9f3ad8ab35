//! Changing the values in a scene's text, so that its comments and layout stay.

use toml_edit::{Item, Value};

/// Changes a value and keeps its comment.
pub fn replace(item: &mut Item, value: impl Into<Value>) {
    let mut value = value.into();
    if let Some(old) = item.as_value() {
        *value.decor_mut() = old.decor().clone();
    }
    *item = value.into();
}

/// Sets `key` in `table`, with a comment if it has a line of its own: there can be none inside braces.
pub fn set_with_comment(table: &mut Item, key: &str, value: impl Into<Value>, comment: &str) {
    let mut value = value.into();
    if table.is_table() {
        value.decor_mut().set_suffix(format!("   # {}", comment.replace(char::is_control, " ")));
    }
    table[key] = value.into();
}
