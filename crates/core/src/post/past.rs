//! What a solution within a history keeps of the steps before it. Its size does not depend on their number.

use crate::discrete::{Body, Creep, MeshedModel, Relaxation, State};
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
    /// On bricks, the crept tractions of the contact above and of the one below.
    pub tractions: [Creep; 2],
}

impl LayerMemory {
    /// All its vectors, in the order in which they are stored.
    pub fn vectors(&self) -> impl Iterator<Item = &Vec<f64>> {
        let of_tractions = self.tractions.iter().flat_map(|creep| creep.memory.0.iter().chain([&creep.now]));
        self.displacement.0.iter().chain(&self.free_strain.0).chain(of_tractions)
    }

    pub fn vectors_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let of_tractions =
            self.tractions.iter_mut().flat_map(|creep| creep.memory.0.iter_mut().chain([&mut creep.now]));
        self.displacement.0.iter_mut().chain(&mut self.free_strain.0).chain(of_tractions)
    }
}

impl Past {
    /// Before anything has acted.
    pub fn at_rest(meshed: &MeshedModel) -> Self {
        let of_layer = |(i, (body, layer)): (usize, (&Body, &Layer))| {
            let (terms, len) = (layer.prony().len(), body.space.dof_count());
            let contacts =
                [i.checked_sub(1), Some(i)].map(|contact| meshed.couplings[..meshed.model.contacts()].get(contact?));
            let has_creep = terms > 0 && body.space.bricks().is_some();
            LayerMemory {
                tractions: contacts.map(|contact| {
                    Creep::at_rest(terms, contact.filter(|_| has_creep).map_or(0, |own| 3 * own.nodal().len()))
                }),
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
            layers: meshed.bodies.iter().zip(meshed.model.layers()).enumerate().map(of_layer).collect(),
            dissipation: vec![0.0; meshed.model.contacts()],
            largest: [0.0; 2],
            reactions: [0.0; 3],
            indicators: meshed.bodies.iter().map(elements).collect(),
        }
    }
}
