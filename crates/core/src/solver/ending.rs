//! How an iteration can end.

use super::Check;
use crate::linalg::Singular;

#[derive(Default)]
pub(crate) struct Work {
    pub steps: usize,
    pub products: usize,
    pub cycles: Option<usize>,
    pub check: Check,
}

#[derive(Debug)]
pub(crate) enum Failure {
    Singular,
    /// The load drives a rigid motion of these layers, and contact cannot resist it.
    NoEquilibrium(Vec<usize>),
    Stalled {
        steps: usize,
        last: f64,
    },
    /// Coulomb's fixed point still changed the friction bound by this fraction of the traction.
    Friction {
        change: f64,
    },
    Check(Check),
}

impl From<Singular> for Failure {
    fn from(_: Singular) -> Self {
        Self::Singular
    }
}
