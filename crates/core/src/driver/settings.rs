//! The choices that a user makes about a solve.

use crate::discrete::Discretization;
use crate::model::Model;
use crate::post::Backend;

/// How the contact between the layers is resolved. Both give the same discrete solution.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The paper's mixed method, on the whole stack at once.
    #[default]
    Mixed,
    /// The layer decomposition method, in which each layer solves problems of its own.
    Decomposition,
}

/// How to solve. There is no penalty or step parameter to choose.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Solver {
    /// The spaces.
    pub discretization: Discretization,
    /// The mixed method or layer decomposition.
    pub method: Method,
    /// `None` takes whichever is faster for the model.
    pub backend: Option<Backend>,
    /// The length of the last step relative to the solution, in energy norm. `None` takes the default.
    pub tolerance: Option<f64>,
}

impl Solver {
    /// The tolerance in force for `model`.
    ///
    /// The default is 1e-9. In 3D with a multiplier that is not unique it is 1e-6, because there the last digits
    /// depend on nearly redundant constraints and cost many times more than all the others.
    pub fn tolerance(&self, model: &Model) -> f64 {
        self.tolerance.unwrap_or(if self.has_redundant_constraints(model) { 1e-6 } else { 1e-9 })
    }

    pub(super) fn has_redundant_constraints(&self, model: &Model) -> bool {
        model.dim() == 3 && self.discretization.multiplier.may_be_redundant(self.discretization.order)
    }
}
