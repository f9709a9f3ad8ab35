//! From figures to pixels, on the processor. The same figures always give the same bytes, with no display.
//!
//! A `figure` is some painted solids. `raster` cuts each into the triangles of `tessellate`, projects them through a
//! `pinhole`, and keeps the nearest at each pixel.

mod figure;
mod light;
mod pinhole;
mod raster;
mod tessellate;
#[cfg(test)]
mod tests;

pub use figure::{
    Colour, Figure, Finish, Form, Paint, Solid, affine_of, block, egg, limb, rod, sheet, vec3_of, vector_of,
};
pub use light::Light;
pub use pinhole::Pinhole;
pub use raster::{Picture, Raster};
