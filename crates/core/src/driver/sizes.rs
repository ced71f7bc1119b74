//! How large a discrete problem and its Cholesky factors will be, without building them.
//!
//! Sizes are floats, so that an absurd one can be refused before it overflows.

/// The numbers of vertices, edges, triangles and tetrahedra of a mesh.
#[derive(Clone, Copy)]
pub(super) struct Counts([f64; 4]);

impl Counts {
    /// The rest follow from Euler's formula.
    pub fn new(dim: usize, vertices: f64, cells: f64, boundary: f64) -> Self {
        let facets = ((dim + 1) as f64 * cells + boundary) / 2.0;
        Self(if dim == 2 {
            [vertices, facets, cells, 0.0]
        } else {
            [vertices, vertices + facets - cells - 1.0, facets, cells]
        })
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

    pub fn nodes(self, degree: f64) -> f64 {
        self.0[0] + (degree - 1.0) * self.0[1]
    }

    /// The functions that raise the degree by one.
    pub fn bubbles(self, degree: f64) -> f64 {
        self.0[1] + (degree - 1.0) * self.0[2]
    }

    pub fn cells(self, dim: usize) -> f64 {
        self.0[dim]
    }

    /// The pairs of nodes that share an element.
    pub fn blocks(self, degree: f64) -> f64 {
        let Self([v, e, f, t]) = self;
        if degree == 1.0 { v + 2.0 * e } else { v + 7.0 * e + 12.0 * f + 6.0 * t }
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
