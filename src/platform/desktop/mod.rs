//! The platform as an operating system provides it.

pub mod files;
mod staged;

pub use staged::StagedFile;
