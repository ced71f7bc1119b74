//! The mesh of one solve: of a size, or adapted.

use super::memory::{require_adapted_memory, require_memory};
use crate::error::Result;
use crate::format::grouped;
use crate::spec::Study;
use interlayer_core::{AdaptedMesh, MeshSize, Model, Progress, Solution, SolveError, Solver, Stepper};
use interlayer_support::checksum::Checksum;
use std::hash::Hash;

#[derive(Clone, Copy)]
pub(crate) enum Mesh<'a> {
    Uniform(MeshSize),
    Adapted(&'a AdaptedMesh),
}

impl<'a> Mesh<'a> {
    pub(super) fn adapted(self) -> Option<&'a AdaptedMesh> {
        match self {
            Self::Uniform(_) => None,
            Self::Adapted(mesh) => Some(mesh),
        }
    }

    pub(super) fn title(self, study: &Study) -> String {
        match self {
            Self::Uniform(size) => format!("H = {}", study.window.units.length.size(size.h())),
            Self::Adapted(mesh) => format!("Adapted, {} cells", grouped(mesh.elements())),
        }
    }

    /// Its size, or that of the mesh that it was adapted from.
    pub(super) fn size(self, study: &Study) -> MeshSize {
        if let Self::Uniform(size) = self { size } else { study.meshes[0] }
    }

    /// What tells an adapted mesh from any other.
    pub(super) fn fingerprint(self) -> Option<String> {
        let mut hasher = Checksum::default();
        self.adapted()?.hash(&mut hasher);
        Some(format!("{:032x}", hasher.value()))
    }

    pub fn require_memory(self, study: &Study) -> Result<()> {
        match self {
            Self::Uniform(size) => require_memory(study, size),
            Self::Adapted(mesh) => require_adapted_memory(study, mesh.elements() as f64),
        }
    }

    pub(super) fn solve(
        self,
        study: &Study,
        start: Option<&Solution>,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> std::result::Result<Solution, SolveError> {
        match self {
            Self::Uniform(size) => study.solver.solve_watched(&study.model, size, start, watch),
            Self::Adapted(mesh) => study.solver.solve_adapted(&study.model, mesh, start, watch),
        }
    }

    /// The state of a history at t = 0.
    pub(super) fn start(
        self,
        stepper: &mut Stepper<'_>,
        model: &Model,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> std::result::Result<Solution, SolveError> {
        match self {
            Self::Uniform(size) => stepper.start(model, size, watch),
            Self::Adapted(mesh) => stepper.start_adapted(model, mesh, watch),
        }
    }

    pub fn restore(self, solver: &Solver, study: &Study, bytes: &[u8]) -> Option<Solution> {
        match self {
            Self::Uniform(size) => solver.restore(&study.model, size, bytes),
            Self::Adapted(mesh) => solver.restore_adapted(&study.model, mesh, bytes),
        }
    }
}
