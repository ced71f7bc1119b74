use super::{Coordinates, PerNode, ReferenceElement, Shape};
use crate::linalg::V3;

/// A constant on each cell, with its node at the centroid. It serves as a multiplier.
#[derive(Debug)]
pub(crate) struct P0;

impl ReferenceElement for P0 {
    fn degree(&self) -> usize {
        0
    }

    fn is_continuous(&self) -> bool {
        false
    }

    fn has_vtk_cell(&self) -> bool {
        true
    }

    fn further_nodes(&self, corners: usize) -> &'static [&'static [usize]] {
        const CENTROIDS: [&[usize]; 4] = [&[0], &[0, 1], &[0, 1, 2], &[0, 1, 2, 3]];
        &CENTROIDS[corners - 1..corners]
    }

    fn shapes(&self, _: Coordinates<'_>) -> PerNode<Shape> {
        PerNode::from_iter([(1.0, V3::zeros())])
    }
}
