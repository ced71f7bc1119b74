//! From the `model` keys to a model.

use super::checked::{Checked, MAX_LOADS, at_most, fields, forbid, ranges};

use super::meshed::MeshFile;
use super::model_keys::{LayerKeys, ModelKeys};
use super::{Fault, Source};
use crate::value::choice::Plane;
use interlayer_core::{Kinematics, Layer, LayerMesh, Load, Model, ModelError, Region};
use interlayer_support::formula::{Formula, vector_at};

const MAX_LAYERS: usize = 64;

/// A layer's displacement as a formula per component.
#[derive(Debug, Clone)]
pub(crate) struct Exact(Vec<Formula>);

impl Exact {
    /// Each component at a point and a time, with its gradient.
    pub fn at(&self, point: [f64; 3], time: f64) -> [(f64, [f64; 3]); 3] {
        vector_at(&self.0, point, time)
    }
}

pub(super) struct Built {
    pub model: Model,
    /// One per layer, if the solution is known.
    pub exact: Option<Vec<Exact>>,
    pub mesh: Option<MeshFile>,
}

impl ModelKeys {
    /// `end` is that of the history.
    pub(super) fn build(&self, source: &Source, has_units: bool, end: Option<f64>) -> Checked<Built> {
        let (interfaces, loads) =
            (self.interfaces.as_deref().unwrap_or_default(), self.loads.as_deref().unwrap_or_default());
        at_most("model.layers", self.layers.len(), MAX_LAYERS)?;
        at_most("model.loads", loads.len(), MAX_LOADS)?;
        at_most("model.supports", self.supports.as_ref().map_or(0, Vec::len), MAX_LOADS)?;
        self.check_kind(has_units)?;
        self.check_manufactured()?;
        let (meshes, mesh) = self.mesh.as_ref().map(|file| self.read_meshes(&file.0, source)).transpose()?.unzip();
        let size: Vec<f64> = self.size.iter().flatten().map(|length| length.0).collect();
        let is_solid = size.len() == 2 || meshes.iter().flatten().any(|mesh| mesh.cells()[0].len() == 4);
        let kinematics = match (is_solid, self.plane) {
            (true, Some(_)) => return Err(Fault::new("model.plane", "this model is 3D; remove the key")),
            (true, None) => Kinematics::Solid,
            (_, Some(Plane::Stress)) => Kinematics::PlaneStress,
            (_, Some(Plane::Axisymmetric)) => Kinematics::Axisymmetric,
            _ => Kinematics::PlaneStrain,
        };
        if meshes.is_none() && !(1..=2).contains(&size.len()) {
            return Err(Fault::new(
                "model.size",
                format!("{} lengths given; write [x] for 2D or [x, y] for 3D", size.len()),
            ));
        }
        let mut meshes = meshes.into_iter().flatten();
        let exact = self.exact(kinematics, end.is_some())?;
        let layers = self.layers.iter().enumerate().map(|(i, keys)| {
            let layer = self.layer(keys, &format!("model.layers.{}", i + 1), meshes.next(), kinematics)?;
            let layer = self.with_boundaries(layer, i, kinematics)?;
            Ok(match exact.as_ref().map(|exact| exact[i].clone()) {
                Some(exact) => layer.with_exact_in_time(move |point, time| exact.at(point, time)),
                None => layer,
            })
        });
        let laws = (1..).zip(interfaces).map(|(i, keys)| keys.build(&format!("model.interfaces.{i}"), kinematics));
        let (layers, laws) = (layers.collect::<Checked<_>>()?, laws.collect::<Checked<_>>()?);
        let wheels = self.wheels(kinematics)?;
        let tractions = wheels.iter().map(|(_, load)| load.clone()).collect();
        let model =
            Model::new(kinematics, &size, layers, laws, tractions).map_err(|error| self.locate(error, kinematics))?;
        let mut model = self.with_contacts(self.with_supports(model))?;
        if self.manufactured == Some(true) {
            model = model.manufactured().map_err(Fault::under("model"))?;
        }
        if let Some(end) = end {
            model = model.with_history(end).map_err(Fault::under("history"))?;
        }
        model.validate_history().map_err(|error| self.locate(error, kinematics))?;
        self.check_overhang(&model, &wheels)?;
        model
            .validate_supports()
            .and_then(|()| model.validate_contacts())
            .map_err(|error| self.locate(error, kinematics))?;
        Ok(Built { exact, model, mesh })
    }

    /// The place in the file of a fault that the core found.
    pub(super) fn locate(&self, error: ModelError, kinematics: Kinematics) -> Fault {
        // The core counts each wheel as a load.
        let of_wheel = || {
            let (wheel, key) =
                error.place.strip_prefix("loads.").map(|rest| rest.split_at(rest.find('.').unwrap_or(rest.len())))?;
            Some(format!("model.loads.{}{key}", self.wheels(kinematics).ok()?.get(wheel.parse::<usize>().ok()? - 1)?.0))
        };
        if let Some(place) = of_wheel() {
            return Fault::new(place, error.message);
        }
        let layer = error.place.strip_prefix("layers.").and_then(|rest| rest.split_once('.'));
        let keys = layer.and_then(|(number, _)| self.layers.get(number.parse::<usize>().ok()? - 1));
        match (layer, keys) {
            (Some((_, "body_force")), Some(keys)) if keys.body_force.is_none() && keys.patches.is_none() => {
                Fault::new("model.body_force", error.message)
            }
            (Some((number, "x" | "y" | "z")), _) => Fault::new(format!("model.layers.{number}.patches"), error.message),
            _ => Fault::under("model")(error),
        }
    }

    /// Boxes and meshes each have keys of their own.
    fn check_kind(&self, has_units: bool) -> Checked<()> {
        let is_meshed = self.mesh.is_some();
        let why = if is_meshed {
            "this model takes its shape and supports from `mesh`"
        } else {
            "this key needs `model.mesh`"
        };
        let of_boxes = [("size", self.size.is_some()), ("walls", self.walls.is_some())];
        let of_meshes = [
            ("mesh_unit", self.mesh_unit.is_some()),
            ("geometry", self.geometry.is_some()),
            ("clamped", self.clamped.is_some()),
            ("roller", self.roller.is_some()),
            ("supports", self.supports.is_some()),
        ];
        forbid("model", if is_meshed { &of_boxes } else { &of_meshes }, why)?;
        for (i, layer) in (1..).zip(&self.layers) {
            let of_box = [("thickness", layer.thickness.is_some()), ("walls", layer.walls.is_some())];
            let of_mesh = [("region", layer.region.is_some())];
            forbid(&format!("model.layers.{i}"), if is_meshed { &of_box } else { &of_mesh }, why)?;
        }
        let loads = (1..)
            .zip(self.loads.iter().flatten())
            .map(|(i, load)| (format!("model.loads.{i}"), load.surface.is_some()));
        for (place, has_surface) in loads.chain(self.contacts().map(|(place, keys)| (place, keys.surface.is_some()))) {
            forbid(&place, &[("surface", has_surface && !is_meshed)], why)?;
        }
        if is_meshed && has_units && self.mesh_unit.is_none() {
            return Err(Fault::new(
                "model.mesh",
                "this file has units, and the mesh has none; add, for example, `mesh_unit: mm`",
            ));
        }
        Ok(())
    }

    /// A manufactured solution brings all of its loads.
    fn check_manufactured(&self) -> Checked<()> {
        const WHY: &str = "`manufactured` derives every load from `exact`";
        if self.manufactured != Some(true) {
            return Ok(());
        }
        let has_loads = self.loads.as_ref().is_some_and(|loads| !loads.is_empty());
        forbid("model", &[("loads", has_loads), ("body_force", self.body_force.is_some())], WHY)?;
        let mut walls = vec![("model".to_owned(), &self.walls)];
        for (i, layer) in (1..).zip(&self.layers) {
            let place = format!("model.layers.{i}");
            forbid(&place, &[("body_force", layer.body_force.is_some()), ("patches", layer.patches.is_some())], WHY)?;
            walls.push((place, &layer.walls));
        }
        let of_walls = walls.iter().flat_map(|(place, walls)| {
            walls
                .iter()
                .flat_map(|walls| walls.mappings())
                .map(move |(key, keys)| (format!("{place}.walls.{key}"), keys))
        });
        let of_supports =
            (1..).zip(self.supports.iter().flatten()).map(|(n, keys)| (format!("model.supports.{n}"), keys));
        of_walls.chain(of_supports).try_for_each(|(place, keys)| {
            forbid(
                &place,
                &[("traction", keys.traction.is_some()), ("normal_pressure", keys.normal_pressure.is_some())],
                WHY,
            )
        })
    }

    fn layer(&self, keys: &LayerKeys, place: &str, mesh: Option<LayerMesh>, kinematics: Kinematics) -> Checked<Layer> {
        let material = keys.material(place, kinematics.dim() - 1)?;
        let mut layer = match (mesh, keys.thickness) {
            (Some(mesh), _) => Layer::meshed(mesh, material),
            (None, Some(thickness)) => Layer::new(thickness.0, material),
            (None, None) => return Err(Fault::new(place, "missing key `thickness`; add it")),
        };
        layer = keys.with_temperature(layer.with_prony(keys.prony(place)?), place, kinematics)?;
        if let Some((force, place)) = own_or_shared(&keys.body_force, &self.body_force, place, "body_force") {
            layer = layer.with_body_force(Load::new(Region::EVERYWHERE, fields(force, &place, kinematics)?));
        }
        at_most(&format!("{place}.patches"), keys.patches.as_ref().map_or(0, Vec::len), MAX_LOADS)?;
        for (n, patch) in (1..).zip(keys.patches.iter().flatten()) {
            let place = format!("{place}.patches.{n}");
            let region = Region::Patch(ranges(&place, [&patch.x, &patch.y, &patch.z])?);
            layer =
                layer.with_body_force(Load::new(region, fields(&patch.force, &format!("{place}.force"), kinematics)?));
        }
        Ok(layer)
    }

    fn exact(&self, kinematics: Kinematics, has_history: bool) -> Checked<Option<Vec<Exact>>> {
        if self.exact.is_none() && self.layers.iter().all(|layer| layer.exact.is_none()) {
            return Ok(None);
        }
        let formulas = |(i, layer): (usize, &LayerKeys)| {
            let place = format!("model.layers.{i}");
            let missing = || {
                Fault::new(
                    &place,
                    "another layer has an `exact` solution; give this one its own, or give `model.exact`",
                )
            };
            let (components, place) = own_or_shared(&layer.exact, &self.exact, &place, "exact").ok_or_else(missing)?;
            fields(components, &place, kinematics)?;
            if !has_history && components.iter().any(|component| component.formula.uses("t")) {
                return Err(Fault::new(place, "it varies in time, and there is no history; add one, or remove `t`"));
            }
            components.iter().map(|component| component.bound(&place, kinematics)).collect::<Checked<_>>().map(Exact)
        };
        (1..).zip(&self.layers).map(formulas).collect::<Checked<_>>().map(Some)
    }
}

/// A layer's own value of a key or else the model's, with its place.
fn own_or_shared<'a, T>(own: &'a Option<T>, shared: &'a Option<T>, layer: &str, key: &str) -> Option<(&'a T, String)> {
    own.as_ref()
        .map(|value| (value, format!("{layer}.{key}")))
        .or(shared.as_ref().map(|value| (value, format!("model.{key}"))))
}
