//! What acts on the layers from outside.

use crate::model::Face;

/// The forces that act on the layers from outside. In a plane model they are per length. In an axisymmetric one the radial
/// forces cancel around the axis, and are zero here.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// The sum of the tractions and the body forces.
    pub loads: [f64; 3],
    /// That of each face that holds a layer. `None` stands for the held facets of a mesh that have no name.
    pub reactions: Vec<(Option<Face>, [f64; 3])>,
    /// That of the foundation, if there is one.
    pub foundation: Option<[f64; 3]>,
    /// The length of the sum of them all, over the sum of the lengths of their parts at the nodes.
    pub imbalance: f64,
}
