//! The one way to write files, text that stays text, charts and report pages.

mod axis;
mod bars;
mod chart;
mod files;
mod folder;
mod heat_map;
mod intervals;
mod page;
#[cfg(feature = "sim")]
pub mod parquet;
mod paths;
mod svg;
mod table;
mod text;
mod thinned;

pub use bars::Bars;
pub use chart::{Chart, Series, Style};
pub use files::{Kind, Staged, write_whole};
pub use folder::Folder;
pub use heat_map::HeatMap;
pub use intervals::{Intervals, Panel};
pub use page::Page;
pub use paths::{path_from, without_folders};
pub use table::Csv;
pub use text::{escape_html, push_number, shell_quote, short_number};
pub use thinned::Thinned;

/// Lane colours: Okabe and Ito's set for colour-blind readers, with a darker yellow and grey for black, so that all
/// show on both dark and light.
pub const PALETTE: [[u8; 3]; 8] = [
    [230, 159, 0],
    [86, 180, 233],
    [0, 158, 115],
    [204, 121, 167],
    [213, 94, 0],
    [0, 114, 178],
    [204, 194, 56],
    [140, 140, 140],
];
