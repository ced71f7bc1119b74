//! From the plain tree of a study file to its typed keys.

use super::Fault;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// Writes out the mappings that bare words stand for.
pub(super) fn expand_words(tree: &mut Value) {
    let count = |list: &str| tree["model"][list].as_array().map_or(0, Vec::len);
    let walls = (0..count("layers")).map(|i| format!("/model/layers/{i}/walls")).chain(["/model/walls".to_owned()]);
    let laws =
        (0..count("interfaces")).map(|i| format!("/model/interfaces/{i}")).chain(["/model/foundation".to_owned()]);
    for place in walls {
        if let Some(walls) = tree.pointer_mut(&place).filter(|walls| walls.is_string()) {
            *walls = json!({"sides": walls});
        }
    }
    for place in laws {
        if let Some(law) = tree.pointer_mut(&place)
            && let Some(word) = law.as_str().map(|word| word.trim().to_lowercase())
        {
            *law = json!({word: true});
        }
    }
}

/// Reads keys of type `T` from the tree at `place`.
pub(super) fn read<T: DeserializeOwned>(tree: &Value, place: &str) -> Result<T, Fault> {
    serde_path_to_error::deserialize(tree).map_err(|error| {
        let steps = error.path().iter().filter_map(|step| match step {
            serde_path_to_error::Segment::Seq { index } => Some((index + 1).to_string()),
            serde_path_to_error::Segment::Map { key } => Some(key.clone()),
            _ => None,
        });
        let place: Vec<String> = (!place.is_empty()).then(|| place.to_owned()).into_iter().chain(steps).collect();
        let message =
            error.inner().to_string().replace(" field `", " key `").replace("a sequence", "a list, such as [1, 2]");
        let remedy = match &message {
            text if text.starts_with("missing key") => "; add it",
            text if text
                .strip_prefix("unknown key `")
                .is_some_and(|key| key.starts_with(|c: char| c.is_ascii_digit())) =>
            {
                "; if this follows a decimal comma, write a point"
            }
            _ => "",
        };
        Fault::new(place.join("."), message + remedy)
    })
}
