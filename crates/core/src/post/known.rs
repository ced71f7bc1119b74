//! The traction σ n, with n up, on the faces of a layer of bricks where it is known: the loaded top, and the contacts.

use super::Solution;
use crate::discrete::{Creep, Line, TimeStep};
use crate::linalg::V3;
use crate::mesh::SLACK;
use crate::model::Load;

#[derive(Clone, Copy)]
pub(super) enum KnownFace {
    Top,
    Contact(usize),
}

impl Solution {
    /// The face that a point lies on, if its traction is known. `upright` is the layer's line of that axis.
    pub(super) fn known_face(&self, layer: usize, upright: &Line, x: &V3) -> Option<KnownFace> {
        let (model, up) = (self.model(), self.model().dim() - 1);
        let is_at = |plane: usize, cell: usize| (x[up] - upright.planes[plane]).abs() <= SLACK * upright.width(cell);
        let contact = match (is_at(0, 0), is_at(upright.cells(), upright.cells() - 1)) {
            (_, true) if layer == 0 => return (!model.has_own_boundaries()).then_some(KnownFace::Top),
            (_, true) => layer - 1,
            (true, false) if layer < model.contacts() => layer,
            _ => return None,
        };
        let coupling = &self.meshed.couplings[contact];
        (coupling.space.bricks().is_some() && coupling.is_dual && coupling.is_unique)
            .then_some(KnownFace::Contact(contact))
    }

    pub(super) fn traction_on(&self, face: KnownFace, x: &V3) -> V3 {
        match face {
            KnownFace::Top => self.model().loads().iter().map(|load| self.on_top(load, x)).sum(),
            KnownFace::Contact(i) => self.on_contact(i, x, |j| self.nodal_tractions(i)[j]),
        }
    }

    /// The traction under which an elastic layer would be strained as a viscoelastic one is by all its tractions so far.
    /// `None` if the layer is elastic.
    pub(super) fn crept_traction_on(&self, face: KnownFace, layer: usize, x: &V3) -> Option<V3> {
        let (model, terms) = (self.model(), self.model().layers()[layer].prony());
        let (past, end) = self.past.as_ref().zip(model.end()).filter(|_| !terms.is_empty())?;
        let crept = match face {
            KnownFace::Contact(i) => self.on_contact(i, x, |j| {
                V3::from_column_slice(&past.layers[layer].tractions[i + 1 - layer].now[3 * j..][..3])
            }),
            KnownFace::Top => {
                let (steps, mut creep) = (self.discretization().steps, Creep::at_rest(terms.len(), 3));
                let is_ever_loaded =
                    model.runs_over((*x).into()) || model.loads().iter().any(|load| load.region.holds(x));
                for (n, time) in model.times(steps).enumerate().take(if is_ever_loaded { past.steps + 1 } else { 0 }) {
                    let traction: V3 = model.loads().iter().map(|load| self.on_top(&load.at_time(time), x)).sum();
                    creep = creep.advanced(
                        TimeStep { terms, length: if n > 0 { end / steps as f64 } else { 0.0 } },
                        traction.as_slice(),
                    );
                }
                V3::from_column_slice(&creep.now)
            }
        };
        Some(crept * self.meshed.bodies[layer].stiffening)
    }

    fn on_top(&self, load: &Load, x: &V3) -> V3 {
        if load.region.holds(x) { load.on(x, &V3::ith(self.model().dim() - 1, 1.0)) } else { V3::zeros() }
    }

    /// From its value at each contact point.
    fn on_contact(&self, i: usize, x: &V3, at_point: impl Fn(usize) -> V3) -> V3 {
        let coupling = &self.meshed.couplings[i];
        let face = coupling.space.bricks().expect("its traction is known");
        let functions = [0, 1, 2].map(|axis| face.lattice.0[axis].at(x[axis]));
        -coupling.frame(0) * face.sum(functions.each_ref(), at_point).0
    }
}
