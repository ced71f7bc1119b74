//! Words in any letter case, for the JSON Schema.

use schemars::{Schema, json_schema};

/// A pattern for a word in any letter case. JSON Schema has no flag for that.
pub(crate) fn any_case(word: &str) -> String {
    let letter = |c: char| match c.is_ascii_alphabetic() {
        true => format!("[{c}{}]", c.to_ascii_uppercase()),
        false => c.to_string(),
    };
    word.chars().map(letter).collect()
}

pub(crate) fn one_of(words: &[&str]) -> String {
    format!(r"^\s*({})\s*$", words.iter().map(|word| any_case(word)).collect::<Vec<_>>().join("|"))
}

/// One of a few words. Editors offer those of the list.
pub(crate) fn choice(words: &[&str]) -> Schema {
    json_schema!({"type": "string", "anyOf": [{"enum": words}, {"pattern": one_of(words)}]})
}
