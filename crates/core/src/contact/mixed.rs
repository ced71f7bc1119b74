//! The paper's mixed method: one Uzawa iteration on the whole stack.

use super::backend::Stack;
use super::check::LoadSize;
use super::uzawa::Uzawa;
use super::{Backend, Check, Converged, Failure, State};
use crate::fem::Problem;
use crate::simd::dots;

/// The self-check must come within this factor of the tolerance.
const CHECK_FACTOR: f64 = 1e3;

/// Iterates from `state` until the step is below `tolerance` and the self-check passes.
pub(crate) fn solve_mixed(
    problem: &Problem,
    backend: Backend,
    loads: Vec<Vec<f64>>,
    state: &mut State,
    tolerance: f64,
    progress: &dyn Fn(f64),
) -> Result<Converged, Failure> {
    let force = LoadSize::of(&loads).norm;
    let stack = Stack { bodies: &problem.bodies, couplings: &problem.couplings, multiplier: problem.discretization.multiplier };
    let mut uzawa = Uzawa::new(stack, backend, loads, force)?;
    let mut check = Check::default();
    for tightening in [1.0, 0.1, 0.01, 1e-3] {
        uzawa.iterate(state, tolerance * tightening, 0.0, progress)?;
        let energy = uzawa.update_residuals(state);
        let equilibrium = uzawa.workers.iter().map(|w| dots(&[&w.residual], &w.residual)[0]).sum::<f64>().sqrt();
        check = Check::measure(problem, state, uzawa.cones(), equilibrium, energy);
        if check.passes(CHECK_FACTOR * tolerance) {
            return Ok(Converged { steps: uzawa.steps, products: uzawa.products(), check });
        }
    }
    Err(Failure::Check(check))
}
