//! Limited-memory BFGS: a preconditioner that learns the curvature along the steps already taken.

use crate::model::V3;
use crate::simd::{add_scaled, inner};
use std::collections::VecDeque;

const MEMORY: usize = 150;

/// Steps s, the fall y of the residual over each, and s·y.
#[derive(Default)]
pub(super) struct QuasiNewton(VecDeque<(Vec<V3>, Vec<V3>, f64)>);

impl QuasiNewton {
    /// The two-loop recursion, around the first guess `precondition` of the inverse Hessian.
    pub fn direction(&self, residual: &[V3], precondition: impl FnOnce(&[V3]) -> Vec<V3>) -> Vec<V3> {
        let (mut q, mut alphas) = (residual.to_vec(), Vec::new());
        for (s, y, curvature) in self.0.iter().rev() {
            alphas.push(inner(s, &q) / curvature);
            add_scaled(&mut q, -alphas[alphas.len() - 1], y);
        }
        let mut direction = precondition(&q);
        for ((s, y, curvature), alpha) in self.0.iter().zip(alphas.iter().rev()) {
            let beta = inner(y, &direction) / curvature;
            add_scaled(&mut direction, alpha - beta, s);
        }
        direction
    }

    /// Remembers a step, unless the residuals around it show no curvature.
    pub fn record(&mut self, step: Vec<V3>, before: &[V3], after: &[V3]) {
        let fall: Vec<V3> = before.iter().zip(after).map(|(before, after)| before - after).collect();
        let curvature = inner(&step, &fall);
        if curvature > 0.0 {
            self.0.drain(..(self.0.len() + 1).saturating_sub(MEMORY));
            self.0.push_back((step, fall, curvature));
        }
    }
}
