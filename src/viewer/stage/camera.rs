//! The camera that all lanes share, and framing a scene with it.

use bevy_egui::egui::{Rect, Vec2};
use nalgebra::Vector3;

use super::subject::{people, visited};
use crate::kinematics::plane_of;
use crate::looks::Room;
use crate::scene::{Setup, View, vector};
use crate::viewer::lens::{FIELD, Lens};

/// How far above level the camera can be. It is also kept above the floor.
const PITCH: [f64; 2] = [0.01, 1.5];

#[derive(Clone, Debug, PartialEq)]
pub struct Orbit {
    pub centre: Vector3<f64>,
    yaw: f64,
    pitch: f64,
    zoom: f64,
    /// Half the width and height of what is to be seen, in metres.
    half: [f64; 2],
    /// What is to be seen, from the centre, as the camera first saw it: right, up and away.
    subject: Vec<Vector3<f64>>,
    /// The room that is left round that, in metres.
    margin: f64,
    /// Whether it is still the scene that places the camera, and not the user.
    follows: bool,
    /// The normal of the plane that a planar arm moves in.
    pub plane: Option<Vector3<f64>>,
    pub room: Option<Room>,
}

impl Orbit {
    /// Frames wherever the arms, hands and obstacles will go.
    pub fn framing<'a>(setups: impl Iterator<Item = &'a Setup> + Clone, view: &View) -> Self {
        let plane = setups.clone().next().and_then(|setup| plane_of(&setup.model.robot));
        let side_on =
            plane.filter(|normal| normal.z.abs() < 0.5).map(|normal| f64::atan2(normal.x.abs(), normal.y.abs()));
        let mut points: Vec<Vector3<f64>> = setups.clone().flat_map(visited).chain(view.target.map(vector)).collect();
        points.retain(|point| point.norm() < 1e6);
        let room = setups.clone().next().and_then(Room::of);
        points.extend(setups.clone().flat_map(|setup| people(setup, room)));
        let (yaw, pitch) = side_on.map_or((if room.is_some() { -0.8 } else { 0.9 }, 0.45), |yaw| (yaw + 0.2, 0.14));
        let mut orbit = Self {
            centre: Vector3::zeros(),
            yaw: view.yaw.map_or(yaw, f64::from),
            pitch: view.pitch.map_or(pitch, f64::from).clamp(PITCH[0], PITCH[1]),
            zoom: view.zoom.map_or(1.0, f64::from).clamp(0.05, 20.0),
            half: [1.0; 2],
            subject: Vec::new(),
            margin: 0.07 * setups.map(|setup| setup.model.robot.reach()).fold(0.0, f64::max),
            follows: view.look_at.is_none(),
            plane,
            room,
        };
        orbit.fit(&points);
        orbit.centre = view.look_at.map_or(orbit.centre, vector);
        orbit
    }

    /// Centres on `points`, and makes them the subject.
    fn fit(&mut self, points: &[Vector3<f64>]) {
        let [forward, right, up] = self.axes();
        self.centre = Vector3::zeros();
        for (k, axis) in [right, up, forward].iter().enumerate() {
            let along = points.iter().map(|point| point.dot(axis));
            let (low, high) = (along.clone().reduce(f64::min).unwrap_or(0.0), along.reduce(f64::max).unwrap_or(0.0));
            self.centre += axis * (low + high) / 2.0;
            if let Some(half) = self.half.get_mut(k) {
                *half = (high - low) / 2.0 + self.margin;
            }
        }
        self.subject = points.iter().map(|point| self.seen(point)).collect();
    }

    /// From the centre: right, up and away.
    fn seen(&self, point: &Vector3<f64>) -> Vector3<f64> {
        let [forward, right, up] = self.axes();
        Vector3::from([right, up, forward].map(|axis| axis.dot(&(point - self.centre))))
    }

    /// An arm may sag, or swing, to where no plan said that it would go. The camera then draws back.
    pub fn keep_in_view(&mut self, mut points: Vec<Vector3<f64>>) {
        let is_outside = |seen: Vector3<f64>| (0..2).any(|k| seen[k].abs() > self.half[k] - 0.9 * self.margin);
        points.retain(|point| self.follows && point.norm() < 40.0 * self.margin && is_outside(self.seen(point)));
        if !points.is_empty() {
            let [forward, right, up] = self.axes();
            points
                .extend(self.subject.iter().map(|seen| self.centre + right * seen.x + up * seen.y + forward * seen.z));
            self.fit(&points);
        }
    }

    /// The size of what is framed, in metres.
    pub fn size(&self) -> f64 {
        self.half[0].max(self.half[1])
    }

    /// Its width over its height.
    pub fn shape(&self) -> f32 {
        (self.half[0] / self.half[1]).clamp(0.8, 5.0) as f32
    }

    fn axes(&self) -> [Vector3<f64>; 3] {
        let ((sin, cos), (rise, level)) = (self.yaw.sin_cos(), self.pitch.sin_cos());
        let (forward, right) = (Vector3::new(-sin * level, cos * level, -rise), Vector3::new(cos, sin, 0.0));
        [forward, right, right.cross(&forward)]
    }

    /// Half the tile's height in metres, at which the subject fills `room`.
    fn half_height(&self, tile: Rect, room: Rect) -> f64 {
        let [across, upwards] = [room.width(), room.height()].map(|side| f64::from(tile.height() / side));
        // Nearer points need more room.
        let needed = |point: &Vector3<f64>| {
            let [x, y] = [point.x, point.y].map(|along| along.abs() + self.margin);
            f64::max(upwards * y, across * x) - point.z * (FIELD / 2.0).tan()
        };
        self.subject.iter().map(needed).fold(0.1 * self.size(), f64::max) / self.zoom
    }

    /// It puts the subject in `room`, which is a part of the tile.
    pub fn lens(&self, tile: Rect, room: Rect) -> Lens {
        let ([forward, right, up], half_height) = (self.axes(), self.half_height(tile, room));
        let lowered = f64::from((room.center().y - tile.center().y) / tile.height());
        let mut eye = self.centre + half_height * (2.0 * lowered * up - forward / (FIELD / 2.0).tan());
        eye.z = eye.z.max(0.02 * self.size());
        Lens { eye, forward, right, up, tile }
    }

    pub fn turn(&mut self, drag: Vec2) {
        self.follows = false;
        self.yaw -= 0.008 * f64::from(drag.x);
        self.pitch = (self.pitch + 0.008 * f64::from(drag.y)).clamp(PITCH[0], PITCH[1]);
    }

    pub fn pan(&mut self, drag: Vec2, tile: Rect) {
        self.follows = false;
        let [_, right, up] = self.axes();
        let metres = 2.0 * self.half_height(tile, tile) / f64::from(tile.height());
        self.centre += (up * f64::from(drag.y) - right * f64::from(drag.x)) * metres;
        self.centre.z = self.centre.z.max(-self.size());
    }

    pub fn zoom(&mut self, factor: f32) {
        self.follows &= factor == 1.0;
        self.zoom = (self.zoom * f64::from(factor)).clamp(0.05, 20.0);
    }
}
