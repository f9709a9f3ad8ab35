//! Saving the window as a PNG, or a stretch of the run as an animated GIF.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::imageops::FilterType;
use image::{ImageFormat, RgbImage};

use crate::input::{Error, Result};
use crate::output::Kind;

/// Hundredths of a second that each frame of a clip is shown for.
const CLIP_DELAY: u16 = 8;
const CLIP_WIDTH: u32 = 960;
const MOST_CLIP_FRAMES: usize = 400;
/// Frames drawn after the cursor moves and before the picture is taken. The first needs more, for layout to settle.
const SETTLING: [u32; 2] = [8, 1];

/// A picture or a clip that is being taken. Its frames are at fixed simulated times, however slow the machine is.
pub struct Capture {
    path: PathBuf,
    /// The times still to be shown, last first. `None` is wherever the cursor is.
    times: Vec<Option<f64>>,
    clip: Option<Clip>,
    settling: u32,
}

struct Clip {
    encoder: Option<gif::Encoder<Vec<u8>>>,
    last: Option<RgbImage>,
}

/// What the window is to do for a capture in this frame.
pub enum Cue {
    Show(Option<f64>),
    Shoot,
    Wait,
}

impl Capture {
    pub fn picture(path: &Path, at: Option<f64>) -> Self {
        Self { path: path.to_owned(), times: vec![at], clip: None, settling: SETTLING[0] + 1 }
    }

    /// From the time `from` to `to`, at `speed` simulated seconds a second.
    pub fn clip(path: &Path, [from, to]: [f64; 2], speed: f64) -> Self {
        let step = speed * f64::from(CLIP_DELAY) / 100.0;
        let count = (((to - from) / step) as usize + 1).min(MOST_CLIP_FRAMES);
        let times = (0..count).rev().map(|frame| Some(from + frame as f64 * step)).collect();
        Self { times, clip: Some(Clip { encoder: None, last: None }), ..Self::picture(path, None) }
    }

    pub(super) fn cue(&mut self) -> Cue {
        let cue = match (self.settling, self.times.last()) {
            (0, _) | (_, None) => Cue::Wait,
            (1, _) => Cue::Shoot,
            (_, Some(&t)) => Cue::Show(t),
        };
        self.settling = self.settling.saturating_sub(1);
        cue
    }

    /// Whether the next frame needs the 3D view. That is most of a frame's cost, so a picture draws it only at the last.
    pub(super) fn needs_the_tiles(&self) -> bool {
        self.clip.is_some() || (1..=SETTLING[1] + 1).contains(&self.settling)
    }

    /// Takes the frame that was shot. Returns the file once it is whole.
    pub(super) fn take(&mut self, frame: RgbImage) -> Result<Option<PathBuf>> {
        let failed = |cause: &dyn std::fmt::Display| {
            Error::new(format!("cannot encode the picture: {cause}")).at(self.path.display())
        };
        self.times.pop();
        self.settling = SETTLING[1] + 1;
        let Some(clip) = &mut self.clip else {
            let mut bytes = Cursor::new(Vec::new());
            frame.write_to(&mut bytes, ImageFormat::Png).map_err(|cause| failed(&cause))?;
            return Kind::PNG.write(&self.path, bytes.into_inner()).map(|()| Some(self.path.clone()));
        };
        clip.add(&frame).map_err(|cause| failed(&cause))?;
        let Some(encoder) = clip.encoder.take_if(|_| self.times.is_empty()) else { return Ok(None) };
        Kind::GIF
            .write(&self.path, encoder.into_inner().map_err(|cause| failed(&cause))?)
            .map(|()| Some(self.path.clone()))
    }
}

impl Clip {
    /// Pixels that have not changed are left transparent, which makes the file several times smaller.
    fn add(&mut self, frame: &RgbImage) -> std::result::Result<(), gif::EncodingError> {
        let first_size =
            (frame.width().min(CLIP_WIDTH), (frame.height() * frame.width().min(CLIP_WIDTH) / frame.width()).max(1));
        let (width, height) = self.last.as_ref().map_or(first_size, RgbImage::dimensions);
        let frame = image::imageops::resize(frame, width, height, FilterType::Triangle);
        let pixel = |(x, y, pixel): (u32, u32, &image::Rgb<u8>)| match self
            .last
            .as_ref()
            .is_some_and(|last| last.get_pixel(x, y) == pixel)
        {
            true => [0; 4],
            false => [pixel[0], pixel[1], pixel[2], 255],
        };
        let mut pixels: Vec<u8> = frame.enumerate_pixels().flat_map(pixel).collect();
        let mut encoded = gif::Frame::from_rgba_speed(width as u16, height as u16, &mut pixels, 5);
        (encoded.delay, encoded.dispose) = (CLIP_DELAY, gif::DisposalMethod::Keep);
        if self.encoder.is_none() {
            self.encoder
                .insert(gif::Encoder::new(Vec::new(), width as u16, height as u16, &[])?)
                .set_repeat(gif::Repeat::Infinite)?;
        }
        self.last = Some(frame);
        self.encoder.as_mut().map_or(Ok(()), |encoder| encoder.write_frame(&encoded))
    }
}
