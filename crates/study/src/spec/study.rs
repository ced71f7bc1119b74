//! A study that is ready to run: the file, with the command line's choices put in.

use super::checked::{at_most, values};
use super::expect::{Expectation, Timed, expectations, fit_range};
use super::file::{ReportKeys, StudyFile};
use super::meshed::MeshFile;
use super::meshes::sizes_in_si;
use super::model::{Built, Exact};
use super::probe::{Probe, probes};
use super::profile::{Profile, profiles};
use super::quantity::{Column, PROBED, Part, Probed};
use super::reading::{expand_words, read};
use super::region::{Region, regions};
use super::window::Window;
use super::{BackendChoice, Fault, FigureFormat, Goals, Labels, MethodChoice, MultiplierChoice, Source, VtuChoice};
use super::{history, refinement, units, window};
use crate::error::{Error, Result};
use crate::format::{excerpt, mesh_size};

use crate::value::number::{Number, Text};
use interlayer_core::{Backend, MeshSize, Model, Remark, SolveError, Solver};
use serde_json::Value;
use std::sync::{Arc, OnceLock};

const FORMAT: f64 = 1.0;
/// There are so many kinds of dashes.
const MAX_SLOPES: usize = 4;

type Checked<T> = std::result::Result<T, Fault>;

/// Choices on the command line that replace the study file's.
#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Overrides {
    /// `--multiplier`.
    pub multiplier: Option<MultiplierChoice>,
    /// `--backend`.
    pub backend: Option<BackendChoice>,
    /// `--method`.
    pub method: Option<MethodChoice>,
    /// `--vtu`.
    pub vtu: Option<VtuChoice>,
    /// `--formats`.
    pub formats: Option<Vec<FigureFormat>>,
    /// `--finest`: the sweep ends at this mesh size.
    pub finest: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct Study {
    pub source: Source,
    /// The keys, with the overrides and the defaults that affect a solve filled in.
    pub file: StudyFile,
    /// The keys as they were given.
    pub(super) given: Value,
    pub(super) overrides: Overrides,
    /// The keys under `discretization` that have a value before any mesh is chosen.
    pub(super) mesh_keys: Vec<String>,
    pub name: String,
    pub model: Model,
    /// The displacement of each layer, if it is known.
    pub exact: Option<Vec<Exact>>,
    pub mesh: Option<MeshFile>,
    /// They take a moment, and are found when they are first asked for.
    pub(super) remarks: OnceLock<Vec<Remark>>,
    pub(super) drifting_layers: OnceLock<usize>,
    /// Whether the file had units. The model is then in SI.
    pub has_units: bool,
    pub window: Window,
    pub labels: Labels,
    pub solver: Solver,
    /// Coarsest first. An adaptive study has only its first.
    pub meshes: Vec<MeshSize>,
    pub adaptive: Option<Goals>,
    /// Those of a sweep on one mesh, ascending. With an accuracy, those that each mesh of bricks may go through.
    pub degrees: Vec<usize>,
    /// The numbers of steps of a sweep in time on one mesh, ascending.
    pub step_counts: Vec<usize>,
    pub accuracy: Option<f64>,
    /// Whether `--finest` dropped some of the file's meshes.
    pub cut_short: bool,
    pub expectations: Vec<Expectation>,
    /// The readings within the history that those ask for.
    pub timed: Vec<Timed>,
    pub probes: Vec<Probe>,
    pub profiles: Vec<Profile>,
    /// Whether its loads are taken off, to leave the body forces alone.
    pub is_unloaded: bool,
    /// The finest and the coarsest mesh size that rates are fitted on.
    pub fit_range: Option<[f64; 2]>,
    pub regions: Vec<Region>,
    /// Those of the dashed lines in its plots of errors, if it gives any.
    pub slopes: Option<Vec<f64>>,
    /// The study whose last solution its errors are measured against, if that is not its own.
    pub reference: Option<Arc<Study>>,
    pub comparison: Option<Comparison>,
    /// Where it comes from, if it is another study's reference or one of those that that compares.
    pub(super) origin: Option<Origin>,
}

/// Discretizations of one model, and what all their errors are measured against.
#[derive(Clone)]
pub(crate) struct Comparison {
    /// A variant of a sweep over discretizations has only itself here.
    pub compared: Vec<Arc<Study>>,
    /// None if that is the exact solution.
    pub reference: Option<Arc<Study>>,
}

#[derive(Clone)]
pub(super) struct Origin {
    /// The place in the file that stands for its `discretization`.
    pub place: String,
    pub name: String,
}

impl Origin {
    /// A fault of its study, at the place in the file that it comes from.
    pub fn placed(&self, Fault { place, message }: Fault) -> Fault {
        let of_reference = || place.strip_prefix("sweep").filter(|_| self.place == "reference");
        match place.strip_prefix("discretization").or_else(of_reference) {
            Some(key) => Fault::new(format!("{}{key}", self.place), message),
            None => Fault::new(place, format!("for {}, {message}", excerpt(&self.name))),
        }
    }
}

impl Study {
    /// Without its reference, and without the discretizations that it compares.
    pub(super) fn alone(source: &Source, tree: &Value, overrides: &Overrides) -> Checked<Self> {
        if !tree.is_object() {
            return Err(Fault::new("", "this is not a study file; it needs at least the key `model`"));
        }
        if let Some(Number(version)) =
            read::<Option<Number>>(&tree["format"], "format")?.filter(|version| version.0 != FORMAT)
        {
            return Err(Fault::new(
                "format",
                format!("this program reads format {FORMAT}, not {version}; use a newer release"),
            ));
        }
        let mut tree = tree.clone();
        expand_words(&mut tree);
        let mut file: StudyFile = read(&tree, "")?;
        let used = units::check(&tree)?;
        let has_units = !used.is_empty();
        file.format = Some(Number(FORMAT));
        let name = file.name.get_or_insert_with(|| Text(source.stem())).0.clone();
        let element =
            file.discretization.as_ref().and_then(|keys| keys.element).unwrap_or(refinement::usual_element(&file));
        let (mut degrees, accuracy) = (refinement::degrees(&file, element.order())?, refinement::accuracy(&file)?);
        let order = degrees.last().and_then(|&degree| element.order().with_degree(degree)).unwrap_or(element.order());
        let (discretization, keys) = (file.discretization.get_or_insert_default(), file.solver.get_or_insert_default());
        // Where the element changes, so does the multiplier, unless one is named.
        let usual = (degrees.is_empty() && accuracy.is_none() && discretization.is_mixed())
            .then(|| MultiplierChoice::of(order.multiplier()));
        discretization.multiplier = overrides.multiplier.or(discretization.multiplier).or(usual);
        keys.backend = Some(overrides.backend.or(keys.backend).unwrap_or_default());
        keys.method = Some(overrides.method.or(keys.method).unwrap_or_default());
        let compare = file.compare.clone().unwrap_or_default();
        distinct("compare.multipliers", compare.multipliers.as_deref())?;
        distinct("compare.methods", compare.methods.as_deref())?;

        let mut solver = Solver::default();
        solver.discretization = discretization.build(order)?;
        if compare.multipliers.is_some() && !discretization.is_mixed() {
            let message = "only the mixed formulation has a multiplier; list them under `compare.discretizations`";
            return Err(Fault::new("compare.multipliers", message));
        }
        solver.backend = keys.backend.unwrap_or_default().backend();
        solver.method = keys.method.unwrap_or_default().method();
        solver.tolerance = keys.tolerance.map(|tolerance| tolerance.0);
        let Built { model, exact, mesh } =
            file.model.build(source, has_units, file.history.as_ref().map(|keys| keys.end.0))?;
        if model.is_infinite() {
            let widths = model.loads().iter().flat_map(|load| (0..2).filter_map(|axis| load.region.extent(axis)));
            solver.discretization.grading.get_or_insert(widths.map(|[from, to]| to - from).fold(f64::MAX, f64::min));
        }
        let (steps, step_counts) = history::steps(&file, &model, file.probes.as_ref().map_or(0, Vec::len))?;
        solver.discretization.steps = steps;
        solver.discretization.validate(&model).map_err(Fault::under("discretization"))?;
        let probes = probes(file.probes.as_deref().unwrap_or_default(), &model)?;
        let mut points: Vec<[f64; 3]> = probes.iter().filter_map(Probe::point).collect();
        let mut meshes = file.sweep.as_ref().map_or(Ok(Vec::new()), |sweep| sweep.meshes(&model))?;
        if let Some(accuracy) = accuracy {
            let first;
            (first, degrees) = refinement::choose(&mut solver, &model, &points, accuracy)?;
            (meshes, solver.discretization.steps) = (vec![first], steps);
        } else if meshes.is_empty() && !degrees.is_empty() {
            meshes = vec![refinement::lay_out(&file, &mut solver, &model, &points)?];
        }
        solver.validate(&model).map_err(Fault::under("solver"))?;
        if let Some(h) = file.sweep.as_mut().and_then(|sweep| sweep.h.as_mut()) {
            // Like every other number, the sizes are kept without their units.
            *h = sizes_in_si(h)?;
        }
        let is_adapted = accuracy.is_some() && degrees.is_empty();
        let mut adaptive =
            Goals::of(&file, &solver, &model)?.or(is_adapted.then_some(Goals { dofs: None, error: None }));
        let fit = file.analysis.as_ref().and_then(|keys| keys.fit.as_ref());
        let fit_range = fit.map(|span| fit_range(span, adaptive.is_none().then_some(&meshes))).transpose()?;
        let cut_short = match (overrides.finest, &mut adaptive) {
            (None, _) => false,
            (Some(_), None) if accuracy.is_some() => false,
            (Some(finest), None) => end_at(finest, &mut meshes)?,
            (Some(finest), Some(goals)) => {
                let most = finest.powi(-(model.dim() as i32)).ceil().min(goals.dofs.unwrap_or(1e9));
                goals.dofs.replace(most) != Some(most) && accuracy.is_none()
            }
        };
        let profiles = profiles(file.profiles.as_deref().unwrap_or_default(), &model)?;
        let report = file.report.clone().unwrap_or_default();
        let mut units = window::units(&report.units.clone().unwrap_or_default(), &used, model.kinematics())?;
        if adaptive.is_some() {
            units.size = Default::default();
        } else if !step_counts.is_empty() {
            units.size = units.time;
        }
        units.names_degree = !degrees.is_empty();
        points.extend(profiles.iter().flat_map(|profile| profile.ends));
        let regions = regions(file.regions.as_deref().unwrap_or_default(), &model)?;
        let (expectations, timed) = expectations(
            &file.expect.clone().unwrap_or_default(),
            &model,
            &probes,
            &regions,
            &file.model.support_names(&model),
        )?;
        let slopes = report.slopes.as_deref().map(slopes).transpose()?;
        let study = Self {
            degrees,
            step_counts,
            accuracy,
            profiles,
            is_unloaded: false,
            source: source.clone(),
            given: tree,
            mesh_keys: refinement::mesh_keys(&file),
            overrides: overrides.clone(),
            labels: file.model.labels(&units),
            window: Window::new(&report, &model, &points, units)?,
            exact,
            mesh,
            remarks: OnceLock::new(),
            drifting_layers: OnceLock::new(),
            has_units,
            expectations,
            timed,
            probes,
            fit_range,
            regions,
            slopes,
            reference: None,
            comparison: None,
            origin: None,
            cut_short,
            adaptive,
            file,
            name,
            model,
            solver,
            meshes,
        };
        // What suits the highest degree has to suit the lowest too.
        let lowest = study.degrees.first().map(|&degree| study.of_degree(degree).solver.discretization);
        lowest.map_or(Ok(()), |lowest| lowest.validate(&study.model)).map_err(Fault::under("discretization"))?;
        Ok(study)
    }

    /// Whether `--finest` allows a mesh.
    pub fn allows(&self, size: MeshSize) -> bool {
        self.overrides.finest.is_none_or(|finest| size.h() >= 0.999 * finest)
    }

    /// The most steps that its history may take.
    pub fn most_steps(&self) -> usize {
        history::most_steps(self.probes.len())
    }

    /// The order of the error in time on a smooth history. Friction is taken at the end of each step, which makes it 1.
    pub fn order_in_time(&self) -> f64 {
        if self.model.has_friction() { 1.0 } else { 2.0 }
    }

    pub fn method(&self) -> MethodChoice {
        self.file.solver.as_ref().and_then(|keys| keys.method).unwrap_or_default()
    }

    /// Whether its probes tell the response to the loads from that to the body forces.
    pub fn has_weight(&self) -> bool {
        let is_read = !(self.probes.is_empty() && self.profiles.is_empty() || self.is_unloaded);
        is_read
            && !self.model.loads().is_empty()
            && self.model.layers().iter().any(|layer| !layer.body_forces.is_empty())
    }

    /// The columns of a probe that are followed from one solution to the next.
    pub fn followed_columns(&self) -> Vec<Column> {
        let of_loads: &[Probed] = if self.has_weight() { &PROBED } else { &[] };
        let components: &[Probed] =
            if self.degrees.is_empty() && self.accuracy.is_none() { &[] } else { &Probed::COMPONENTS };
        Part::Total
            .columns(&PROBED)
            .chain(Part::Loads.columns(of_loads))
            .chain(Part::Total.columns(components))
            .collect()
    }

    /// The same study under its body forces alone, if that takes a solve of its own.
    pub fn unloaded(&self) -> Option<Self> {
        (self.has_weight() && !self.model.is_infinite()).then(|| Self {
            model: self.model.clone().unloaded(),
            is_unloaded: true,
            ..self.clone()
        })
    }

    /// The reference mesh, unless the study is adaptive. There is one once [`Self::require_sweep`] has passed.
    pub fn finest(&self) -> MeshSize {
        self.meshes[self.meshes.len() - 1]
    }

    /// Whether each mesh is nested in the next.
    pub fn is_nested(&self) -> bool {
        self.meshes.windows(2).all(|pair| self.solver.discretization.nests(&self.model, pair[0], pair[1]))
    }

    pub fn report(&self) -> ReportKeys {
        let mut keys = self.file.report.clone().unwrap_or_default();
        (keys.formats, keys.vtu) = (self.overrides.formats.clone().or(keys.formats), self.overrides.vtu.or(keys.vtu));
        keys
    }

    pub fn formats(&self) -> Vec<FigureFormat> {
        self.report().formats.unwrap_or_else(|| vec![FigureFormat::Pdf, FigureFormat::Png])
    }

    pub fn wants_inf_sup(&self) -> bool {
        self.file.analysis.as_ref().is_some_and(|keys| keys.inf_sup == Some(true))
    }

    pub fn mesh_hash(&self) -> Option<u128> {
        self.mesh.as_ref().map(|mesh| mesh.hash)
    }

    /// Rises when a correction changes what this study's solves return, so that the saved ones are not reused.
    pub fn revision(&self) -> u32 {
        // From 6 on, every wheel of a `dual` or a `tandem` acts on a mesh.
        if self.model.is_meshed() && self.model.loads().len() > self.file.model.loads.iter().flatten().count() {
            return 6;
        }
        self.solver.revision(&self.model).max(1 + u32::from(self.mesh.as_ref().is_some_and(|mesh| mesh.joins_groups)))
    }

    /// Names the back end that a solve takes or took, and for `auto` its form.
    pub fn backend_note(&self, backend: Backend) -> String {
        let backend = BackendChoice::of(backend);
        match (self.solver.backend, backend, self.solver.stencil_obstacle(&self.model)) {
            (Some(_), ..) => format!("The back end is {backend}, as asked."),
            (None, BackendChoice::Direct, _) => "The back end is direct.".to_owned(),
            (None, BackendChoice::Modal, _) => {
                "The back end is modal: the layers are bricks that share their plan.".to_owned()
            }
            (None, _, Some(obstacle)) => {
                format!("The back end is multigrid, on assembled matrices because {obstacle}.")
            }
            (None, _, None) if self.adaptive.is_some() => {
                "The back end is multigrid, on assembled matrices where a mesh is adapted.".to_owned()
            }
            (None, _, None) => {
                "The back end is multigrid: the layers are clamped boxes on even, matching P1 meshes.".to_owned()
            }
        }
    }

    pub fn notes(&self) -> Option<&str> {
        self.file.notes.as_ref().map(|notes| notes.0.trim())
    }

    /// Refuses a study that has too few meshes to compare.
    pub fn require_sweep(&self) -> Result<()> {
        let message = match (&self.file.sweep, self.cut_short) {
            _ if self.meshes.len() * self.degrees.len().max(self.step_counts.len()).max(1) >= 2
                || self.adaptive.is_some() =>
            {
                return Ok(());
            }
            (None, _) => "the key is missing; add, for example, `sweep: {h: {from: 1/2, to: 1/64}}`, or use `solve`",
            (_, true) => "--finest leaves fewer than two meshes; give a smaller size",
            (_, false) => "there are fewer than two meshes; add a finer one, or use `solve`",
        };
        Err(self.source.error(Fault::new("sweep", message)))
    }

    /// A failed solve as the user sees it: a bad value gets its line.
    pub fn explain(&self, error: SolveError) -> Error {
        match error {
            SolveError::Model(error) => {
                let fault = match error.place.as_str() {
                    "gamma" | "theta" => Fault::under("discretization")(error),
                    _ => self.file.model.locate(error, self.model.kinematics()),
                };
                self.source.error(if let Some(origin) = &self.origin { origin.placed(fault) } else { fault })
            }
            other => Error::Solve(format!("{}{other}", self.prefix())),
        }
    }
}

/// Drops the meshes past `--finest`, and says whether there were any.
fn end_at(finest: f64, meshes: &mut Vec<MeshSize>) -> Checked<bool> {
    if let Some(last) = meshes.last().filter(|last| finest < last.h() * 0.999) {
        let message =
            format!("--finest {} is past its end, {}; extend the sweep here", mesh_size(finest), mesh_size(last.h()));
        return Err(Fault::new("sweep", message));
    }
    let planned = meshes.len();
    meshes.retain(|mesh| mesh.h() >= finest * 0.999);
    Ok(meshes.len() < planned)
}

fn slopes(given: &[Number]) -> Checked<Vec<f64>> {
    at_most("report.slopes", given.len(), MAX_SLOPES)?;
    match given.iter().find(|slope| !(0.05..=12.0).contains(&slope.0)) {
        Some(Number(slope)) => {
            Err(Fault::new("report.slopes", format!("{slope} is out of range; give rates from 0.05 to 12")))
        }
        None => Ok(values(given)),
    }
}

fn distinct<T: PartialEq>(place: &str, choices: Option<&[T]>) -> Checked<()> {
    match choices {
        Some(list) if list.len() < 2 || (1..list.len()).any(|n| list[..n].contains(&list[n])) => {
            Err(Fault::new(place, "there is nothing to compare; list two or more choices, each once"))
        }
        _ => Ok(()),
    }
}
