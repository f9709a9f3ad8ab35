//! A camera's pictures through one episode, as PNG files, so that no video encoder is needed.

use crate::input::{Error, Result};
use crate::interface::Channel;

/// The statistics come from this many pixels of each picture.
const SAMPLES: usize = 61;

#[derive(Clone, Default)]
pub struct Pictures {
    pub files: Vec<Vec<u8>>,
    /// The red, green and blue of some pixels, from 0 to 1.
    pub samples: Vec<f32>,
}

impl Pictures {
    pub fn add(&mut self, channel: &Channel, pixels: &[u8]) -> Result<()> {
        let (shape, mut file) = (channel.shape(), Vec::new());
        let mut encoder = png::Encoder::new(&mut file, shape[1] as u32, shape[0] as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels)).map_err(Error::new)?;

        let (pixels, stride) = (pixels.as_chunks::<3>().0, (pixels.len() / 3).div_ceil(SAMPLES));
        let some = pixels.iter().skip(self.files.len() * 31 % stride).step_by(stride);
        self.samples.extend(some.flatten().map(|&part| f32::from(part) / 255.0));
        self.files.push(file);
        Ok(())
    }
}
