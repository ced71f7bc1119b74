//! How much of each Newton step to take. Whole steps converge fastest, but can go round in a cycle.

use super::iterate::Iterate;

/// A step makes progress if it is shorter than this fraction of the shortest so far.
const PROGRESS: f64 = 0.9;
/// The share that is taken of a step that makes none.
const DAMPED: f64 = 0.3;
/// After a damped step, one shorter than this fraction of it is mostly its remainder, and is taken whole.
const REMAINDER: f64 = 0.8;
/// The number of steps in a row that may make no progress, and that number where the solve before this one cycled.
const PATIENCE: usize = 8;
const SHORT_PATIENCE: usize = 3;

pub(super) struct Damping<const D: usize> {
    /// The iterate from which the shortest step started, and that step's length.
    pub best: Iterate<D>,
    pub shortest: f64,
    misses: usize,
    patience: usize,
    /// The length of the last step, if it was damped.
    damped: Option<f64>,
}

impl<const D: usize> Damping<D> {
    pub fn new(start: &Iterate<D>, has_cycled: bool) -> Self {
        let patience = if has_cycled { SHORT_PATIENCE } else { PATIENCE };
        Self { best: start.clone(), shortest: f64::INFINITY, misses: 0, patience, damped: None }
    }

    /// The share to take of a step of this length from `iterate`.
    pub fn share(&mut self, iterate: &Iterate<D>, length: f64) -> f64 {
        self.misses = if length < PROGRESS * self.shortest { 0 } else { self.misses + 1 };
        if length < self.shortest {
            self.shortest = length;
            self.best.copy_from(iterate);
        }
        let is_whole = self.misses == 0 || self.damped.is_some_and(|last| length < REMAINDER * last);
        self.damped = (!is_whole).then_some(length);
        if is_whole { 1.0 } else { DAMPED }
    }

    pub fn has_given_up(&self) -> bool {
        self.misses >= self.patience
    }
}
