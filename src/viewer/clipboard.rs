//! What text boxes need of the system: its clipboard, and its input method.

use bevy_egui::egui::{Context, Event, Key, Modifiers, OutputCommand};

use crate::platform::host;

/// Call it before anything is shown.
pub fn read(context: &Context) {
    if !context.egui_wants_keyboard_input() {
        return;
    }
    context.input_mut(|input| {
        for (key, event) in [(Key::C, Event::Copy), (Key::X, Event::Cut)] {
            if input.consume_key(Modifiers::COMMAND, key) {
                input.events.push(event);
            }
        }
        if input.consume_key(Modifiers::COMMAND, Key::V) {
            host::paste();
        }
        input.events.extend(host::take_pasted().map(|text| Event::Paste(text.replace("\r\n", "\n"))));
    });
}

/// Call it after everything has been shown.
pub fn write(context: &Context) -> Result<(), String> {
    let caret = context.output(|output| output.ime.map(|ime| ime.cursor_rect.min));
    host::place_caret(caret.map(|caret| (caret * context.zoom_factor()).into()));
    let copied = context.output(|output| {
        output.commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        })
    });
    copied.map_or(Ok(()), |text| host::copy(&text))
}
