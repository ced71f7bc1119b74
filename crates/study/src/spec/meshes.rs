//! From the `sweep` keys to a list of meshes.

use super::Fault;
use super::checked::{at_most, values};
use super::file::{Span, SweepKeys};
use super::reading::read;
use crate::format::mesh_size;
use crate::value::number::Number;
use interlayer_core::{MeshSize, Model};
use serde_json::{Value, json};

pub(crate) const MAX_MESHES: usize = 64;
/// A size that leaves any Gmsh mesh as it is.
const AS_GIVEN: f64 = 1e50;

type Checked<T> = Result<T, Fault>;

impl SweepKeys {
    /// Coarsest first. An adaptive study has only its first, and one whose mesh the program lays out has none.
    pub(super) fn meshes(&self, model: &Model) -> Checked<Vec<MeshSize>> {
        let has_one_mesh = self.degrees.is_some() || self.steps.is_some();
        let has_others = self.h.is_some() || self.refinements.is_some() || self.adaptive.is_some() || has_one_mesh;
        if self.accuracy.is_some() {
            let message = "it chooses the meshes and the degrees itself; remove it, or the other keys of `sweep`";
            return if has_others { Err(Fault::new("sweep.accuracy", message)) } else { Ok(Vec::new()) };
        }
        let meshes = match (&self.h, self.refinements, &self.adaptive) {
            (None, None, None) if model.is_meshed() && has_one_mesh => {
                vec![size("sweep", AS_GIVEN)?.fitted_to(model)]
            }
            (None, None, None) if self.steps.is_none() && has_one_mesh => return Ok(Vec::new()),
            (None, None, None) if has_one_mesh => Vec::new(),
            (None, None, Some(adaptive)) => {
                let place = "sweep.adaptive.from";
                let from = adaptive.from.map(|from| from.0).or(model.is_meshed().then_some(AS_GIVEN));
                let from =
                    from.ok_or_else(|| Fault::new("sweep.adaptive", "`from` is missing; give the first mesh's size"))?;
                vec![size(place, from)?.fitted_to(model)]
            }
            (Some(h), None, None) => sizes(h)?.into_iter().map(|size| size.fitted_to(model)).collect(),
            (None, Some(Number(count)), None) if model.is_meshed() => {
                if count < 0.0 || count.fract() != 0.0 {
                    return Err(Fault::new(
                        "sweep.refinements",
                        format!("{count} is not a count; give a whole number, 0 or more"),
                    ));
                }
                halvings("sweep.refinements", size("sweep", AS_GIVEN)?.fitted_to(model), count)?
            }
            _ => {
                return Err(Fault::new(
                    "sweep",
                    "give `h`, `adaptive` or `accuracy`, or for a model with its own mesh `refinements`, but only one",
                ));
            }
        };
        if self.degrees.is_some() && (meshes.len() != 1 || self.adaptive.is_some()) {
            return Err(Fault::new("sweep.degrees", "the degree rises on one mesh; give one size, such as `h: [1/4]`"));
        }
        if self.steps.is_some() && (meshes.len() != 1 || self.adaptive.is_some() || self.degrees.is_some()) {
            return Err(Fault::new(
                "sweep.steps",
                "the steps are refined on one mesh, with one element; give one size, such as `h: [1/4]`",
            ));
        }
        match meshes.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(Fault::new(
                "sweep.h",
                format!("the mesh of size {} stands twice; give each once", mesh_size(pair[0].h())),
            )),
            None => Ok(meshes),
        }
    }
}

pub(super) fn sizes_in_si(h: &Value) -> Checked<Value> {
    Ok(if h.is_array() { json!(read::<Vec<Number>>(h, "sweep.h")?) } else { json!(read::<Span>(h, "sweep.h")?) })
}

fn size(place: &str, h: f64) -> Checked<MeshSize> {
    MeshSize::new(h).map_err(|error| Fault::new(place, error.message))
}

fn halvings(place: &str, first: MeshSize, count: f64) -> Checked<Vec<MeshSize>> {
    at_most(place, (count + 1.0) as usize, MAX_MESHES)?;
    Ok(std::iter::successors(Some(first), |mesh| Some(mesh.halved())).take(count as usize + 1).collect())
}

fn sizes(h: &Value) -> Checked<Vec<MeshSize>> {
    if h.is_array() {
        let mut sizes = values(&read::<Vec<Number>>(h, "sweep.h")?);
        at_most("sweep.h", sizes.len(), MAX_MESHES)?;
        sizes.sort_by(|a, b| b.total_cmp(a));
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
    let count = (from.0 / size("sweep.h.to", to.0)?.h()).log2();
    if count < 0.0 || (count - count.round()).abs() > 1e-3 {
        let near = mesh_size(from.0 / 2f64.powf(count.round().max(1.0)));
        let message =
            format!("halving {} never gives {}; end at {near}, or list the sizes", mesh_size(from.0), mesh_size(to.0));
        return Err(Fault::new("sweep.h.to", message));
    }
    halvings("sweep.h", first, count.round())
}
