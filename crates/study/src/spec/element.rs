//! What a study needs to know of each element.

use crate::value::choice::ElementChoice;
use interlayer_core::Order;

pub(crate) struct ElementFacts {
    /// Poisson's ratio above which it may lock.
    pub locks_above: f64,
    /// Whether it bends too stiffly while a cell is wider than the layer is thick.
    pub locks_in_bending: bool,
    /// On a large adapted mesh, in 2D and in 3D.
    pub dofs_per_element: [f64; 2],
}

/// In the order of the choices.
const ORDERS: [Order; 10] = [
    Order::Linear,
    Order::Quadratic,
    Order::Cubic,
    Order::Quartic,
    Order::Q1,
    Order::Q2,
    Order::Q3,
    Order::Q4,
    Order::Q5,
    Order::Q6,
];

impl ElementChoice {
    pub(crate) fn order(self) -> Order {
        ORDERS[self as usize]
    }

    pub(crate) fn of(order: Order) -> Self {
        let word = ORDERS.iter().zip(Self::WORDS).find_map(|(own, word)| (*own == order).then_some(word));
        word.and_then(|word| word.parse().ok()).expect("every element has a word")
    }

    /// As in a sentence: P2, or Q4.
    pub(crate) fn title(self) -> String {
        self.to_string().to_uppercase()
    }

    pub(crate) fn facts(self) -> ElementFacts {
        let degree = self.order().degree() as f64;
        let of_high_degree = ElementFacts {
            locks_above: 0.495,

            locks_in_bending: false,
            dofs_per_element: [degree.powi(2), 0.525 * degree.powi(3)],
        };
        match self {
            Self::P1 | Self::Q1 => {
                ElementFacts { locks_above: 0.45, locks_in_bending: true, dofs_per_element: [1.0, 0.55] }
            }
            Self::P2 | Self::P3 | Self::P4 | Self::Q2 | Self::Q3 | Self::Q4 | Self::Q5 | Self::Q6 => of_high_degree,
        }
    }
}
