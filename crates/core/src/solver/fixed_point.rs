//! What Uzawa's loop and layer decomposition share: Coulomb's fixed point around the Tresca problem, and the self-check after it.

use super::{Check, Failure, Work};
use crate::discrete::{Stack, State};
use crate::law::{AdmissibleSet, PointLaw};

const MAX_FRICTION_STEPS: usize = 300;

/// A way to solve the problem with given friction bounds.
pub(super) trait TrescaSolver {
    /// Iterates until a step is shorter than `tolerance` times the solution. `progress` hears each step's length.
    fn iterate(&mut self, state: &mut State, tolerance: f64, progress: &dyn Fn(f64)) -> Result<(), Failure>;

    fn set_bounds(&mut self, sets: &[AdmissibleSet]);

    /// Whether it makes Coulomb's bounds follow the pressure by itself.
    fn follows_pressure(&self) -> bool {
        false
    }

    fn check(&mut self, state: &State) -> Check;

    /// The work so far, without a check.
    fn work(&self) -> Work;
}

/// Solves to `tolerance`, and to smaller ones while the self-check fails.
pub(super) fn solve_with_friction(
    method: &mut dyn TrescaSolver,
    stack: Stack<'_>,
    state: &mut State,
    tolerance: f64,
    progress: &dyn Fn(f64),
) -> Result<Work, Failure> {
    let (mut friction, mut check) = (Friction::new(stack), Check::default());
    for tightening in [1.0, 0.1, 0.01, 1e-3] {
        match friction.settle(method, state, tolerance * tightening, progress) {
            // The caller's own tolerance was reached, so it is the self-check that failed.
            Err(Failure::Stalled { .. } | Failure::Friction { .. }) if tightening < 1.0 => break,
            ending => ending?,
        }
        check = method.check(state);
        if check.suffices(tolerance) {
            return Ok(Work { check, ..method.work() });
        }
    }
    Err(Failure::Check(check))
}

struct Friction<'a> {
    sets: Vec<AdmissibleSet>,
    /// The points whose bound follows the pressure, each with its number.
    coulomb: Vec<(usize, PointLaw<'a>)>,
}

impl<'a> Friction<'a> {
    fn new(stack: Stack<'a>) -> Self {
        let coulomb = stack.laws().into_iter().enumerate().filter(|(_, law)| law.follows_pressure);
        Self { sets: stack.sets(), coulomb: coulomb.collect() }
    }

    /// g ← g(λ_N), until that changes nothing. Each Tresca problem is solved only as well as the next change deserves.
    fn settle(
        &mut self,
        method: &mut dyn TrescaSolver,
        state: &mut State,
        tolerance: f64,
        progress: &dyn Fn(f64),
    ) -> Result<(), Failure> {
        if self.coulomb.is_empty() || method.follows_pressure() {
            return method.iterate(state, tolerance, progress);
        }
        // Without a pressure to start from, the first problem is the one that sticks.
        if state.lambda.iter().any(|lambda| lambda.z > 0.0) {
            self.update(method, state, 1.0);
        }
        let (mut change, mut relaxation) = (1.0f64, 1.0f64);
        for _ in 0..MAX_FRICTION_STEPS {
            let accuracy = (1e-3 * change).clamp(tolerance, tolerance.max(1e-4));
            method.iterate(state, accuracy, &|_| progress(change))?;
            let next = self.change(state);
            if next <= 30.0 * tolerance && accuracy <= tolerance {
                self.update(method, state, 1.0);
                return Ok(());
            }
            relaxation = if next < change { (1.1 * relaxation).min(1.0) } else { (0.7 * relaxation).max(0.2) };
            change = next;
            self.update(method, state, relaxation);
        }
        Err(Failure::Friction { change })
    }

    /// ‖g(λ_N) − g‖ / ‖λ‖ in L², and at most 1.
    fn change(&self, state: &State) -> f64 {
        let norm = |value: &dyn Fn(usize, &PointLaw<'_>) -> f64| {
            self.coulomb.iter().map(|(j, law)| law.area * value(*j, law).powi(2)).sum::<f64>().sqrt()
        };
        let miss = norm(&|j, law| law.bound(state.lambda[j].z) - self.sets[j].bound);
        if miss == 0.0 { 0.0 } else { (miss / norm(&|j, _| state.lambda[j].norm())).min(1.0) }
    }

    fn update(&mut self, method: &mut dyn TrescaSolver, state: &State, relaxation: f64) {
        for &(j, law) in &self.coulomb {
            let (bound, wanted) = (&mut self.sets[j].bound, law.bound(state.lambda[j].z));
            *bound = if bound.is_finite() && wanted > 0.0 {
                wanted + (1.0 - relaxation) * (*bound - wanted)
            } else {
                wanted
            };
        }
        method.set_bounds(&self.sets);
    }
}
