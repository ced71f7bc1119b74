//! Points at which a study follows displacement, strain and stress.

use super::Fault;
use super::checked::{Checked, at_most, forbid, values};
use super::file::ProbeKeys;
use super::quantity::{Column, PROBED, Part};
use crate::format::excerpt;
use crate::value::choice::Face;
use crate::value::number::{Number, Text};
use interlayer_core::{Model, Within};

const MAX_PROBES: usize = 200;

#[derive(Debug, Clone)]
pub(crate) struct Probe {
    pub name: String,
    /// Counted from 0.
    pub layer: usize,
    pub place: Place,
}

#[derive(Debug, Clone)]
pub(crate) enum Place {
    At([f64; 3]),
    Peak(Peak),
}

/// Where a column times a `sign` is largest.
#[derive(Debug, Clone)]
pub(crate) struct Peak {
    pub column: Column,
    pub sign: f64,
    pub within: Within,
}

impl Probe {
    /// Its point, if that is known before a solve.
    pub fn point(&self) -> Option<[f64; 3]> {
        if let Place::At(point) = self.place { Some(point) } else { None }
    }

    pub fn peak(&self) -> Option<&Peak> {
        if let Place::Peak(peak) = &self.place { Some(peak) } else { None }
    }
}

/// None unless the keys ask for one.
fn peak_of(keys: &ProbeKeys, place: &str, model: &Model) -> Checked<Option<Peak>> {
    let (key, sign, Text(name)) = match (&keys.largest, &keys.smallest) {
        (None, None) => return Ok(None),
        (Some(name), _) => ("largest", 1.0, name),
        (None, Some(name)) => ("smallest", -1.0, name),
    };
    let others = [
        ("smallest", sign > 0.0 && keys.smallest.is_some()),
        ("at", keys.at.is_some()),
        ("depth", keys.depth.is_some()),
    ];
    forbid(place, &others, &format!("`{key}` says where the probe is"))?;
    let fault = |message: String| Fault::new(format!("{place}.{key}"), message);
    let column = Column::named(&name.trim().to_lowercase()).ok_or_else(|| {
        let names: Vec<&str> = PROBED.iter().map(|probed| probed.name).collect();
        fault(format!(
            "`{}` is no reading of probes.csv; use one such as {} or stress_xy",
            excerpt(name),
            names.join(", ")
        ))
    })?;
    let has_weight = !model.loads().is_empty() && model.layers().iter().any(|layer| !layer.body_forces.is_empty());
    if [Part::Loads, Part::Weight].contains(&column.part) && !has_weight {
        return Err(fault(format!("`{}` needs loads and a body force; use `{}`", column.name(), column.probed.name)));
    }
    let within = keys.face.map_or(Within::Layer, |face| if face == Face::Top { Within::Top } else { Within::Bottom });
    Ok(Some(Peak { column, sign, within }))
}

pub(super) fn probes(keys: &[ProbeKeys], model: &Model) -> Result<Vec<Probe>, Fault> {
    at_most("probes", keys.len(), MAX_PROBES)?;
    let mut probes: Vec<Probe> = Vec::new();
    for (n, keys) in (1..).zip(keys) {
        let fault = |key: &str, message: String| Fault::new(format!("probes.{n}.{key}"), message);
        if probes.iter().any(|probe| probe.name == keys.name.0) {
            return Err(fault("name", format!("`{}` names an earlier probe too; rename one", keys.name.0)));
        }
        let place = format!("probes.{n}");
        let layer = keys.layer.map(|number| layer_of(number, &place, model)).transpose()?;
        if let Some(peak) = peak_of(keys, &place, model)? {
            let only = (model.layers().len() == 1).then_some(0);
            let layer =
                layer.or(only).ok_or_else(|| Fault::new(&place, "a peak is sought in one layer; add `layer`"))?;
            probes.push(Probe { name: keys.name.0.clone(), layer, place: Place::Peak(peak) });
            continue;
        }
        let at = keys
            .at
            .as_ref()
            .ok_or_else(|| Fault::new(&place, "missing key `at`; add it, or give `largest` or `smallest`"))?;
        let height = match (keys.face, keys.depth, layer) {
            (Some(_), Some(_), _) => return Err(fault("depth", "`face` gives the height too; remove one".to_owned())),
            (Some(_), _, None) => return Err(fault("face", "it needs a `layer`; add one, or give `depth`".to_owned())),
            (Some(face), _, Some(layer)) => {
                Some(model.layer_bounds(layer)[model.dim() - 1][usize::from(face == Face::Top)])
            }
            (None, depth, _) => depth.map(|depth| height_at(depth.0, model)),
        };
        let point = point_of(at, height, &place, model)?;
        let holding: Vec<usize> = (0..model.layers().len()).filter(|&i| holds(model, i, point)).collect();
        let at = &point[..model.dim()];
        let layer = match (layer, &holding[..]) {
            (Some(layer), _) if holding.contains(&layer) => layer,
            (Some(layer), _) => {
                let bounds = model.layer_bounds(layer);
                return Err(fault(
                    "at",
                    format!("{at:?} is outside layer {}; give a point within {bounds:?}", layer + 1),
                ));
            }
            (None, &[layer]) => layer,
            (None, []) => {
                return Err(fault(
                    "at",
                    format!("{at:?} is outside the model; give a point within {:?}", model.bounds()),
                ));
            }
            (None, [a, b, ..]) => {
                return Err(Fault::new(
                    place,
                    format!("it may lie in layer {} or {}, whose strains differ; add `layer`", a + 1, b + 1),
                ));
            }
        };
        probes.push(Probe { name: keys.name.0.clone(), layer, place: Place::At(point) });
    }
    Ok(probes)
}

/// The layer that a number names, counted from 0.
pub(super) fn layer_of(Number(number): Number, place: &str, model: &Model) -> Checked<usize> {
    let count = model.layers().len();
    (0..count).find(|layer| (layer + 1) as f64 == number).ok_or_else(|| {
        Fault::new(format!("{place}.layer"), format!("there is no layer {number}; give a number from 1 to {count}"))
    })
}

/// The height at a depth, and just as well the depth at a height.
pub(crate) fn height_at(depth: f64, model: &Model) -> f64 {
    model.bounds()[model.dim() - 1][1] - depth
}

pub(super) fn point_of(at: &[Number], height: Option<f64>, place: &str, model: &Model) -> Checked<[f64; 3]> {
    let all: Vec<f64> = values(at).into_iter().chain(height).collect();
    if all.len() != model.dim() {
        let message =
            format!("{} coordinates given; give {}, or one fewer and a `depth` or a `face`", at.len(), model.dim());
        return Err(Fault::new(format!("{place}.at"), message));
    }
    Ok([0, 1, 2].map(|axis| all.get(axis).copied().unwrap_or(0.0)))
}

/// Whether a point is in the box around a layer, but for rounding.
pub(super) fn holds(model: &Model, layer: usize, point: [f64; 3]) -> bool {
    let slack = |axis: usize| {
        1e-12
            * if model.is_infinite() {
                model.reach()
            } else {
                model.bounds()[axis].map(f64::abs).into_iter().fold(0.0, f64::max)
            }
    };
    let bounds = model.layer_bounds(layer).into_iter();
    bounds.enumerate().all(|(axis, [from, to])| (point[axis] - point[axis].clamp(from, to)).abs() <= slack(axis))
}
