//! A table with the columns t, hand.x, hand.y, hand.z and perhaps the elbow's, in seconds and metres.

use nalgebra::Vector3;

use super::track::{Bodies, Samples};
use crate::input::{Error, Result, Table, Text};

/// The hand, and the elbow if the file has one.
pub fn read(text: &Text, bodies: Option<&Bodies>) -> Result<(Samples, Option<Samples>)> {
    let table = Table::parse(text)?;
    let times = table.numbers(table.column("t")?)?;
    if let Some(row) = (1..times.len()).find(|&row| times[row] <= times[row - 1]) {
        let cause = format!("`t` must rise, but goes from {} to {}", times[row - 1], times[row]);
        return Err(Error::new(cause).at(format!("{}:{}", text.name, table.line(row))));
    }
    let body = |name: &str| -> Result<Samples> {
        let [x, y, z] = ["x", "y", "z"].map(|axis| table.numbers_or_gaps(table.column(&format!("{name}.{axis}"))?));
        let (x, y, z) = (x?, y?, z?);
        let rows = (0..times.len()).map(|row| (times[row] - times[0], Vector3::new(x[row], y[row], z[row])));
        Ok(Samples { name: name.to_owned(), rows: rows.collect() })
    };
    let (hand, elbow) = match bodies {
        Some(Bodies { hand, elbow }) => (hand.as_str(), elbow.as_deref()),
        None => ("hand", ["elbow.x", "elbow.y", "elbow.z"].iter().any(|name| table.has(name)).then_some("elbow")),
    };
    Ok((body(hand)?, elbow.map(body).transpose()?))
}
