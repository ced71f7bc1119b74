//! The rigid motions that a layer's supports leave free.

use super::Body;
use crate::linalg::{V3, components, null_space};
use crate::mesh::Mesh;
use crate::model::Kinematics;
use nalgebra::DVector;
use std::sync::Arc;

/// A rigid motion of one connected piece of a layer, of about unit size. The layer's other pieces stay at rest.
#[derive(Clone)]
pub(crate) struct Motion {
    translation: V3,
    rotation: V3,
    centre: V3,
    piece: usize,
    /// The piece of each vertex, unless the layer is a box.
    pieces: Arc<Vec<usize>>,
}

impl Motion {
    /// The displacement of one of the body's nodes.
    pub fn at(&self, body: &Body, node: usize) -> V3 {
        if !self.pieces.is_empty() && self.pieces[body.space.parents(node)[0]] != self.piece {
            return V3::zeros();
        }
        self.translation + self.rotation.cross(&(body.space.position(node) - self.centre))
    }

    /// Σ weights_k · motions_k, for motions of one piece.
    fn combination(motions: &[Self], weights: &DVector<f64>) -> Self {
        let sum = |part: fn(&Self) -> V3| motions.iter().zip(weights).map(|(motion, &w)| part(motion) * w).sum();
        Self { translation: sum(|m| m.translation), rotation: sum(|m| m.rotation), ..motions[0].clone() }
    }
}

impl Body {
    /// A basis of the rigid motions that only contact can resist.
    pub fn free_motions(&self) -> Vec<Motion> {
        let (mesh, pieces) = (&self.space.mesh, Arc::new(pieces(&self.space.mesh)));
        let mut extents = std::collections::BTreeMap::new();
        // The first and the last vertex of a box span it.
        for vertex in if pieces.is_empty() { vec![0, mesh.vertex_count() - 1] } else { (0..pieces.len()).collect() } {
            let x = mesh.vertex(vertex);
            let [low, high] = extents.entry(pieces.get(vertex).copied().unwrap_or(0)).or_insert([x, x]);
            (*low, *high) = (low.inf(&x), high.sup(&x));
        }
        let held = self.spanning_supports();
        let mut free = Vec::new();
        for (piece, [low, high]) in extents {
            let (centre, zero) = ((low + high) / 2.0, V3::zeros());
            let motion =
                |translation, rotation| Motion { translation, rotation, centre, piece, pieces: pieces.clone() };
            let (shifts, turns) = match self.space.kinematics {
                Kinematics::Axisymmetric => (1..2, 0..0),
                Kinematics::Solid => (0..3, 0..3),
                Kinematics::PlaneStrain | Kinematics::PlaneStress => (0..2, 2..3),
            };
            let turns = turns.map(|axis| motion(zero, V3::ith(axis, 2.0 / (high - low).amax())));
            let all: Vec<Motion> = shifts.map(|axis| motion(V3::ith(axis, 1.0), zero)).chain(turns).collect();
            let rows = held.iter().map(|&(node, c)| DVector::from_fn(all.len(), |k, _| all[k].at(self, node)[c]));
            free.extend(null_space(all.len(), rows).iter().map(|weights| Motion::combination(&all, weights)));
        }
        free
    }

    /// Nodes and components that hold as much as all the supports do. A box is held on whole sides, so its corners do.
    fn spanning_supports(&self) -> Vec<(usize, usize)> {
        let Some(grid) = self.space.mesh.grid() else {
            return self.supports.dofs.iter().map(|&dof| self.space.node_of(dof)).collect();
        };
        let corner = |bits: usize| (0..grid.dim()).map(|a| (bits >> a & 1) * grid.cells(a) * grid.stride(a)).sum();
        let components = (0..1 << grid.dim()).flat_map(|bits| (0..grid.dim()).map(move |c| (corner(bits), c)));
        components.filter(|&(node, c)| self.is_supported(node, c)).collect()
    }
}

/// For each vertex, the lowest vertex that it is connected to. Empty for a box, which is in one piece.
fn pieces(mesh: &Mesh) -> Vec<usize> {
    let Mesh::Simplices(mesh) = mesh else { return Vec::new() };
    components(mesh.points.len(), mesh.cells.iter().flat_map(|cell| cell.windows(2)).map(|pair| [pair[0], pair[1]]))
}
