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
