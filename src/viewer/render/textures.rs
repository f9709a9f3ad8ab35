//! Textures, made from formulas.

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use crate::looks::SQUARES;

/// A ruled floor of wood that fades out, so that it has no edge at any scale.
pub fn ruled() -> Image {
    drawn(1024, |at, pixel| {
        let line = |x: f32| {
            let (distance, blur) = ((x * SQUARES - (x * SQUARES).round()).abs(), (SQUARES * pixel).min(0.5));
            (1.0 - distance / blur).max(0.0) * (0.022 / blur)
        };
        let shade = grain(at, pixel) * (1.0 - 0.3 * line(at.x).max(line(at.y)));
        (shade, 0.92 * (1.0 - 4.0 * at.length_squared()).max(0.0).powi(2))
    })
}

/// Five planks side by side, each with its own tone.
pub fn wood() -> Image {
    drawn(512, |at, pixel| {
        let (plank, across) = (((at.x + 0.5) * 5.0).floor(), ((at.x + 0.5) * 5.0).fract());
        let seam = (1.0 - across.min(1.0 - across) / (7.0 * pixel)).max(0.0) * (0.0003 / pixel).min(0.15);
        (grain(at + vec2(0.0, plank / 3.0), pixel) + 0.025 * (2.4 * plank).sin() - seam, 1.0)
    })
}

/// Wavy lines along y.
fn grain(at: Vec2, pixel: f32) -> f32 {
    use std::f32::consts::TAU;
    let wave = (TAU * at.y).sin() + 0.4 * (3.0 * TAU * at.y + 4.0 * TAU * at.x).sin();
    let lines = |count: f32| (TAU * count * (at.x + 0.008 * wave)).sin() * (1.0 - 3.0 * count * pixel).max(0.0);
    0.92 + 0.018 * lines(37.0) + 0.014 * lines(83.0)
}

/// A grey square. `shade` gives the lightness and opacity at a point from −½ to ½, for a pixel of a given size. Every mip
/// level is drawn in full, so that lines do not shimmer at a low angle.
fn drawn(pixels: u32, shade: fn(Vec2, f32) -> (f32, f32)) -> Image {
    let levels = pixels.ilog2() + 1;
    let level = |pixels: u32| {
        (0..pixels * pixels).flat_map(move |index| {
            let at = (vec2((index % pixels) as f32, (index / pixels) as f32) + 0.5) / pixels as f32 - 0.5;
            let (lightness, opacity) = shade(at, 1.0 / pixels as f32);
            [lightness, lightness, lightness, opacity].map(|share| (255.0 * share) as u8)
        })
    };
    let size = Extent3d { width: pixels, height: pixels, depth_or_array_layers: 1 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::RENDER_WORLD);
    image.data = Some((0..levels).flat_map(|halvings| level(pixels >> halvings)).collect());
    image.texture_descriptor.mip_level_count = levels;
    image.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
        anisotropy_clamp: 4,
        address_mode_u: ImageAddressMode::Repeat,
        address_mode_v: ImageAddressMode::Repeat,
        ..ImageSamplerDescriptor::linear()
    });
    image
}
