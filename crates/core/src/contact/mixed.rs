//! The paper's mixed method: one Uzawa iteration on the whole stack.

use super::check::until_checked;
use super::uzawa::Uzawa;
use super::{Converged, Failure, State, Task};

pub(super) fn solve_mixed(task: Task<'_>, state: &mut State) -> Result<Converged, Failure> {
    let (stack, force) = (task.stack(), task.force());
    let mut uzawa = Uzawa::new(stack, task.backend, task.loads, force)?;
    let check = until_checked(task.tolerance, |tolerance| {
        uzawa.iterate(state, tolerance, 0.0, task.progress)?;
        Ok(uzawa.balance.check(state, &uzawa.cones))
    })?;
    Ok(Converged { steps: uzawa.steps, products: uzawa.products(), check })
}
