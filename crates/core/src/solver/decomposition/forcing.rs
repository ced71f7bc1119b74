//! The forcing terms: how exactly the layers' own problems are solved, and when the Neumann problems have proved too slow.
//! They follow the last step, as in an inexact Newton method. The constants are empirical.

use crate::solver::progress::{Lengths, Patience};

/// Those problems are solved to this fraction of the last step: beside the Neumann problems, and beside the coarse one.
const NEUMANN_FRACTION: f64 = 0.05;
const COARSE_FRACTION: f64 = 1e-3;
/// The range of their tolerance.
const ROUGHEST: f64 = 5e-3;
const FINEST: f64 = 1e-12;
/// It stays above this fraction of the whole solve's while the steps go on shrinking.
const FLOOR: f64 = 0.3;
/// By how much a fraction falls when the layers' errors get in the way.
const TIGHTENING: f64 = 0.03;
/// When the Neumann problems have proved too slow.
const PATIENCE: Patience = Patience { steps: 20, factor: 0.1 };

pub(super) struct Forcing {
    /// The tolerance of the layers' own problems.
    pub accuracy: f64,
    fraction: f64,
    floor: f64,
    /// The shortest step since the last setback, after each step.
    shortest: Lengths,
}

/// What a step's length says of the imbalance that it came from.
#[derive(PartialEq)]
pub(super) enum Imbalance {
    Accurate,
    /// The layers' errors are a sizeable part of it.
    Inexact,
    /// A thin layer has magnified them so much that the steps grew. Those so far teach nothing.
    Diverging,
}

impl Forcing {
    /// A rough solve would only disturb a state that `is_close` to the solution already.
    pub fn new(tolerance: f64, is_coarse: bool, is_close: bool) -> Self {
        let floor = (FLOOR * tolerance).clamp(FINEST, ROUGHEST);
        let accuracy = if is_close { floor } else { ROUGHEST };
        let fraction = if is_coarse { COARSE_FRACTION } else { NEUMANN_FRACTION };
        Self { accuracy, fraction, floor, shortest: Lengths::default() }
    }

    /// Sets the accuracy after a step of this length.
    pub fn record(&mut self, length: f64) -> Imbalance {
        let shortest = self.shortest.0.last().copied().unwrap_or(1.0);
        let can_tighten = self.accuracy > FINEST;
        // No length is over 1, so to come back to that is growth too.
        let has_grown = length > 5.0 * shortest || length == 1.0 && shortest < 1.0;
        let is_diverging = has_grown && can_tighten;
        let is_inexact = length < 3.0 * self.accuracy && can_tighten;
        if is_diverging {
            self.fraction *= TIGHTENING;
        }
        if self.accuracy <= self.floor && (is_inexact || length > 0.9 * shortest) {
            self.floor = (TIGHTENING * self.floor).max(FINEST);
        }
        self.shortest.0.push(if is_diverging { length } else { shortest.min(length) });
        self.accuracy = (self.fraction * length).max(self.floor).min(self.accuracy);
        match (is_diverging, is_inexact) {
            (true, _) => Imbalance::Diverging,
            (_, true) => Imbalance::Inexact,
            _ => Imbalance::Accurate,
        }
    }

    /// Whether the steps shrink too slowly, or are still as long as the solution.
    pub fn is_slow(&self) -> bool {
        self.shortest.has_stalled(PATIENCE) || matches!(self.shortest.0[..], [.., _, 1.0])
    }
}
