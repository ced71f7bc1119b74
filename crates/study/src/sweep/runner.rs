//! One solve after another, each started from the last.

use crate::error::Result;
use crate::format::{grouped, mesh_size};
use crate::spec::Study;
use interlayer_core::{MeshSize, Solution};

/// Hears how a command is getting on. Every method does nothing by default.
pub trait Observer: Sync {
    /// A piece of work has begun.
    fn started(&self, _what: &str) {}
    /// This fraction of it is done.
    fn advanced(&self, _fraction: f64) {}
    /// It has ended, with this result.
    fn finished(&self, _result: &str) {}
    /// Something deserves the user's attention.
    fn warn(&self, _warning: &str) {}
}

pub(crate) struct Runner<'a> {
    pub observer: &'a dyn Observer,
}

impl Runner<'_> {
    /// The solutions on all the study's meshes, coarsest first.
    pub fn sweep(&self, study: &Study) -> Result<Vec<Solution>> {
        let mut solutions = Vec::new();
        for &size in &study.meshes {
            solutions.push(self.solve(study, size, solutions.last().filter(|_| size.halvings() > 0))?);
        }
        Ok(solutions)
    }

    pub fn solve(&self, study: &Study, size: MeshSize, start: Option<&Solution>) -> Result<Solution> {
        let title = format!("H = {}", mesh_size(size.h()));
        self.observer.started(&title);
        let progress =
            |step: f64| self.observer.advanced((step.ln() / study.solver.tolerance(&study.model).ln()).clamp(0.0, 1.0));
        let solution =
            study.solver.solve_from(&study.model, size, start, &progress).map_err(|error| study.explain(error))?;
        let statistics = solution.statistics();
        let (dofs, steps, seconds) = (grouped(solution.dofs()), statistics.steps, statistics.seconds);
        self.observer.finished(&format!("{title}: {dofs} dofs, {steps} steps, {seconds:.2} s"));
        Ok(solution)
    }
}
