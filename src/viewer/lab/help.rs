//! The sheet of mouse actions and keys.

use bevy_egui::egui::{self, Align2, Grid, RichText};

use crate::viewer::theme::bold;

const SHEET: &[(&str, &str)] = &[
    (
        "Drag",
        "Turn the view. On a hand, target or obstacle: move it. On the tip: push the arm, or lead one that learns by hand.",
    ),
    ("Right-drag, Shift+drag", "Pan"),
    ("Scroll", "Zoom. On a plot: zoom in on time, and right-click to see it all."),
    ("Two fingers", "Pinch to zoom, and slide to pan"),
    ("Click a lane", "Choose it for the equation, the panels and the plot's marks"),
    ("Drag in a plot", "Move through time"),
    ("Point at a plot, panel or tile", "Its corner has buttons that maximise it, and save it as PNG or SVG"),
    ("Drag an edge", "Resize the lesson, the panels or the plots"),
    ("Drop files", "Open a scene, a robot, or a robot's folder"),
    ("Space", "Play or pause"),
    ("R", "Start again"),
    (", and .", "One tick back or on"),
    ("Page Up, Page Down", "The previous or next lesson. Each keeps its edits."),
    ("H, Shift+H", "Bring a hand in, or send one away"),
    ("Enter, Backspace", "Teaching by hand: keep a try, and then learn; or discard it"),
    ("G, Up, Down", "Teaching by hand: work the gripper, and raise or lower the tip"),
    ("F", "Frame the scene"),
    ("E", "Edit the scene's keys and lanes"),
    ("L", "Hide or show the lesson"),
    ("P", "Present: full screen, in large type"),
    ("Ctrl +, Ctrl −, Ctrl+0", "Larger or smaller type, or the usual"),
    ("Esc", "Close what is open"),
    ("T", "Dark or light"),
    ("U", "Degrees or radians"),
    ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
    ("Ctrl+S", "Save the scene as it now is"),
    ("Ctrl+O", "Open a scene or a robot"),
    ("F1", "This sheet"),
];

pub fn show(context: &egui::Context, open: &mut bool) {
    let window = egui::Window::new("Mouse and keys").open(open).collapsible(false).resizable(false);
    let height = context.viewport_rect().height() - 80.0;
    window.anchor(Align2::CENTER_CENTER, [0.0, 0.0]).show(context, |ui| {
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            Grid::new("keys").striped(true).max_col_width(420.0).show(ui, |ui| {
                for (input, effect) in SHEET.iter().copied() {
                    ui.add(egui::Label::new(RichText::new(input).font(bold(12.0))).extend());
                    ui.label(effect);
                    ui.end_row();
                }
            })
        });
    });
}
