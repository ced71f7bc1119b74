//! A study that is ready to run: the file, with the command line's choices put in.

use super::file::{ExpectKeys, Span, StudyFile, read};
use super::model::{at_most, pair, values};
use super::number::{Number, Text};
use super::{BackendChoice, Fault, FigureFormat, Labels, MultiplierChoice, Source, document};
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
    /// `--formats`.
    pub formats: Option<Vec<FigureFormat>>,
    /// `--finest`: the sweep ends at this mesh size.
    pub finest: Option<f64>,
}

/// A band that a result must lie in.
#[derive(Debug, Clone)]
pub(crate) struct Expectation {
    /// `total`, or a layer's number.
    pub part: String,
    pub band: [f64; 2],
}

#[derive(Clone)]
pub(crate) struct Study {
    pub source: Source,
    /// The keys, with the overrides and the defaults that affect a solve filled in.
    pub file: StudyFile,
    pub name: String,
    pub model: Model,
    pub labels: Labels,
    pub solver: Solver,
    /// Coarsest first.
    pub meshes: Vec<MeshSize>,
    /// Whether `--finest` dropped some of the file's meshes.
    pub cut_short: bool,
    pub expectations: Vec<Expectation>,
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
        if overrides.formats.is_some() {
            file.report.get_or_insert_default().formats.clone_from(&overrides.formats);
        }

        let mut solver = Solver::default();
        solver.discretization.multiplier = discretization.multiplier.unwrap_or_default().space();
        solver.backend = keys.backend.unwrap_or_default().backend();
        solver.tolerance = keys.tolerance.map(|tolerance| tolerance.0);
        let model = file.model.build()?;
        solver.validate(&model).map_err(Fault::under("solver"))?;

        let mut meshes = file.sweep.as_ref().map_or(Ok(Vec::new()), |sweep| meshes(&sweep.h))?;
        let planned = meshes.len();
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
            labels: file.model.labels(),
            expectations: expectations(&file.expect.clone().unwrap_or_default(), model.layers().len())?,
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

    pub fn formats(&self) -> Vec<FigureFormat> {
        let given = self.file.report.as_ref().and_then(|keys| keys.formats.clone());
        given.unwrap_or_else(|| vec![FigureFormat::Pdf, FigureFormat::Png])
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

fn expectations(keys: &ExpectKeys, layers: usize) -> Checked<Vec<Expectation>> {
    let expectation = |(part, band): (&String, &Vec<Number>)| {
        let place = format!("expect.rate.{part}");
        if part != "total" && !(1..=layers).any(|layer| layer.to_string() == *part) {
            return Err(Fault::new(
                place,
                format!("there is no such layer; use `total` or a number from 1 to {layers}"),
            ));
        }
        match pair(&place, band)? {
            [low, high] if low > high => {
                Err(Fault::new(place, format!("the band [{low}, {high}] is empty; put the lower first")))
            }
            band => Ok(Expectation { part: part.clone(), band }),
        }
    };
    keys.rate.iter().flatten().map(expectation).collect()
}
