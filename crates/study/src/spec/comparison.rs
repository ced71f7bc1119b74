//! `reference` and `compare.discretizations`: further studies of the same model, made from the keys of the first.

use super::checked::Checked;
use super::reading::read;
use super::study::{Comparison, Origin};
use super::{Fault, Overrides, Source, Study};
use crate::format::excerpt;
use crate::value::choice::{BackendChoice, FormulationChoice};
use interlayer_core::{Discretization, MeshSize};
use serde_json::{Map, Value, json};
use std::sync::Arc;

/// A plot with more curves than this cannot be read.
pub(crate) const MOST_CURVES: usize = 14;
/// The keys of `discretization` that a reference takes over unless it has its own.
pub(super) const OF_REFERENCE: [&str; 5] = ["element", "locking_free", "layer_scales", "height_scales", "grading"];
/// Keys that belong to the study's own report.
const OWN: [&str; 7] = ["reference", "regions", "compare", "expect", "analysis", "probes", "profiles"];

type Keys = Map<String, Value>;

fn keys_of(tree: &Value) -> Keys {
    let mut keys = tree.as_object().cloned().unwrap_or_default();
    keys.retain(|_, value| !value.is_null());
    keys
}

impl Study {
    /// The study that a file's keys describe.
    pub(super) fn from_tree(source: &Source, tree: &Value, overrides: &Overrides) -> Checked<Self> {
        let mut study = Self::alone(source, tree, overrides)?;
        study.reference = study.named_reference()?.map(Arc::new);
        let compared = study.compared()?;
        if let Some(keys) = study.file.compare.as_mut().and_then(|keys| keys.discretizations.as_mut()) {
            // The input in the report then says in full what each was.
            for (keys, own) in keys.iter_mut().zip(&compared) {
                let mut whole = json!(own.file.discretization);
                whole["name"] = json!(keys.name);
                *keys = read(&keys_of(&whole).into(), "compare")?;
            }
            let reference = study.reference_for_all(|| best(compared.iter().cloned()));
            study.comparison = Some(Comparison { compared, reference });
        }
        Ok(study)
    }

    /// What discretizations are compared against: the study's reference, its exact solution, or else the `best` of them.
    pub(super) fn reference_for_all(&self, best: impl FnOnce() -> Option<Arc<Self>>) -> Option<Arc<Self>> {
        self.reference.clone().or_else(|| self.exact.is_none().then(best)?)
    }

    /// The same study as one of several that are compared under some name.
    pub(super) fn named(&self, name: String) -> Self {
        Self { origin: Some(Origin { place: "discretization".to_owned(), name }), ..self.clone() }
    }

    /// Its reference and the discretizations that it compares.
    pub fn others(&self) -> impl Iterator<Item = &Self> {
        let compared = self.comparison.iter().map(|own| &own.compared[..]).filter(|all| all.len() > 1).flatten();
        self.reference.iter().chain(compared).map(|other| &**other)
    }

    /// Whether the space of its last solution holds those of all the solutions of an `other` study of the same model.
    pub fn holds(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other].map(|study| &study.solver.discretization);
        let cells = |own: &'_ Discretization| {
            (own.order.is_brick(), own.layer_scales.clone(), own.height_scales.clone(), own.grading, own.planes.clone())
        };
        let is_uniform = self.adaptive.is_none() && other.adaptive.is_none();
        is_uniform
            && cells(own) == cells(theirs)
            && self.degree() >= other.degree()
            && other.meshes.iter().all(|&size| own.nests(&self.model, size, self.finest()))
    }

    /// The same for two studies of one file just if they solve the same problems.
    pub fn identity(&self) -> String {
        let (tree, goals) = (self.tree(), (&self.meshes, self.adaptive, &self.degrees));
        format!("{} {} {} {:?} {goals:?}", tree["model"], tree["history"], tree["solver"], self.solver.discretization)
    }

    /// The same model with other keys for its `discretization`. Faults are placed at its `origin`.
    fn rediscretized(
        &self,
        discretization: Keys,
        mut tree: Keys,
        overrides: Overrides,
        origin: Origin,
    ) -> Checked<Self> {
        tree.retain(|key, _| !OWN.contains(&key.as_str()));
        tree.insert("discretization".to_owned(), discretization.into());
        let study = Self::alone(&self.source, &tree.into(), &overrides).map_err(|fault| origin.placed(fault))?;
        Ok(Self { origin: Some(origin), ..study })
    }

    fn named_reference(&self) -> Checked<Option<Self>> {
        let Some(given) = &self.file.reference else { return Ok(None) };
        if self.accuracy.is_some() || !self.step_counts.is_empty() {
            let message = "`sweep.accuracy` and `sweep.steps` judge their solutions by each other; remove the key";
            return Err(Fault::new("reference", message));
        }
        let mut keys = keys_of(&self.given["reference"]);
        let sweep = match (keys.shift_remove("h"), keys.shift_remove("adaptive")) {
            (Some(h), None) => json!({"h": [h]}),
            (None, Some(adaptive)) => json!({"adaptive": adaptive}),
            (None, None) if self.adaptive.is_none() && !self.given["sweep"]["h"].is_null() => {
                json!({"h": self.given["sweep"]["h"]})
            }
            _ => return Err(Fault::new("reference", "give its mesh by `h` or by `adaptive`, but not by both")),
        };
        let mut inherited = keys_of(&self.given["discretization"]);
        inherited.insert("element".to_owned(), json!(self.element()));
        let can_be_locking_free = given.element.is_none_or(|own| own.order().is_brick() && own.order().degree() > 1);
        inherited
            .retain(|key, _| OF_REFERENCE.contains(&key.as_str()) && (can_be_locking_free || key != "locking_free"));
        inherited.extend(keys);

        // Only the direct back end suits any element.
        let backend = self.solver.backend.map(BackendChoice::of).filter(|&own| own == BackendChoice::Direct);
        let mut tree = keys_of(&self.given);
        tree.insert("sweep".to_owned(), sweep);
        tree.insert("solver".to_owned(), json!({"tolerance": self.given["solver"]["tolerance"], "backend": backend}));
        let origin = Origin { place: "reference".to_owned(), name: "the reference".to_owned() };
        let mut reference = self.rediscretized(inherited, tree, Overrides::default(), origin)?;
        if reference.adaptive.is_none() {
            reference.meshes = vec![self.as_halving(reference.finest())];
        }
        Ok(Some(reference))
    }

    /// A mesh as a halving of the sweep's finest if it has such a size, so that the two are nested.
    fn as_halving(&self, size: MeshSize) -> MeshSize {
        let halvings = std::iter::successors(self.meshes.last().copied(), |own| Some(own.halved()));
        halvings.take_while(|own| own.h() > 0.999 * size.h()).find(|own| own.h() < 1.001 * size.h()).unwrap_or(size)
    }

    fn compared(&self) -> Checked<Vec<Arc<Self>>> {
        const PLACE: &str = "compare.discretizations";
        let Some(list) = self.file.compare.as_ref().and_then(|keys| keys.discretizations.as_ref()) else {
            return Ok(Vec::new());
        };
        if !(2..=MOST_CURVES).contains(&list.len()) {
            return Err(Fault::new(PLACE, format!("{} given; list from 2 to {MOST_CURVES}", list.len())));
        }
        let mut all: Vec<Arc<Self>> = Vec::new();
        for (n, entry) in list.iter().enumerate() {
            let origin = Origin { place: format!("{PLACE}.{}", n + 1), name: entry.name.0.trim().to_owned() };
            let mut keys = keys_of(&self.given["discretization"]);
            keys.extend(self.overrides.multiplier.map(|own| ("multiplier".to_owned(), json!(own))));
            // What belongs to another formulation is not taken over.
            let formulation = entry.formulation.unwrap_or(self.formulation());
            keys.retain(|key, _| match key.as_str() {
                "multiplier" | "contact_scale" => formulation == FormulationChoice::Mixed,
                "theta" => formulation == FormulationChoice::Nitsche,
                "gamma" => formulation != FormulationChoice::Mixed,
                _ => true,
            });
            keys.extend(
                keys_of(&self.given["compare"]["discretizations"][n]).into_iter().filter(|own| own.0 != "name"),
            );
            let overrides = Overrides { multiplier: None, ..self.overrides.clone() };
            let own = self.rediscretized(keys, keys_of(&self.given), overrides, origin.clone())?;
            if origin.name.is_empty() || all.iter().any(|other| other.curve_name() == origin.name) {
                let message = format!("`{}` is empty or stands twice; give each its own name", excerpt(&origin.name));
                return Err(Fault::new(format!("{}.name", origin.place), message));
            }
            if let Some(other) = all.iter().find(|other| other.identity() == own.identity()) {
                let message = format!("it is the same as `{}`; change or remove one", excerpt(other.curve_name()));
                return Err(Fault::new(origin.place, message));
            }
            all.push(own.into());
        }
        Ok(all)
    }

    /// Its name among those that it is compared with.
    pub fn curve_name(&self) -> &str {
        self.origin.as_ref().map_or(&self.name, |origin| &origin.name)
    }
}

/// The first of some studies whose finest solution should be the most accurate.
pub(super) fn best(studies: impl DoubleEndedIterator<Item = Arc<Study>>) -> Option<Arc<Study>> {
    let merit = |study: &Arc<Study>| {
        let (own, formulation) = (&study.solver.discretization, study.formulation());
        let size = study.meshes.last().map_or(0, |&size| study.solver.stiffness_entries(&study.model, size) as u64);
        let is_usual = formulation == FormulationChoice::Mixed && own.multiplier == own.order.multiplier();
        (formulation != FormulationChoice::Penalty, own.locking_free, own.order.degree(), size, is_usual)
    };
    studies.rev().max_by_key(merit)
}
