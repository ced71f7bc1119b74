//! The units of a study file. It gives either every dimensional number a unit, or none.

use super::Fault;
use crate::format::excerpt;
use crate::value::unit::Dimension::{self, Density, Length, Speed, Stress, Time};
use crate::value::unit::{UNITS, Unit, split};
use interlayer_support::formula::Formula;
use serde_json::Value;

/// What the numbers under a key measure.
fn dimension_of(key: &str) -> Option<Dimension> {
    match key {
        "size" | "thickness" | "x" | "y" | "z" | "at" | "centre" | "radius" | "h" | "from" | "to" | "grading"
        | "exact" | "gap" | "displacement" | "depth" | "dual" | "tandem" => Some(Length),
        "tresca" | "traction" | "pressure" | "normal_pressure" | "stiffness" | "cohesion" => Some(Stress),
        "body_force" | "force" | "spring" | "winkler" => Some(Density),
        "end" | "time" => Some(Time),
        "velocity" => Some(Speed),
        _ => (key.starts_with("young") || key.starts_with("shear")).then_some(Stress),
    }
}

/// Checks every unit of a study against its key. Returns them all, each with its place.
pub(super) fn check(tree: &Value) -> Result<Vec<(String, Unit)>, Fault> {
    let model = &tree["model"];
    let is_radial = model["plane"].as_str().is_some_and(|plane| plane.trim().eq_ignore_ascii_case("axisymmetric"));
    let mut seen = Seen {
        is_plane: !is_radial && model["size"].as_array().is_some_and(|size| size.len() == 1),
        ..Seen::default()
    };
    seen.walk(tree, "", "")?;
    match (seen.with.first(), seen.bare) {
        (Some((other, _)), Some((place, text))) => Err(Fault::new(
            place,
            format!(
                "{} has no unit, but {other} has one; give every dimensional number a unit, or none",
                excerpt(&text)
            ),
        )),
        _ => Ok(seen.with),
    }
}

/// Writes the SI unit after every dimensional number of a tree.
pub(super) fn attach_si(tree: &mut Value, key: &str) {
    match (tree, dimension_of(key)) {
        (tree, _) if ["expect", "units", "degrees", "steps"].contains(&key) || *tree == "free" => {}
        (Value::Array(points), _) if key == "amplitude" => {
            points.iter_mut().for_each(|point| attach_si(&mut point[0], "time"))
        }
        (Value::Object(map), _) => map.iter_mut().for_each(|(key, value)| attach_si(value, key)),
        (Value::Array(items), _) => items.iter_mut().for_each(|item| attach_si(item, key)),
        (leaf @ (Value::Number(_) | Value::String(_)), Some(dimension)) => {
            *leaf =
                format!("{} {}", leaf.as_str().map_or_else(|| leaf.to_string(), str::to_owned), dimension.si()).into();
        }
        _ => {}
    }
}

/// The places with a unit, and the first dimensional number without one.
#[derive(Default)]
struct Seen {
    is_plane: bool,
    with: Vec<(String, Unit)>,
    bare: Option<(String, String)>,
}

impl Seen {
    fn walk(&mut self, tree: &Value, place: &str, key: &str) -> Result<(), Fault> {
        let under = |step: &str| if place.is_empty() { step.to_owned() } else { format!("{place}.{step}") };
        let wanted = match key == "force" && place.starts_with("model.loads") {
            true => Some(if self.is_plane { Dimension::LineForce } else { Dimension::Force }),
            false => dimension_of(key),
        };
        match tree {
            _ if [
                "name", "notes", "mesh", "region", "surface", "clamped", "roller", "expect", "units", "degrees",
                "steps",
            ]
            .contains(&key) =>
            {
                Ok(())
            }
            // A point of an amplitude is a time and a factor.
            Value::Array(point) if key == "amplitude" && !place.ends_with(key) => {
                (1..).zip(point).try_for_each(|(n, item): (usize, _)| {
                    self.walk(item, &under(&n.to_string()), if n == 1 { "time" } else { "" })
                })
            }
            Value::Object(map) => map.iter().try_for_each(|(key, value)| self.walk(value, &under(key), key)),
            Value::Array(items) => {
                (1..).zip(items).try_for_each(|(n, item): (usize, _)| self.walk(item, &under(&n.to_string()), key))
            }
            Value::String(text) if key == "mesh_unit" => self.leaf(&format!("1 {text}"), place, Some(Length)),
            Value::String(text) => self.leaf(text, place, wanted),
            Value::Number(number) => self.leaf(&number.to_string(), place, wanted),
            _ => Ok(()),
        }
    }

    fn leaf(&mut self, text: &str, place: &str, wanted: Option<Dimension>) -> Result<(), Fault> {
        match (split(text).1, wanted) {
            (Some(unit), _) if Some(unit.dimension) == wanted => self.with.push((place.to_owned(), unit)),
            (Some(_), _) => {
                let names: Vec<&str> = UNITS.iter().filter(|unit| Some(unit.1) == wanted).map(|unit| unit.0).collect();
                let remedy = if names.is_empty() {
                    "this key takes none".to_owned()
                } else {
                    format!("use one of {}", names.join(", "))
                };
                return Err(Fault::new(place, format!("`{}` has the wrong kind of unit; {remedy}", excerpt(text))));
            }
            // Zero is the same in every unit.
            (None, Some(_)) if Formula::parse(text).is_ok_and(|formula| formula.constant() != Some(0.0)) => {
                self.bare.get_or_insert((place.to_owned(), text.to_owned()));
            }
            _ => {}
        }
        Ok(())
    }
}
