//! Numbers as a scene may give them: always finite, and with a unit where one makes sense.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserializer, IntoDeserializer, Visitor};
use serde::{Deserialize, Serialize};

type Units = &'static [(&'static str, f64)];

const ANGLES: Units = &[("deg", PI / 180.0), ("°", PI / 180.0), ("rad", 1.0)];
const TIMES: Units = &[("ms", 1e-3), ("us", 1e-6), ("µs", 1e-6), ("min", 60.0), ("s", 1.0)];

fn parse(text: &str, units: Units) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let (number, scale) =
        units.iter().find_map(|(unit, scale)| Some((text.strip_suffix(unit)?, *scale))).unwrap_or((&text, 1.0));
    number.trim().parse::<f64>().ok().map(|number| number * scale).filter(|value| value.is_finite())
}

/// Reads `0.5`, `45 deg` or `45°`, in radians.
pub fn parse_angle(text: &str) -> Option<f64> {
    parse(text, ANGLES)
}

/// Reads `0.03` or `30 ms`, in seconds.
pub fn parse_time(text: &str) -> Option<f64> {
    parse(text, TIMES)
}

struct Quantity {
    units: Units,
    expected: &'static str,
}

impl Visitor<'_> for Quantity {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<f64, E> {
        if value.is_finite() { Ok(value) } else { Err(E::custom(format!("{value} is not a finite number"))) }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        parse(text, self.units).ok_or_else(|| E::custom(format!("\"{text}\" is not {}", self.expected)))
    }
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $units:expr, $expected:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize)]
        pub struct $name(pub f64);

        impl From<$name> for f64 {
            fn from(value: $name) -> f64 {
                value.0
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                input.deserialize_any(Quantity { units: $units, expected: $expected }).map(Self)
            }
        }

        impl JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                let units: Units = $units;
                if units.is_empty() { json_schema!({"type": "number"}) } else { json_schema!({"type": ["number", "string"]}) }
            }
        }
    };
}

quantity!(
    /// A finite number in SI units.
    Real, &[], "a number"
);
quantity!(
    /// A time, which may be typed as `"30 ms"`.
    Seconds, TIMES, "a time, such as 0.03 or \"30 ms\""
);
quantity!(
    /// An angle, which may be typed as `"45 deg"`. For a sliding joint it is a length in metres.
    Angle, ANGLES, "a number or an angle, such as 0.5 or \"45 deg\""
);

/// A value for each joint, or one that stands for all.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum PerJoint<T = Real> {
    All(T),
    Each(Vec<T>),
}

impl<T: Copy + Into<f64>> PerJoint<T> {
    /// A value a joint, or else how many were given.
    pub fn spread(&self, joints: usize) -> Result<Vec<f64>, usize> {
        match self {
            Self::All(value) => Ok(vec![(*value).into(); joints]),
            Self::Each(values) if values.len() == joints => Ok(values.iter().map(|&value| value.into()).collect()),
            Self::Each(values) => Err(values.len()),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for PerJoint<T> {
    // Written out because `untagged` would replace the number's own error with "did not match any variant".
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct OneOrMany<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for OneOrMany<T> {
            type Value = PerJoint<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a number, or a list with one for each joint")
            }

            fn visit_i64<E: de::Error>(self, value: i64) -> Result<Self::Value, E> {
                self.visit_f64(value as f64)
            }

            fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self::Value, E> {
                T::deserialize(value.into_deserializer()).map(PerJoint::All)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
                T::deserialize(text.into_deserializer()).map(PerJoint::All)
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
                Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(PerJoint::Each)
            }
        }

        input.deserialize_any(OneOrMany(PhantomData))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_convert_to_si() {
        assert_eq!(parse_angle("180 deg"), Some(PI));
        assert_eq!(parse_angle("-90°"), Some(-PI / 2.0));
        assert_eq!(parse("30 ms", TIMES), Some(0.03));
        assert_eq!(parse("2min", TIMES), Some(120.0));
    }

    #[test]
    fn a_unit_of_the_wrong_kind_or_a_number_that_is_not_finite_is_refused() {
        assert_eq!(parse_angle("30 ms"), None);
        assert_eq!(parse("45 deg", TIMES), None);
        assert_eq!(parse_angle("inf"), None);
    }
}
