//! The scalars of a study file.

use super::unit::{Dimension, split};
use crate::format::excerpt;
use interlayer_support::formula::Formula;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{Deserializer, Error};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use std::borrow::Cow;

/// Any scalar, as text.
#[derive(Debug, Clone, Serialize)]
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

/// A number, or a formula in x, y, z and t. A unit may follow either.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "Text")]
pub(crate) struct Varying {
    pub formula: Formula,
    /// The formula without a unit, so in SI if it had one.
    text: String,
}

impl TryFrom<Text> for Varying {
    type Error = String;

    fn try_from(Text(given): Text) -> Result<Self, String> {
        let refuse = |why: String| {
            format!(
                "`{}` is not a finite number ({why}); write it like 0.5, 5e-1, 1/2, 2^-10 or 260 mm",
                excerpt(&given)
            )
        };
        let plain = given.replace('\u{2212}', "-");
        let (text, unit) = split(plain.trim());
        let formula = Formula::parse(text).map_err(refuse)?;
        Ok(match (formula.constant().map(|value| unit.map_or(value, |unit| unit.to_si(value))), unit) {
            (Some(value), _) if !value.is_finite() => return Err(refuse("it is not finite".to_owned())),
            (Some(value), Some(_)) => Self { formula: Formula::Constant(value), text: format!("{value:e}") },
            (None, Some(unit)) => Self {
                formula: Formula::Constant(unit.to_si(1.0)).times(formula),
                text: format!("{:e} * ({})", unit.to_si(1.0), text.trim()),
            },
            (_, None) => Self { formula, text: text.to_owned() },
        })
    }
}

impl Serialize for Varying {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.formula.constant().map_or(Value::from(&self.text[..]), Value::from).serialize(serializer)
    }
}

/// A finite number, written `0.5`, `5e-1`, `1/2`, `1/2^10`, `2^-10` or `260 mm`.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "Text")]
pub(crate) struct Number(pub f64);

impl TryFrom<Text> for Number {
    type Error = String;

    fn try_from(text: Text) -> Result<Self, String> {
        let Varying { formula, text } = text.try_into()?;
        let within = if formula.uses("xyzr") { "space" } else { "time" };
        formula
            .constant()
            .map(Self)
            .ok_or_else(|| format!("`{}` varies in {within}, which this value cannot; give a number", excerpt(&text)))
    }
}

/// A length, or `infinite`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "Text")]
pub(crate) struct Extent(pub f64);

const INFINITE: &str = "infinite";

impl TryFrom<Text> for Extent {
    type Error = String;

    fn try_from(text: Text) -> Result<Self, String> {
        if text.0.trim().eq_ignore_ascii_case(INFINITE) {
            return Ok(Self(f64::INFINITY));
        }
        Number::try_from(text).map(|number| Self(number.0)).map_err(|message| format!("{message}, or as `{INFINITE}`"))
    }
}

impl Serialize for Extent {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { self.0.serialize(serializer) } else { INFINITE.serialize(serializer) }
    }
}

macro_rules! described {
    ($name:ident, $schema:tt) => {
        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

described!(Text, {"type": ["string", "number", "boolean"]});
described!(Number, {
    "type": ["number", "string"],
    "pattern": "[0-9]|[pP][iI]",
    "description": "A number: 0.5, 5e-1, 1/2, 2^-10 or 260 mm."
});
described!(Extent, {
    "type": ["number", "string"],
    "pattern": format!("[0-9]|[pP][iI]|{}", super::pattern::one_of(&[INFINITE])),
    "description": "A length, or `infinite`."
});
described!(Varying, {"type": ["number", "string"], "description": "A number, or a formula in x, y, z and t such as sin(pi*x)."});

/// Reads a mesh size as a flag gives it. One with a unit becomes metres.
pub fn parse_mesh_size(text: &str) -> Result<f64, String> {
    if split(text).1.is_some_and(|unit| unit.dimension != Dimension::Length) {
        return Err("its unit is not one of length; write it like 0.05 or 50mm".to_owned());
    }
    let Number(h) = Text(text.to_owned()).try_into()?;
    interlayer_core::MeshSize::new(h).map(|_| h).map_err(|error| error.message)
}
