//! From the world to a tile, and back.

use bevy_egui::egui::{Pos2, Rect, vec2};
use nalgebra::Vector3;

/// The vertical field of view, in radians. A long lens keeps angles and lengths easy to compare.
pub const FIELD: f64 = 0.5;

/// The camera as it is for one tile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub eye: Vector3<f64>,
    pub forward: Vector3<f64>,
    pub right: Vector3<f64>,
    pub up: Vector3<f64>,
    pub tile: Rect,
}

impl Lens {
    /// Screen points for each metre, at the depth of `point`. `None` behind the camera.
    pub fn scale_at(&self, point: &Vector3<f64>) -> Option<f64> {
        let depth = (point - self.eye).dot(&self.forward);
        (depth > 1e-6).then(|| f64::from(self.tile.height()) / (2.0 * depth * (FIELD / 2.0).tan()))
    }

    pub fn project(&self, point: &Vector3<f64>) -> Option<Pos2> {
        let offset = (point - self.eye) * self.scale_at(point)?;
        let offset = vec2(offset.dot(&self.right) as f32, -offset.dot(&self.up) as f32);
        (offset.length() < 1e5).then(|| self.tile.center() + offset)
    }

    /// Where the ray through `pointer` meets the plane through `point`. A plane seen edge on gives way to the screen's.
    pub fn unproject(&self, pointer: Pos2, point: &Vector3<f64>, normal: Option<Vector3<f64>>) -> Vector3<f64> {
        let offset =
            (self.tile.clamp(pointer) - self.tile.center()) / self.tile.height() * 2.0 * (FIELD / 2.0).tan() as f32;
        let ray = self.forward + self.right * f64::from(offset.x) - self.up * f64::from(offset.y);
        let normal = normal.filter(|normal| normal.dot(&ray).abs() > 0.2).unwrap_or(self.forward);
        self.eye + ray * (point - self.eye).dot(&normal) / ray.dot(&normal)
    }
}
