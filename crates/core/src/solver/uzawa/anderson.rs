//! Anderson acceleration: the combination of recent iterates whose step is shortest.

use nalgebra::{DMatrix, DVector};
use std::collections::VecDeque;

/// The bookkeeping for the last few iterates x_i and their steps f_i. The vectors live in the caller's slots.
pub(super) struct Anderson {
    /// Slots in use, oldest first.
    window: VecDeque<usize>,
    /// ⟨f_i, f_j⟩ by slot.
    gram: DMatrix<f64>,
    slot: usize,
}

/// The next move x_{k+1} − x_k, as weights on the stored steps and moves, by slot.
pub(super) struct Combination {
    steps: Vec<(usize, f64)>,
    moves: Vec<(usize, f64)>,
}

/// One part of the steps f_i and of the moves x_{i+1} − x_i, by slot.
pub(super) struct History<T> {
    pub steps: Vec<Vec<T>>,
    moves: Vec<Vec<T>>,
}

impl<T: Clone> History<T> {
    pub fn new(slots: usize, zero: T, len: usize) -> Self {
        let vectors = || (0..slots).map(|_| vec![zero.clone(); len]).collect();
        Self { steps: vectors(), moves: vectors() }
    }

    /// Has `sum` write the next move from its weighted terms, and keeps it.
    pub fn mix(&mut self, combination: &Combination, sum: impl FnOnce(&[(&[T], f64)], &mut [T])) {
        let slot = combination.steps[combination.steps.len() - 1].0;
        let mut next = std::mem::take(&mut self.moves[slot]);
        let steps = combination.steps.iter().map(|&(i, weight)| (&self.steps[i][..], weight));
        let terms: Vec<_> =
            steps.chain(combination.moves.iter().map(|&(i, weight)| (&self.moves[i][..], weight))).collect();
        sum(&terms, &mut next);
        self.moves[slot] = next;
    }
}

impl Anderson {
    pub fn new(slots: usize) -> Self {
        Self { window: VecDeque::new(), gram: DMatrix::zeros(slots, slots), slot: 0 }
    }

    /// Takes a slot for the new step. Returns the slots in use, with that one last.
    pub fn advance(&mut self) -> Vec<usize> {
        self.slot = (self.slot + 1) % self.gram.nrows();
        self.window.retain(|&slot| slot != self.slot);
        self.window.push_back(self.slot);
        self.window.iter().copied().collect()
    }

    /// Records the products of the new step with those of the window.
    pub fn record(&mut self, products: &[f64]) {
        for (&slot, &product) in self.window.iter().zip(products) {
            (self.gram[(slot, self.slot)], self.gram[(self.slot, slot)]) = (product, product);
        }
    }

    /// Drops all but the new step.
    pub fn restart(&mut self) {
        self.window.retain(|&slot| slot == self.slot);
    }

    /// x_{k+1} = Σ α_i (x_i + f_i), with Σ α_i = 1 and ‖Σ α_i f_i‖ least.
    pub fn combination(&mut self) -> Combination {
        let weights = loop {
            match self.weights() {
                Some(weights) => break weights,
                None => self.window.pop_front(),
            };
        };
        let steps: Vec<(usize, f64)> = self.window.iter().copied().zip(weights).collect();
        let earlier = |n: usize| (steps[n].0, -steps[..=n].iter().map(|step| step.1).sum::<f64>());
        Combination { moves: (0..steps.len() - 1).map(earlier).collect(), steps }
    }

    /// None when the steps are too nearly dependent to give trustworthy weights.
    fn weights(&self) -> Option<Vec<f64>> {
        let n = self.window.len();
        if n == 1 {
            return Some(vec![1.0]);
        }
        let product = |i: usize, j: usize| self.gram[(self.window[i], self.window[j])];
        let gram = DMatrix::from_fn(n, n, |i, j| product(i, j) * if i == j { 1.0 + 1e-7 } else { 1.0 });
        let weights = (gram / product(n - 1, n - 1)).cholesky()?.solve(&DVector::repeat(n, 1.0));
        let weights = &weights / weights.sum();
        weights.iter().all(|weight| weight.abs() < 1e3).then(|| weights.as_slice().to_vec())
    }
}
