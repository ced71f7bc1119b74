//! What a solver is, and how it can end.

use super::Check;
use crate::discrete::{DiscreteProblem, State};
use crate::linalg::Singular;

/// A way to solve the discrete problem. [`DiscreteProblem::solve_with`] runs one, and checks what it returns.
///
/// ```
/// use interlayer_core::{ContactSolver, DiscreteProblem, Failure, State, Work};
///
/// struct Mine;
///
/// impl ContactSolver for Mine {
///     fn solve(&self, problem: DiscreteProblem, state: &mut State, _: &dyn Fn(f64)) -> Result<Work, Failure> {
///         let [u, lambda] = problem.vectors(state);
///         // Iterate here, with problem.stiffness(), .coupling(), .compliance(), .load(), .gap() and .laws().
///         *state = problem.state(&u, &lambda).map_err(|_| Failure::Singular)?;
///         Ok(Work::default())
///     }
/// }
/// ```
pub trait ContactSolver {
    /// Turns `state` from a first iterate into the solution. `progress` hears each step's length relative to that.
    fn solve(&self, problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure>;
}

/// What a solve took.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Work {
    /// Outer steps.
    pub steps: usize,
    /// Inner iterations.
    pub products: usize,
    /// Multigrid cycles, if they were counted.
    pub cycles: Option<usize>,
    pub(crate) check: Check,
    /// uᵀKu, if the solver tells it.
    pub(crate) energy: f64,
}

/// Why a solver has no solution.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Failure {
    /// A matrix could not be factored.
    Singular,
    /// The load drives a rigid motion of these layers, and contact cannot resist it.
    NoEquilibrium(Vec<usize>),
    /// The steps have stopped shrinking.
    Stalled {
        /// How many were taken.
        steps: usize,
        /// The length of the last, relative to the solution.
        last: f64,
    },
    /// Newton's loop did not converge, and the V-cycle did not solve all of its linear systems.
    Multigrid {
        /// How many steps were taken.
        steps: usize,
        /// How many of their systems were left unsolved.
        unsolved: usize,
    },
    /// Coulomb's fixed point did not settle.
    Friction {
        /// By how much it still changed the friction bound, as a fraction of the traction.
        change: f64,
    },
    /// A step's terms of Nitsche's method were not found.
    Nitsche {
        /// How many solves were spent on them.
        solves: usize,
    },
    /// The steps became short enough, but the self-check fails.
    Check(Check),
}

impl From<Singular> for Failure {
    fn from(_: Singular) -> Self {
        Self::Singular
    }
}
