//! What a solution within a history keeps of the steps before it. Its size does not depend on their number.

use crate::discrete::{Body, MeshedModel, Relaxation, State};
use crate::model::Layer;

#[derive(Clone)]
pub(crate) struct Past {
    /// The even steps that are done, and how many of them had to be cut.
    pub steps: usize,
    pub cuts: usize,
    /// The length in time of the last step or part of one, and the state that it started from.
    pub length: f64,
    pub before: State,
    pub layers: Vec<LayerMemory>,
    /// Friction's work on each contact.
    pub dissipation: Vec<f64>,
    /// The largest uᵀKu, and the largest displacement.
    pub largest: [f64; 2],
    /// Along each axis, the force of the first support that moves a face along it.
    pub reactions: [f64; 3],
    /// On an adapted mesh, the largest η² that each element of each layer has had.
    pub indicators: Vec<Vec<f64>>,
}

/// An elastic layer's is empty.
#[derive(Clone)]
pub(crate) struct LayerMemory {
    pub displacement: Relaxation,
    pub free_strain: Relaxation,
}

impl Past {
    /// Before anything has acted.
    pub fn at_rest(meshed: &MeshedModel) -> Self {
        let of_layer = |(body, layer): (&Body, &Layer)| {
            let (terms, len) = (layer.prony().len(), body.space.dof_count());
            LayerMemory {
                displacement: Relaxation::at_rest(terms, len),
                free_strain: Relaxation::at_rest(if layer.thermal.is_some() { terms } else { 0 }, len),
            }
        };
        let elements = |body: &Body| vec![0.0; if meshed.is_adapted() { body.space.mesh.cell_count() } else { 0 }];
        Self {
            steps: 0,
            cuts: 0,
            length: 0.0,
            before: State::zero(meshed),
            layers: meshed.bodies.iter().zip(meshed.model.layers()).map(of_layer).collect(),
            dissipation: vec![0.0; meshed.model.contacts()],
            largest: [0.0; 2],
            reactions: [0.0; 3],
            indicators: meshed.bodies.iter().map(elements).collect(),
        }
    }
}
