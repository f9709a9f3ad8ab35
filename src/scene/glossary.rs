//! The page that explains every symbol, plot, overlay and panel.

use super::symbols::{USUAL, explain};
use super::{Choice, Overlay, Panel, Plot, Scene, Symbol, built_in};

/// `docs/glossary.md`.
pub fn markdown() -> String {
    let row = |[first, name, meaning]: [&str; 3]| {
        let [first, name, meaning] = [first, name, meaning].map(|cell| cell.replace('|', "\\|"));
        format!("| `{first}` | {name} | {meaning} |\n")
    };
    let table = |title: &str, first: &str, rows: String| {
        format!("\n## {title}\n\n| {first} | Name | Meaning |\n|---|---|---|\n{rows}")
    };
    let mut own = String::new();
    for entry in built_in::course() {
        let lesson = Scene::load(entry.name).and_then(|scene| scene.presentation()).unwrap_or_default().lesson;
        for symbol in lesson.symbols.iter().filter(|symbol| matches!(symbol, Symbol::Own(_))) {
            own.extend(
                explain(symbol)
                    .map(|[symbol, name, meaning]| row([symbol, name, &format!("{meaning} (`{}`)", entry.name)])),
            );
        }
    }
    [
        "# Glossary\n\nThe window shows the same words. `armlab list --glossary` makes this page.\n".to_owned(),
        table("Symbols", "Symbol", USUAL.iter().copied().map(row).collect()),
        table("Symbols of one lesson", "Symbol", own),
        table("Plots", "Key", Plot::ALL.iter().map(|it| row([&it.key(), &it.name(), it.meaning()])).collect()),
        table("Overlays", "Key", Overlay::ALL.iter().map(|it| row([&it.key(), &it.name(), it.meaning()])).collect()),
        table("Panels", "Key", Panel::ALL.iter().map(|it| row([&it.key(), &it.name(), it.meaning()])).collect()),
    ]
    .concat()
}
