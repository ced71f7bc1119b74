//! The meshes of one solve: those of a size, or adapted ones.

use super::MeshSize;
use crate::mesh::Bisected;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The meshes of all layers, refined where a solution needed it. Its hash tells one from another.
#[derive(Debug, Clone)]
pub struct AdaptedMesh {
    /// What they were refined from.
    pub(crate) first: MeshSize,
    pub(crate) layers: Arc<[Bisected]>,
}

impl AdaptedMesh {
    /// The number of triangles or tetrahedra.
    pub fn elements(&self) -> usize {
        self.layers.iter().map(|layer| layer.cells.len()).sum()
    }

    /// For each layer, the ends of each edge that was cut, and then the vertices of each cell.
    pub fn cuts(&self) -> Vec<[Vec<usize>; 2]> {
        self.layers
            .iter()
            .map(|layer| [layer.cut_edges().concat(), layer.cells.iter().flatten().copied().collect()])
            .collect()
    }

    /// The mesh that gave these [`Self::cuts`], if this is the first of its sequence. `None` if they do not fit it.
    pub fn with_cuts(&self, cuts: &[[Vec<usize>; 2]]) -> Option<Self> {
        let cut = |(first, [edges, cells]): (&Bisected, &[Vec<usize>; 2])| {
            let mut layer = first.clone();
            for &edge in edges.as_chunks().0 {
                edge.iter().all(|&end| end < layer.points.len()).then(|| layer.midpoint(edge))?;
            }
            layer.cells = cells.chunks_exact(first.cells[0].len()).map(|cell| cell.iter().copied().collect()).collect();
            (cells.iter().max() == Some(&(layer.points.len() - 1))).then_some(layer)
        };
        let layers = self.layers.iter().zip(cuts).map(cut).collect::<Option<_>>()?;
        (cuts.len() == self.layers.len()).then_some(Self { first: self.first, layers })
    }
}

impl Hash for AdaptedMesh {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let vertices = self.layers.iter().flat_map(|layer| layer.cells.iter().flatten());
        vertices.for_each(|&vertex| state.write(&(vertex as u64).to_le_bytes()));
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Meshing<'a> {
    Uniform(MeshSize),
    Adapted(&'a AdaptedMesh),
}

impl<'a> Meshing<'a> {
    /// The size before any bisection.
    pub fn size(self) -> MeshSize {
        match self {
            Self::Uniform(size) => size,
            Self::Adapted(mesh) => mesh.first,
        }
    }

    pub fn adapted(self) -> Option<&'a AdaptedMesh> {
        if let Self::Adapted(mesh) = self { Some(mesh) } else { None }
    }
}
