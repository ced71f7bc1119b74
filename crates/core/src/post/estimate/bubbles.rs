//! The bubbles: the functions that raise an element's degree by one.

use crate::discrete::{Element, Forces, Space, forces_on};
use crate::element::{BubbleName, PerNode, accumulate};
use crate::linalg::V3;
use crate::mesh::ascending;
use crate::model::Load;

/// A [`BubbleName`] with the vertices in place of the corners.
pub(super) type Bubble = [u32; 5];

/// A part of the residual of one bubble.
pub(super) type Force = (Bubble, V3);

pub(super) fn local_names(space: &Space, corners: usize) -> PerNode<BubbleName> {
    space.family.simplex().map_or(PerNode::new(), |reference| reference.bubble_names(corners))
}

/// The bubbles of a cell or a facet, in the order of [`Element::bubbles`].
pub(super) fn names(space: &Space, cell: &[usize]) -> PerNode<Bubble> {
    let cell = ascending(cell);
    local_names(space, cell.len()).iter().map(|corners| corners.map(|n| cell[n] as u32)).collect()
}

/// The element that carries them. Its corners ascend, so that neighbours agree on the sign of each bubble.
#[inline]
pub(super) fn carrier(space: &Space, cell: &[usize]) -> Element {
    space.element_with(space.mesh.simplex(&ascending(cell)), PerNode::new())
}

/// ∫ φ f for each of them, from the forces that stand for f.
pub(super) fn moments(space: &Space, cell: &[usize], forces: Forces) -> PerNode<V3> {
    let (carrier, mut moments) = (carrier(space, cell), PerNode::new());
    for (x, force) in forces {
        accumulate(&mut moments, carrier.bubbles(&x).iter().map(|shape| force * shape.0));
    }
    moments
}

/// The same for a force per volume.
pub(super) fn load_moments(space: &Space, cell: &[usize], load: &Load) -> PerNode<V3> {
    moments(space, cell, forces_on(space, cell, load, &V3::zeros(), space.degree + 1))
}
