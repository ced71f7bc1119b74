//! The entry point: from a model and a mesh size to a checked solution.

use super::SolveError;
use super::start::rest;
use crate::discrete::{Discretization, MeshSize, MeshedModel, Meshing, Multiplier};
use crate::error::ModelError;
use crate::model::Model;
use crate::post::{Solution, Statistics};
use crate::solver::{Backend, Failure, Method, Statics, Task, Work};
use std::time::Instant;

/// Where a solve has got to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The size of the mesh that is being worked on.
    pub h: f64,
    /// Whether that mesh only gives the first iterate.
    pub is_start: bool,
    /// The relative length of the last step, which has to fall to the tolerance. `None` while the mesh is set up.
    pub step: Option<f64>,
}

/// How to solve. There is no penalty or step parameter to choose.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Solver {
    /// The spaces.
    pub discretization: Discretization,
    /// The mixed method or layer decomposition.
    pub method: Method,
    /// `None` takes whichever is faster for the model.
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

    pub(super) fn has_redundant_constraints(&self, model: &Model) -> bool {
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
        let of_this_mesh = |state: Progress| state.step.filter(|_| !state.is_start).into_iter().for_each(progress);
        self.solve_watched(model, size, start, &of_this_mesh)
    }

    /// The same as [`Self::solve_from`], but `watch` also hears of the set-up and of the coarser meshes.
    pub fn solve_watched(
        &self,
        model: &Model,
        size: MeshSize,
        start: Option<&Solution>,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> Result<Solution, SolveError> {
        self.validate(model)?;
        self.solve_on(model, Meshing::Uniform(size.fitted_to(model)), start, watch)
    }

    pub(super) fn solve_on(
        &self,
        model: &Model,
        meshing: Meshing<'_>,
        start: Option<&Solution>,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> Result<Solution, SolveError> {
        if meshing.adapted().is_some_and(|mesh| mesh.layers.len() != model.layers().len()) {
            return Err(
                ModelError::new("mesh", "it belongs to another model; pass one that was made for this one").into()
            );
        }
        if start.is_some_and(|start| {
            start.meshed.bodies.len() != model.layers().len()
                || start.model().contacts() != model.contacts()
                || start.model().dim() != model.dim()
        }) {
            return Err(
                ModelError::new("start", "it belongs to another model; pass a solution of this one, or none").into()
            );
        }
        // Entering the pool once makes each of the many short parallel loops cheap.
        rayon::scope(|_| self.run(model, meshing, start, watch))
    }

    pub(super) fn run(
        &self,
        model: &Model,
        meshing: Meshing<'_>,
        start: Option<&Solution>,
        watch: &dyn Fn(Progress),
    ) -> Result<Solution, SolveError> {
        let clock = Instant::now();
        watch(Progress { h: meshing.size().h(), is_start: false, step: None });
        let meshed = MeshedModel::on(model, &self.discretization, meshing)?;
        let h = meshed.h();
        let report = |step: Option<f64>| watch(Progress { h, is_start: false, step });
        let loads = meshed.loads()?;
        let statics = Statics::new(&meshed);
        if let Some(layers) = statics.unbalanced_layers(&loads) {
            return Err(SolveError::of(h, Failure::NoEquilibrium(layers)));
        }
        let (state, Work { steps, products, cycles, check }) = if meshed.is_forced()
            || loads.iter().flatten().any(|&f| f != 0.0)
        {
            let mut state = match start {
                Some(start) => start.transferred_to(&meshed),
                None => self.coarse_start(&meshed, watch).map_or_else(|| rest(&meshed), |s| s.transferred_to(&meshed)),
            };
            report(None);
            let progress = &|step: f64| report(Some(step));
            let algorithm =
                if meshed.adapted.is_some() { self.adapted_algorithm(model) } else { self.algorithm(model) };
            let tolerance = self.tolerance(model);
            let task = Task { meshed: &meshed, statics: &statics, algorithm, loads, tolerance, progress };
            let converged = task.solve(self.method, &mut state).map_err(|failure| SolveError::of(h, failure))?;
            statics.centre(&mut state.u);
            (state, converged)
        } else {
            (rest(&meshed), Work { cycles: Some(0), ..Work::default() })
        };
        let backend = self.backend_for(model)?;
        let statistics = Statistics { backend, steps, products, cycles, seconds: clock.elapsed().as_secs_f64(), check };
        Ok(Solution::new(meshed, state, statistics))
    }
}
