//! A study written back as YAML, with the command line's choices in it.

use super::Study;
use serde_json::{Value, json};

impl Study {
    /// The keys as a tree, without those that are not given.
    pub fn tree(&self) -> Value {
        without_nulls(json!(self.file))
    }

    /// A study file that repeats this run.
    pub fn resolved(&self) -> String {
        let mut tree = self.tree();
        tree["solver"]["tolerance"] = self.solver.tolerance(&self.model).into();
        if let (true, Some(goals)) = (self.cut_short, self.adaptive) {
            tree["sweep"]["adaptive"]["dofs"] = goals.dofs.into();
            tree["expect"] = Value::Null;
        } else if let (true, Some(finest)) = (self.cut_short, self.meshes.last()) {
            let sizes = self.meshes.iter().map(|mesh| mesh.h()).collect();
            tree["sweep"]["h"] =
                if finest.halvings() > 0 { json!({"from": self.meshes[0].h(), "to": finest.h()}) } else { sizes };
            tree["sweep"]["refinements"] = Value::Null;
            tree["expect"] = Value::Null;
        }
        if self.has_units && self.model.is_meshed() {
            // The mesh keeps its unit, so the other numbers get theirs back.
            super::units::attach_si(&mut tree, "");
        }
        block(&without_nulls(tree), "").trim_start().to_owned() + "\n"
    }
}

fn without_nulls(tree: Value) -> Value {
    match tree {
        Value::Object(map) => map
            .into_iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(key, value)| (key, without_nulls(value)))
            .collect(),
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        leaf => leaf,
    }
}

fn block(tree: &Value, indent: &str) -> String {
    match tree {
        Value::Object(map) if !map.is_empty() && indent.len() < 4 => map
            .iter()
            .map(|(key, value)| format!("\n{indent}{}:{}", scalar(key), block(value, &format!("{indent}  "))))
            .collect(),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            items.iter().map(|item| format!("\n{indent}- {}", flow(item))).collect()
        }
        _ => format!(" {}", flow(tree)),
    }
}

fn flow(tree: &Value) -> String {
    match tree {
        Value::Object(map) => format!(
            "{{{}}}",
            map.iter().map(|(key, value)| format!("{}: {}", scalar(key), flow(value))).collect::<Vec<_>>().join(", ")
        ),
        Value::Array(items) => format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", ")),
        Value::String(text) => scalar(text),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}

/// A plain word as it is. Other text is quoted, and whatever could be markup around the YAML is escaped.
fn scalar(text: &str) -> String {
    let word = text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    if word && text != "null" {
        return text.to_owned();
    }
    let escape = |c: char| match c {
        '\n' => "\\n".to_owned(),
        _ if c.is_control() || "\"\\<>&`[]\u{2028}\u{2029}\u{fffe}\u{ffff}".contains(c) => {
            format!("\\u{:04x}", c as u32)
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
