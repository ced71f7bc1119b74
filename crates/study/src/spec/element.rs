//! What a study needs to know of each element.

use crate::value::choice::ElementChoice;
use interlayer_core::Order;

pub(crate) struct ElementFacts {
    pub order: Order,
    /// Poisson's ratio above which it may lock, and what to do then.
    pub locks_above: f64,
    pub locking_remedy: &'static str,
    /// Whether it bends too stiffly while a cell is wider than the layer is thick.
    pub locks_in_bending: bool,
    /// On a large adapted mesh, in 2D and in 3D.
    pub dofs_per_element: [f64; 2],
}

impl ElementChoice {
    pub(crate) fn facts(self) -> ElementFacts {
        match self {
            Self::P1 => ElementFacts {
                order: Order::Linear,
                locks_above: 0.45,
                locking_remedy: "`element: p2` avoids most of the locking",
                locks_in_bending: true,
                dofs_per_element: [1.0, 0.55],
            },
            Self::P2 => ElementFacts {
                order: Order::Quadratic,
                locks_above: 0.495,
                locking_remedy: "the estimate of the error is then less sure, so compare with ν = 0.49",
                locks_in_bending: false,
                dofs_per_element: [4.0, 4.2],
            },
        }
    }
}
