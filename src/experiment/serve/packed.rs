//! Many numbers in one JSON string: base64 of little-endian 64-bit floats.
//!
//! Python takes longer to write and read a number as text than an arm takes to step.

use base64::prelude::{BASE64_STANDARD, Engine};

pub fn pack(numbers: &[f64]) -> String {
    let bytes: Vec<[u8; 8]> = numbers.iter().map(|number| number.to_le_bytes()).collect();
    BASE64_STANDARD.encode(bytes.as_flattened())
}

pub fn unpack(text: &str) -> Option<Vec<f64>> {
    let bytes = BASE64_STANDARD.decode(text).ok()?;
    let (numbers, left_over) = bytes.as_chunks();
    left_over.is_empty().then(|| numbers.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
}
