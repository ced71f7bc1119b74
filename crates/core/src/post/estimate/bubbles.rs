//! The functions that raise an element's degree by one. In its barycentric coordinates b they are
//!
//! ```text
//! P1 → P2:   b_i b_j on each edge
//! P2 → P3:   b_i b_j (b_i − b_j) on each edge,   b_i b_j b_k on each triangle
//! ```

use crate::discrete::Space;
use crate::linalg::V3;
use crate::mesh::{Cell, Simplex, local_edges};
use arrayvec::ArrayVec;

/// The triangles of a simplex. A triangle has the first.
const TRIANGLES: [[usize; 3]; 4] = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]];

/// One entry per bubble of an element.
pub(super) type PerBubble<T> = ArrayVec<T, 10>;

/// A bubble is named by its vertices, ascending. An edge repeats its second.
pub(super) type Bubble = [u32; 3];

/// A part of the residual of one bubble.
pub(super) type Force = (Bubble, V3);

/// A bubble φ at one point.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub value: f64,
    /// ∇φ, or (∂φ/∂r, ∂φ/∂z, φ/r) in an axisymmetric model.
    pub g: V3,
}

/// The bubbles of a cell or a facet.
pub(super) struct Bubbles {
    /// Its corners are in ascending order, so that neighbours agree on the sign of each bubble.
    pub simplex: Simplex,
    gradients: [V3; 4],
    degree: usize,
    is_radial: bool,
}

fn ascending(cell: &[usize]) -> Cell {
    let mut cell: Cell = cell.iter().copied().collect();
    cell.sort_unstable();
    cell
}

fn triangles(corners: usize, degree: usize) -> &'static [[usize; 3]] {
    &TRIANGLES[..if degree == 2 { [0, 0, 0, 1, 4][corners] } else { 0 }]
}

/// The bubbles of a cell or a facet, in the order of [`Bubbles::at`].
pub(super) fn names(cell: &[usize], degree: usize) -> PerBubble<Bubble> {
    let cell = ascending(cell);
    let edges = local_edges(cell.len()).iter().map(|&[i, j]| [i, j, j]);
    edges.chain(triangles(cell.len(), degree).iter().copied()).map(|corners| corners.map(|n| cell[n] as u32)).collect()
}

impl Bubbles {
    #[inline]
    pub fn on(space: &Space, cell: &[usize]) -> Self {
        let simplex = space.mesh.simplex(&ascending(cell));
        Self { gradients: simplex.gradients(), simplex, degree: space.degree, is_radial: space.is_radial() }
    }

    #[inline(always)]
    pub fn at(&self, x: &V3) -> PerBubble<Shape> {
        let b = self.simplex.barycentric(&self.gradients, x);
        let g = &self.gradients;
        let hoop = if self.is_radial { V3::z() / x.x } else { V3::zeros() };
        let mut shapes = PerBubble::new();
        let mut push = |value: f64, gradient: V3| shapes.push(Shape { value, g: gradient + hoop * value });
        for &[i, j] in local_edges(self.simplex.points.len()) {
            let product = b[i] * b[j];
            let slope = g[i] * b[j] + g[j] * b[i];
            match self.degree {
                1 => push(product, slope),
                _ => push(product * (b[i] - b[j]), slope * (b[i] - b[j]) + (g[i] - g[j]) * product),
            }
        }
        for &[i, j, k] in triangles(self.simplex.points.len(), self.degree) {
            push(b[i] * b[j] * b[k], g[i] * (b[j] * b[k]) + g[j] * (b[i] * b[k]) + g[k] * (b[i] * b[j]));
        }
        shapes
    }

    /// ∫ φ f for each bubble, from the forces that stand for f at some points.
    pub fn moments(&self, forces: impl IntoIterator<Item = (V3, V3)>) -> [V3; 10] {
        let mut moments = [V3::zeros(); 10];
        for (x, force) in forces {
            moments.iter_mut().zip(self.at(&x)).for_each(|(moment, shape)| *moment += force * shape.value);
        }
        moments
    }
}
