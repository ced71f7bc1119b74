use super::{BubbleName, Coordinates, PerNode, ReferenceElement, Shape};
use crate::mesh::local_edges;

/// Lagrange's linear element: b_i at each corner. Its bubbles are b_i b_j on each edge.
#[derive(Debug)]
pub(crate) struct P1;

impl ReferenceElement for P1 {
    fn degree(&self) -> usize {
        1
    }

    fn has_vtk_cell(&self) -> bool {
        true
    }

    fn further_nodes(&self, _: usize) -> &'static [&'static [usize]] {
        &[]
    }

    fn shapes(&self, Coordinates { corners, b, g }: Coordinates<'_>) -> PerNode<Shape> {
        (0..corners).map(|i| (b[i], g[i])).collect()
    }

    fn bubble_names(&self, corners: usize) -> PerNode<BubbleName> {
        local_edges(corners).iter().map(|&[i, j]| [i, j, j, j, j]).collect()
    }

    fn bubbles(&self, Coordinates { corners, b, g }: Coordinates<'_>) -> PerNode<Shape> {
        local_edges(corners).iter().map(|&[i, j]| (b[i] * b[j], g[i] * b[j] + g[j] * b[i])).collect()
    }
}
