//! The entry point: from a model and a mesh to a checked solution.

use super::failure::SolveError;
use super::progress::{Progress, Watch};
use super::settings::Solver;
use super::stepper::Stepper;
use crate::discrete::{AdaptedMesh, Body, DiscreteProblem, MeshSize, MeshedModel, Meshing, State};
use crate::error::{ModelError, require};
use crate::mesh::Bisected;
use crate::model::Model;
use crate::post::{Solution, Statistics};
use std::time::Instant;

impl Solver {
    /// Solves on the mesh of size `h`. Of a history, it returns the last state.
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
        self.solve_on(model, size.fitted_to(model).into(), start, watch)
    }

    pub(super) fn solve_on(
        &self,
        model: &Model,
        meshing: Meshing,
        start: Option<&Solution>,
        watch: Watch<'_>,
    ) -> Result<Solution, SolveError> {
        let shape = |model: &Model| (model.layers().len(), model.contacts(), model.dim());
        let fits = start.is_none_or(|start| shape(start.model()) == shape(model));
        require(fits, "start", "it belongs to another model; pass a solution of this one, or none")?;
        if model.end().is_some() {
            return Stepper::new(self).follow(model, meshing, watch);
        }
        let clock = Instant::now();
        watch(Progress { h: meshing.size.h(), is_start: false, step: None });
        let problem = || DiscreteProblem::of(MeshedModel::new(model, &self.discretization, meshing)?);
        // Entering the pool once makes each of the many short parallel loops cheap.
        rayon::scope(|_| self.run(problem()?, start, watch, clock))
    }

    pub(super) fn run(
        &self,
        problem: DiscreteProblem,
        start: Option<&Solution>,
        watch: Watch<'_>,
        clock: Instant,
    ) -> Result<Solution, SolveError> {
        let meshed = problem.meshed.clone();
        let report = |step: Option<f64>| watch(Progress { h: meshed.h(), is_start: false, step });
        let first = || {
            let coarse = start.is_none().then(|| self.coarse_start(&meshed, watch)).flatten();
            let state = start.or(coarse.as_ref()).map(|start| start.transferred_to(&meshed));
            report(None);
            state.unwrap_or_else(|| State::at_rest(&meshed))
        };
        let (state, work) = problem.run(&*self.for_mesh(&meshed), first, &|step| report(Some(step)))?;
        let statistics = Statistics::new(Some(self.backend_for(&meshed.model)?), work, clock.elapsed().as_secs_f64());
        Ok(Solution::new(meshed, state, statistics))
    }

    /// The mesh of this size, as the first of an adaptive sequence. [`Solution::next_mesh`] gives the others.
    pub fn first_mesh(&self, model: &Model, size: MeshSize) -> Result<AdaptedMesh, ModelError> {
        self.validate_adaptive(model)?;
        let first = size.fitted_to(model);
        self.discretization.require_countable(model, first)?;
        let of_layer = |layer: usize| {
            Bisected::new(Body::new(model, &self.discretization, &first.into(), layer).space.straight_mesh())
        };
        Ok(AdaptedMesh(Meshing { size: first, layers: (0..model.layers().len()).map(of_layer).collect() }))
    }

    /// The same as [`Self::solve_watched`], on a mesh that was made for this solver and this model.
    pub fn solve_adapted(
        &self,
        model: &Model,
        mesh: &AdaptedMesh,
        start: Option<&Solution>,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> Result<Solution, SolveError> {
        self.validate_adaptive(model)?;
        self.solve_on(model, mesh.0.clone(), start, watch)
    }
}
