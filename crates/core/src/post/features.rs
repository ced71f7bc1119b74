//! How much of a patch or a load a mesh sees.
//!
//! A contact point takes the law of the patch that holds it, and a formula is read at quadrature points. What lies between
//! those points has no effect.

use super::Solution;
use crate::discrete::{Traction, forces_on, points_within};
use crate::linalg::V3;
use crate::model::{Load, Region};

/// A formula is integrated again, with a rule of so many degrees more. Past so many facets, fewer have to do.
const MORE_DEGREES: [usize; 2] = [16, 4];
const MANY_FACETS: usize = 20_000;

/// The size of a feature of the model: the area of a patch, or the integral of a load's magnitude.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Seen {
    /// As far as it lies on the mesh.
    pub given: f64,
    /// What the solve made of it.
    pub solved: f64,
}

impl Solution {
    /// The area of a patch on the contact under layer `i`, and the area that belongs to the contact's nodes within it.
    pub fn seen_of_patch(&self, i: usize, patch: &Region) -> Seen {
        let coupling = self.meshed.couplings[i].nodal();
        let space = &coupling.space;
        let on_facets = space.mesh.cells().flat_map(|facet| points_within(&space.mesh.simplex(&facet), patch, 1));
        let nodes = (0..coupling.len()).filter(|&j| patch.holds(&space.position(j)));
        Seen {
            given: on_facets.map(|(x, weight)| weight * space.weight(&x)).sum(),
            solved: nodes.map(|j| coupling.areas[j]).sum(),
        }
    }

    /// The same for one of the model's loads, by a finer rule and by that of the solve. `None` if it varies in time.
    pub fn seen_of_load(&self, n: usize) -> Option<Seen> {
        let (own, mut seen) = (format!("loads.{}.traction", n + 1), Seen::default());
        for body in &self.meshed.bodies {
            for Traction { load, facets, .. } in body.faces.tractions.iter().filter(|traction| traction.place == own) {
                let magnitude = |degree: usize| -> f64 {
                    let normal = |facet| if load.normal_pressure.is_some() { body.outward(facet) } else { V3::zeros() };
                    let forces =
                        facets.iter().flat_map(|facet| forces_on(&body.space, facet, load, &normal(facet), degree));
                    forces.map(|(_, force)| force.norm()).sum()
                };
                let (degree, more) =
                    (body.space.degree_on(body.space.dim), MORE_DEGREES[usize::from(facets.len() > MANY_FACETS)]);
                let solved = magnitude(if load.is_constant() { 0 } else { degree });
                seen.solved += solved;
                seen.given += if load.is_constant() { solved } else { magnitude(degree + more) };
            }
        }
        let is_steady = self.model().end().is_none() || !self.model().loads()[n].varies_in_time();
        is_steady.then_some(seen)
    }

    /// Whether the region of a body force holds any of a layer.
    pub fn reaches_layer(&self, layer: usize, force: &Load) -> bool {
        let (Region::Patch(ranges), mesh) = (&force.region, &self.meshed.bodies[layer].space.mesh) else { return true };
        let overlaps = |(range, [low, high]): (&Option<[f64; 2]>, [f64; 2])| {
            range.is_none_or(|[from, to]| to.min(high) - from.max(low) > 1e-9 * (to - from))
        };
        let has_part = |cell: &[usize]| !points_within(&mesh.simplex(cell), &force.region, 0).is_empty();
        ranges.iter().zip(self.model().layer_bounds(layer)).all(overlaps)
            && (!self.model().is_meshed() || mesh.cells().any(|cell| has_part(&cell)))
    }
}
