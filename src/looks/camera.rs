//! A camera as a thing to look at. It is in nobody's picture, so it can never block its own view.

use glam::{Vec3, vec3};

use crate::render::{Figure, Finish, Pinhole, block, egg, rod};

const BLACK: [f32; 3] = [0.12, 0.12, 0.14];

/// About `size` across, behind its pinhole.
pub fn camera_body(pinhole: &Pinhole, size: f32) -> Figure {
    let body = [block(vec3(0.0, 0.0, -0.85), vec3(1.3, 0.8, 0.8)), rod(-0.85 * Vec3::Z, Vec3::ZERO, 0.33)];
    let placed = |solid: crate::render::Solid| solid.scaled(Vec3::splat(size)).moved(pinhole.world_from_camera);
    let mut figure = Figure::of(BLACK, Finish::Plastic, body.map(placed));
    figure.add([0.3, 0.55, 0.85], Finish::Plastic, [placed(egg(Vec3::ZERO, vec3(0.26, 0.26, 0.1)))]);
    figure
}

/// The same, on a pole that stands at the height `ground`.
pub fn camera_stand(pinhole: &Pinhole, size: f32, ground: f32) -> Figure {
    let top = pinhole.world_from_camera.transform_point3(-0.85 * size * Vec3::Z);
    let mut figure = camera_body(pinhole, size);
    figure.add([0.66, 0.68, 0.72], Finish::Metal, [rod(top.with_z(ground), top, 0.1 * size)]);
    figure.add(BLACK, Finish::Plastic, [rod(top.with_z(ground), top.with_z(ground + 0.15 * size), 0.6 * size)]);
    figure
}
