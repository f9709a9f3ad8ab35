//! An SVG drawing as a PNG or a PDF, in the fonts that it was laid out with.

use resvg::{tiny_skia, usvg};

fn read(svg: &str) -> Result<usvg::Tree, String> {
    let mut options = usvg::Options::default();
    for face in [dejavu::sans::regular(), dejavu::sans::bold(), dejavu::sans_mono::regular()] {
        options.fontdb_mut().load_font_data(face.to_vec());
    }
    usvg::Tree::from_str(svg, &options).map_err(|cause| cause.to_string())
}

/// With `scale` pixels for each of the drawing's. Only a browser gives `None`, and has the download `_name` on its way.
pub fn to_png(svg: &str, scale: f32, _name: &str) -> Result<Option<Vec<u8>>, String> {
    let tree = read(svg)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * scale).round() as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or("it has no size")?;
    pixels.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().map(Some).map_err(|cause| cause.to_string())
}

pub fn to_pdf(svg: &str) -> Result<Vec<u8>, String> {
    svg2pdf::to_pdf(&read(svg)?, Default::default(), Default::default()).map_err(|cause| cause.to_string())
}
