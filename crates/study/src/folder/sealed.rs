//! A JSON mapping that carries a `checksum` of its other keys.

use interlayer_support::checksum::checksum_of;
use serde::Serialize;
use serde_json::{Value, json};

fn checksum(content: &Value) -> Value {
    format!("{:032x}", checksum_of(content.to_string().as_bytes())).into()
}

/// The text of a struct, with its checksum.
pub(crate) fn seal(content: &impl Serialize) -> String {
    let mut content = json!(content);
    content["checksum"] = checksum(&content);
    content.to_string()
}

/// The mapping without its checksum, if that is right.
pub(crate) fn unseal(mut content: Value) -> Option<Value> {
    let stated = content.as_object_mut()?.shift_remove("checksum")?;
    (stated == checksum(&content)).then_some(content)
}
