//! What Uzawa's loop and layer decomposition share: Coulomb's fixed point around the Tresca problem, and the self-check after it.

use super::cone::Cone;
use super::{Check, Failure, State, Work};
use crate::discrete::Coupling;

const MAX_FRICTION_STEPS: usize = 300;

/// A way to solve the problem with given friction bounds.
pub(super) trait Iteration {
    /// Iterates until a step is shorter than `tolerance` times the solution. `progress` hears each step's length.
    fn iterate(&mut self, state: &mut State, tolerance: f64, progress: &dyn Fn(f64)) -> Result<(), Failure>;

    fn set_cones(&mut self, cones: &[Cone]);

    /// Whether it makes Coulomb's bounds follow the pressure by itself.
    fn follows_pressure(&self) -> bool {
        false
    }

    fn check(&mut self, state: &State) -> Check;

    /// The work so far, without a check.
    fn work(&self) -> Work;
}

/// Solves to `tolerance`, and to smaller ones while the self-check fails.
pub(super) fn drive(
    method: &mut dyn Iteration,
    couplings: &[Coupling],
    state: &mut State,
    tolerance: f64,
    progress: &dyn Fn(f64),
) -> Result<Work, Failure> {
    let (mut friction, mut check) = (Friction::new(couplings), Check::default());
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

struct Friction {
    cones: Vec<Cone>,
    /// The points under Coulomb's law, each with its coefficient and its area.
    coulomb: Vec<(usize, f64, f64)>,
}

impl Friction {
    fn new(couplings: &[Coupling]) -> Self {
        let points = couplings
            .iter()
            .flat_map(|coupling| coupling.areas.iter().map(move |&area| (&coupling.law, area)))
            .enumerate();
        let coulomb = points.filter_map(|(j, (law, area))| Some((j, law.coulomb()?, area)));
        Self { cones: Cone::of(couplings), coulomb: coulomb.collect() }
    }

    /// g ← μ λ_N, until that changes nothing. Each Tresca problem is solved only as well as the next change deserves.
    fn settle(
        &mut self,
        method: &mut dyn Iteration,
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

    /// ‖μ λ_N − g‖ / ‖λ‖ in L², and at most 1.
    fn change(&self, state: &State) -> f64 {
        let norm = |value: &dyn Fn(usize, f64) -> f64| {
            self.coulomb.iter().map(|&(j, mu, area)| area * value(j, mu).powi(2)).sum::<f64>().sqrt()
        };
        let miss = norm(&|j, mu| mu * state.lambda[j].z.max(0.0) - self.cones[j].bound);
        if miss == 0.0 { 0.0 } else { (miss / norm(&|j, _| state.lambda[j].norm())).min(1.0) }
    }

    fn update(&mut self, method: &mut dyn Iteration, state: &State, relaxation: f64) {
        for &(j, mu, _) in &self.coulomb {
            let (bound, wanted) = (&mut self.cones[j].bound, mu * state.lambda[j].z.max(0.0));
            *bound = if bound.is_finite() && wanted > 0.0 {
                wanted + (1.0 - relaxation) * (*bound - wanted)
            } else {
                wanted
            };
        }
        method.set_cones(&self.cones);
    }
}
