//! A study's discrete problem on one mesh, for a program that solves it by its own means.

use super::{Input, Solve, Workbench};
use crate::error::{Error, Result};
use crate::spec::{Fault, Study};
use crate::sweep::{Cost, Mesh, Solved, require_matrix_memory};
use interlayer_core::{DiscreteProblem, MeshSize, SparseMatrix};
use std::sync::Arc;

/// A study's discrete problem on one mesh.
#[derive(Clone)]
pub struct Assembled {
    pub(super) study: Arc<Study>,
    pub(super) size: MeshSize,
    problem: Arc<DiscreteProblem>,
}

impl Workbench<'_> {
    /// The discrete problem on the mesh of size `h`.
    pub fn assemble(&self, input: &Input, h: f64) -> Result<Assembled> {
        let study = self.one_of(&self.family_of(input)?)?.for_one_mesh()?;
        if study.model.end().is_some() {
            return Err(study.source.error(Fault::new(
                "history",
                "it is a sequence of problems, each of which depends on the last; remove the key to assemble one",
            )));
        }
        let size = self.prepare_one(&study, h)?;
        Assembled::new(study.into(), size)
    }

    /// Solves it as its study says.
    pub fn solve_assembled(&self, assembled: &Assembled) -> Result<Solve> {
        self.solve_one(assembled.study.clone(), assembled.size, None)
    }
}

impl Assembled {
    pub(super) fn new(study: Arc<Study>, size: MeshSize) -> Result<Self> {
        let problem = DiscreteProblem::assemble(&study.model, &study.solver.discretization, size);
        Ok(Self { problem: Arc::new(problem.map_err(|error| study.explain(error.into()))?), study, size })
    }

    /// Its matrices, vectors, laws and dof map.
    pub fn problem(&self) -> &DiscreteProblem {
        &self.problem
    }

    /// The problem's K, unless that would not fit in memory.
    pub fn stiffness(&self) -> Result<SparseMatrix> {
        require_matrix_memory(&self.study, self.size).map(|()| self.problem.stiffness())
    }

    /// Anyone's vectors as a solution. Its self-check is reported, not enforced.
    pub fn solution(&self, u: &[f64], multipliers: &[f64]) -> Result<Solve> {
        require_matrix_memory(&self.study, self.size)?;
        let solution = self.problem.solution(u, multipliers).map_err(|error| Error::Input(error.to_string()))?;
        let solved = Solved::given(solution, &self.study, Mesh::Uniform(self.size), Cost::default());
        Ok(Solve { study: self.study.clone(), solved })
    }
}
