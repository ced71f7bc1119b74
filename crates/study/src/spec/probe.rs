//! Points at which a study follows displacement, strain and stress.

use super::file::ProbeKeys;
use super::model::{at_most, values};
use super::{Fault, Study};
use crate::value::choice::Face;
use interlayer_core::{Model, Sample, Solution};

const MAX_PROBES: usize = 200;

#[derive(Debug, Clone)]
pub(crate) struct Probe {
    pub name: String,
    /// Counted from 0.
    pub layer: usize,
    pub point: [f64; 3],
}

impl Study {
    /// The state at each probe. Only a solution can tell that a point misses a layer with a shape of its own.
    pub fn sample_probes(&self, solution: &Solution) -> crate::error::Result<Vec<Sample>> {
        let sample = |(n, probe): (usize, &Probe)| {
            let message =
                format!("{:?} is outside layer {}; give a point within its mesh", probe.point, probe.layer + 1);
            solution
                .probe(probe.layer, probe.point)
                .ok_or_else(|| self.source.error(Fault::new(format!("probes.{n}.at"), message)))
        };
        (1..).zip(&self.probes).map(sample).collect()
    }
}

pub(super) fn probes(keys: &[ProbeKeys], model: &Model) -> Result<Vec<Probe>, Fault> {
    at_most("probes", keys.len(), MAX_PROBES)?;
    let mut probes: Vec<Probe> = Vec::new();
    for (n, keys) in (1..).zip(keys) {
        let fault = |key: &str, message: String| Fault::new(format!("probes.{n}.{key}"), message);
        if probes.iter().any(|probe| probe.name == keys.name.0) {
            return Err(fault("name", format!("`{}` names an earlier probe too; rename one", keys.name.0)));
        }
        let count = model.layers().len();
        let layer = (0..count).find(|layer| (layer + 1) as f64 == keys.layer.0);
        let layer = layer.ok_or_else(|| {
            fault("layer", format!("there is no layer {}; give a number from 1 to {count}", keys.layer.0))
        })?;
        let (bounds, mut at) = (model.layer_bounds(layer), values(&keys.at));
        at.extend(keys.face.map(|face| bounds[model.dim() - 1][usize::from(face == Face::Top)]));
        if at.len() != model.dim() {
            let message =
                format!("{} coordinates given; give {}, or one fewer and a `face`", keys.at.len(), model.dim());
            return Err(fault("at", message));
        }
        if !at
            .iter()
            .zip(&bounds)
            .all(|(x, [from, to])| (x - x.clamp(*from, *to)).abs() <= 1e-12 * from.abs().max(to.abs()))
        {
            return Err(fault("at", format!("{at:?} is outside layer {}; give a point within {bounds:?}", layer + 1)));
        }
        probes.push(Probe {
            name: keys.name.0.clone(),
            layer,
            point: [0, 1, 2].map(|axis| at.get(axis).copied().unwrap_or(0.0)),
        });
    }
    Ok(probes)
}
