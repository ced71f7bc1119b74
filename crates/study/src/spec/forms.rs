//! Values of a study file that may be written in more than one form.

use crate::value::number::{Text, Varying};
use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, Error, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use std::marker::PhantomData;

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
#[serde(untagged, expecting = "this is no name; give one, or a list of two")]
pub(crate) enum Names {
    One(Text),
    List(#[schemars(length(min = 1, max = 2))] Vec<Text>),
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
