//! A pinhole camera with square pixels. In its own frame x is right, y is down and z is ahead.
//!
//! u = cx + f·x/z        v = cy + f·y/z        f = height / (2·tan(fov/2))
//!
//! (0, 0) is the picture's top left corner, so a pixel's centre is at +0.5.

use glam::{Affine3A, Mat3, Vec2, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pinhole {
    pub world_from_camera: Affine3A,
    /// Width and height, in pixels.
    pub size: [usize; 2],
    /// f, in pixels.
    pub focal: f32,
}

impl Pinhole {
    /// `fov` is from the top of the picture to its bottom.
    pub fn new(at: Vec3, ahead: Vec3, up: Vec3, fov: f64, size: [usize; 2]) -> Self {
        let (ahead, right) = (ahead.normalize(), ahead.cross(up).normalize());
        Self {
            world_from_camera: Affine3A::from_mat3_translation(Mat3::from_cols(right, ahead.cross(right), ahead), at),
            size,
            focal: (size[1] as f64 / (2.0 * libm::tan(fov / 2.0))) as f32,
        }
    }

    /// For a camera whose place was given in the frame of what carries it.
    pub fn carried(self, world_from_carrier: Affine3A) -> Self {
        Self { world_from_camera: world_from_carrier * self.world_from_camera, ..self }
    }

    pub fn eye(&self) -> Vec3 {
        self.world_from_camera.translation.into()
    }

    /// (cx, cy).
    pub fn centre(&self) -> Vec2 {
        Vec2::new(self.size[0] as f32, self.size[1] as f32) / 2.0
    }

    /// Where a point of the camera's own frame is in the picture.
    pub fn project(&self, point: Vec3) -> Vec2 {
        self.centre() + point.truncate() * (self.focal / point.z)
    }

    /// The point in the world that is seen at `pixel`, `depth` ahead.
    pub fn unproject(&self, pixel: Vec2, depth: f32) -> Vec3 {
        self.world_from_camera.transform_point3(((pixel - self.centre()) / self.focal).extend(1.0) * depth)
    }
}
