use super::{BubbleName, Coordinates, PerNode, ReferenceElement, Shape};
use crate::mesh::local_edges;

/// Lagrange's quadratic element: b_i (2 b_i − 1) at each corner, and 4 b_i b_j in the middle of each edge.
///
/// Its bubbles are b_i b_j (b_i − b_j) on each edge, and b_i b_j b_k on each triangle.
#[derive(Debug)]
pub(crate) struct P2;

fn triangles(corners: usize) -> &'static [[usize; 3]] {
    &[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]][..[0, 0, 0, 1, 4][corners]]
}

impl ReferenceElement for P2 {
    fn degree(&self) -> usize {
        2
    }

    fn has_vtk_cell(&self) -> bool {
        true
    }

    fn further_nodes(&self, corners: usize) -> &'static [&'static [usize]] {
        const MIDPOINTS: [&[usize]; 6] = [&[0, 1], &[1, 2], &[0, 2], &[0, 3], &[1, 3], &[2, 3]];
        &MIDPOINTS[..local_edges(corners).len()]
    }

    fn shapes(&self, Coordinates { corners, b, g }: Coordinates<'_>) -> PerNode<Shape> {
        let mut shapes = PerNode::new();
        (0..corners).for_each(|i| shapes.push((b[i] * (2.0 * b[i] - 1.0), g[i] * (4.0 * b[i] - 1.0))));
        for &[i, j] in local_edges(corners) {
            shapes.push((4.0 * b[i] * b[j], (g[i] * b[j] + g[j] * b[i]) * 4.0));
        }
        shapes
    }

    fn bubble_names(&self, corners: usize) -> PerNode<BubbleName> {
        local_edges(corners)
            .iter()
            .map(|&[i, j]| [i, j, j, j, j])
            .chain(triangles(corners).iter().map(|&[i, j, k]| [i, j, k, k, k]))
            .collect()
    }

    fn bubbles(&self, Coordinates { corners, b, g }: Coordinates<'_>) -> PerNode<Shape> {
        let mut bubbles = PerNode::new();
        for &[i, j] in local_edges(corners) {
            let (product, slope) = (b[i] * b[j], g[i] * b[j] + g[j] * b[i]);
            bubbles.push((product * (b[i] - b[j]), slope * (b[i] - b[j]) + (g[i] - g[j]) * product));
        }
        for &[i, j, k] in triangles(corners) {
            bubbles.push((b[i] * b[j] * b[k], g[i] * (b[j] * b[k]) + g[j] * (b[i] * b[k]) + g[k] * (b[i] * b[j])));
        }
        bubbles
    }

    fn bubbles_lock(&self) -> bool {
        true
    }
}
