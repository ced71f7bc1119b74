//! One layer of a mesh file.

use super::Fault;
use crate::import::Content;
use interlayer_core::{LayerMesh, ModelError, Role};
use std::collections::BTreeSet;

/// A facet by the file's node tags, ascending.
pub(super) type Facet = Vec<usize>;
pub(super) type Facets = BTreeSet<Facet>;

/// One layer: its mesh, and the file's tag of each of its points.
pub(super) struct Part {
    pub mesh: LayerMesh,
    tags: Vec<usize>,
    pub boundary: Facets,
}

impl Part {
    pub fn new(elements: &[Vec<usize>], position: impl Fn(usize) -> [f64; 3]) -> Result<Self, ModelError> {
        let mut tags = elements.concat();
        tags.sort_unstable();
        tags.dedup();
        let points = tags.iter().map(|&tag| position(tag)).collect();
        let mesh = LayerMesh::new(points, elements.iter().map(|element| renumber(&tags, element)).collect())?;
        let boundary = mesh.boundary().iter().map(|facet| facet.iter().map(|&v| tags[v]).collect()).collect();
        Ok(Self { mesh, tags, boundary })
    }

    /// Gives a role to those of `facets` that bound this layer, and returns how many they are.
    pub fn assign(&mut self, role: Role, facets: &Facets, place: &str) -> Result<usize, Fault> {
        let own: Vec<Facet> = facets.intersection(&self.boundary).map(|facet| renumber(&self.tags, facet)).collect();
        let count = own.len();
        if count > 0 {
            self.mesh = self.mesh.clone().with_role(role, own).map_err(|error| Fault::new(place, error.message))?;
        }
        Ok(count)
    }

    /// `position` is that of a node, and `precision` that of its coordinates.
    pub fn smoothed(
        self,
        file: &Content,
        position: impl Fn(usize) -> [f64; 3],
        precision: [f64; 2],
    ) -> Result<Self, ModelError> {
        let edges = self
            .mesh
            .boundary()
            .iter()
            .flat_map(|facet| (0..facet.len()).flat_map(move |n| facet[..n].iter().map(move |&a| [a, facet[n]])));
        let node = |ends: [usize; 2]| Some((ends, position(*file.edge_nodes.get(&ends.map(|v| self.tags[v]))?)));
        let nodes: Vec<_> = edges.filter_map(node).collect();
        Ok(Self { mesh: self.mesh.smoothed(nodes, precision)?, ..self })
    }

    /// The facets of its boundary that are taken as curved.
    pub fn curved(&self) -> impl Iterator<Item = Facet> {
        let curved = self.mesh.boundary().iter().filter(|facet| self.mesh.is_curved(facet));
        curved.map(|facet| facet.iter().map(|&v| self.tags[v]).collect())
    }

    pub fn has(&self, tag: &usize) -> bool {
        self.tags.binary_search(tag).is_ok()
    }
}

fn renumber(tags: &[usize], element: &[usize]) -> Vec<usize> {
    element.iter().map(|tag| tags.partition_point(|other| other < tag)).collect()
}
