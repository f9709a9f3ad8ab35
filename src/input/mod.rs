//! Text as people save it, tables, units, and errors that point at a line.

mod error;
mod keys;
#[cfg_attr(not(feature = "sim"), path = "no_parquet.rs")]
mod parquet;
pub mod python;
mod table;
mod text;
mod units;
mod xml;

pub use self::parquet::Parquet;
pub use error::{Error, Result, did_you_mean};
pub use keys::{KeyError, from_toml, parse_toml, place_of_key};
pub use table::{Quantity, Table};
pub use text::{MEBIBYTE, Text, read_bytes};
pub use units::{Angle, PerJoint, Real, Seconds, parse_angle, parse_time};
pub use xml::{parse_xml, tidy_xml};
