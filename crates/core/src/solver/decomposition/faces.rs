//! The unknown φ lives on the nodes of the interfaces.

use crate::discrete::Stack;
use crate::linalg::V3;

/// A vector at each node of each interface in turn.
pub(super) type FaceField = Vec<V3>;

impl<'a> Stack<'a> {
    /// The layer and node of each entry of a [`FaceField`], on one side of the interfaces.
    pub(super) fn face_nodes(self, side: usize) -> impl Iterator<Item = (usize, usize)> + 'a {
        let couplings = self.couplings.iter().enumerate();
        couplings.flat_map(move |(i, coupling)| coupling.sides[side].nodes.iter().map(move |&node| (i + side, node)))
    }
}
