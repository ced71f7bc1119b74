//! How much of each Newton step to take. Whole steps converge fastest, but can cycle. The constants are empirical.

use crate::solver::progress::{Lengths, Patience};

/// A step gains if it is a tenth shorter than any before it.
const GAIN: Patience = Patience { steps: 1, factor: 0.9 };
/// The share that is taken of a step that does not.
const DAMPED: f64 = 0.3;
/// After a damped step, one shorter than this fraction of it is mostly its remainder of 0.7, and is taken whole.
const REMAINDER: f64 = 0.8;
/// When to give up, and when to do so if the solve before this one had to.
const PATIENCE: Patience = Patience { steps: 8, ..GAIN };
const SHORT_PATIENCE: Patience = Patience { steps: 3, ..GAIN };

pub(super) struct Damping<T> {
    /// The iterate from which the shortest step started.
    pub best: T,
    pub lengths: Lengths,
    patience: Patience,
    /// The length of the last step, if it was damped.
    damped: Option<f64>,
}

impl<T: Clone> Damping<T> {
    pub fn new(start: &T, has_cycled: bool) -> Self {
        let patience = if has_cycled { SHORT_PATIENCE } else { PATIENCE };
        Self { best: start.clone(), lengths: Lengths::default(), patience, damped: None }
    }

    /// The share to take of a step of this length from `iterate`.
    pub fn share(&mut self, iterate: &T, length: f64) -> f64 {
        if length < self.lengths.shortest() {
            self.best = iterate.clone();
        }
        self.lengths.0.push(length);
        let is_whole = !self.lengths.has_stalled(GAIN) || self.damped.is_some_and(|last| length < REMAINDER * last);
        self.damped = (!is_whole).then_some(length);
        if is_whole { 1.0 } else { DAMPED }
    }

    pub fn has_given_up(&self) -> bool {
        self.lengths.has_stalled(self.patience)
    }
}
