//! What a report shows of a model, and in which units.

use super::Fault;
use super::checked::{Checked, ranges};
use super::file::{ReportKeys, UnitKeys};
use crate::format::excerpt;
use crate::value::choice::StrainChoice;
use crate::value::number::Text;
use crate::value::shown::{Shown, Units};
use crate::value::unit::{Dimension, UNITS, Unit};
use interlayer_core::{Kinematics, LayerMesh, Model};

/// It stands for `[from, to]` along each axis.
#[derive(Debug, Clone)]
pub(crate) struct Window {
    bounds: Vec<[f64; 2]>,
    pub units: Units,
}

impl std::ops::Deref for Window {
    type Target = [[f64; 2]];

    fn deref(&self) -> &Self::Target {
        &self.bounds
    }
}

impl Window {
    /// By default it shows the whole model, or of an infinite one the part around the loads and some `points`.
    pub(super) fn new(keys: &ReportKeys, model: &Model, points: &[[f64; 3]], units: Units) -> Checked<Self> {
        let whole = model.bounds();
        let mut bounds = if model.is_infinite() { around_the_loads(model, points) } else { whole.clone() };
        let given =
            keys.window.as_ref().map_or(Ok([None; 3]), |keys| ranges("report.window", [&keys.x, &keys.y, &keys.z]))?;
        for (axis, [from, to]) in (0..3).filter_map(|axis| Some((axis, given[axis]?))) {
            let Some([low, high]) = whole.get(axis).filter(|[low, high]| from.max(*low) < to.min(*high)) else {
                let message = format!("[{from}, {to}] misses the model; give ranges within {whole:?}");
                return Err(Fault::new("report.window", message));
            };
            bounds[axis] = [from.max(*low), to.min(*high)];
        }
        Ok(Self { bounds, units })
    }
}

fn around_the_loads(model: &Model, points: &[[f64; 3]]) -> Vec<[f64; 2]> {
    let (up, whole) = (model.dim() - 1, model.bounds());
    let finite: f64 = model.layers().iter().map(|layer| layer.thickness).filter(|t| t.is_finite()).sum();
    let margin = 0.5 * model.reach();
    let range = |axis: usize| {
        let near: Vec<f64> = match axis == up {
            true => vec![whole[up][1], whole[up][1] - margin.max(1.3 * finite)],
            false => {
                let loads = model.loads().iter().filter_map(|load| model.track(load, axis));
                loads.flat_map(|[from, to]| [from - margin, to + margin]).collect()
            }
        };
        let all = || near.iter().copied().chain(points.iter().map(|point| point[axis]));
        [all().fold(f64::MAX, f64::min).max(whole[axis][0]), all().fold(f64::MIN, f64::max).min(whole[axis][1])]
    };
    (0..=up).map(range).collect()
}

/// The units that are asked for, or else those of the first thickness, load and force among `used`.
pub(super) fn units(keys: &UnitKeys, used: &[(String, Unit)], kinematics: Kinematics) -> Checked<Units> {
    let strain = match keys.strain {
        Some(StrainChoice::Micro) => Shown::MICROSTRAIN,
        None if !used.is_empty() => Shown::MICROSTRAIN,
        _ => Shown::default(),
    };
    let first = |dimension: Dimension, key: &str| {
        let own = || used.iter().filter(|(_, unit)| unit.dimension == dimension);
        own().find(|(place, _)| place.contains(key)).or(own().next()).map(|(_, unit)| *unit)
    };
    let choose = |key: &str, given: &Option<Text>, dimension: Dimension, usual: Option<Unit>| {
        let fault = |message: String| Fault::new(format!("report.units.{key}"), message);
        match given {
            Some(_) if used.is_empty() => {
                Err(fault("the model's numbers have no units; give them some, or remove the key".to_owned()))
            }
            Some(Text(name)) => {
                Unit::named(name).filter(|unit| unit.dimension == dimension).map(Shown::from).ok_or_else(|| {
                    let names: Vec<&str> = UNITS.iter().filter(|unit| unit.1 == dimension).map(|unit| unit.0).collect();
                    fault(format!("`{}` is no such unit; use one of {}", excerpt(name), names.join(", ")))
                })
            }
            None => Ok(usual.filter(|_| !used.is_empty()).map_or(Shown::default(), Shown::from)),
        }
    };
    let length =
        choose("length", &keys.length, Dimension::Length, first(Dimension::Length, "thickness").or(Unit::named("m")))?;
    let usual = |[metric, customary]: [&str; 2]| {
        Unit::named(if ["in", "ft"].contains(&&*length.name()) { customary } else { metric })
    };
    let is_plane = matches!(kinematics, Kinematics::PlaneStrain | Kinematics::PlaneStress);
    let (force, names) =
        if is_plane { (Dimension::LineForce, ["kN/m", "lb/in"]) } else { (Dimension::Force, ["kN", "lb"]) };
    // Moduli are in larger units than the stresses are.
    let stress = first(Dimension::Stress, "loads").filter(|unit| !["GPa", "ksi"].contains(&unit.name));
    Ok(Units {
        displacement: choose(
            "displacement",
            &keys.displacement.clone().or(keys.length.clone()),
            Dimension::Length,
            usual(["mm", "in"]),
        )?,
        stress: choose("stress", &keys.stress, Dimension::Stress, stress.or(usual(["MPa", "psi"])))?,
        force: choose("force", &keys.force, force, first(force, "loads").or(usual(names)))?,
        area: if is_plane { length } else { length.squared() },
        work: if used.is_empty() { Shown::default() } else { Shown::joules(is_plane) },
        time: choose("time", &keys.time, Dimension::Time, first(Dimension::Time, "history"))?,
        size: length,
        names_degree: false,
        length,
        strain,
    })
}

/// More triangles than this become pixels, without their edges. Those would hide the colours, and take megabytes.
const MOST_TRIANGLES: usize = 4000;

pub(crate) fn triangles_of(mesh: &LayerMesh, dim: usize) -> &[Vec<usize>] {
    if dim == 2 { mesh.cells() } else { mesh.boundary() }
}

/// How many triangles a drawing of the model has as shapes of their own: all of them, or none.
pub(crate) fn outlined_triangles(model: &Model) -> usize {
    let meshes = model.layers().iter().filter_map(|layer| layer.mesh());
    let count = meshes.map(|mesh| triangles_of(mesh, model.dim()).len()).sum();
    if count > MOST_TRIANGLES { 0 } else { count }
}
