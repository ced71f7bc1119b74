//! What an estimate is made from, and what it gives.

use crate::discrete::{MeshedModel, Space, State};
use crate::linalg::V3;

/// λ_h as a function, along the model's axes: its space, and its value at each node.
pub(crate) type Traction<'a> = (&'a Space, Vec<V3>);

/// One layer of a solution.
#[derive(Clone, Copy)]
pub(crate) struct Estimator<'a> {
    pub meshed: &'a MeshedModel,
    /// The displacement of every layer.
    pub u: &'a [Vec<f64>],
    /// The fields whose strains give the stress in the layer above, in this one and in the one below.
    pub stressed: [&'a [f64]; 3],
    /// Within a history, the state that the last step started from.
    pub before: Option<&'a State>,
    /// λ_h on every coupling.
    pub tractions: &'a [Traction<'a>],
    pub layer: usize,
}

/// η² of a layer.
pub(crate) struct Squares {
    pub total: f64,
    /// Of each element. An even grid has them only if they were asked for.
    pub elements: Option<Vec<f64>>,
    /// On bricks, for each cell of each axis: what cutting that cell in two would lessen.
    pub strips: Option<[Vec<f64>; 3]>,
}
