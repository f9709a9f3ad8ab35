//! A lane's cameras on its tile: each one's field of view, a handle to drag it by, and its picture.

use std::collections::HashMap;
use std::sync::Arc;

use bevy_egui::egui::{
    self, Align2, Color32, ColorImage, FontId, Rect, Shape, TextureHandle, TextureOptions, pos2, vec2,
};
use glam::Vec2;
use nalgebra::Vector3;

use crate::kinematics::Kinematics;
use crate::looks::Set;
use crate::render::{Pinhole, vec3_of, vector_of};
use crate::scene::NamedCamera;
use crate::viewer::canvas::Canvas;
use crate::viewer::session::{Run, Session};
use crate::viewer::theme::SMALLEST_TYPE;

const MARK: Color32 = Color32::from_rgb(0, 230, 118);
const GAP: f32 = 6.0;
/// For a caption that gives the picture's age too.
const WIDE_ENOUGH: f32 = 110.0;
/// The height that the engine's name takes from that corner.
const BADGE: f32 = 28.0;

/// For each lane and camera, the picture on show.
#[derive(Default)]
pub struct Pictures(HashMap<(usize, usize), Shown>);

struct Shown {
    /// Each run has its own, so this tells which the picture is of.
    set: Arc<Set>,
    taken: f64,
    texture: TextureHandle,
}

impl Pictures {
    /// Returns the width that the pictures take from the tile's bottom right corner.
    pub fn show(&mut self, canvas: &Canvas, session: &mut Session) -> f32 {
        let run = &session.runs[canvas.lane];
        let (cameras, tile) = (run.setup.cameras.clone(), canvas.lens.tile);
        // In a row along the tile's bottom edge, from the right.
        let aspects = cameras.iter().map(|camera| camera.pinhole.centre().x / camera.pinhole.centre().y);
        let height = (0.3 * tile.height()).min(0.6 * tile.width() / aspects.clone().sum::<f32>());
        let mut corner = tile.max - vec2(GAP, GAP + BADGE);
        for (index, (camera, aspect)) in cameras.iter().zip(aspects).enumerate() {
            field_of_view(canvas, camera, &run.arm);
            let place = Rect::from_min_max(corner - vec2(aspect * height, height), corner);
            self.picture(canvas, run, index, place);
            corner.x = place.min.x - GAP;
        }
        for camera in cameras.iter().filter(|camera| camera.link.is_none()) {
            let eye = vector_of(camera.pinhole.eye());
            if let Some(to) = canvas.drag(("camera", &camera.name), &eye, 16.0, "Drag the camera") {
                let to = Vector3::new(to.x, to.y, to.z.max(0.01)).map(|x| (x * 1e3).round() / 1e3);
                if (to - eye).norm() > 5e-4 {
                    session.lane = canvas.lane;
                    session.set_in_force(&format!("cameras.{}.at", camera.name), to.as_slice().to_vec());
                }
            }
        }
        tile.max.x - GAP - corner.x
    }

    /// The newest to have reached the agent, with what the detector found in it.
    fn picture(&mut self, canvas: &Canvas, run: &Run, index: usize, place: Rect) {
        let (camera, frame) = (&run.setup.cameras[index], run.row().frame.as_ref());
        let then = &run.history.rows[run.history.index_at(frame.map_or(0.0, |frame| frame.taken))];
        let arm = Kinematics::at(&run.setup.model.robot, &then.sample.state.q);
        let (pinhole, set, taken) = (camera.placed(&arm), run.set(canvas.lane), then.sample.t);
        let key = (canvas.lane, index);
        if self.0.get(&key).is_none_or(|shown| !Arc::ptr_eq(&shown.set, set) || shown.taken != taken) {
            let picture = set.picture(pinhole, &arm, run.props_in(then));
            let image = ColorImage::from_rgb(pinhole.size, picture.colours.as_flattened());
            let texture = canvas.ui.ctx().load_texture("camera", image, TextureOptions::NEAREST);
            self.0.insert(key, Shown { set: Arc::clone(set), taken, texture });
        }
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        let mut shapes = vec![
            Shape::rect_filled(place.expand(2.0), 3.0, canvas.theme.text),
            Shape::image(self.0[&key].texture.id(), place, whole, Color32::WHITE),
        ];
        let age = format!(" · {:.0} ms old", 1e3 * (run.now().t - then.sample.t));
        let mut words = camera.name.clone() + if place.width() > WIDE_ENOUGH { &age } else { "" };
        if let Some(frame) = frame.filter(|_| run.setup.detector == Some(index)) {
            let hands = frame.hands.iter().flatten().map(|hand| (hand.centre, hand.radius));
            let objects = frame.objects.iter().zip(&run.setup.objects);
            let objects =
                objects.filter_map(|(seen, object)| Some(((*seen)?.translation.vector, object.form.radius())));
            let marks: Vec<_> = hands.chain(objects).map(|found| mark(&pinhole, found, place)).collect();
            if marks.is_empty() {
                words = "finds nothing".to_owned();
            }
            shapes.extend(marks);
        }
        if canvas.has_words() {
            let text = canvas.painter.layout_no_wrap(words, FontId::proportional(SMALLEST_TYPE), Color32::WHITE);
            let plate = Align2::LEFT_BOTTOM.anchor_size(place.left_bottom(), text.size() + vec2(6.0, 2.0));
            shapes.push(Shape::rect_filled(plate, 0.0, Color32::from_black_alpha(170)));
            shapes.push(Shape::galley(plate.min + vec2(3.0, 1.0), text, Color32::WHITE));
        }
        canvas.take(place);
        canvas.draw_on_top(shapes);
    }
}

/// A box round what was found at `centre`, in a picture that is shown at `place`.
fn mark(pinhole: &Pinhole, (centre, radius): (Vector3<f64>, f64), place: Rect) -> Shape {
    let point = pinhole.world_from_camera.inverse().transform_point3(vec3_of(&centre));
    let scale = place.height() / pinhole.size[1] as f32;
    let middle = place.min + egui::Vec2::from(pinhole.project(point).to_array()) * scale;
    let side = 2.4 * radius as f32 * pinhole.focal / point.z * scale;
    let bounds = Rect::from_center_size(middle, vec2(side, side)).intersect(place);
    Shape::rect_stroke(bounds, 0.0, (2.0, MARK), egui::StrokeKind::Middle)
}

/// A pyramid from the pinhole, a part of the way to what it looks at.
fn field_of_view(canvas: &Canvas, camera: &NamedCamera, arm: &Kinematics) {
    let (pinhole, stroke) = (camera.placed(arm), (1.0, canvas.theme.text.gamma_multiply(0.45)));
    let depth = (0.3 * vec3_of(&camera.look_at).distance(camera.pinhole.eye())).min(0.4 * canvas.size as f32);
    let corner = |share: [f32; 2]| vector_of(pinhole.unproject(2.0 * pinhole.centre() * Vec2::from(share), depth));
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner);
    for side in 0..4 {
        canvas.path([vector_of(pinhole.eye()), corners[side]], stroke);
        canvas.path([corners[side], corners[(side + 1) % 4]], stroke);
    }
}
