//! The bubbles: the functions that raise an element's degree by one.

use crate::discrete::{Element, Forces, Space, forces_on};
use crate::element::{MOST_NODES, PerNode};
use crate::linalg::V3;
use crate::mesh::ascending;
use crate::model::Load;

/// A bubble is named by its vertices, ascending. An edge repeats its second.
pub(super) type Bubble = [u32; 3];

/// A part of the residual of one bubble.
pub(super) type Force = (Bubble, V3);

/// The bubbles of a cell or a facet, in the order of [`Element::bubbles`].
pub(super) fn names(space: &Space, cell: &[usize]) -> PerNode<Bubble> {
    let cell = ascending(cell);
    space.reference.bubble_names(cell.len()).iter().map(|corners| corners.map(|n| cell[n] as u32)).collect()
}

/// The element that carries them. Its corners ascend, so that neighbours agree on the sign of each bubble.
#[inline]
pub(super) fn carrier(space: &Space, cell: &[usize]) -> Element {
    space.element_with(space.mesh.simplex(&ascending(cell)), PerNode::new())
}

/// ∫ φ f for each of them, from the forces that stand for f.
pub(super) fn moments(space: &Space, cell: &[usize], forces: Forces) -> [V3; MOST_NODES] {
    let (carrier, mut moments) = (carrier(space, cell), [V3::zeros(); MOST_NODES]);
    for (x, force) in forces {
        moments.iter_mut().zip(carrier.bubbles(&x)).for_each(|(moment, shape)| *moment += force * shape.0);
    }
    moments
}

/// The same for a force per volume.
pub(super) fn load_moments(space: &Space, cell: &[usize], load: &Load) -> [V3; MOST_NODES] {
    moments(space, cell, forces_on(space, cell, load, &V3::zeros(), space.degree + 1))
}
