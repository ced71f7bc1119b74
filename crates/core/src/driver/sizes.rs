//! How large a discrete problem and its Cholesky factors will be, without building them.
//!
//! Sizes are floats, so that an absurd one can be refused before it overflows.

use crate::element::ReferenceElement;

/// The numbers of vertices, edges, triangles and tetrahedra of a mesh.
#[derive(Clone, Copy)]
pub(super) struct Counts([f64; 4]);

impl Counts {
    /// The rest follow from Euler's formula.
    pub fn new(dim: usize, vertices: f64, cells: f64, boundary: f64) -> Self {
        let facets = ((dim + 1) as f64 * cells + boundary) / 2.0;
        let solid = [vertices, vertices + facets - cells - 1.0, facets, cells];
        Self(if dim == 2 { [vertices, facets, cells, 0.0] } else { solid })
    }

    pub fn of_box(cells: &[f64]) -> Self {
        let (d, boxes) = (cells.len(), cells.iter().product::<f64>());
        let [simplices, facets] = if d == 2 { [2.0, 1.0] } else { [6.0, 2.0] };
        let boundary = 2.0 * facets * cells.iter().map(|n| boxes / n).sum::<f64>();
        Self::new(d, cells.iter().map(|n| n + 1.0).product(), simplices * boxes, boundary)
    }

    pub fn refined(self) -> Self {
        let Self([v, e, f, t]) = self;
        Self([v + e, 2.0 * e + 3.0 * f + t, 4.0 * f + 8.0 * t, 8.0 * t])
    }

    /// The number of vertices, edges, triangles or tetrahedra.
    pub fn cells(self, dim: usize) -> f64 {
        self.0[dim]
    }

    /// The number of some things in the mesh. `on(corners)` lists those on a simplex, each by the corners that it spans.
    fn count(self, on: impl Fn(usize) -> Vec<Vec<usize>>) -> f64 {
        let inside =
            |dim: usize| on(dim + 1).iter().filter(|own| (0..=dim).all(|corner| own.contains(&corner))).count();
        (0..4).filter(|&dim| inside(dim) > 0).map(|dim| inside(dim) as f64 * self.0[dim]).sum()
    }

    pub fn nodes(self, element: &dyn ReferenceElement) -> f64 {
        self.count(|corners| element.nodes(corners).iter().map(|node| node.to_vec()).collect())
    }

    pub fn bubbles(self, element: &dyn ReferenceElement) -> f64 {
        self.count(|corners| element.bubble_names(corners).iter().map(|name| name.to_vec()).collect())
    }

    /// The pairs of nodes that share an element.
    pub fn blocks(self, element: &dyn ReferenceElement) -> f64 {
        self.count(|corners| {
            let nodes = element.nodes(corners);
            nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| [a, b].concat())).collect()
        })
    }
}

/// The entries of a nested dissection factor on a box of nodes, with `d` unknowns each.
///
/// A separator of s unknowns holds s²/2 entries itself, and s for each unknown on the earlier cuts around its box.
pub(super) fn factor_entries(nodes: &[f64], d: f64) -> f64 {
    fn entries(nodes: &[f64], cut_sides: &[f64], d: f64) -> f64 {
        let count = nodes.iter().product::<f64>();
        let axis = (0..nodes.len()).fold(0, |a, b| if nodes[b] > nodes[a] { b } else { a });
        let border: f64 = (0..nodes.len()).map(|a| d * cut_sides[a] * count / nodes[a]).sum();
        let eliminate = |unknowns: f64| unknowns * (unknowns / 2.0 + border);
        if nodes[axis] <= 2.0 || !count.is_finite() {
            return eliminate(d * count);
        }
        let (mut half, mut sides) = (nodes.to_vec(), cut_sides.to_vec());
        half[axis] = (nodes[axis] - 1.0) / 2.0;
        sides[axis] = 1.0 + cut_sides[axis] / 2.0;
        eliminate(d * count / nodes[axis]) + 2.0 * entries(&half, &sides, d)
    }
    entries(nodes, &vec![0.0; nodes.len()], d)
}
