//! ε, which keeps the springs W finite. A step then meets each constraint up to ε D δλ.
//!
//! Where constraints are nearly redundant, a small ε lets λ stray far out of Λ, and Newton's method cycles. With a large
//! one λ only creeps to where it belongs. So there ε follows how far λ has strayed, as in the method of Levenberg and
//! Marquardt. The constants are empirical.

use crate::discrete::{Coupling, all_points};
use crate::linalg::V3;

/// A smaller one would leave a Cholesky factor too few digits to hold both K and W.
const EPSILON: f64 = 1e-6;
/// Its range where the constraints are redundant.
const REDUNDANT: [f64; 2] = [1e-5, 3e-4];
/// It stays as it is while λ strays by this share of a traction, and falls by this factor at most.
const STRAY: f64 = 0.05;
const FALL: f64 = 0.3;

pub(super) struct Regularisation {
    /// The points of the interfaces whose constraints are redundant and whose laws are not linear, ascending.
    pub redundant: Vec<usize>,
    epsilon: f64,
}

impl Regularisation {
    pub fn new(couplings: &[Coupling]) -> Self {
        let is_redundant = |i: usize| couplings[i].is_redundant && !couplings[i].interface.is_linear();
        let points = all_points(couplings).into_iter().enumerate();
        Self {
            redundant: points.filter(|&(_, (i, _))| is_redundant(i)).map(|(j, _)| j).collect(),
            epsilon: REDUNDANT[0],
        }
    }

    pub fn at(&self, j: usize) -> f64 {
        if self.redundant.binary_search(&j).is_ok() { self.epsilon } else { EPSILON }
    }

    /// Adapts ε to how far `lambda` lies from the `guesses` of each point's traction and jump.
    pub fn adapt(&mut self, lambda: &[V3], guesses: &[[V3; 2]]) {
        let size = |j: usize| guesses[j][0].norm();
        let mean = self.redundant.iter().map(|&j| size(j)).sum::<f64>() / self.redundant.len() as f64;
        let stray = self.redundant.iter().map(|&j| (lambda[j] - guesses[j][0]).norm() / (size(j) + mean));
        let factor = stray.map(|stray| stray / STRAY).fold(FALL, f64::max);
        self.epsilon = (self.epsilon * factor).clamp(REDUNDANT[0], REDUNDANT[1]);
    }
}
