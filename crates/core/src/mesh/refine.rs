//! The edges of a mesh, and uniform refinement through their midpoints.

use super::{Cell, Mesh, Simplices, local_edges};
use foldhash::HashMap;
use std::ops::Range;

/// Numbers the points that are each the mean of some vertices of a cell, such as the midpoints of the edges.
#[derive(Debug, Clone, Default)]
pub(crate) struct Midpoints<const N: usize = 4> {
    first: usize,
    /// The vertices of each, ascending, and padded with the largest number.
    parents: Vec<[u32; N]>,
    numbers: HashMap<[u32; N], u32>,
}

fn key<const N: usize>(vertices: impl Iterator<Item = usize>) -> [u32; N] {
    let mut key = [u32::MAX; N];
    key.iter_mut().zip(vertices).for_each(|(key, vertex)| *key = vertex as u32);
    key.sort_unstable();
    key
}

impl<const N: usize> Midpoints<N> {
    /// Each cell has one for each of these lists of its `corners`. They count from `first`, in the order of the cells.
    pub fn of(cells: impl Iterator<Item = Cell>, first: usize, corners: &[impl AsRef<[usize]>]) -> Self {
        let Self { mut parents, mut numbers, .. } = Self::default();
        for cell in cells.take_while(|_| !corners.is_empty()) {
            for key in corners.iter().map(|corners| key(corners.as_ref().iter().map(|&c| cell[c]))) {
                numbers.entry(key).or_insert_with(|| {
                    parents.push(key);
                    (first + parents.len() - 1) as u32
                });
            }
        }
        Self { first, parents, numbers }
    }

    pub fn numbers(&self) -> Range<usize> {
        self.first..self.first + self.parents.len()
    }

    pub fn between(&self, vertices: impl Iterator<Item = usize>) -> usize {
        self.numbers[&key(vertices)] as usize
    }
}

impl Midpoints {
    /// The vertices whose mean a point is. A number before the first is that of a vertex.
    pub fn parents(&self, point: usize) -> Cell {
        let Some(n) = point.checked_sub(self.first) else { return Cell::from_iter([point]) };
        self.parents[n].iter().take_while(|&&vertex| vertex != u32::MAX).map(|&vertex| vertex as usize).collect()
    }

    /// The 2, 4 or 8 children of a cell or a facet, if these are the midpoints of the edges.
    ///
    /// A tetrahedron is cut by Bey's rule, which keeps its descendants to three shapes and a Kuhn mesh a Kuhn mesh.
    pub fn split(&self, cell: &[usize]) -> Vec<Cell> {
        let inner: &[&[[usize; 2]]] = match cell.len() {
            2 => &[],
            3 => &[&[[0, 1], [0, 2], [1, 2]]],
            _ => &[
                &[[0, 1], [0, 2], [0, 3], [1, 3]],
                &[[0, 1], [0, 2], [1, 2], [1, 3]],
                &[[0, 2], [0, 3], [1, 3], [2, 3]],
                &[[0, 2], [1, 2], [1, 3], [2, 3]],
            ],
        };
        let vertex = |&[a, b]: &[usize; 2]| if a == b { cell[a] } else { self.between([cell[a], cell[b]].into_iter()) };
        let at_corners = (0..cell.len()).map(|a| (0..cell.len()).map(|b| vertex(&[a, b])).collect());
        at_corners.chain(inner.iter().map(|child| child.iter().map(vertex).collect())).collect()
    }
}

impl Mesh {
    /// The mesh with every edge halved, and the edges by which its facets can be split alike.
    pub fn refined(&self) -> (Self, Midpoints) {
        let edges = Midpoints::of(self.cells(), self.vertex_count(), local_edges(self.cell(0).len()));
        let midpoints = edges.numbers().map(|point| self.mean(&edges.parents(point)));
        let points = (0..self.vertex_count()).map(|v| self.vertex(v)).chain(midpoints).collect();
        let cells = self.cells().flat_map(|cell| edges.split(&cell)).collect();
        (Self::Simplices(Simplices::new(points, cells)), edges)
    }
}

impl Simplices {
    /// Reorders each tetrahedron's corners so that Bey's rule cuts it along its shortest inner diagonal.
    pub fn ordered_for_refinement(mut self) -> Self {
        let points = &self.points;
        for cell in self.cells.iter_mut().filter(|cell| cell.len() == 4) {
            let diagonal = |[a, b, c, d]: &[usize; 4]| (points[*a] + points[*c] - points[*b] - points[*d]).norm();
            let orders = [[0, 1, 2, 3], [0, 2, 1, 3], [0, 1, 3, 2]].map(|order| order.map(|n| cell[n]));
            let shorter = |best: [usize; 4], next: [usize; 4]| {
                if diagonal(&next) < 0.999 * diagonal(&best) { next } else { best }
            };
            *cell = orders.into_iter().fold(orders[0], shorter).into();
        }
        self
    }
}
