//! One solve after another, each started from the last.

use super::heap::with_peak;
use super::require_memory;
use super::store::{Key, Store};
use crate::error::Result;
use crate::format::{grouped, mesh_size};
use crate::spec::{MethodChoice, MultiplierChoice, Study};
use interlayer_core::{MeshSize, Solution};
use std::sync::Arc;

/// Hears how a command is getting on. Every method does nothing by default.
pub trait Observer: Sync {
    /// A piece of work has begun.
    fn started(&self, _what: &str) {}
    /// This fraction of it is done.
    fn advanced(&self, _fraction: f64) {}
    /// It has ended, with this result.
    fn finished(&self, _result: &str) {}
    /// A choice was made for the user.
    fn note(&self, _note: &str) {}
    /// Something deserves the user's attention.
    fn warn(&self, _warning: &str) {}
}

/// A solution, and what it cost.
#[derive(Clone)]
pub(crate) struct Solved {
    solution: Arc<Solution>,
    pub peak_bytes: Option<usize>,
    key: Key,
}

impl std::ops::Deref for Solved {
    type Target = Solution;

    fn deref(&self) -> &Solution {
        &self.solution
    }
}

/// Everything that a study solves. Each list of solutions is coarsest first.
pub(crate) struct Sweep {
    pub solutions: Vec<Solved>,
    /// The sweep again with each multiplier space that the study compares.
    pub multipliers: Vec<(MultiplierChoice, Vec<Solved>)>,
    /// The finest mesh with each method that the study compares, solved from nothing.
    pub methods: Vec<(MethodChoice, Solved)>,
}

impl Sweep {
    pub fn finest(&self) -> &Solved {
        &self.solutions[self.solutions.len() - 1]
    }
}

pub(crate) struct Runner<'a> {
    pub observer: &'a dyn Observer,
    /// None where the store cannot be written.
    pub store: Option<Store>,
    /// Whether to solve again what is stored.
    pub fresh: bool,
}

impl Runner<'_> {
    pub fn sweep(&self, study: &Study) -> Result<Sweep> {
        let mut sweep = Sweep { solutions: self.meshes(study)?, multipliers: Vec::new(), methods: Vec::new() };
        let (compare, finest) = (study.file.compare.clone().unwrap_or_default(), study.finest());
        for multiplier in compare.multipliers.into_iter().flatten() {
            let same = multiplier == study.multiplier();
            let solutions =
                if same { sweep.solutions.clone() } else { self.meshes(&study.with(Some(multiplier), None)?)? };
            sweep.multipliers.push((multiplier, solutions));
        }
        for method in compare.methods.into_iter().flatten() {
            let same = method == study.method() && finest.halvings() == 0;
            let solved =
                if same { sweep.finest().clone() } else { self.solve(&study.with(None, Some(method))?, finest, None)? };
            sweep.methods.push((method, solved));
        }
        Ok(sweep)
    }

    pub fn meshes(&self, study: &Study) -> Result<Vec<Solved>> {
        let mut solutions = Vec::new();
        for &size in &study.meshes {
            solutions.push(self.solve(study, size, solutions.last().filter(|_| size.halvings() > 0))?);
            // A misplaced probe shows on the first mesh, before the long solves.
            study.sample_probes(&solutions[0])?;
        }
        Ok(solutions)
    }

    /// Takes a solve from the store, or else makes and saves it.
    pub fn solve(&self, study: &Study, size: MeshSize, start: Option<&Solved>) -> Result<Solved> {
        let key = Key::new(study, size, start.map(|start| &start.key));
        let title = format!("H = {}, {}, {}", mesh_size(size.h()), study.multiplier(), study.method());
        self.observer.started(&title);
        if let Some(store) = self.store.as_ref().filter(|_| !self.fresh) {
            match store.load(&key, study, size) {
                Ok(Some((solution, peak_bytes))) => {
                    self.observer.finished(&format!("{title}: {} dofs, from the store", grouped(solution.dofs())));
                    return Ok(Solved { solution: Arc::new(solution), peak_bytes, key });
                }
                Ok(None) => {}
                Err(reason) => self
                    .observer
                    .warn(&format!("{} cannot be used, as {reason}; solving again", store.path(&key).display())),
            }
        }
        require_memory(study, size)?;
        let tolerance = study.solver.tolerance(&study.model);
        let progress = |step: f64| self.observer.advanced((step.ln() / tolerance.ln()).clamp(0.0, 1.0));
        let (solution, peak_bytes) =
            with_peak(|| study.solver.solve_from(&study.model, size, start.map(|start| &**start), &progress));
        let solution = solution.map_err(|error| study.explain(error))?;
        if let Some(Err(error)) = self.store.as_ref().map(|store| store.save(&key, &solution, peak_bytes)) {
            self.observer.warn(&format!("this solve is not saved: {error}"));
        }
        let (dofs, statistics) = (grouped(solution.dofs()), solution.statistics());
        self.observer
            .finished(&format!("{title}: {dofs} dofs, {} steps, {:.2} s", statistics.steps, statistics.seconds));
        Ok(Solved { solution: Arc::new(solution), peak_bytes, key })
    }
}
