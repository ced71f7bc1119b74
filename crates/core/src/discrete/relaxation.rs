//! The memory of a viscoelastic layer, and its exact update over a step in which the strain is linear in time.
//!
//! With E(t) = E∞ (1 + Σ r_i exp(−t/τ_i)) and a constant ν, the stress is C∞ times the strain of a pseudo-displacement,
//!
//! ```text
//! σ = C∞ ε(u + Σ r_i h_i),      h_i(t) = ∫ exp(−(t − s)/τ_i) du(s)
//! h_i ← a_i h_i + b_i Δu,       a_i = exp(−Δt/τ_i),      b_i = (1 − a_i) τ_i/Δt
//! ```
//!
//! So each h_i is one more nodal vector. A step is an elastic problem, σ = γ C∞ ε(u − m) with γ = 1 + Σ r_i b_i, in which the
//! past only sets the displacement m that is free of stress. A free strain relaxes in the same way.

use crate::linalg::{axpy, update};
use crate::model::PronyTerm;

/// One step of one layer.
#[derive(Clone, Copy)]
pub(crate) struct TimeStep<'a> {
    pub terms: &'a [PronyTerm],
    /// Δt. It is 0 for what is applied at once.
    pub length: f64,
}

impl TimeStep<'_> {
    /// r, a and b of each term.
    fn factors(self) -> impl Iterator<Item = [f64; 3]> {
        self.terms.iter().map(move |term| {
            let x = self.length / term.time;
            [term.ratio, (-x).exp(), if x > 0.0 { -(-x).exp_m1() / x } else { 1.0 }]
        })
    }

    /// γ.
    pub fn stiffening(self) -> f64 {
        self.factors().fold(1.0, |sum, [r, _, b]| sum + r * b)
    }
}

/// The h_i of one field.
#[derive(Clone)]
pub(crate) struct Relaxation(pub Vec<Vec<f64>>);

impl Relaxation {
    pub fn at_rest(terms: usize, len: usize) -> Self {
        Self(vec![vec![0.0; len]; terms])
    }

    /// m for a step that starts from the field `before`.
    pub fn unstressed(&self, step: TimeStep<'_>, before: &[f64]) -> Vec<f64> {
        let (gamma, mut m) = (step.stiffening(), vec![0.0; before.len()]);
        axpy(&mut m, 1.0 - 1.0 / gamma, before);
        self.0.iter().zip(step.factors()).for_each(|(h, [r, a, _])| axpy(&mut m, -r * a / gamma, h));
        m
    }

    /// The memory after a step in which the field went from `before` to `after`.
    pub fn advanced(&self, step: TimeStep<'_>, before: &[f64], after: &[f64]) -> Self {
        let mut next = self.clone();
        for (h, [_, a, b]) in next.0.iter_mut().zip(step.factors()) {
            update(h, |i, h| *h = a * *h + b * (after[i] - before[i]));
        }
        next
    }

    /// (u + Σ r_i h_i) / `stiffening`, for the field `now`. It gives the stress to moduli that are so many times C∞.
    pub fn pseudo(&self, terms: &[PronyTerm], now: &[f64], stiffening: f64) -> Vec<f64> {
        let mut sum: Vec<f64> = now.iter().map(|value| value / stiffening).collect();
        self.0.iter().zip(terms).for_each(|(h, term)| axpy(&mut sum, term.ratio / stiffening, h));
        sum
    }
}

/// The reverse of a [`Relaxation`]: the field u that gives a known pseudo-field u + Σ r_i h_i.
#[derive(Clone)]
pub(crate) struct Creep {
    pub now: Vec<f64>,
    pub memory: Relaxation,
}

impl Creep {
    pub fn at_rest(terms: usize, len: usize) -> Self {
        Self { now: vec![0.0; len], memory: Relaxation::at_rest(terms, len) }
    }

    /// After a step that ends with this `pseudo`-field.
    pub fn advanced(&self, step: TimeStep<'_>, pseudo: &[f64]) -> Self {
        let mut now = self.memory.unstressed(step, &self.now);
        axpy(&mut now, 1.0 / step.stiffening(), pseudo);
        Self { memory: self.memory.advanced(step, &self.now, &now), now }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms() -> Vec<PronyTerm> {
        [(30.0, 0.01), (4.0, 2.0)].map(|(young, time)| PronyTerm::new(young, time, 1.0).unwrap()).into()
    }

    #[test]
    fn a_ramp_is_exact_in_steps_of_any_length() {
        let (terms, mut memory, mut time) = (terms(), Relaxation::at_rest(2, 1), 0.0);
        for length in [1e-9, 0.3, 0.004, 1.7] {
            memory = memory.advanced(TimeStep { terms: &terms, length }, &[time], &[time + length]);
            time += length;
            let exact =
                terms.iter().fold(time, |sum, term| sum - term.ratio * term.time * (-time / term.time).exp_m1());
            assert!((memory.pseudo(&terms, &[time], 1.0)[0] / exact - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn the_elastic_problem_of_a_step_has_the_stress_of_its_end() {
        let (terms, memory) = (terms(), Relaxation(vec![vec![0.3], vec![-0.8]]));
        let step = TimeStep { terms: &terms, length: 0.05 };
        let elastic = step.stiffening() * (1.5 - memory.unstressed(step, &[1.1])[0]);
        assert!((memory.advanced(step, &[1.1], &[1.5]).pseudo(&terms, &[1.5], 1.0)[0] - elastic).abs() < 1e-13);
    }
}
