//! The forms that a study file's values take: mappings, and values that may be written in more than one way.

use crate::value::number::{Number, Text, Varying};
use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, Error, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use std::marker::PhantomData;

/// Declares mappings that refuse unknown keys.
macro_rules! mappings {
    ($($item:item)*) => {
        $(#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)] #[serde(deny_unknown_fields, expecting = "a mapping of keys to values")] $item)*
    };
}
pub(super) use mappings;

/// A word, or a mapping.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum WordOr<W, T> {
    Word(W),
    Keys(T),
}

/// Unlike serde's own reader of such enums, this keeps the place and the words of a fault inside the mapping.
impl<'de, W: Deserialize<'de>, T: Deserialize<'de>> Deserialize<'de> for WordOr<W, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either<W, T>(PhantomData<(W, T)>);

        impl<'de, W: Deserialize<'de>, T: Deserialize<'de>> Visitor<'de> for Either<W, T> {
            type Value = WordOr<W, T>;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a word, or a mapping of keys to values")
            }

            fn visit_str<E: Error>(self, word: &str) -> Result<Self::Value, E> {
                W::deserialize(word.into_deserializer()).map(WordOr::Word)
            }

            fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Self::Value, A::Error> {
                T::deserialize(MapAccessDeserializer::new(keys)).map(WordOr::Keys)
            }
        }

        deserializer.deserialize_any(Either(PhantomData))
    }
}

/// One name, or a list of them.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "this is no name; give one, or a list of names")]
pub(crate) enum Names {
    One(Text),
    List(#[schemars(length(min = 1))] Vec<Text>),
}

impl Names {
    pub fn list(&self) -> &[Text] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::List(names) => names,
        }
    }
}

/// A number, a formula, or `free`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(try_from = "Text")]
pub(crate) struct Component(pub Option<Varying>);

impl TryFrom<Text> for Component {
    type Error = String;

    fn try_from(text: Text) -> Result<Self, String> {
        if text.0.trim().eq_ignore_ascii_case("free") {
            return Ok(Self(None));
        }
        text.try_into().map(|value| Self(Some(value))).map_err(|message| format!("{message}, or `free`"))
    }
}

impl Serialize for Component {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Some(value) => value.serialize(serializer),
            None => serializer.serialize_str("free"),
        }
    }
}

/// A factor that varies in time: a table of times and values, or a formula.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, try_from = "Value")]
pub(crate) enum Amplitude {
    Table(Vec<[Number; 2]>),
    Formula(Varying),
}

#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes the two forms of an amplitude")]
pub(super) enum AmplitudeSchema {
    Table(Vec<[Number; 2]>),
    Formula(Varying),
}

impl TryFrom<Value> for Amplitude {
    type Error = String;

    fn try_from(given: Value) -> Result<Self, String> {
        let Value::Array(rows) = given else {
            return Varying::deserialize(given).map(Self::Formula).map_err(|error| error.to_string());
        };
        let point = |(n, row): (usize, Value)| match row.as_array().map(Vec::len) {
            Some(2) => serde_json::from_value(row).map_err(|error| format!("in its point {n}, {error}")),
            _ => Err(format!("its point {n} is no pair; write each as [time, value], as in [[0, 0], [1, 1]]")),
        };
        (1..).zip(rows).map(point).collect::<Result<_, _>>().map(Self::Table)
    }
}
