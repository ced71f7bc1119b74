//! Numbers with units. They become SI, and a file either gives every dimensional number a unit or none.

use super::Fault;
use super::formula::Formula;
use crate::format::excerpt;
use serde_json::Value;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dimension {
    Length,
    Stress,
    /// Force per volume, which is also stress per length.
    Density,
}

impl Dimension {
    pub fn si(self) -> &'static str {
        ["m", "Pa", "N/m3"][self as usize]
    }
}

use Dimension::{Density, Length, Stress};

const INCH: f64 = 0.0254;
const PSI: f64 = 4.448_221_615_260_5 / (INCH * INCH);

/// A name, what it measures, and its size in SI.
#[rustfmt::skip]
const UNITS: [(&str, Dimension, f64); 28] = [
    ("m", Length, 1.0), ("km", Length, 1e3), ("cm", Length, 1e-2), ("mm", Length, 1e-3), ("um", Length, 1e-6),
    ("in", Length, INCH), ("ft", Length, 12.0 * INCH),
    ("Pa", Stress, 1.0), ("kPa", Stress, 1e3), ("MPa", Stress, 1e6), ("GPa", Stress, 1e9), ("bar", Stress, 1e5),
    ("psi", Stress, PSI), ("ksi", Stress, 1e3 * PSI), ("N/m2", Stress, 1.0), ("kN/m2", Stress, 1e3), ("N/mm2", Stress, 1e6),
    ("N/m3", Density, 1.0), ("kN/m3", Density, 1e3), ("MN/m3", Density, 1e6), ("N/mm3", Density, 1e9),
    ("Pa/m", Density, 1.0), ("kPa/m", Density, 1e3), ("MPa/m", Density, 1e6), ("GPa/m", Density, 1e9),
    ("MPa/mm", Density, 1e9), ("pci", Density, PSI / INCH), ("pcf", Density, PSI / INCH / 1728.0),
];

#[derive(Debug, Clone, Copy)]
pub(super) struct Unit {
    pub dimension: Dimension,
    size: f64,
}

impl Unit {
    /// In any letter case, but for the spellings that name another prefix.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().replace(['µ', 'μ'], "u").replace('²', "2").replace('³', "3").replace('^', "");
        let unit = UNITS.iter().find(|unit| unit.0.eq_ignore_ascii_case(&name));
        unit.filter(|_| !["mPa", "Mm", "mN"].iter().any(|other| name.starts_with(other)))
            .map(|&(_, dimension, size)| Self { dimension, size })
    }

    /// Dividing by a whole number rounds as the same length written in metres would.
    pub fn to_si(self, value: f64) -> f64 {
        if self.size < 1.0 && (1.0 / self.size).fract() == 0.0 { value / (1.0 / self.size) } else { value * self.size }
    }
}

/// The number or formula in a text, and the unit after it.
pub(super) fn split(text: &str) -> (&str, Option<Unit>) {
    let ends = text
        .char_indices()
        .rev()
        .take(12)
        .filter(|(_, c)| c.is_ascii_digit() || " ).".contains(*c))
        .map(|(at, _)| at + 1);
    ends.filter_map(|end| Some((&text[..end], Some(Unit::named(&text[end..])?)))).last().unwrap_or((text, None))
}

/// What the numbers under a key measure.
fn dimension_of(key: &str) -> Option<Dimension> {
    match key {
        "size" | "thickness" | "x" | "y" | "z" | "at" | "centre" | "radius" | "h" | "from" | "to" | "grading"
        | "exact" => Some(Length),
        "tresca" | "traction" | "pressure" | "stiffness" => Some(Stress),
        "body_force" | "force" | "spring" => Some(Density),
        _ => (key.starts_with("young") || key.starts_with("shear")).then_some(Stress),
    }
}

/// Checks every unit of a study against its key. Returns whether the study has units.
pub(super) fn check(tree: &Value) -> Result<bool, Fault> {
    let mut seen = Seen::default();
    seen.walk(tree, "", "")?;
    match seen {
        Seen { with: Some(other), bare: Some((place, text)) } => Err(Fault::new(
            place,
            format!(
                "{} has no unit, but {other} has one; give every dimensional number a unit, or none",
                excerpt(&text)
            ),
        )),
        Seen { with, .. } => Ok(with.is_some()),
    }
}

/// Writes the SI unit after every dimensional number of a tree.
pub(super) fn attach_si(tree: &mut Value, key: &str) {
    match (tree, dimension_of(key)) {
        (Value::Object(map), _) => map.iter_mut().for_each(|(key, value)| attach_si(value, key)),
        (Value::Array(items), _) => items.iter_mut().for_each(|item| attach_si(item, key)),
        (leaf @ (Value::Number(_) | Value::String(_)), Some(dimension)) => {
            *leaf =
                format!("{} {}", leaf.as_str().map_or_else(|| leaf.to_string(), str::to_owned), dimension.si()).into();
        }
        _ => {}
    }
}

/// The first place with a unit, and the first dimensional number without one.
#[derive(Default)]
struct Seen {
    with: Option<String>,
    bare: Option<(String, String)>,
}

impl Seen {
    fn walk(&mut self, tree: &Value, place: &str, key: &str) -> Result<(), Fault> {
        let under = |step: &str| if place.is_empty() { step.to_owned() } else { format!("{place}.{step}") };
        match tree {
            _ if ["name", "notes", "mesh", "region", "surface", "clamped", "roller"].contains(&key) => Ok(()),
            Value::Object(map) => map.iter().try_for_each(|(key, value)| self.walk(value, &under(key), key)),
            Value::Array(items) => {
                (1..).zip(items).try_for_each(|(n, item): (usize, _)| self.walk(item, &under(&n.to_string()), key))
            }
            Value::String(text) if key == "mesh_unit" => self.leaf(&format!("1 {text}"), place, Some(Length)),
            Value::String(text) => self.leaf(text, place, dimension_of(key)),
            Value::Number(number) => self.leaf(&number.to_string(), place, dimension_of(key)),
            _ => Ok(()),
        }
    }

    fn leaf(&mut self, text: &str, place: &str, wanted: Option<Dimension>) -> Result<(), Fault> {
        match (split(text).1, wanted) {
            (Some(unit), _) if Some(unit.dimension) == wanted => {
                self.with = self.with.take().or(Some(place.to_owned()))
            }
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
