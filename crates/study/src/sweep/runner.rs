//! One solve after another, each started from the last.

use super::clock::with_cpu_seconds;
use super::store::{Cost, Key, Store};
use super::{Mesh, Solved, require_memory, require_sweep_memory};
use crate::error::{Error, Result};
use crate::format::{grouped, mesh_size};
use crate::spec::{Comparison, MethodChoice, MultiplierChoice, Study};
use interlayer_core::parallel;
use interlayer_core::{Backend, MeshSize, Method, Progress, SolveError};
use interlayer_support::heap::with_peak;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

/// The part of a solve's progress that the coarser meshes take.
const START_SHARE: f64 = 0.2;

/// Hears how a command is getting on. Every method does nothing by default.
pub trait Observer: Sync {
    /// A piece of work has begun.
    fn started(&self, _what: &str) {}
    /// This fraction of it is done.
    fn advanced(&self, _fraction: f64) {}
    /// It has come to this stage.
    fn reached(&self, _stage: &str) {}
    /// It has ended, with this result.
    fn finished(&self, _result: &str) {}
    /// A choice was made for the user.
    fn note(&self, _note: &str) {}
    /// Something deserves the user's attention.
    fn warn(&self, _warning: &str) {}
    /// Whether the work should end, with [`Error::Stopped`]. It is asked at each step of a solve, and before a report.
    fn wants_stop(&self) -> bool {
        false
    }
}

pub(crate) fn go_on(observer: &dyn Observer) -> Result<()> {
    if observer.wants_stop() { Err(Error::Stopped) } else { Ok(()) }
}

/// Everything that a study solves. Each list of solutions is coarsest first.
pub(crate) struct Sweep {
    pub solutions: Vec<Solved>,
    /// Beside an adaptive study, the halvings of its first mesh.
    pub uniform: Vec<Solved>,
    /// The sweep again with each multiplier space that the study compares.
    pub multipliers: Vec<(MultiplierChoice, Vec<Solved>)>,
    /// The finest mesh with each method that the study compares, solved from nothing.
    pub methods: Vec<(MethodChoice, Solved)>,
    /// What ended the search for an accuracy short of it, as a sentence without its full stop.
    pub obstacle: Option<&'static str>,
    /// For an accuracy with a history: the three solutions with ever more steps that show the error in time.
    pub in_time: Vec<Solved>,
    /// The study's own reference, if it names one.
    pub reference: Option<Solved>,
    /// The sweep of each discretization that the study compares, and their common reference.
    pub compared: Vec<Vec<Solved>>,
    pub common: Option<Solved>,
}

/// A reference that several studies share, by its identity. It has no solution if it could not be solved.
pub(crate) type Shared = (String, Option<Solved>);

impl Sweep {
    pub fn of(solutions: Vec<Solved>) -> Self {
        Self {
            solutions,
            uniform: Vec::new(),
            multipliers: Vec::new(),
            methods: Vec::new(),
            obstacle: None,
            in_time: Vec::new(),
            reference: None,
            compared: Vec::new(),
            common: None,
        }
    }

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
    pub shared: Option<Arc<Shared>>,
}

impl Runner<'_> {
    pub fn sweep(&self, study: &Study) -> Result<Sweep> {
        let mut sweep = self.with_reference(study)?;
        self.compare(study, &mut sweep)?;
        if study.adaptive.is_some() {
            sweep.uniform = self.uniform_meshes(study, sweep.finest().dofs())?;
        }
        let (compare, finest) = (study.file.compare.clone().unwrap_or_default(), study.finest());
        for multiplier in compare.multipliers.into_iter().flatten() {
            let same = Some(multiplier) == study.multiplier();
            let solutions =
                if same { sweep.solutions.clone() } else { self.meshes(&study.with(Some(multiplier), None)?)? };
            sweep.multipliers.push((multiplier, solutions));
        }
        for method in compare.methods.into_iter().flatten() {
            let same = method == study.method() && finest.halvings() == 0;
            let solved = if same {
                sweep.finest().clone()
            } else {
                self.solve(&study.with(None, Some(method))?, Mesh::Uniform(finest), None)?
            };
            sweep.methods.push((method, solved));
        }
        Ok(sweep)
    }

    /// The solutions that the study's errors are made from.
    pub fn with_reference(&self, study: &Study) -> Result<Sweep> {
        let sweep = Sweep::of(self.meshes(study)?);
        let reference = study.reference.as_deref().map(|reference| self.last_of(reference)).transpose()?;
        Ok(Sweep { reference, ..sweep })
    }

    /// The last solution of a study that serves as a reference.
    pub fn last_of(&self, reference: &Study) -> Result<Solved> {
        match self.shared.as_deref().filter(|shared| shared.0 == reference.identity()) {
            Some((_, Some(solved))) => Ok(solved.clone()),
            Some((_, None)) => Err(Error::Solve(format!("{}it could not be solved", reference.prefix()))),
            None => Ok(self.meshes(reference)?.pop().expect("a study has a mesh")),
        }
    }

    /// Adds the discretizations that a study compares. None is solved twice.
    fn compare(&self, study: &Study, sweep: &mut Sweep) -> Result<()> {
        let Some(Comparison { compared, reference }) = &study.comparison else { return Ok(()) };
        let solve = |own: &Arc<Study>| match own.identity() == study.identity() {
            true => Ok(sweep.solutions.clone()),
            false => self.meshes(own),
        };
        sweep.compared = compared.iter().map(solve).collect::<Result<_>>()?;
        let Some(reference) = reference else { return Ok(()) };
        let among = compared.iter().position(|own| own.identity() == reference.identity());
        let known = sweep.reference.clone().or_else(|| sweep.compared[among?].last().cloned());
        match known.map_or_else(|| self.last_of(reference), Ok) {
            Ok(solved) => sweep.common = Some(solved),
            Err(Error::Stopped) => return Err(Error::Stopped),
            // It is another variant of a sweep, whose failure is its own.
            Err(error) => {
                self.observer.warn(&format!(
                    "it is not compared with the other variants, because their reference could not be \
                     solved: {error}"
                ));
                sweep.compared.clear();
            }
        }
        Ok(())
    }

    pub fn meshes(&self, study: &Study) -> Result<Vec<Solved>> {
        if let Some(goals) = study.adaptive {
            return self.adapted_meshes(study, goals);
        }
        if !study.step_counts.is_empty() {
            return study
                .step_counts
                .iter()
                .map(|&steps| self.solve(&study.of_steps(steps), Mesh::Uniform(study.finest()), None))
                .collect();
        }
        let mut solutions = Vec::new();
        for own in study.degrees.iter().map(|&degree| study.of_degree(degree)) {
            solutions.push(self.solve(&own, Mesh::Uniform(own.finest()), solutions.last())?);
            solutions[0].places(study)?;
        }
        for &size in study.meshes.iter().filter(|_| study.degrees.is_empty()) {
            solutions.push(self.solve(study, Mesh::Uniform(size), solutions.last().filter(|_| size.halvings() > 0))?);
            // A misplaced probe shows on the first mesh, before the long solves.
            solutions[0].places(study)?;
        }
        Ok(solutions)
    }

    /// Solves on one mesh, and again without the loads if the study asks for that.
    pub fn solve(&self, study: &Study, mesh: Mesh<'_>, start: Option<&Solved>) -> Result<Solved> {
        let mut solved = match study.model.end() {
            Some(_) => self.follow(study, mesh, &title(study, mesh))?,
            None => self.solve_once(study, mesh, start)?,
        };
        let warning = |solved: &Solved| study.coercivity_warning(solved.gammas()?[2]);
        warning(&solved)
            .filter(|own| start.and_then(warning).as_ref() != Some(own))
            .inspect(|own| self.observer.warn(own));
        if let Some(unloaded) = study.unloaded().filter(|_| study.model.end().is_none()) {
            let start = start.and_then(|start| start.unloaded.as_deref());
            solved.unloaded = Some(Box::new(self.solve_once(&unloaded, mesh, start)?));
        }
        Ok(solved)
    }

    /// Takes a solve from the store, or else makes and saves it.
    fn solve_once(&self, study: &Study, mesh: Mesh<'_>, start: Option<&Solved>) -> Result<Solved> {
        let key = Key::new(study, mesh, start.map(|start| &start.key));
        let title = title(study, mesh);
        self.observer.started(&title);
        if let Some(solved) = self.saved(&key, study, mesh) {
            self.observer.finished(&format!("{title}: {} dofs, from the store", grouped(solved.dofs())));
            return Ok(solved);
        }
        mesh.require_memory(study)?;
        let show = |progress: Progress| self.show(progress, study, mesh.size(study));
        let solve = || {
            stoppable(self.observer, study, mesh, &show, |watch| mesh.solve(study, start.map(|start| &**start), watch))
        };
        let ((solution, peak_bytes), cpu_seconds) = with_cpu_seconds(|| with_peak(solve));
        let solution = solution?;
        let cost = Cost { peak_bytes, cpu_seconds, cycles: solution.statistics().cycles };
        let solved = Solved::new(solution, study, mesh, cost, key);
        self.save(&solved, study);
        let (dofs, statistics) = (grouped(solved.dofs()), solved.statistics());
        self.observer
            .finished(&format!("{title}: {dofs} dofs, {} steps, {:.2} s", statistics.steps, statistics.seconds));
        Ok(solved)
    }

    /// Saving mostly waits for the disk. Meanwhile, the estimates are made that the report will want.
    fn save(&self, solved: &Solved, study: &Study) {
        let Some(store) = &self.store else { return };
        let is_reported = !study.is_unloaded && study.file.compare.is_none() && study.prefix().is_empty();
        let (saved, _) =
            parallel::join(|| store.save(&solved.key, solved, solved.cost), || is_reported.then(|| solved.estimates()));
        if let Err(error) = saved {
            self.observer.warn(&format!("this solve is not saved: {error}"));
        }
    }

    pub(super) fn warn_of_unusable(&self, key: &Key, reason: &str) {
        for path in self.store.iter().map(|store| store.path(key)) {
            self.observer.warn(&format!("{} cannot be used, as {reason}; solving again", path.display()));
        }
    }

    fn saved(&self, key: &Key, study: &Study, mesh: Mesh<'_>) -> Option<Solved> {
        let store = self.store.as_ref().filter(|_| !self.fresh)?;
        key.candidates().find_map(|key| match store.load(&key, study, mesh) {
            Ok(found) => found.map(|(solution, cost)| Solved::new(solution, study, mesh, cost, key)),
            Err(reason) => {
                self.warn_of_unusable(&key, &reason);
                None
            }
        })
    }

    /// Each mesh gets a share of the bar by its size, and within that share the digits gained count.
    fn show(&self, progress: Progress, study: &Study, size: MeshSize) {
        let stage = progress.step.map_or("setting up".to_owned(), |step| format!("the step is {step:.0e}"));
        let mesh = if progress.is_start { format!("start at H = {}, ", mesh_size(progress.h)) } else { String::new() };
        self.observer.reached(&format!("{mesh}{stage}"));
        let digits = progress.step.map_or(0.0, |step| step.ln() / study.solver.tolerance(&study.model).ln());
        let before = if progress.is_start { START_SHARE * (size.h() / progress.h).min(0.5) } else { START_SHARE };
        let share = if progress.is_start { before } else { 1.0 - START_SHARE };
        if progress.step.is_some() {
            self.observer.advanced(before + share * digits.clamp(0.0, 1.0));
        }
    }
}

fn title(study: &Study, mesh: Mesh<'_>) -> String {
    let contact = study
        .multiplier()
        .map_or(study.formulation().to_string(), |own| format!("{own} multiplier, {}", study.method()));
    let title = format!("{}{}, {} elements, {contact}", study.prefix(), mesh.title(study), study.element());
    if study.is_unloaded { title + ", weight alone" } else { title }
}

/// A solver only reports its progress, which goes to `show`. So it is stopped by unwinding from there.
pub(super) fn stoppable<T>(
    observer: &dyn Observer,
    study: &Study,
    mesh: Mesh<'_>,
    show: &(dyn Fn(Progress) + Sync),
    solve: impl FnOnce(&(dyn Fn(Progress) + Sync)) -> std::result::Result<T, SolveError>,
) -> Result<T> {
    let watch = |progress: Progress| {
        go_on(observer).unwrap_or_else(|stop| resume_unwind(Box::new(stop)));
        show(progress);
    };
    match catch_unwind(AssertUnwindSafe(|| solve(&watch))) {
        Ok(ending) => ending.map_err(|error| explain(error, study, mesh)),
        Err(payload) => Err(*payload.downcast::<Error>().unwrap_or_else(|panic| resume_unwind(panic))),
    }
}

/// A failed solve, with another way to solve it if there is one that does not share the cause and would be allowed to run.
fn explain(error: SolveError, study: &Study, mesh: Mesh<'_>) -> Error {
    let SolveError::NotConverged { no_equilibrium: false, multigrid_failed, .. } = error else {
        return study.explain(error);
    };
    let error = format!("{}{error}", study.prefix());
    let is_uzawas = matches!(mesh, Mesh::Uniform(_)) && study.solver.stencil_obstacle(&study.model).is_none();
    let mut other = study.clone();
    let flag = match (study.method(), study.solver.backend_for(&study.model)) {
        (MethodChoice::Ldm, _) => {
            other.solver.method = Method::Mixed;
            "--method mixed"
        }
        (_, Ok(Backend::Modal)) => {
            other.solver.backend = Some(Backend::Multigrid);
            "--backend multigrid"
        }
        (_, Ok(Backend::Direct)) => return Error::Solve(error),
        _ if multigrid_failed || is_uzawas => {
            other.solver.backend = Some(Backend::Direct);
            "--backend direct"
        }
        _ => {
            return Error::Solve(format!(
                "{error}; `--backend direct` runs the same loop, so is unlikely to do better"
            ));
        }
    };
    // A study is refused at its finest mesh, before any solve.
    let fits = match mesh {
        Mesh::Uniform(size) if !study.meshes.contains(&size) => require_memory(&other, size),
        Mesh::Uniform(_) | Mesh::Adapted(_) => require_sweep_memory(&other).and_then(|()| mesh.require_memory(&other)),
    };
    let advice = fits.map_or(String::new(), |()| format!("; `{flag}` is another way to solve it"));
    Error::Solve(format!("{error}{advice}"))
}
