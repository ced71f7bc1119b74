//! The meshes of one solve: those of a size, or adapted ones.

use super::MeshSize;
use crate::mesh::Bisected;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The meshes of all layers, refined where a solution needed it. Its hash tells one from another.
#[derive(Debug, Clone)]
pub struct AdaptedMesh(pub(crate) Meshing);

impl AdaptedMesh {
    /// The number of triangles or tetrahedra.
    pub fn elements(&self) -> usize {
        self.0.layers.iter().map(|layer| layer.cells.len()).sum()
    }

    /// For each layer, the ends of each edge that was cut, and then the vertices of each cell.
    pub fn cuts(&self) -> Vec<[Vec<usize>; 2]> {
        let of_layer = |layer: &Bisected| [layer.cut_edges().concat(), layer.cells.iter().flatten().copied().collect()];
        self.0.layers.iter().map(of_layer).collect()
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
        let layers = self.0.layers.iter().zip(cuts).map(cut).collect::<Option<_>>()?;
        (cuts.len() == self.0.layers.len()).then_some(Self(Meshing { layers, ..self.0 }))
    }
}

impl Hash for AdaptedMesh {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let vertices = self.0.layers.iter().flat_map(|layer| layer.cells.iter().flatten());
        vertices.for_each(|&vertex| state.write(&(vertex as u64).to_le_bytes()));
    }
}

/// The meshes of a size, after any bisections.
#[derive(Debug, Clone)]
pub(crate) struct Meshing {
    pub size: MeshSize,
    /// Empty unless they are adapted.
    pub layers: Arc<[Bisected]>,
}

impl From<MeshSize> for Meshing {
    fn from(size: MeshSize) -> Self {
        Self { size, layers: Arc::default() }
    }
}
