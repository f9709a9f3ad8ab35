//! Drawing on a lane's tile in world coordinates, and dragging points in it.

use std::cell::RefCell;

use bevy_egui::egui::{self, Color32, CursorIcon, FontId, Id, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, vec2};
use nalgebra::Vector3;

use super::lens::Lens;
use crate::viewer::theme::Theme;

/// Everything is drawn on top of the arm, however far behind it is. Widths and radii of dots are in screen points.
pub struct Canvas<'a> {
    pub(super) ui: &'a Ui,
    pub(super) plane: Option<Vector3<f64>>,
    /// If not, nothing can be dragged and no label is drawn: the screen has its own words.
    pub(super) hands_on: bool,
    pub painter: Painter,
    pub lens: Lens,
    pub theme: Theme,
    pub lane: usize,
    /// The size of the scene in metres, to scale arrows and axes by.
    pub size: f64,
    /// What labels must keep off: each other, the arm and the hands.
    pub(super) taken: RefCell<Vec<Rect>>,
    /// Words, which are drawn last.
    pub(super) on_top: RefCell<Vec<Shape>>,
}

impl Canvas<'_> {
    /// A line through `points`, broken where it passes behind the camera.
    pub fn path(&self, points: impl IntoIterator<Item = Vector3<f64>>, stroke: impl Into<Stroke>) {
        let stroke = stroke.into();
        self.painter.extend(self.runs(points).into_iter().map(|run| Shape::line(run, stroke)));
    }

    pub fn dashed(&self, points: impl IntoIterator<Item = Vector3<f64>>, stroke: impl Into<Stroke>) {
        let stroke = stroke.into();
        self.runs(points).iter().for_each(|run| self.painter.extend(Shape::dashed_line(run, stroke, 5.0, 4.0)));
    }

    fn runs(&self, points: impl IntoIterator<Item = Vector3<f64>>) -> Vec<Vec<Pos2>> {
        let mut runs: Vec<Vec<Pos2>> = vec![Vec::new()];
        for point in points {
            match (self.lens.project(&point), runs.last_mut()) {
                // Points on top of each other make spikes at the joins.
                (Some(at), Some(run)) => {
                    run.extend(run.last().is_none_or(|last| last.distance(at) > 0.7).then_some(at))
                }
                _ => runs.push(Vec::new()),
            }
        }
        runs
    }

    pub fn dot(&self, point: &Vector3<f64>, radius: f32, colour: Color32) {
        self.painter.extend(self.lens.project(point).map(|at| Shape::circle_filled(at, radius, colour)));
    }

    pub fn ring(&self, point: &Vector3<f64>, radius: f32, stroke: impl Into<Stroke>) {
        if let Some(at) = self.lens.project(point) {
            self.painter.circle_stroke(at, radius, stroke);
        }
    }

    /// A length in metres at `point`, in screen points.
    pub fn points_for(&self, metres: f64, point: &Vector3<f64>) -> f32 {
        (metres * self.lens.scale_at(point).unwrap_or(0.0)).min(1e4) as f32
    }

    pub fn arrow(&self, from: &Vector3<f64>, to: &Vector3<f64>, width: f32, colour: Color32) {
        let (Some(tail), Some(tip)) = (self.lens.project(from), self.lens.project(to)) else { return };
        let head = (tip - tail).normalized() * (4.0 + 2.5 * width).min(tail.distance(tip));
        if tail.distance(tip) > 1.0 {
            self.painter.line_segment([tail, tip - head * 0.8], (width, colour));
            let corners = vec![tip, tip - head + head.rot90() * 0.45, tip - head - head.rot90() * 0.45];
            self.painter.add(Shape::convex_polygon(corners, colour, Stroke::NONE));
        }
    }

    /// Text on a plate, `offset` screen points from `point`, or as near to there as is free.
    pub fn label(&self, point: &Vector3<f64>, offset: egui::Vec2, text: impl ToString, colour: Color32) {
        let Some(at) = self.lens.project(point).filter(|at| self.hands_on && self.lens.tile.contains(*at)) else {
            return;
        };
        let galley = self.painter.layout_no_wrap(text.to_string(), FontId::proportional(11.0), colour);
        // On a phone, a long label would hide what it is about.
        if galley.size().x > 0.6 * self.lens.tile.width() {
            return;
        }
        let plate = self.free_place(at + offset, galley.size() + vec2(8.0, 4.0));
        let fill = Shape::rect_filled(plate, 4.0, self.theme.card.gamma_multiply(0.92));
        self.draw_on_top([fill, Shape::galley(plate.min + vec2(4.0, 2.0), galley, colour)]);
    }

    /// Takes a place of this `size` in the tile: the nearest to `wanted` that covers least of what is taken.
    pub fn free_place(&self, wanted: Pos2, size: egui::Vec2) -> Rect {
        let room = self.lens.tile.shrink2(size / 2.0 + vec2(2.0, 2.0));
        let steps = (-4..=4_i8).flat_map(|down| (-3..=3_i8).map(move |right| vec2(right.into(), down.into())));
        let place =
            |step| Rect::from_center_size((wanted + step * size * vec2(0.3, 0.55)).max(room.min).min(room.max), size);
        let cost = |place: &Rect| {
            let covered = |other: &Rect| place.intersect(*other).size().max(egui::Vec2::ZERO);
            let area: f32 = self.taken.borrow().iter().map(covered).map(|size| size.x * size.y).sum();
            place.center().distance(wanted) + 8.0 * area / size.y
        };
        let costs = steps.map(place).map(|place| (cost(&place), place));
        let best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Rect::NOTHING, |(_, place)| place);
        self.take(best);
        best
    }

    /// Whether to write on the tile. A stand has its own words, in its own language.
    pub fn has_words(&self) -> bool {
        self.hands_on
    }

    /// A small tile is for the arm. It keeps only the words without which it would mislead.
    pub fn is_roomy(&self) -> bool {
        self.lens.tile.width() > 260.0 && self.lens.tile.height() > 200.0
    }

    /// Keeps later labels off `place`.
    pub fn take(&self, place: Rect) {
        self.taken.borrow_mut().push(place);
    }

    pub fn draw_on_top(&self, shapes: impl IntoIterator<Item = Shape>) {
        self.on_top.borrow_mut().extend(shapes);
    }

    /// Makes the disc of `radius` screen points at `point` draggable. While it is dragged, returns where to: in a
    /// planar arm's plane, or else in the screen's.
    pub fn drag(
        &self,
        name: impl std::hash::Hash + std::fmt::Debug,
        point: &Vector3<f64>,
        radius: f32,
        hint: &str,
    ) -> Option<Vector3<f64>> {
        let (pointer, anchor) = self.hold(Id::new((name, self.lane)), point, radius, hint)?;
        Some(self.lens.unproject(pointer, &anchor, self.plane))
    }

    /// The same for a ball of radius `size` metres, which stays on top of the desk. A screen has no depth, so the ball goes
    /// to the depth of whatever it is pointed at: the desk, or one of `things`.
    pub fn drag_over_the_desk(
        &self,
        name: impl std::hash::Hash + std::fmt::Debug,
        (centre, size): (&Vector3<f64>, f64),
        things: &[Vector3<f64>],
        hint: &str,
    ) -> Option<Vector3<f64>> {
        let id = Id::new((name, self.lane));
        let (pointer, anchor) = self.hold(id, centre, self.points_for(size, centre), hint)?;
        let mut to = self.lens.unproject(pointer, &anchor, self.plane);
        if self.plane.is_none() {
            let beside = |thing: &Vector3<f64>| (self.lens.unproject(pointer, thing, None), *thing);
            let pointed_at = things.iter().map(beside).find(|(point, thing)| (point - thing).norm() < size);
            to = pointed_at.map_or(to, |(point, _)| point);
            if to.z < 0.0 {
                to = self.lens.eye.lerp(&to, self.lens.eye.z / (self.lens.eye.z - to.z));
            }
            self.ui.data_mut(|data| data.insert_temp(id, to));
        }
        // One that a scene has put lower than the desk is not on it.
        to.z = to.z.max(if centre.z < 0.0 { f64::MIN } else { size });
        Some(to)
    }

    /// While the disc is held: where on the screen the pointer has taken its centre.
    pub fn grab(&self, name: &str, point: &Vector3<f64>, radius: f32, hint: &str) -> Option<Pos2> {
        let (pointer, anchor) = self.hold(Id::new((name, self.lane)), point, radius, hint)?;
        let pressed_at = self.ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
        Some(self.lens.project(&anchor)? + (pointer - pressed_at))
    }

    /// While the disc is held: the pointer, and a point in the plane that it moves in.
    fn hold(&self, id: Id, point: &Vector3<f64>, radius: f32, hint: &str) -> Option<(Pos2, Vector3<f64>)> {
        let at = self.lens.project(point).filter(|_| self.hands_on)?;
        let area = Rect::from_center_size(at, egui::Vec2::splat(2.0 * radius.max(12.0))).intersect(self.lens.tile);
        let response = self.ui.interact(area, id, Sense::drag()).on_hover_cursor(CursorIcon::Grab);
        if !response.dragged() {
            if response.hovered() {
                self.painter.circle_stroke(at, radius.max(12.0), (1.5, self.theme.text));
            }
            response.on_hover_text_at_pointer(hint);
            return None;
        }
        // The plane stays where the drag began, even if the thing that is dragged lags or is pushed out of it.
        if response.drag_started() {
            self.ui.data_mut(|data| data.insert_temp(id, *point));
        }
        Some((response.interact_pointer_pos()?, self.ui.data(|data| data.get_temp(id)).unwrap_or(*point)))
    }
}
