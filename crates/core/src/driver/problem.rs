//! From a model to its discrete problem, and from that to a solution by any solver.

use super::{SolveError, Solver};
use crate::discrete::{DiscreteProblem, Discretization, MeshSize, MeshedModel, Stack, State};
use crate::error::{ModelError, require};
use crate::model::Model;
use crate::post::{Solution, Statistics};
use crate::solver::{Algebra, ContactSolver, Failure, Newton, Statics, Subsolver, Task, Work};
use std::time::Instant;

impl DiscreteProblem {
    /// Meshes the model, and integrates its loads and its coupling.
    pub fn assemble(model: &Model, discretization: &Discretization, size: MeshSize) -> Result<Self, ModelError> {
        let message =
            "a history is a sequence of problems, each of which depends on the last; remove it to assemble one";
        require(model.end().is_none(), "history", message)?;
        let message =
            "only the symmetric variant of Nitsche's method has the form K u + Gᵀλ = f; give 1 to assemble it";
        require(discretization.formulation.is_symmetric(), "theta", message)?;
        Solver { discretization: discretization.clone(), ..Solver::default() }.validate(model)?;
        Self::of(MeshedModel::new(model, discretization, size.fitted_to(model).into())?)
    }

    /// Solves it as a default [`Solver`] would.
    pub fn solve(&self) -> Result<Solution, SolveError> {
        let solver = Solver { discretization: self.meshed.discretization.clone(), ..Solver::default() };
        rayon::scope(|_| solver.run(self.clone(), None, &|_| (), Instant::now()))
    }

    /// Solves it from rest with anyone's solver. A result with a residual of the self-check above 1e-6 is an error.
    pub fn solve_with(&self, solver: &dyn ContactSolver) -> Result<Solution, SolveError> {
        let clock = Instant::now();
        let (state, work) = self.clone().run(solver, || State::at_rest(&self.meshed), &|_| ())?;
        let solution = self.checked(state, work, clock.elapsed().as_secs_f64());
        let check = solution.statistics().check;
        if check.suffices(0.0) { Ok(solution) } else { Err(SolveError::of(&self.meshed, Failure::Check(check))) }
    }

    /// Anyone's vectors as a solution. Its self-check is reported, not enforced.
    pub fn solution(&self, u: &[f64], multipliers: &[f64]) -> Result<Solution, ModelError> {
        Ok(self.checked(self.state(u, multipliers)?, Work::default(), 0.0))
    }

    /// Newton's loop runs the self-check, since it can assemble any K. It factors nothing until it takes a step.
    fn checked(&self, state: State, work: Work, seconds: f64) -> Solution {
        let (newton, problem) = (Newton { tolerance: 0.0, algebra: Algebra::Factor }, &mut self.clone());
        let check = newton.prepare(Task::whole(problem, true)).expect("nothing is factored").check(&state);
        let work = Work { check, ..work };
        Solution::new(self.meshed.clone(), state, Statistics::new(None, work, seconds))
    }

    /// Runs a solver from the `first` iterate, unless statics shows that there is no solution or that it is rest.
    pub(super) fn run(
        self,
        solver: &dyn ContactSolver,
        first: impl FnOnce() -> State,
        progress: &dyn Fn(f64),
    ) -> Result<(State, Work), SolveError> {
        let meshed = self.meshed.clone();
        let statics = Statics::new(&meshed);
        if let Some(layers) = statics.unbalanced_layers(&self.loads) {
            return Err(SolveError::of(&meshed, Failure::NoEquilibrium(layers)));
        }
        if !Stack::of(&meshed).is_forced() && self.loads.iter().flatten().all(|&f| f == 0.0) {
            return Ok((State::at_rest(&meshed), Work { cycles: Some(0), ..Work::default() }));
        }
        let mut state = first();
        let work = solver.solve(self, &mut state, progress).map_err(|failure| SolveError::of(&meshed, failure))?;
        let fits = state.u.iter().map(Vec::len).eq(meshed.bodies.iter().map(|body| body.space.dof_count()));
        let message = "it belongs to another problem; make it with this one's `state`";
        require(fits && state.lambda.len() == meshed.points(), "state", message)?;
        statics.centre(&mut state, None);
        Ok((state, work))
    }
}
