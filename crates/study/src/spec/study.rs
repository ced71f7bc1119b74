//! A study that is ready to run: the file, with the command line's choices put in.

use super::expect::{Expectation, expectations, fit_range};
use super::file::{ReportKeys, Span, StudyFile, read};
use super::model::{at_most, values};
use super::number::{Number, Text};
use super::probe::{Probe, probes};
use super::{BackendChoice, Fault, FigureFormat, Labels, MethodChoice, MultiplierChoice, Source, VtuChoice, document};
use crate::error::{Error, Result};
use crate::format::mesh_size;
use interlayer_core::{MeshSize, Model, SolveError, Solver};
use serde_json::Value;

const FORMAT: f64 = 1.0;
const MAX_MESHES: usize = 64;

type Checked<T> = std::result::Result<T, Fault>;

/// Choices on the command line that replace the study file's.
#[derive(Debug, Clone, Default)]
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
    overrides: Overrides,
    pub name: String,
    pub model: Model,
    pub labels: Labels,
    pub solver: Solver,
    /// Coarsest first.
    pub meshes: Vec<MeshSize>,
    /// Whether `--finest` dropped some of the file's meshes.
    pub cut_short: bool,
    pub expectations: Vec<Expectation>,
    pub probes: Vec<Probe>,
    /// The finest and the coarsest mesh size that rates are fitted on.
    pub fit_range: Option<[f64; 2]>,
}

impl Study {
    pub fn load(source: Source, overrides: &Overrides) -> Result<Self> {
        let tree = document::parse(&source.text).map_err(|(line, message)| source.error_at(line, &message))?;
        Self::from_tree(&source, &tree, overrides).map_err(|fault| source.error(fault))
    }

    fn from_tree(source: &Source, tree: &Value, overrides: &Overrides) -> Checked<Self> {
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
        let mut file: StudyFile = read(tree, "")?;
        file.format = Some(Number(FORMAT));
        let name = file.name.get_or_insert_with(|| Text(source.stem())).0.clone();
        let (discretization, keys) = (file.discretization.get_or_insert_default(), file.solver.get_or_insert_default());
        discretization.multiplier = Some(overrides.multiplier.or(discretization.multiplier).unwrap_or_default());
        keys.backend = Some(overrides.backend.or(keys.backend).unwrap_or_default());
        keys.method = Some(overrides.method.or(keys.method).unwrap_or_default());
        let compare = file.compare.clone().unwrap_or_default();
        distinct("compare.multipliers", compare.multipliers.as_deref())?;
        distinct("compare.methods", compare.methods.as_deref())?;

        let mut solver = Solver::default();
        solver.discretization.multiplier = discretization.multiplier.unwrap_or_default().space();
        solver.backend = keys.backend.unwrap_or_default().backend();
        solver.method = keys.method.unwrap_or_default().method();
        solver.tolerance = keys.tolerance.map(|tolerance| tolerance.0);
        let model = file.model.build()?;
        solver.validate(&model).map_err(Fault::under("solver"))?;

        let mut meshes = file.sweep.as_ref().map_or(Ok(Vec::new()), |sweep| meshes(&sweep.h))?;
        let planned = meshes.len();
        let fit = file.analysis.as_ref().and_then(|keys| keys.fit.as_ref());
        let fit_range = fit.map(|span| fit_range(span, &meshes)).transpose()?;
        if let (Some(finest), Some(last)) = (overrides.finest, meshes.last()) {
            if finest < last.h() * 0.999 {
                let message = format!(
                    "--finest {} is past its end, {}; extend the sweep here",
                    mesh_size(finest),
                    mesh_size(last.h())
                );
                return Err(Fault::new("sweep", message));
            }
            meshes.retain(|mesh| mesh.h() >= finest * 0.999);
        }
        Ok(Self {
            source: source.clone(),
            overrides: overrides.clone(),
            labels: file.model.labels(),
            expectations: expectations(&file.expect.clone().unwrap_or_default(), model.layers().len())?,
            probes: probes(file.probes.as_deref().unwrap_or_default(), &model)?,
            fit_range,
            cut_short: meshes.len() < planned,
            file,
            name,
            model,
            solver,
            meshes,
        })
    }

    pub fn multiplier(&self) -> MultiplierChoice {
        self.file.discretization.as_ref().and_then(|keys| keys.multiplier).unwrap_or_default()
    }

    pub fn method(&self) -> MethodChoice {
        self.file.solver.as_ref().and_then(|keys| keys.method).unwrap_or_default()
    }

    /// The same study with another multiplier space or method.
    pub fn with(&self, multiplier: Option<MultiplierChoice>, method: Option<MethodChoice>) -> Result<Self> {
        let (multiplier, method) = (multiplier.or(self.overrides.multiplier), method.or(self.overrides.method));
        let overrides = Overrides { multiplier, method, ..self.overrides.clone() };
        Self::from_tree(&self.source, &self.tree(), &overrides).map_err(|fault| self.source.error(fault))
    }

    /// The reference mesh. There is one once [`Self::require_sweep`] has passed.
    pub fn finest(&self) -> MeshSize {
        self.meshes[self.meshes.len() - 1]
    }

    pub fn report(&self) -> ReportKeys {
        let mut keys = self.file.report.clone().unwrap_or_default();
        (keys.formats, keys.vtu) = (self.overrides.formats.clone().or(keys.formats), self.overrides.vtu.or(keys.vtu));
        keys
    }

    pub fn formats(&self) -> Vec<FigureFormat> {
        self.report().formats.unwrap_or_else(|| vec![FigureFormat::Pdf, FigureFormat::Png])
    }

    pub fn notes(&self) -> Option<&str> {
        self.file.notes.as_ref().map(|notes| notes.0.trim())
    }

    /// Refuses a study that has too few meshes to compare.
    pub fn require_sweep(&self) -> Result<()> {
        let message = match (&self.file.sweep, self.cut_short) {
            _ if self.meshes.len() >= 2 => return Ok(()),
            (None, _) => "the key is missing; add, for example, `sweep: {h: {from: 1/2, to: 1/64}}`, or use `solve`",
            (_, true) => "--finest leaves fewer than two meshes; give a smaller size",
            (_, false) => "there are fewer than two meshes; add a finer one, or use `solve`",
        };
        Err(self.source.error(Fault::new("sweep", message)))
    }

    /// A failed solve as the user sees it: a bad value gets its line.
    pub fn explain(&self, error: SolveError) -> Error {
        match error {
            SolveError::Model(error) => self.source.error(Fault::under("model")(error)),
            other => Error::Solve(other.to_string()),
        }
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

fn meshes(h: &Value) -> Checked<Vec<MeshSize>> {
    let size = |place: &str, h: f64| MeshSize::new(h).map_err(|error| Fault::new(place, error.message));
    if h.is_array() {
        let mut sizes = values(&read::<Vec<Number>>(h, "sweep.h")?);
        at_most("sweep.h", sizes.len(), MAX_MESHES)?;
        sizes.sort_by(|a, b| b.total_cmp(a));
        if let Some(pair) = sizes.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Fault::new("sweep.h", format!("{} stands twice; give each size once", pair[0])));
        }
        return sizes.into_iter().map(|h| size("sweep.h", h)).collect();
    }
    if !h.is_object() {
        return Err(Fault::new(
            "sweep.h",
            format!("{h} is not a sweep; write {{from: 1/2, to: 1/64}} or a list of sizes"),
        ));
    }
    let Span { from, to } = read(h, "sweep.h")?;
    let first = size("sweep.h.from", from.0)?;
    let halvings = (from.0 / size("sweep.h.to", to.0)?.h()).log2();
    if halvings < 0.0 || (halvings - halvings.round()).abs() > 1e-3 {
        let near = mesh_size(from.0 / 2f64.powf(halvings.round().max(1.0)));
        let message =
            format!("halving {} never gives {}; end at {near}, or list the sizes", mesh_size(from.0), mesh_size(to.0));
        return Err(Fault::new("sweep.h.to", message));
    }
    let count = halvings.round() as usize + 1;
    at_most("sweep.h", count, MAX_MESHES)?;
    Ok(std::iter::successors(Some(first), |mesh| Some(mesh.halved())).take(count).collect())
}
