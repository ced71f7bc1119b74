//! The edges of a mesh, and uniform refinement through their midpoints.

use super::{Cell, Mesh, Simplices};
use std::collections::HashMap;

/// The edges of a simplex in VTK's order. A segment has the first, and a triangle the first three.
const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];

/// The pairs of corners that span the edges of a simplex with this many corners.
pub(crate) fn local_edges(corners: usize) -> &'static [[usize; 2]] {
    &EDGES[..corners * (corners - 1) / 2]
}

/// Numbers the midpoints of a mesh's edges, after its vertices.
#[derive(Debug, Clone, Default)]
pub(crate) struct Edges {
    pub ends: Vec<[usize; 2]>,
    midpoints: HashMap<[usize; 2], usize>,
}

impl Edges {
    pub fn of(mesh: &Mesh) -> Self {
        let mut edges = Self::default();
        for cell in (0..mesh.cell_count()).map(|e| mesh.cell(e)) {
            for &[a, b] in local_edges(cell.len()) {
                let ends = [cell[a].min(cell[b]), cell[a].max(cell[b])];
                edges.midpoints.entry(ends).or_insert_with(|| {
                    edges.ends.push(ends);
                    mesh.vertex_count() + edges.ends.len() - 1
                });
            }
        }
        edges
    }

    pub fn midpoint(&self, [a, b]: [usize; 2]) -> usize {
        self.midpoints[&[a.min(b), a.max(b)]]
    }

    /// The 2, 4 or 8 children of a cell or a facet.
    ///
    /// A tetrahedron is cut by Bey's rule, which keeps its descendants to three shapes and a Kuhn mesh a Kuhn mesh.
    pub fn split(&self, cell: &[usize]) -> Vec<Cell> {
        let children: &[&[[usize; 2]]] = match cell.len() {
            2 => &[&[[0, 0], [0, 1]], &[[0, 1], [1, 1]]],
            3 => &[
                &[[0, 0], [0, 1], [0, 2]],
                &[[0, 1], [1, 1], [1, 2]],
                &[[0, 2], [1, 2], [2, 2]],
                &[[0, 1], [0, 2], [1, 2]],
            ],
            _ => &[
                &[[0, 0], [0, 1], [0, 2], [0, 3]],
                &[[0, 1], [1, 1], [1, 2], [1, 3]],
                &[[0, 2], [1, 2], [2, 2], [2, 3]],
                &[[0, 3], [1, 3], [2, 3], [3, 3]],
                &[[0, 1], [0, 2], [0, 3], [1, 3]],
                &[[0, 1], [0, 2], [1, 2], [1, 3]],
                &[[0, 2], [0, 3], [1, 3], [2, 3]],
                &[[0, 2], [1, 2], [1, 3], [2, 3]],
            ],
        };
        let vertex = |&[a, b]: &[usize; 2]| if a == b { cell[a] } else { self.midpoint([cell[a], cell[b]]) };
        children.iter().map(|child| child.iter().map(vertex).collect()).collect()
    }
}

impl Mesh {
    /// The mesh with every edge halved, and the edges by which its facets can be split alike.
    pub fn refined(&self) -> (Self, Edges) {
        let edges = Edges::of(self);
        let midpoints = edges.ends.iter().map(|&[a, b]| (self.vertex(a) + self.vertex(b)) / 2.0);
        let points = (0..self.vertex_count()).map(|v| self.vertex(v)).chain(midpoints).collect();
        let cells = (0..self.cell_count()).flat_map(|e| edges.split(&self.cell(e))).collect();
        (Self::Simplices(Simplices::new(points, cells)), edges)
    }
}

impl Simplices {
    /// Reorders each tetrahedron's corners so that Bey's rule cuts it along its shortest inner diagonal.
    pub fn order_for_refinement(&mut self) {
        let points = &self.points;
        for cell in self.cells.iter_mut().filter(|cell| cell.len() == 4) {
            let diagonal = |[a, b, c, d]: &[usize; 4]| (points[*a] + points[*c] - points[*b] - points[*d]).norm();
            let orders = [[0, 1, 2, 3], [0, 2, 1, 3], [0, 1, 3, 2]].map(|order| order.map(|n| cell[n]));
            *cell = orders
                .into_iter()
                .reduce(|best, next| if diagonal(&next) < 0.999 * diagonal(&best) { next } else { best })
                .unwrap_or_default()
                .into();
        }
    }
}
