//! Solving on adapted meshes.

use super::{Method, Progress, SolveError, Solver};
use crate::discrete::{AdaptedMesh, Body, MeshSize, Meshing};
use crate::error::{ModelError, require};
use crate::mesh::Bisected;
use crate::model::Model;
use crate::post::Solution;

impl Solver {
    /// The mesh of this size, as the first of an adaptive sequence. [`Solution::next_mesh`] gives the others.
    pub fn first_mesh(&self, model: &Model, size: MeshSize) -> Result<AdaptedMesh, ModelError> {
        self.validate_adaptive(model)?;
        let first = size.fitted_to(model);
        self.discretization.require_countable(model, first)?;
        let of_layer =
            |layer: usize| Bisected::new(&Body::new(model, &self.discretization, &first.into(), layer).space.mesh);
        Ok(AdaptedMesh(Meshing { size: first, layers: (0..model.layers().len()).map(of_layer).collect() }))
    }

    /// Checks that these choices can be used on adapted meshes of `model`.
    pub fn validate_adaptive(&self, model: &Model) -> Result<(), ModelError> {
        self.validate(model)?;
        let message = "layer decomposition cannot use adapted meshes; choose the mixed method";
        require(self.method != Method::Decomposition, "method", message)?;
        let message = "a contact mesh of its own is not adapted; remove the key";
        require(self.discretization.contact_scale.is_none(), "contact_scale", message)?;
        let message = "bisection would spread along the long cells of an infinite 3D model; sweep over `h`, or give a finite size";
        require(!(model.is_infinite() && model.dim() == 3), "size", message)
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
