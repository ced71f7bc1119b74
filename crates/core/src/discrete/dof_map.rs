//! The numbering of the unknowns that users see: the free ones, in one vector for u and one for λ.

use super::{MeshedModel, State};
use crate::error::{ModelError, finite, require};

/// What each entry of u and of λ stands for.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DofMap {
    /// The layer, that layer's node, and the axis. What a support prescribes is left out.
    pub displacements: Vec<[usize; 3]>,
    /// The contact point, counted over all interfaces, and the component in its frame: 0 and 1 are tangential, and 2 is
    /// normal. What a support makes redundant is left out.
    pub multipliers: Vec<[usize; 2]>,
}

impl DofMap {
    pub(crate) fn of(MeshedModel { bodies, couplings, model, .. }: &MeshedModel) -> Self {
        let nodes =
            (0..bodies.len()).flat_map(|layer| (0..bodies[layer].space.node_count()).map(move |node| (layer, node)));
        let dofs = nodes.flat_map(|(layer, node)| (0..model.dim()).map(move |axis| [layer, node, axis]));
        let masks = couplings.iter().flat_map(|coupling| &coupling.masks).enumerate();
        Self {
            displacements: dofs.filter(|&[layer, node, axis]| !bodies[layer].is_supported(node, axis)).collect(),
            multipliers: masks.flat_map(|(j, mask)| (0..3).filter(|&c| mask[c] > 0.0).map(move |c| [j, c])).collect(),
        }
    }

    /// The free entries of a field on each layer.
    pub(crate) fn gather(&self, meshed: &MeshedModel, fields: &[Vec<f64>]) -> Vec<f64> {
        let entry = |&[layer, node, axis]: &[usize; 3]| fields[layer][meshed.bodies[layer].space.dof(node, axis)];
        self.displacements.iter().map(entry).collect()
    }

    pub(crate) fn vectors(&self, meshed: &MeshedModel, state: &State) -> [Vec<f64>; 2] {
        [self.gather(meshed, &state.u), self.multipliers.iter().map(|&[j, c]| state.lambda[j][c]).collect()]
    }

    pub(super) fn state(&self, meshed: &MeshedModel, u: &[f64], multipliers: &[f64]) -> Result<State, ModelError> {
        check("u", u, self.displacements.len())?;
        check("multipliers", multipliers, self.multipliers.len())?;
        let mut state = State::at_rest(meshed);
        for (&[layer, node, axis], &value) in self.displacements.iter().zip(u) {
            state.u[layer][meshed.bodies[layer].space.dof(node, axis)] = value;
        }
        self.multipliers.iter().zip(multipliers).for_each(|(&[j, c], &value)| state.lambda[j][c] = value);
        Ok(state)
    }
}

fn check(name: &str, values: &[f64], count: usize) -> Result<(), ModelError> {
    require(
        values.len() == count,
        name,
        format!("{} entries given; give {count}, one for each unknown", values.len()),
    )?;
    let worst = values.iter().position(|&value| finite(name, value).is_err());
    worst.map_or(Ok(()), |n| finite(&format!("{name}[{n}]"), values[n]))
}
