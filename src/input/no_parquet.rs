//! What a build without the `sim` feature says of a Parquet file.

use std::ops::Range;
use std::path::Path;

use super::{Error, Result};

pub enum Parquet {}

impl Parquet {
    pub fn read(path: &Path) -> Result<Self> {
        Err(Error::new("this build cannot read Parquet").at(path.display()).help("build it with `--features sim`"))
    }

    pub fn rows(&self) -> usize {
        match *self {}
    }

    pub fn numbers(&self, _name: &str, _rows: Range<usize>, _width: usize) -> Result<Vec<f64>> {
        match *self {}
    }
}
