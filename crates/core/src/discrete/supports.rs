//! The dofs whose displacement is prescribed, and their values.

use super::Space;
use crate::field::Field;
use crate::linalg::{V3, distinct};
use crate::mesh::Cell;
use crate::model::{Boundary, Exact, Face, Support};

/// Some facets, and what is prescribed on them.
#[derive(Clone)]
pub(crate) struct Dirichlet {
    pub facets: Vec<Cell>,
    /// The face that it is, unless it is made of facets by their roles.
    pub face: Option<Face>,
    /// For each axis. Without a value, the support stays in place.
    pub components: [Option<Option<Field>>; 3],
}

impl Dirichlet {
    pub fn clamped(facets: Vec<Cell>) -> Self {
        Self { facets, face: None, components: [Some(None), Some(None), Some(None)] }
    }

    pub fn along(axis: usize, facets: Vec<Cell>) -> Self {
        Self { facets, face: None, components: std::array::from_fn(|c| (c == axis).then_some(None)) }
    }

    /// 1 for each component that is not prescribed.
    pub fn free(&self) -> V3 {
        V3::from_fn(|c, _| f64::from(self.components[c].is_none()))
    }

    /// All that a boundary prescribes, but for a roller's normal.
    pub fn of(face: Face, boundary: &Boundary, facets: Vec<Cell>) -> Self {
        let component = |c: usize| match boundary.displacement.get(c) {
            Some(Some(value)) => Some(Some(value.clone())),
            _ => (boundary.support == Support::Clamped).then_some(None),
        };
        Self { facets, face: Some(face), components: std::array::from_fn(component) }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Supports {
    /// Ascending.
    pub dofs: Vec<usize>,
    /// Those that are not held at zero, each with its displacement.
    pub values: Vec<(usize, f64)>,
    /// A point to which two faces give different displacements. It takes their mean.
    pub conflict: Option<V3>,
}

impl Supports {
    /// A manufactured solution, `exact`, gives every value.
    pub(super) fn new(space: &Space, held: &[Dirichlet], exact: Option<&Exact>) -> Self {
        let mut all: Vec<(usize, f64)> = Vec::new();
        for Dirichlet { facets, components, .. } in held {
            let nodes = distinct(facets.iter().flat_map(|facet| space.nodes_on(facet)));
            for (c, given) in (0..space.dim).filter_map(|c| Some((c, components[c].as_ref()?))) {
                let value = |node: usize| match (given, exact) {
                    (_, Some(exact)) => exact.at(&space.position(node)).0[c],
                    (Some(field), None) => field.at(space.position(node).into()),
                    (None, None) => 0.0,
                };
                all.extend(nodes.iter().map(|&node| (space.dof(node, c), value(node))));
            }
        }
        all.sort_by_key(|&(dof, _)| dof);
        let largest = all.iter().map(|(_, value)| value.abs()).fold(0.0, f64::max);
        let mut supports = Self::default();
        for of_dof in all.chunk_by(|a, b| a.0 == b.0) {
            let dof = of_dof[0].0;
            let mean = of_dof.iter().map(|(_, value)| value).sum::<f64>() / of_dof.len() as f64;
            if (of_dof[0].1 - mean).abs() > 1e-6 * largest {
                supports.conflict = Some(space.position(space.node_of(dof).0));
            }
            supports.dofs.push(dof);
            supports.values.extend((mean != 0.0).then_some((dof, mean)));
        }
        supports
    }

    /// Puts the prescribed values into a displacement.
    pub fn impose(&self, u: &mut [f64]) {
        self.clear(u);
        self.values.iter().for_each(|&(dof, value)| u[dof] = value);
    }

    /// Only entries that are not zero are written, so that the pages of an untouched vector are never mapped.
    pub fn clear(&self, field: &mut [f64]) {
        for &dof in &self.dofs {
            if field[dof] != 0.0 {
                field[dof] = 0.0;
            }
        }
    }
}
