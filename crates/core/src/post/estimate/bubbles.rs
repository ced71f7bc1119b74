//! The bubbles: the functions that raise an element's degree by one.

use crate::discrete::Space;
use crate::element::{Coordinates, MOST_NODES, PerNode, ReferenceElement, Shape};
use crate::linalg::V3;
use crate::mesh::{Cell, Simplex};

/// A bubble is named by its vertices, ascending. An edge repeats its second.
pub(super) type Bubble = [u32; 3];

/// A part of the residual of one bubble.
pub(super) type Force = (Bubble, V3);

/// The bubbles of a cell or a facet.
pub(super) struct Bubbles {
    /// Its corners are in ascending order, so that neighbours agree on the sign of each bubble.
    pub simplex: Simplex,
    gradients: [V3; 4],
    reference: &'static dyn ReferenceElement,
    is_radial: bool,
}

fn ascending(cell: &[usize]) -> Cell {
    let mut cell: Cell = cell.iter().copied().collect();
    cell.sort_unstable();
    cell
}

/// The bubbles of a cell or a facet, in the order of [`Bubbles::at`].
pub(super) fn names(space: &Space, cell: &[usize]) -> PerNode<Bubble> {
    let cell = ascending(cell);
    space.reference.bubble_names(cell.len()).iter().map(|corners| corners.map(|n| cell[n] as u32)).collect()
}

impl Bubbles {
    #[inline]
    pub fn on(space: &Space, cell: &[usize]) -> Self {
        let simplex = space.mesh.simplex(&ascending(cell));
        Self { gradients: simplex.gradients(), simplex, reference: space.reference, is_radial: space.is_radial() }
    }

    /// Each bubble φ with its g: ∇φ, or (∂φ/∂r, ∂φ/∂z, φ/r) in an axisymmetric model.
    #[inline(always)]
    pub fn at(&self, x: &V3) -> PerNode<Shape> {
        let (b, g) = (self.simplex.barycentric(&self.gradients, x), &self.gradients);
        let mut shapes = self.reference.bubbles(Coordinates { corners: self.simplex.points.len(), b, g });
        shapes.iter_mut().filter(|_| self.is_radial).for_each(|(value, g)| g.z = *value / x.x);
        shapes
    }

    /// ∫ φ f for each bubble, from the forces that stand for f at some points.
    pub fn moments(&self, forces: impl IntoIterator<Item = (V3, V3)>) -> [V3; MOST_NODES] {
        let mut moments = [V3::zeros(); MOST_NODES];
        for (x, force) in forces {
            moments.iter_mut().zip(self.at(&x)).for_each(|(moment, shape)| *moment += force * shape.0);
        }
        moments
    }
}
