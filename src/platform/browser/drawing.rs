//! An SVG drawing as a PNG, which the page makes.

/// The page draws it in its own time, and hands it over as the download `name`.
pub fn to_png(svg: &str, scale: f32, name: &str) -> Result<Option<Vec<u8>>, String> {
    super::page::download_as_png(name, svg, scale);
    Ok(None)
}

pub fn to_pdf(_: &str) -> Result<Vec<u8>, String> {
    Err("only the desktop's armlab writes PDF".to_owned())
}
