//! The scalars of a study file.

use super::formula::Formula;
use crate::format::excerpt;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{Deserializer, Error};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::borrow::Cow;

/// Any scalar, as text.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub(crate) struct Text(pub String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(text) => Ok(Self(text)),
            Value::Null => Err(Error::custom("the value is missing; give one")),
            Value::Array(_) | Value::Object(_) => {
                Err(Error::custom("a list or mapping stands here; give a single value"))
            }
            scalar => Ok(Self(scalar.to_string())),
        }
    }
}

/// A finite number, written `0.5`, `5e-1`, `1/2`, `1/2^10` or `2^-10`.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Number(pub f64);

impl std::str::FromStr for Number {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let value = Formula::parse(&text.replace('\u{2212}', "-")).map(|formula| formula.value());
        let finite =
            value.and_then(|value| if value.is_finite() { Ok(Self(value)) } else { Err("it is not finite".into()) });
        finite.map_err(|why| {
            format!("`{}` is not a finite number ({why}); write it like 0.5, 5e-1, 1/2 or 2^-10", excerpt(text))
        })
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Text::deserialize(deserializer)?.0.parse().map_err(Error::custom)
    }
}

impl JsonSchema for Number {
    fn schema_name() -> Cow<'static, str> {
        "Number".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": ["number", "string"], "description": "A number: 0.5, 5e-1, 1/2, 1/2^10 or 2^-10."})
    }
}

/// Reads a mesh size as a flag gives it.
pub fn parse_mesh_size(text: &str) -> Result<f64, String> {
    let Number(h) = text.parse()?;
    interlayer_core::MeshSize::new(h).map(|_| h).map_err(|error| error.message)
}
