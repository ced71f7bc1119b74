//! What Uzawa's loop and layer decomposition share: Coulomb's fixed point around the Tresca problem, and the self-check after it.

use super::iteration::{Goal, Iteration};
use super::{Check, Failure, Task, Work};
use crate::discrete::State;
use crate::linalg::V3;

/// At a contraction of 0.93 a step, these gain nine digits.
const MAX_STEPS: usize = 300;

/// Solves to `tolerance`, and to smaller ones while the self-check fails.
pub(super) fn solve_with_friction(
    method: &mut dyn Iteration<'_>,
    state: &mut State,
    tolerance: f64,
    progress: &dyn Fn(f64),
) -> Result<Work, Failure> {
    let mut check = Check::default();
    for tightening in [1.0, 0.1, 0.01, 1e-3] {
        match settle(method, state, Goal { tolerance: tolerance * tightening, checked: false, progress }) {
            // The caller's own tolerance was reached, so it is the self-check that failed.
            Err(Failure::Stalled { .. } | Failure::Friction { .. }) if tightening < 1.0 => break,
            ending => ending?,
        }
        check = method.check(state);
        if check.suffices(tolerance) {
            return Ok(Work { check, ..method.task().work });
        }
    }
    Err(Failure::Check(check))
}

/// g ← g(λ_N), until that changes nothing. Each Tresca problem is solved only as well as the next change deserves.
fn settle(method: &mut dyn Iteration<'_>, state: &mut State, goal: Goal<'_>) -> Result<(), Failure> {
    if method.task().follow_pressure || !method.task().laws.iter().any(|law| law.follows_pressure) {
        return method.iterate(state, goal);
    }
    // Without a pressure to start from, the first problem is the one that sticks.
    if state.lambda.iter().any(|lambda| lambda.z > 0.0) {
        move_bounds(method.task(), &state.lambda, 1.0);
    }
    let (mut change, mut relaxation) = (1.0f64, 1.0f64);
    for _ in 0..MAX_STEPS {
        let tolerance = (1e-3 * change).clamp(goal.tolerance, goal.tolerance.max(1e-4));
        method.iterate(state, Goal { tolerance, progress: &|_| (goal.progress)(change), ..goal })?;
        let next = change_of_bounds(method.task(), &state.lambda);
        if next <= 30.0 * goal.tolerance && tolerance <= goal.tolerance {
            move_bounds(method.task(), &state.lambda, 1.0);
            return Ok(());
        }
        relaxation = if next < change { (1.1 * relaxation).min(1.0) } else { (0.7 * relaxation).max(0.2) };
        change = next;
        move_bounds(method.task(), &state.lambda, relaxation);
    }
    Err(Failure::Friction { change })
}

/// ‖g(λ_N) − g‖ / ‖λ‖ in L², and at most 1.
fn change_of_bounds(task: &Task<'_>, lambda: &[V3]) -> f64 {
    let points = || task.laws.iter().zip(&task.sets).zip(lambda).filter(|((law, _), _)| law.follows_pressure);
    let change: f64 = points().map(|((law, set), lambda)| law.area * (law.bound(lambda.z) - set.bound).powi(2)).sum();
    let size: f64 = points().map(|((law, _), lambda)| law.area * lambda.norm_squared()).sum();
    if change == 0.0 { 0.0 } else { (change / size).sqrt().min(1.0) }
}

fn move_bounds(task: &mut Task<'_>, lambda: &[V3], relaxation: f64) {
    for ((law, set), lambda) in task.laws.iter().zip(&mut task.sets).zip(lambda) {
        let wanted = law.bound(lambda.z);
        let left = if set.bound.is_finite() && wanted > 0.0 { (1.0 - relaxation) * (set.bound - wanted) } else { 0.0 };
        set.bound = wanted + left;
    }
}
