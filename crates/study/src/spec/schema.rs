//! The JSON Schema of study files, for editors. It takes the reader's spellings, but `model` in lower case only.

use super::file::StudyFile;
use crate::value::pattern::one_of;
use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Map, Value, json};

pub(crate) fn schema() -> Value {
    let settings = SchemaSettings::default().with_transform(RecursiveTransform(allow_any_case_of_keys));
    let mut schema = settings.into_generator().into_root_schema_for::<StudyFile>();
    // Tools that outline a file from its schema look for this.
    schema.insert("required".to_owned(), json!(["model"]));
    schema.into()
}

fn allow_any_case_of_keys(schema: &mut Schema) {
    let Some(keys) = schema.get("properties").and_then(Value::as_object).cloned() else { return };
    let patterns = schema.ensure_object().entry("patternProperties").or_insert(Map::new().into());
    for (key, value) in keys {
        patterns[one_of(&[&key])] = value;
    }
    let Some(Value::Array(required)) = schema.remove("required") else { return };
    let is_given = |key: &str| {
        let in_any_case = json!({"not": {"propertyNames": {"not": {"pattern": one_of(&[key])}}}});
        json!({"anyOf": [{"required": [key]}, in_any_case]})
    };
    schema.insert("allOf".to_owned(), required.iter().filter_map(Value::as_str).map(is_given).collect());
}
