//! The lanes side by side: a tile each, seen through one camera.

mod camera;
mod handles;
mod labels;
mod pictures;
mod subject;
pub mod teach;

use std::collections::HashMap;

use bevy_egui::egui::{Color32, PointerButton, Rect, Response, Sense, TextureId, Ui, pos2, vec2};
pub use camera::Orbit;
use pictures::Pictures;

use super::canvas::Canvas;
use super::lens::Lens;
use super::overlays::{self, OverlayView};
use super::session::Session;
use super::theme::LIGHT;
use crate::scene::Overlay;

/// More lanes than this are run and plotted, but get no tile.
const MOST_TILES: usize = 9;
const GAP: f32 = 4.0;
/// The height that the lane's name takes from a tile.
const NAME_HEIGHT: f32 = 46.0;

pub struct Stage {
    pub orbit: Orbit,
    /// A lens for each tile that was shown this frame, which the renderer renders through.
    pub lenses: Vec<Lens>,
    /// The picture that was last rendered for each tile.
    pub textures: Vec<TextureId>,
    /// Whether tiles get their names and state, and can be turned and dragged in.
    pub hands_on: bool,
    /// The lane whose tile has all the room.
    pub only: Option<usize>,
    /// Whether a contact flashes red.
    pub flashes: bool,
    overlays: HashMap<(usize, Overlay), Box<dyn OverlayView>>,
    pictures: Pictures,
    /// What the camera was framed for.
    framed: String,
}

impl Stage {
    pub fn new(session: &Session) -> Self {
        let orbit = Orbit::framing(session.runs.iter().map(|run| &run.setup), &session.shown.view);
        let (lenses, textures, overlays, pictures) = Default::default();
        Self {
            orbit,
            lenses,
            textures,
            hands_on: true,
            only: None,
            flashes: true,
            overlays,
            pictures,
            framed: subject(session),
        }
    }

    /// Frames the scene again.
    pub fn reframe(&mut self, session: &Session) {
        *self = Self {
            textures: std::mem::take(&mut self.textures),
            hands_on: self.hands_on,
            only: self.only,
            ..Self::new(session)
        };
    }

    /// Fills the rest of `ui`. `more` draws on each tile after the scene's overlays.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, mut more: impl FnMut(&Canvas, &mut Session)) {
        if self.framed != subject(session) {
            self.reframe(session);
        }
        // A tile is bright, whatever the window's theme.
        let (area, theme) = (ui.available_rect_before_wrap(), LIGHT);
        for run in session.runs.iter().filter(|run| run.failure().is_none()) {
            let trail = run.recent(run.now().t, 30).map(|sample| sample.tip);
            self.orbit.keep_in_view(run.along_the_arm(1).into_iter().chain(trail).collect());
        }
        self.lenses.clear();
        let tiles = tiles(area, session.runs.len().min(MOST_TILES), self.orbit.shape());
        for (lane, &tile) in tiles.iter().enumerate() {
            // The renderer draws a lane for each lens, so a hidden tile has one too.
            if self.only.is_some_and(|only| only != lane) {
                let speck = Rect::from_min_size(area.min, vec2(8.0, 8.0));
                self.lenses.push(self.orbit.lens(speck, speck));
                continue;
            }
            // All lanes have one scale, which is that of the narrowest tile.
            let (tile, width) = if self.only.is_some() { (area, area.width()) } else { (tile, tiles[0].width()) };
            let mut room = Rect::from_center_size(tile.center(), vec2(width, 0.87 * tile.height()));
            if self.hands_on && session.runs.len() > 1 {
                (room.min.y, room.max.y) = (tile.min.y + NAME_HEIGHT.min(0.2 * tile.height()), tile.max.y - 2.0);
            }
            if self.hands_on {
                let response = ui.interact(tile, ui.id().with(("tile", lane)), Sense::click_and_drag());
                self.steer_camera(ui, &response, tile);
                if response.clicked() {
                    session.lane = lane;
                    session.joint = session.joint_in(lane);
                }
            }
            let (lens, painter) = (self.orbit.lens(tile, room), ui.painter_at(tile));
            self.lenses.push(lens);
            painter.rect_filled(tile, 0.0, theme.panel);
            if let Some(&image) = self.textures.get(lane) {
                painter.image(image, tile, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
            }
            let (plane, hands_on, size) = (self.orbit.plane, self.hands_on, self.orbit.size());
            let (taken, on_top) = Default::default();
            let canvas = Canvas { ui, plane, hands_on, painter, lens, theme, lane, size, taken, on_top };
            self.draw_on(&canvas, session, &mut more);
        }
    }

    fn draw_on(&mut self, canvas: &Canvas, session: &mut Session, more: &mut impl FnMut(&Canvas, &mut Session)) {
        labels::keep_off_the_action(canvas, session);
        let pictures = self.pictures.show(canvas, session);
        if self.hands_on {
            labels::show(canvas, session, pictures);
            if session.attempt().is_none() {
                handles::show(canvas, session);
            }
        }
        overlays::mechanisms(canvas, session);
        for overlay in session.overlays.clone() {
            self.overlays
                .entry((canvas.lane, overlay))
                .or_insert_with(|| overlays::make(overlay))
                .draw(canvas, session);
        }
        if self.hands_on {
            teach::show(canvas, session);
        }
        if self.flashes {
            labels::contact(canvas, session);
        }
        more(canvas, session);
        canvas.painter.extend(canvas.on_top.take());
    }

    fn steer_camera(&mut self, ui: &Ui, response: &Response, tile: Rect) {
        if let Some(fingers) = ui.input(|input| input.multi_touch()) {
            if tile.contains(fingers.start_pos) {
                self.orbit.pan(fingers.translation_delta, tile);
                self.orbit.zoom(fingers.zoom_delta);
            }
            return;
        }
        if response.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
            self.orbit.turn(response.drag_delta());
        } else if response.dragged() {
            self.orbit.pan(response.drag_delta(), tile);
        }
        if response.contains_pointer() {
            self.orbit.zoom(ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.003).exp()));
        }
    }
}

/// Changes when the camera needs framing anew: with another robot, or other camera keys.
fn subject(session: &Session) -> String {
    let (robot, view) = (&session.runs[0].setup.model.robot, &session.shown.view);
    format!(
        "{:?}",
        (&robot.name, (robot.reach().log2() * 2.0).round(), view.yaw, view.pitch, view.zoom, view.look_at, view.room)
    )
}

/// Cuts `area` into the grid in which something `shape` times as wide as it is tall comes out largest. A last row that is
/// not full has wider tiles.
fn tiles(area: Rect, count: usize, shape: f32) -> Vec<Rect> {
    let size = |columns: usize| {
        let grid = vec2(columns as f32, count.div_ceil(columns) as f32);
        ((area.size() + vec2(GAP, GAP)) / grid - vec2(GAP, GAP)).floor().max(vec2(8.0, 8.0))
    };
    // Of two grids that are nearly as good, the one with full rows wins.
    let score = |&columns: &usize| {
        let height = (size(columns).x / shape).min(size(columns).y - NAME_HEIGHT.min(0.2 * size(columns).y));
        let is_slit = size(columns).x < 0.55 * size(columns).y;
        height * if count.is_multiple_of(columns) && !is_slit { 1.3 } else { 1.0 }
    };
    // Of two that are just as good, `max_by` takes the last: the one with the wider tiles.
    let columns = (1..=count).rev().max_by(|a, b| score(a).total_cmp(&score(b))).unwrap_or(1);
    let tile = |i: usize| {
        let (row, column) = (i / columns, i % columns);
        let size = vec2(size(columns.min(count - row * columns)).x, size(columns).y);
        Rect::from_min_size(area.min.round() + (size + vec2(GAP, GAP)) * vec2(column as f32, row as f32), size)
    };
    (0..count).map(tile).collect()
}
