//! Limited-memory BFGS: a preconditioner that learns the curvature along the steps already taken.

use crate::linalg::{V3, add_scaled, inner};
use std::collections::VecDeque;

/// The steps that are remembered. Like the others here, it is empirical.
const MEMORY: usize = 150;
/// The Neumann problems overshoot, as each layer on its own is too soft. Their scale starts here, and stays in this range.
const FIRST_SCALE: f64 = 0.5;
const SCALES: [f64; 2] = [0.1, 1.0];
/// The scale follows the best share of each step, to this power.
const ADAPTATION: f64 = 0.3;

/// A step s, the fall y of the residual over it, and s·y.
struct Pair {
    s: Vec<V3>,
    y: Vec<V3>,
    curvature: f64,
}

pub(super) struct QuasiNewton {
    pairs: VecDeque<Pair>,
    /// Of the first guess.
    pub scale: f64,
}

impl QuasiNewton {
    pub fn new() -> Self {
        Self { pairs: VecDeque::new(), scale: FIRST_SCALE }
    }

    /// The two-loop recursion, around the first guess `precondition` of the inverse Hessian.
    pub fn direction(&self, residual: &[V3], precondition: impl FnOnce(&[V3]) -> Vec<V3>) -> Vec<V3> {
        let mut q = residual.to_vec();
        let mut alphas = Vec::new();
        for Pair { s, y, curvature } in self.pairs.iter().rev() {
            alphas.push(inner(s, &q) / curvature);
            add_scaled(&mut q, -alphas[alphas.len() - 1], y);
        }
        let mut direction: Vec<V3> = precondition(&q).into_iter().map(|d| d * self.scale).collect();
        for (Pair { s, y, curvature }, alpha) in self.pairs.iter().zip(alphas.iter().rev()) {
            let beta = inner(y, &direction) / curvature;
            add_scaled(&mut direction, alpha - beta, s);
        }
        direction
    }

    /// Remembers that this `share` of a direction was taken, unless the residuals around it show no curvature.
    pub fn record(&mut self, direction: &[V3], share: f64, before: &[V3], after: &[V3]) {
        let s: Vec<V3> = direction.iter().map(|d| d * share).collect();
        let y: Vec<V3> = before.iter().zip(after).map(|(before, after)| before - after).collect();
        let curvature = inner(&s, &y);
        if curvature > 0.0 {
            let best_share = share * inner(&s, before) / curvature;
            self.scale = (self.scale * best_share.clamp(0.3, 3.0).powf(ADAPTATION)).clamp(SCALES[0], SCALES[1]);
            self.pairs.drain(..(self.pairs.len() + 1).saturating_sub(MEMORY));
            self.pairs.push_back(Pair { s, y, curvature });
        }
    }
}
