//! A solution within a history, and what it tells of the steps so far.

use super::{Past, Solution, Statistics};
use crate::discrete::{MeshedModel, State, TimeStep, all_points};
use crate::law::shear_of;

/// A shear within this share of its bound is at the bound.
pub(super) const AT_BOUND: f64 = 1e-5;

impl Solution {
    /// `meshed` is at the solution's time. A viscoelastic layer is read with its relaxation modulus at the end of the history,
    /// so that its energy norm does not depend on the length of the steps.
    pub(crate) fn within_history(mut meshed: MeshedModel, state: State, past: Past, statistics: Statistics) -> Self {
        meshed.start_slip_from(&past.before);
        let (model, mut pseudo) = (meshed.model.clone(), Vec::new());
        for (i, (layer, memory)) in model.layers().iter().zip(&past.layers).enumerate() {
            let stiffening = layer.relaxation(model.end().unwrap_or(0.0));
            meshed.stiffen(i, stiffening);
            let body = &mut meshed.bodies[i];
            body.free_strain =
                body.space.free_strain_of(layer).map(|now| memory.free_strain.pseudo(layer.prony(), &now, stiffening));
            pseudo.push(
                (!layer.prony().is_empty()).then(|| memory.displacement.pseudo(layer.prony(), &state.u[i], stiffening)),
            );
        }
        let mut solution = Self::new(meshed.into(), state, statistics);
        (solution.past, solution.pseudo) = (Some(past), pseudo);
        solution
    }

    /// Adds to its past what is read off a new solution: the crept tractions, and the indicators of an adapted mesh.
    pub(crate) fn remember_readings(&mut self) {
        let squares = self.is_adapted().then(|| self.largest_squares());
        let Some(mut past) = self.past.take() else { return };
        for (i, (layer, memory)) in self.model().layers().iter().zip(&mut past.layers).enumerate() {
            for (side, creep) in memory.tractions.iter_mut().enumerate().filter(|(_, creep)| !creep.now.is_empty()) {
                let tractions: Vec<f64> = self.nodal_tractions(i + side - 1).iter().flatten().copied().collect();
                *creep = creep.advanced(TimeStep { terms: layer.prony(), length: past.length }, &tractions);
            }
        }
        self.past = Some(Past { indicators: squares.unwrap_or(past.indicators), ..past });
    }

    /// How many of its history's even steps are done. It is 0 at t = 0, and without a history.
    pub fn steps_done(&self) -> usize {
        self.past.as_ref().map_or(0, |past| past.steps)
    }

    /// How many of those failed as a whole, and were taken in parts.
    pub fn steps_cut(&self) -> usize {
        self.past.as_ref().map_or(0, |past| past.cuts)
    }

    /// The work that friction has done so far on the contact under layer `i`. `None` without a history.
    pub fn dissipation(&self, i: usize) -> Option<f64> {
        self.past.as_ref().map(|past| past.dissipation[i])
    }
}

/// Friction's work on each contact in the step between two states, each on its own model.
///
/// A point that ends the step at its bound has slipped under the mean of its two bounds. So the work is never negative.
pub(crate) fn friction_work(before: (&MeshedModel, &State), (meshed, state): (&MeshedModel, &State)) -> Vec<f64> {
    let mut work = vec![0.0; meshed.model.contacts()];
    if !meshed.model.has_friction() {
        return work;
    }
    let [earlier, later] = [before.1, state].map(|state| meshed.slips(state));
    for (point, (i, j)) in all_points(&meshed.couplings).into_iter().enumerate() {
        let bounds = [before, (meshed, state)]
            .map(|(meshed, state)| meshed.couplings[i].point_law(j).bound(state.lambda[point].z));
        let slip = (later[point] - earlier[point]).component_mul(&meshed.couplings[i].masks[j]);
        if i < work.len() && shear_of(&state.lambda[point]) >= (1.0 - AT_BOUND) * bounds[1] {
            work[i] += (bounds[0] + bounds[1]) / 2.0 * shear_of(&slip);
        }
    }
    work
}
