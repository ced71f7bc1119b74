//! A meshed model at one instant of its history. The meshes, the supported dofs and G stay as they are.

use super::supports::{Dirichlet, Supports};
use super::{Body, Elasticity, MeshedModel, SpringCompliance, Stack, State};
use crate::error::ModelError;
use crate::linalg::{V3, distinct};
use crate::model::Material;

impl MeshedModel {
    /// With the loads, the supports, the gaps and the friction bounds of another time.
    pub fn at_time(&self, time: f64) -> Result<Self, ModelError> {
        let mut meshed = Self { model: self.model.at_time(time), ..self.clone() };
        for (layer, Body { space, faces, supports, .. }) in meshed.bodies.iter_mut().enumerate() {
            faces.tractions.iter_mut().for_each(|traction| traction.load = traction.load.at_time(time));
            let (exact, mut moves) = (meshed.model.manufactured_from(layer), false);
            for value in faces.held.iter_mut().flat_map(|held| held.components.iter_mut().flatten().flatten()) {
                (*value, moves) = (value.at_time(time), moves || value.varies_in_time());
            }
            if moves || exact.is_some() {
                *supports = Supports::new(space, &faces.held, exact);
            }
        }
        if meshed.model.has_varying_contact() || meshed.model.is_manufactured() { meshed.coupled() } else { Ok(meshed) }
    }

    /// Takes the slip of an earlier state off G u, so that friction acts only on the slip since.
    pub fn start_slip_from(&mut self, before: &State) {
        let mut slips = self.slips(before).into_iter();
        for coupling in &mut self.couplings {
            for (j, slip) in slips.by_ref().take(coupling.len()).enumerate() {
                if !coupling.law_at(j).tangential.is_linear() {
                    coupling.offsets[j] = V3::new(-slip.x, -slip.y, coupling.offsets[j].z);
                }
            }
        }
    }

    /// G u − E λ. Its tangential part is the slip beyond what springs take up.
    pub fn slips(&self, state: &State) -> Vec<V3> {
        let (jumps, springs) = (Stack::of(self).jumps_of(&state.u), SpringCompliance::of(&self.couplings));
        jumps.into_iter().enumerate().map(|(j, jump)| jump - springs.stretch(j, &state.lambda)).collect()
    }

    /// Gives a layer so many times its long-term moduli.
    pub fn stiffen(&mut self, layer: usize, stiffening: f64) {
        let material = Material { stiffness: self.model.layers()[layer].material.stiffness * stiffening };
        self.bodies[layer].elasticity = Elasticity::new(&material, self.model.kinematics());
        self.bodies[layer].stiffening = stiffening;
    }

    /// The layer and the nodes of the first face that a support moves along an axis.
    pub fn driven(&self, axis: usize) -> Option<(usize, Vec<usize>)> {
        self.bodies.iter().enumerate().find_map(|(layer, body)| {
            let is_moved =
                |held: &&Dirichlet| held.components[axis].iter().flatten().any(|by| by.constant() != Some(0.0));
            let facets = &body.faces.held.iter().find(is_moved)?.facets;
            Some((layer, distinct(facets.iter().flat_map(|facet| body.space.nodes_on(facet)))))
        })
    }
}
