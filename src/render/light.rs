//! One distant lamp, and the light that it scatters round the room. There are no shadows.

use glam::Vec3;

use super::Colour;

/// The share of the light that reaches a surface which faces away from the lamp.
const AMBIENT: f32 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub brightness: f32,
    pub colour: Colour,
    /// The way that it shines. Of unit length.
    pub direction: Vec3,
}

impl Light {
    /// What a colour looks like, face on to the lamp. sRGB goes nearly as the square root of the light.
    pub fn on(&self, colour: Colour) -> Vec3 {
        Vec3::from(colour) * Vec3::from(self.colour) * self.brightness.sqrt()
    }

    /// Lambert's law: the lamp adds light by the cosine of its angle to the surface's normal.
    pub fn shade(&self, colour: Colour, cosine: f32) -> [u8; 3] {
        let lit = self.on(colour) * (AMBIENT + (1.0 - AMBIENT) * cosine.max(0.0)).sqrt();
        lit.to_array().map(|part| (255.0 * part + 0.5) as u8)
    }
}
