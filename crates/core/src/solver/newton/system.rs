//! The linear system of one Newton step, for springs W and a known part c of the multiplier's change:
//!
//! ```text
//! K δu + Gᵀδλ = r,      δλ = c + W (G δu − E δλ)
//! ```

use super::constraints::{Constraints, Spring};
use crate::discrete::Nodes;
use crate::linalg::{Singular, V3, Vector, add_scaled, inner};

/// A cap on conjugate gradients: a step usually takes 2 to 10.
pub(super) const MAX_CYCLES: usize = 200;

/// An operator K with a way to solve that system. It is all that Newton's loop knows of the linear algebra.
pub(crate) trait System<const D: usize>: Send + Sync {
    fn nodes(&self) -> &Nodes<D>;

    fn constraints(&self) -> &Constraints<D>;

    /// out = K x.
    fn times(&self, x: &[Vector<D>], out: &mut [Vector<D>]);

    /// The trace of a node's own block of K.
    fn stiffness(&self, node: usize) -> f64;

    /// Takes new springs. Returns whether any differ enough from the last to count.
    fn set_springs(&mut self, springs: &[Spring]) -> Result<bool, Singular>;

    /// The step for the residual `r` and the known part `c`.
    fn solve(&mut self, r: Vec<Vector<D>>, c: &[V3], accuracy: Accuracy) -> Step<D>;

    /// The steps of conjugate gradients since it was made, confined or restarted.
    fn iterations(&self) -> usize;

    /// Forgets what earlier solves have left, so that the next one goes as on a new system, bit for bit. If its springs will be
    /// the same, it `keeps_factors`.
    fn restart(&mut self, keeps_factors: bool);

    /// Whether it solves by a factor, so that the iteration only mends rounding.
    fn is_direct(&self) -> bool {
        false
    }

    /// The number of coarse levels to whose displacements the steps can be confined.
    fn depth(&self) -> usize {
        0
    }

    /// The one that they are confined to. The finest is 0.
    fn level(&self) -> usize {
        0
    }

    fn confine_to(&mut self, _level: usize) {}

    /// The compliance in series with a point's spring, since a coarse level cannot meet every point's constraint.
    fn softness(&self, _j: usize) -> V3 {
        V3::zeros()
    }
}

/// One contact point's W and c.
#[derive(Clone, Copy)]
pub(super) struct PointSystem {
    pub spring: Spring,
    pub known: V3,
}

/// δu, K δu and δλ.
pub(crate) struct Step<const D: usize> {
    pub u: Vec<Vector<D>>,
    pub ku: Vec<Vector<D>>,
    pub lambda: Vec<V3>,
    /// Whether conjugate gradients reached the accuracy that was asked for.
    pub is_accurate: bool,
}

impl<const D: usize> Step<D> {
    pub(super) fn add(&mut self, other: &Self) {
        add_scaled(&mut self.u, 1.0, &other.u);
        add_scaled(&mut self.ku, 1.0, &other.ku);
        add_scaled(&mut self.lambda, 1.0, &other.lambda);
    }

    /// δuᵀ K δu.
    pub(super) fn energy(&self) -> f64 {
        inner(&self.u, &self.ku).abs()
    }
}

/// When to stop: once the error's energy is `relative`² times the step's, or is `negligible`.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    pub relative: f64,
    pub negligible: f64,
}

/// The error's energy is the sum of the gains of the iterations still to come, which fall roughly geometrically.
pub(super) struct Gains {
    last: Option<f64>,
    /// By how much the last iterations each cut that energy.
    pub contraction: f64,
    pub are_enough: bool,
}

impl Gains {
    pub fn new(contraction: f64) -> Self {
        Self { last: None, contraction, are_enough: true }
    }

    /// Whether it is enough after one more `gain`, for a step with this `energy`.
    pub fn suffice(&mut self, gain: f64, energy: f64, accuracy: Accuracy) -> bool {
        if let Some(last) = self.last.replace(gain) {
            self.contraction = (self.contraction * gain / last).sqrt().min(0.95);
        }
        let error = gain * self.contraction / (1.0 - self.contraction);
        self.are_enough = error <= accuracy.negligible.max(accuracy.relative.powi(2) * energy);
        self.are_enough
    }
}
