//! YAML to a plain tree with lower-case keys, within limits; and from a place in the tree back to its line.

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use std::cell::Cell;
use std::fmt;

const MAX_DEPTH: usize = 32;
/// Values and bytes of text, with every alias expanded.
const MAX_VALUES: usize = 100_000;
const MAX_TEXT: usize = 4 << 20;

/// The tree, or a line and what is wrong there.
pub(super) fn parse(text: &str) -> Result<Value, (usize, String)> {
    refuse_deep_brackets(text)?;
    let spent = Cell::new((0, 0));
    Tree { depth: 0, spent: &spent }.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let message = error.to_string();
        let remedy = if message.contains(';') {
            ""
        } else {
            "; check the YAML's indentation (spaces, not tabs), brackets, quotes and aliases"
        };
        (error.location().map_or(1, |at| at.line()), message + remedy)
    })
}

/// The YAML scanner takes quadratic time in the depth of brackets, so absurd depths are stopped before it runs.
fn refuse_deep_brackets(text: &str) -> Result<(), (usize, String)> {
    let mut depth = 0usize;
    for (n, line) in text.lines().enumerate() {
        for c in line.chars() {
            depth = (depth + usize::from("[{".contains(c))).saturating_sub(usize::from("]}".contains(c)));
            if depth > 16 * MAX_DEPTH {
                return Err((n + 1, too_deep()));
            }
        }
    }
    Ok(())
}

fn too_deep() -> String {
    format!("nested deeper than the limit of {MAX_DEPTH} levels; look for a stray bracket or an alias of itself")
}

#[derive(Clone, Copy)]
struct Tree<'a> {
    depth: usize,
    spent: &'a Cell<(usize, usize)>,
}

impl Tree<'_> {
    fn spend<E: de::Error>(self, text: usize) -> Result<Self, E> {
        let (values, bytes) = (self.spent.get().0 + 1, self.spent.get().1 + text);
        self.spent.set((values, bytes));
        if values > MAX_VALUES || bytes > MAX_TEXT {
            let limit = format!("{MAX_VALUES} values and {} MiB of text", MAX_TEXT >> 20);
            return Err(E::custom(format!(
                "with its aliases expanded the file is past the limit of {limit}; shorten it"
            )));
        }
        if self.depth > MAX_DEPTH { Err(E::custom(too_deep())) } else { Ok(Self { depth: self.depth + 1, ..self }) }
    }

    fn leaf<E: de::Error>(self, value: impl Into<Value>) -> Result<Value, E> {
        let value = value.into();
        self.spend(value.as_str().map_or(0, str::len)).map(|_| value)
    }
}

impl<'de> DeserializeSeed<'de> for Tree<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Tree<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, text, list or mapping without a tag")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        self.leaf(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        self.leaf(Value::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Value, E> {
        self.leaf(value)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Value, E> {
        self.leaf(value)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Value, E> {
        self.leaf(value)
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<Value, E> {
        self.leaf(value.to_string())
    }

    /// JSON has no NaN, so one is kept as text, to be refused where its key is known.
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        if value.is_finite() { self.leaf(value) } else { self.leaf(value.to_string()) }
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Value, E> {
        self.leaf(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let inner = self.spend(0)?;
        std::iter::from_fn(|| items.next_element_seed(inner).transpose()).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let (inner, mut map) = (self.spend(0)?, Map::new());
        let repeated = |map: &Map<String, Value>, key: &str| {
            map.contains_key(key).then(|| format!("the key `{key}` stands twice; keep one of them"))
        };
        while let Some(key) = entries.next_key_seed(Key(&|key| repeated(&map, key)))? {
            inner.spend(key.len())?;
            map.insert(key, entries.next_value_seed(inner)?);
        }
        // `<<: *anchor` supplies the keys that are not given.
        if let Some(Value::Object(defaults)) = map.get("<<").cloned() {
            map.shift_remove("<<");
            for (key, value) in defaults {
                map.entry(key).or_insert(value);
            }
        }
        Ok(Value::Object(map))
    }
}

/// A key in lower case. An objection to it is raised while it is read, so that the error has the key's line.
struct Key<'a>(&'a dyn Fn(&str) -> Option<String>);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = String;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<String, E> {
        let key = key.trim().to_lowercase();
        self.0(&key).map_or(Ok(key), |objection| Err(E::custom(objection)))
    }
}

/// The line of a dotted place, or of the nearest place around it that the file has.
pub(super) fn line_of(text: &str, place: &str) -> usize {
    let steps: Vec<&str> = place.split('.').collect();
    let line = |n: usize| Seek(&steps[..n]).deserialize(serde_yaml::Deserializer::from_str(text)).err()?.location();
    (0..=steps.len()).rev().find_map(line).map_or(1, |at| at.line())
}

/// Walks down a path and fails at its end: the parser tells positions only in its errors.
struct Seek<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the place")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| de::Error::custom("here"))?;
        for n in 1usize.. {
            let item = if step.parse() == Ok(n) {
                items.next_element_seed(Seek(rest))?
            } else {
                items.next_element::<IgnoredAny>()?.map(drop)
            };
            if item.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| de::Error::custom("here"))?;
        while let Some(key) = entries.next_key_seed(Key(&|key| (key == self.0.join(".")).then(String::new)))? {
            if key == *step {
                entries.next_value_seed(Seek(rest))?
            } else {
                entries.next_value::<IgnoredAny>().map(drop)?
            }
        }
        Ok(())
    }
}
