//! Solve, estimate, mark, bisect. Each mesh follows from the last solution alone, so a run resumes from the store.

use super::{Mesh, Runner, Solved};
use crate::error::{Error, Result};
use crate::format::{grouped, significant};
use crate::spec::{Goals, MAX_MESHES, Study};
use interlayer_core::AdaptedMesh;

/// The uniform meshes beside an adaptive study go up to about this many times its last mesh's dofs.
const UNIFORM_REACH: f64 = 1.5;

impl Runner<'_> {
    /// There are at least two, since the last is the reference.
    pub(super) fn adapted_meshes(&self, study: &Study, goals: Goals) -> Result<Vec<Solved>> {
        self.adapt_until(study, |solutions| {
            let solved = &solutions[solutions.len() - 1];
            let estimate = solved.relative_estimate();
            if solutions.len() >= 2 && goals.are_reached(solved.dofs(), estimate) {
                return Ok(None);
            }
            let state =
                format!("the estimated error is {} with {} dofs", significant(estimate, 2), grouped(solved.dofs()));
            let prefix = study.prefix();
            if solutions.len() == MAX_MESHES {
                return Err(Error::Solve(format!(
                    "{prefix}after {MAX_MESHES} adapted meshes {state}; set a goal that is nearer"
                )));
            }
            let stuck = || {
                Error::Solve(format!(
                    "{prefix}{state}, which gives nothing to refine by; check the loads, or sweep over `h`"
                ))
            };
            solved.next_mesh().ok_or_else(stuck).map(Some)
        })
    }

    /// Solves on the study's first mesh, and then on each that `next` makes of the solutions so far.
    pub fn adapt_until(
        &self,
        study: &Study,
        mut next: impl FnMut(&[Solved]) -> Result<Option<AdaptedMesh>>,
    ) -> Result<Vec<Solved>> {
        super::require_memory(study, study.meshes[0])?;
        let mut mesh =
            Some(study.solver.first_mesh(&study.model, study.meshes[0]).map_err(|e| study.explain(e.into()))?);
        let mut solutions: Vec<Solved> = Vec::new();
        while let Some(adapted) = mesh {
            solutions.push(self.solve(study, Mesh::Adapted(&adapted), solutions.last())?);
            solutions[0].places(study)?;
            solutions[solutions.len() - 1].estimates();
            mesh = next(&solutions)?;
        }
        Ok(solutions)
    }

    /// Halvings of an adaptive study's first mesh.
    pub(super) fn uniform_meshes(&self, study: &Study, adapted_dofs: usize) -> Result<Vec<Solved>> {
        let mut size = study.meshes[0];
        let mut solutions: Vec<Solved> = Vec::new();
        loop {
            let solved = self.solve(study, Mesh::Uniform(size), solutions.last())?;
            let next_dofs = solved.dofs() << study.model.dim();
            solutions.push(solved);
            if next_dofs as f64 > UNIFORM_REACH * adapted_dofs as f64 {
                return Ok(solutions);
            }
            size = size.halved();
        }
    }
}
