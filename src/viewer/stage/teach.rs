//! Teaching by hand, on the tile: the demonstrations so far, and a ring on the tip to lead it by.

use bevy_egui::egui::{Color32, vec2};
use nalgebra::Vector3;

use crate::viewer::canvas::Canvas;
use crate::viewer::session::Session;

/// Large enough for a finger, and to catch while it moves.
const RING: f32 = 20.0;

/// Those that it has been shown, and the one that it is being led along. `scale` is of their width.
pub fn ways(canvas: &Canvas, session: &Session, scale: f32) {
    let (run, colour) = (&session.runs[canvas.lane], canvas.theme.accent);
    for path in run.demonstrations() {
        canvas.path(path.iter().copied(), (2.0 * scale, colour.gamma_multiply(0.45)));
    }
    if let Some(attempt) = session.attempt().filter(|_| session.taught_lane() == Some(canvas.lane)) {
        canvas.dashed(attempt.way_ahead(), (2.0 * scale, colour));
    }
}

pub fn ring(canvas: &Canvas, tip: &Vector3<f64>, scale: f32) {
    canvas.dot(tip, RING * scale, canvas.theme.accent.gamma_multiply(0.15));
    canvas.ring(tip, (RING + 2.0) * scale, (1.5 * scale, Color32::WHITE));
    canvas.ring(tip, RING * scale, (3.0 * scale, canvas.theme.accent));
}

pub fn show(canvas: &Canvas, session: &mut Session) {
    ways(canvas, session, 1.0);
    if session.taught_lane() != Some(canvas.lane) {
        return;
    }
    let (run, colour) = (&session.runs[canvas.lane], canvas.theme.accent);
    let (tip, attempt) = (run.now().tip, session.attempt());
    // A screen has no depth, so a plumb line shows what the tip is over.
    if run.setup.floor && !run.setup.objects.is_empty() {
        let below = tip.xy().push(0.0);
        canvas.dashed([tip, below], (1.5, colour));
        canvas.dot(&below, 3.5, colour);
    }
    ring(canvas, &tip, 1.0);
    if attempt.map_or(session.is_waiting_to_learn(), |attempt| !attempt.has_moved()) {
        canvas.label(&tip, vec2(0.0, RING + 16.0), "Drag me", colour);
    }

    let hint = if attempt.is_some() { "Drag to lead the arm" } else { "Drag to take over, and show it what to do" };
    let Some(pointer) = canvas.grab("lead", &tip, 1.5 * RING, hint) else { return };
    if session.attempt().is_none() {
        session.take_over();
    }
    let (point, normal) = session.leading_plane();
    session.lead(canvas.lens.unproject(pointer, &point, Some(normal)));
}
