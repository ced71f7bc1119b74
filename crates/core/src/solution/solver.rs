//! The entry point: from a model and a mesh size to a checked solution.

use super::{Solution, Statistics};
use crate::contact::{Backend, Check, Converged, Failure, Method, State, Task, points_of};
use crate::fem::{Discretization, MeshSize, Multiplier, Problem};
use crate::model::{Model, ModelError, V3};
use std::time::Instant;

/// A coarser mesh gives the first iterate only while it has at least this many cells along every side in plan.
const FEWEST_CELLS: f64 = 8.0;
/// A solve that only starts a finer one stops here, well below the difference between the two meshes.
const STARTING_TOLERANCE: f64 = 1e-3;

/// Why there is no solution.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The model or the mesh cannot be used.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The iteration stopped short of its tolerance.
    #[error("the solve at H = {h} did not converge: {reason}")]
    #[non_exhaustive]
    NotConverged {
        /// The mesh size.
        h: f64,
        /// What happened, and what to try.
        reason: String,
    },
}

/// How to solve. There is no penalty or step parameter to choose.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Solver {
    /// The spaces.
    pub discretization: Discretization,
    /// The mixed method or layer decomposition.
    pub method: Method,
    /// `None` takes multigrid wherever it applies.
    pub backend: Option<Backend>,
    /// The length of the last step relative to the solution, in energy norm. `None` takes the default.
    pub tolerance: Option<f64>,
}

impl Solver {
    /// The tolerance in force for `model`.
    ///
    /// The default is 1e-9. In 3D with a multiplier that is not unique it is 1e-6, because there the last digits
    /// depend on nearly redundant constraints and cost many times more than all the others.
    pub fn tolerance(&self, model: &Model) -> f64 {
        self.tolerance.unwrap_or(if self.has_redundant_constraints(model) { 1e-6 } else { 1e-9 })
    }

    fn has_redundant_constraints(&self, model: &Model) -> bool {
        model.dim() == 3 && self.discretization.multiplier != Multiplier::P1
    }

    /// Solves on the mesh of size `h`.
    pub fn solve(&self, model: &Model, h: f64) -> Result<Solution, SolveError> {
        self.solve_from(model, MeshSize::new(h)?, None, &|_| ())
    }

    /// Solves from `start`, a solution of the same model on another mesh, or else from coarser meshes solved here.
    ///
    /// `progress` hears the relative length of each step, which has to fall to the tolerance.
    pub fn solve_from(
        &self,
        model: &Model,
        size: MeshSize,
        start: Option<&Solution>,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Solution, SolveError> {
        self.validate(model)?;
        if start.is_some_and(|start| {
            start.problem.bodies.len() != model.layers().len() || start.model().dim() != model.dim()
        }) {
            return Err(
                ModelError::new("start", "it belongs to another model; pass a solution of this one, or none").into()
            );
        }
        // Entering the pool once makes each of the many short parallel loops cheap.
        rayon::scope(|_| self.run(model, size.fitted_to(model), start, progress))
    }

    fn run(
        &self,
        model: &Model,
        size: MeshSize,
        start: Option<&Solution>,
        progress: &dyn Fn(f64),
    ) -> Result<Solution, SolveError> {
        let clock = Instant::now();
        let backend = self.backend_for(model)?;
        let problem = Problem::new(model, &self.discretization, size)?;
        let loads = problem.loads()?;
        let loaded = loads.iter().flatten().any(|&f| f != 0.0);
        let mut state = match start.filter(|_| loaded) {
            Some(start) => start.transferred_to(&problem),
            None => self
                .coarse_start(&problem, loaded)
                .map_or_else(|| rest(&problem), |start| start.transferred_to(&problem)),
        };
        let task = Task { problem: &problem, backend, loads, tolerance: self.tolerance(model), progress };
        let converged = if loaded { task.solve(self.method, &mut state) } else { Ok(Converged::default()) };
        let Converged { steps, products, check } = converged.map_err(|failure| explain(&problem, failure))?;
        let statistics = Statistics { backend, steps, products, seconds: clock.elapsed().as_secs_f64(), check };
        Ok(Solution { problem, state, statistics })
    }

    /// A rough solution, usually on the next coarser mesh. Without one the solve only takes longer.
    fn coarse_start(&self, problem: &Problem, loaded: bool) -> Option<Solution> {
        let (model, size) = (&problem.model, problem.size.coarser());
        if loaded && self.has_redundant_constraints(model) && self.backend_for(model) == Ok(Backend::Multigrid) {
            // On the same mesh, the cheaper space gives nearly the same displacement.
            let discretization = Discretization { multiplier: Multiplier::P1, ..self.discretization.clone() };
            let rough = Self { discretization, tolerance: Some(0.1 * STARTING_TOLERANCE), ..self.clone() };
            return rough.run(model, problem.size, None, &|_| ()).ok();
        }
        let cells = self.discretization.cells(model, size, 0, self.discretization.scale(0));
        let exists = !model.is_meshed() || problem.size.halvings() > 0;
        let worthwhile = loaded && exists && cells[..model.dim() - 1].iter().all(|&cells| cells >= FEWEST_CELLS);
        let rough = Self { tolerance: Some(STARTING_TOLERANCE), ..self.clone() };
        worthwhile.then(|| rough.run(model, size, None, &|_| ()).ok())?
    }
}

fn rest(problem: &Problem) -> State {
    State {
        u: problem.bodies.iter().map(|body| vec![0.0; body.space.dof_count()]).collect(),
        lambda: vec![V3::zeros(); problem.couplings.iter().map(|coupling| coupling.len()).sum()],
    }
}

impl Solution {
    /// This solution, interpolated to the spaces of another problem.
    fn transferred_to(&self, problem: &Problem) -> State {
        let mut state = State { u: Vec::new(), lambda: Vec::new() };
        for ((body, source), u) in problem.bodies.iter().zip(&self.problem.bodies).zip(&self.state.u) {
            let mut u = body.space.interpolate(&source.space, u);
            body.supports.iter().for_each(|&dof| u[dof] = 0.0);
            state.u.push(u);
        }
        for (i, (coupling, source)) in problem.couplings.iter().zip(&self.problem.couplings).enumerate() {
            let lambda = &self.state.lambda[points_of(&self.problem.couplings, i)];
            state.lambda.extend((0..coupling.len()).map(|j| {
                let traction = source.traction_at(lambda, &coupling.space.position(j));
                coupling.frame(j).tr_mul(&traction).component_mul(&coupling.masks[j])
            }));
        }
        state
    }
}

fn explain(problem: &Problem, failure: Failure) -> SolveError {
    let floating: Vec<String> =
        problem.model.floating_layers().iter().map(|layer| format!("layer {}", layer + 1)).collect();
    let reason = match failure {
        _ if !floating.is_empty() => format!(
            "only contact holds {}, and no equilibrium was found; the load may push it away, so lower the load, raise the \
             friction or clamp a wall",
            floating.join(" and ")
        ),
        Failure::Friction { change } => format!(
            "Coulomb's fixed point still changes the friction bound by {change:.1e} of the traction; it is sure to \
             converge only for small coefficients, so try a smaller one"
        ),
        Failure::Singular => {
            "a stiffness matrix is singular to working precision; look for extreme moduli or very flat cells".to_owned()
        }
        Failure::Stalled { steps, last } => format!(
            "after {steps} steps a step is still {last:.1e} of the solution; try the other back end or a larger tolerance"
        ),
        Failure::Check(Check { equilibrium, penetration, friction_excess, complementarity }) => format!(
            "the self-check fails (equilibrium {equilibrium:.1e}, penetration {penetration:.1e}, friction excess \
             {friction_excess:.1e}, complementarity {complementarity:.1e}); try the other back end or a larger tolerance"
        ),
    };
    SolveError::NotConverged { h: problem.h(), reason }
}
