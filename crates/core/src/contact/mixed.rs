//! The paper's mixed method: one Uzawa iteration on the whole stack.

use super::backend::Stack;
use super::uzawa::Uzawa;
use super::{Backend, Check, Converged, Failure, State};
use crate::fem::Problem;
use crate::simd::norm;

/// Iterates from `state` until the step is below `tolerance` and the self-check passes.
pub(crate) fn solve_mixed(
    problem: &Problem,
    backend: Backend,
    loads: Vec<Vec<f64>>,
    state: &mut State,
    tolerance: f64,
    progress: &dyn Fn(f64),
) -> Result<Converged, Failure> {
    let force = norm(loads.iter().map(Vec::as_slice));
    let stack =
        Stack { bodies: &problem.bodies, couplings: &problem.couplings, multiplier: problem.discretization.multiplier };
    let mut uzawa = Uzawa::new(stack, backend, loads, force)?;
    let mut check = Check::default();
    for tightening in [1.0, 0.1, 0.01, 1e-3] {
        uzawa.iterate(state, tolerance * tightening, 0.0, progress)?;
        let energy = uzawa.update_residuals(state);
        let equilibrium = norm(uzawa.workers.iter().map(|worker| &worker.residual[..]));
        check = Check::measure(problem, state, uzawa.cones(), equilibrium, energy);
        if check.passes(Check::limit(tolerance)) {
            return Ok(Converged { steps: uzawa.steps, products: uzawa.products(), check });
        }
    }
    Err(Failure::Check(check))
}
