//! Points at which a study follows displacement, strain and stress.

use super::Fault;
use super::checked::{Checked, at_most, values};
use super::file::ProbeKeys;
use crate::value::choice::Face;
use crate::value::number::Number;
use interlayer_core::Model;

const MAX_PROBES: usize = 200;

#[derive(Debug, Clone)]
pub(crate) struct Probe {
    pub name: String,
    /// Counted from 0.
    pub layer: usize,
    pub point: [f64; 3],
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
        let height = match (keys.face, keys.depth, layer) {
            (Some(_), Some(_), _) => return Err(fault("depth", "`face` gives the height too; remove one".to_owned())),
            (Some(_), _, None) => return Err(fault("face", "it needs a `layer`; add one, or give `depth`".to_owned())),
            (Some(face), _, Some(layer)) => {
                Some(model.layer_bounds(layer)[model.dim() - 1][usize::from(face == Face::Top)])
            }
            (None, depth, _) => depth.map(|depth| height_at(depth.0, model)),
        };
        let point = point_of(&keys.at, height, &place, model)?;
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
        probes.push(Probe { name: keys.name.0.clone(), layer, point });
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
