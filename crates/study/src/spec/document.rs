//! YAML or JSON to a plain tree with lower-case keys, within limits; and from a place in the tree back to its line.

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use std::cell::Cell;
use std::fmt;

const MAX_DEPTH: usize = 32;
/// Values and bytes of text, with every alias expanded.
const MAX_VALUES: usize = 100_000;
pub(super) const MAX_TEXT: usize = 4 << 20;

/// The tree, or a line and what is wrong there.
pub(super) fn parse(text: &str) -> Result<Value, (usize, String)> {
    let spent = Cell::default();
    let tree = Tree { depth: 0, spent: &spent };
    if check_json(text).is_ok() {
        let tree = tree.deserialize(&mut serde_json::Deserializer::from_str(text));
        return tree.map_err(|error| (error.line(), error.to_string()));
    }
    refuse_deep_brackets(text)?;
    tree.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let message = error.to_string();
        // Such an escape is right in JSON, so the fault is whatever keeps the file from being that.
        if let (true, Err(error)) = (message.contains("Unicode") && text.starts_with('{'), check_json(text)) {
            return (error.line(), format!("{error}; JSON has no NaN, Infinity, comments or trailing commas"));
        }
        let remedy = if message.contains(';') {
            ""
        } else {
            "; check the YAML's indentation (spaces, not tabs), brackets, quotes and aliases"
        };
        (error.location().map_or(1, |at| at.line()), message + remedy)
    })
}

/// Not all JSON is YAML to this parser: Python writes a character past U+FFFF as two escapes, for one.
fn check_json(text: &str) -> serde_json::Result<IgnoredAny> {
    serde_json::from_str(text)
}

/// The YAML scanner takes quadratic time in the depth of brackets, so absurd depths are stopped before it runs.
fn refuse_deep_brackets(text: &str) -> Result<(), (usize, String)> {
    let mut depth = 0usize;
    // With a quote in it, such a line could end a text that began above.
    let is_comment = |line: &str| {
        line.trim_start().starts_with('#') && !line.contains(['"', '\'', '\u{85}', '\u{2028}', '\u{2029}'])
    };
    for (n, line) in text.lines().enumerate().filter(|(_, line)| !is_comment(line)) {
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
    spent: &'a Cell<Spent>,
}

#[derive(Clone, Copy, Default)]
struct Spent {
    values: usize,
    text: usize,
}

impl Tree<'_> {
    /// Counts a value, and returns the reader of what is inside it.
    fn enter<E: de::Error>(self, text: usize) -> Result<Self, E> {
        self.spend(Spent { values: 1, text })?;
        if self.depth > MAX_DEPTH { Err(E::custom(too_deep())) } else { Ok(Self { depth: self.depth + 1, ..self }) }
    }

    fn spend<E: de::Error>(self, more: Spent) -> Result<(), E> {
        let spent = Spent { values: self.spent.get().values + more.values, text: self.spent.get().text + more.text };
        self.spent.set(spent);
        if spent.values > MAX_VALUES || spent.text > MAX_TEXT {
            let limit = format!("{MAX_VALUES} values and {} MiB of text", MAX_TEXT >> 20);
            return Err(E::custom(format!(
                "with its aliases expanded the file is past the limit of {limit}; shorten it"
            )));
        }
        Ok(())
    }

    fn leaf<E: de::Error>(self, value: impl Into<Value>) -> Result<Value, E> {
        let value = value.into();
        self.enter(value.as_str().map_or(0, str::len)).map(|_| value)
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

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<Value, E> {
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
        let inner = self.enter(0)?;
        std::iter::from_fn(|| items.next_element_seed(inner).transpose()).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let inner = self.enter(0)?;
        let mut map = Map::new();
        let repeated = |map: &Map<String, Value>, key: &str| {
            map.contains_key(key).then(|| format!("the key `{key}` stands twice; keep one of them"))
        };
        while let Some(key) = entries.next_key_seed(Key(&|key| repeated(&map, key)))? {
            inner.spend(Spent { values: 0, text: key.len() })?;
            map.insert(key, entries.next_value_seed(inner)?);
        }
        // `<<: *a` supplies the keys that are not given. In `<<: [*a, *b]` the first to have a key counts.
        let merged = match map.shift_remove("<<") {
            Some(Value::Array(list)) => list,
            single => single.into_iter().collect(),
        };
        for defaults in merged {
            let Value::Object(defaults) = defaults else {
                return Err(de::Error::custom(
                    "`<<` has a value that is no mapping; give a mapping, or a list of them",
                ));
            };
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
    let line = |n: usize| match check_json(text).is_ok() {
        true => Some(Seek(&steps[..n]).deserialize(&mut serde_json::Deserializer::from_str(text)).err()?.line()),
        false => {
            Some(Seek(&steps[..n]).deserialize(serde_yaml::Deserializer::from_str(text)).err()?.location()?.line())
        }
    };
    (0..=steps.len()).rev().find_map(line).unwrap_or(1)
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
