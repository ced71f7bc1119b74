//! From the `model` keys to a model.

use super::choice::Plane;
use super::file::{InterfaceKeys, LayerKeys, LoadKeys, ModelKeys, WallKeys};
use super::formula::Formula;
use super::number::{Number, Varying};
use super::{Fault, Source};
use interlayer_core::{Field, Interface, Kinematics, Layer, LayerMesh, Load, Model, ModelError, Region, Support, Wall};

const MAX_LAYERS: usize = 64;
const MAX_LOADS: usize = 1000;

type Checked<T> = Result<T, Fault>;

/// A layer's displacement as a formula per component.
pub(crate) type Exact = Vec<Formula>;

pub(super) struct Built {
    pub model: Model,
    /// One per layer, if the solution is known.
    pub exact: Option<Vec<Exact>>,
    pub mesh_hash: Option<u128>,
}

pub(super) fn values(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

pub(super) fn exactly<const N: usize>(place: &str, numbers: &[Number]) -> Checked<[f64; N]> {
    values(numbers)
        .try_into()
        .map_err(|given: Vec<f64>| Fault::new(place, format!("{} numbers given; give {N}", given.len())))
}

pub(super) fn at_most(place: &str, count: usize, limit: usize) -> Checked<()> {
    if count <= limit {
        Ok(())
    } else {
        Err(Fault::new(place, format!("{count} entries are past the limit of {limit}; give fewer")))
    }
}

/// `[from, to]` along x, y and z, where given.
pub(super) fn ranges(place: &str, given: [&Option<Vec<Number>>; 3]) -> Checked<[Option<[f64; 2]>; 3]> {
    let range = |axis: usize| {
        given[axis].as_ref().map(|range| exactly(&format!("{place}.{}", ["x", "y", "z"][axis]), range)).transpose()
    };
    Ok([range(0)?, range(1)?, range(2)?])
}

/// Refuses the first of these keys that is given.
fn forbid(place: &str, keys: &[(&str, bool)], why: &str) -> Checked<()> {
    keys.iter()
        .find(|key| key.1)
        .map_or(Ok(()), |key| Err(Fault::new(format!("{place}.{}", key.0), format!("{why}; remove the key"))))
}

impl Varying {
    /// The formula, with its variables turned into the model's axes.
    fn bound(&self, place: &str, kinematics: Kinematics) -> Checked<Formula> {
        let (names, axes): (&str, &[usize]) = match kinematics {
            Kinematics::Solid => ("xyz", &[0, 1, 2]),
            Kinematics::Axisymmetric => ("xyrz", &[0, 1, 0, 1]),
            _ => ("xy", &[0, 1]),
        };
        let refuse = |name| {
            Fault::new(
                place,
                format!(
                    "`{name}` is not a coordinate of this model, whose upright axis is its last; use one of `{names}`"
                ),
            )
        };
        self.formula.bind(&|name| names.find(name).map(|n| axes[n])).map_err(refuse)
    }

    fn field(&self, place: &str, kinematics: Kinematics) -> Checked<Field> {
        let formula = self.bound(place, kinematics)?;
        Ok(formula.constant().map_or_else(|| Field::function(move |point| formula.at(point).0), Field::from))
    }
}

fn fields(components: &[Varying], place: &str, kinematics: Kinematics) -> Checked<Vec<Field>> {
    let (given, dim) = (components.len(), kinematics.dim());
    if given != dim {
        return Err(Fault::new(place, format!("{given} components in a {dim}D model; give {dim}")));
    }
    components.iter().map(|component| component.field(place, kinematics)).collect()
}

impl ModelKeys {
    pub(super) fn build(&self, source: &Source, has_units: bool) -> Checked<Built> {
        let (interfaces, loads) =
            (self.interfaces.as_deref().unwrap_or_default(), self.loads.as_deref().unwrap_or_default());
        at_most("model.layers", self.layers.len(), MAX_LAYERS)?;
        at_most("model.loads", loads.len(), MAX_LOADS)?;
        self.check_kind(has_units)?;
        let (meshes, mesh_hash) = self.mesh.as_ref().map(|file| self.read_meshes(&file.0, source)).transpose()?.unzip();
        let size = values(self.size.as_deref().unwrap_or_default());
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
        let layers = (1..)
            .zip(&self.layers)
            .map(|(i, keys)| self.layer(keys, &format!("model.layers.{i}"), meshes.next(), kinematics));
        let laws = (1..).zip(interfaces).map(|(i, keys)| keys.build(&format!("model.interfaces.{i}"), kinematics));
        let tractions = (1..).zip(loads).map(|(i, keys)| keys.build(&format!("model.loads.{i}"), kinematics));
        let (layers, laws, tractions) =
            (layers.collect::<Checked<_>>()?, laws.collect::<Checked<_>>()?, tractions.collect::<Checked<_>>()?);
        let model = Model::new(kinematics, &size, layers, laws, tractions).map_err(|error| self.locate(error))?;
        let model = self.walls.clone().unwrap_or_default().apply(model)?;
        check_overhang(&model)?;
        check_patches(interfaces, &model)?;
        Ok(Built { exact: self.exact(kinematics)?, model, mesh_hash })
    }

    /// The place in the file of a fault that the core found.
    pub(super) fn locate(&self, error: ModelError) -> Fault {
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
            ("clamped", self.clamped.is_some()),
            ("roller", self.roller.is_some()),
        ];
        forbid("model", if is_meshed { &of_boxes } else { &of_meshes }, why)?;
        for (i, layer) in (1..).zip(&self.layers) {
            let key =
                if is_meshed { ("thickness", layer.thickness.is_some()) } else { ("region", layer.region.is_some()) };
            forbid(&format!("model.layers.{i}"), &[key], why)?;
        }
        let surfaces =
            (1..).zip(self.loads.iter().flatten()).map(|(i, load)| (format!("model.loads.{i}"), &load.surface));
        let mut surfaces = surfaces.chain(
            (1..)
                .zip(self.interfaces.iter().flatten())
                .map(|(i, keys)| (format!("model.interfaces.{i}"), &keys.surface)),
        );
        surfaces
            .try_for_each(|(place, surface)| forbid(&place, &[("surface", surface.is_some() && !is_meshed)], why))?;
        if is_meshed && has_units && self.mesh_unit.is_none() {
            return Err(Fault::new(
                "model.mesh",
                "this file has units, and the mesh has none; add, for example, `mesh_unit: mm`",
            ));
        }
        Ok(())
    }

    fn layer(&self, keys: &LayerKeys, place: &str, mesh: Option<LayerMesh>, kinematics: Kinematics) -> Checked<Layer> {
        let material = keys.material(place, kinematics.dim() - 1)?;
        let mut layer = match (mesh, keys.thickness) {
            (Some(mesh), _) => Layer::meshed(mesh, material),
            (None, Some(thickness)) => Layer::new(thickness.0, material),
            (None, None) => return Err(Fault::new(place, "missing key `thickness`; add it")),
        };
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

    fn exact(&self, kinematics: Kinematics) -> Checked<Option<Vec<Exact>>> {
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
            components.iter().map(|component| component.bound(&place, kinematics)).collect()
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

impl InterfaceKeys {
    fn build(&self, place: &str, kinematics: Kinematics) -> Checked<Interface> {
        forbid(
            place,
            &[("patches", self.patches.is_some() && self.tresca.is_none())],
            "patches change a `tresca` bound, and there is none",
        )?;
        let laws = [
            self.tresca
                .as_ref()
                .map(|bound| self.bound(bound, place, kinematics).map(Interface::Tresca))
                .transpose()?,
            self.coulomb.map(|coefficient| Interface::Coulomb(coefficient.0)),
            self.spring.map(|stiffness| Interface::Spring(stiffness.0)),
            (self.bonded == Some(true)).then_some(Interface::Bonded),
            (self.sliding == Some(true)).then_some(Interface::Sliding),
        ];
        let [law] = laws.into_iter().flatten().collect::<Vec<_>>().try_into().map_err(|laws: Vec<_>| {
            Fault::new(
                place,
                format!("{} laws given; give one of `tresca`, `coulomb`, `spring`, `bonded` and `sliding`", laws.len()),
            )
        })?;
        Ok(law)
    }

    /// The bound of the last patch that holds a point, or else `elsewhere`.
    fn bound(&self, elsewhere: &Varying, place: &str, kinematics: Kinematics) -> Checked<Field> {
        let (elsewhere, mut patches) = (elsewhere.field(&format!("{place}.tresca"), kinematics)?, Vec::new());
        at_most(&format!("{place}.patches"), self.patches.as_ref().map_or(0, Vec::len), MAX_LOADS)?;
        for (n, patch) in (1..).zip(self.patches.iter().flatten()) {
            let place = format!("{place}.patches.{n}");
            patches.push((
                ranges(&place, [&patch.x, &patch.y, &None])?,
                patch.tresca.field(&format!("{place}.tresca"), kinematics)?,
            ));
        }
        let within = |x: f64, [from, to]: [f64; 2]| (x - x.clamp(from, to.max(from))).abs() <= 1e-12 * (to - from);
        let holds = move |ranges: &[Option<[f64; 2]>; 3], point: [f64; 3]| {
            (0..3).all(|axis| ranges[axis].is_none_or(|range| within(point[axis], range)))
        };
        Ok(match patches.is_empty() {
            true => elsewhere,
            false => Field::function(move |point| {
                patches.iter().rfind(|patch| holds(&patch.0, point)).map_or(&elsewhere, |patch| &patch.1).at(point)
            }),
        })
    }
}

/// Refuses a friction patch that is empty, off the model or negative.
fn check_patches(interfaces: &[InterfaceKeys], model: &Model) -> Checked<()> {
    let bounds = &model.bounds()[..model.dim() - 1];
    for (i, n, patch) in (1..)
        .zip(interfaces)
        .flat_map(|(i, keys)| (1..).zip(keys.patches.iter().flatten()).map(move |(n, patch)| (i, n, patch)))
    {
        let place = format!("model.interfaces.{i}.patches.{n}");
        let fits = |(axis, range): (usize, &Option<[f64; 2]>)| {
            range.is_none_or(|[from, to]| {
                bounds.get(axis).is_some_and(|&[low, high]| low <= from && from < to && to <= high)
            })
        };
        if !ranges(&place, [&patch.x, &patch.y, &None])?.iter().enumerate().all(fits) {
            return Err(Fault::new(
                place,
                format!("the patch is empty or off the interface; give [from, to] within {bounds:?}"),
            ));
        }
        if let Some(bound) = patch.tresca.formula.constant().filter(|&bound| bound < 0.0) {
            return Err(Fault::new(format!("{place}.tresca"), format!("{bound} is out of range; give 0 or more")));
        }
    }
    Ok(())
}

impl LoadKeys {
    fn build(&self, place: &str, kinematics: Kinematics) -> Checked<Load> {
        let density = match (&self.traction, &self.pressure) {
            (Some(traction), None) => fields(traction, &format!("{place}.traction"), kinematics)?,
            (None, Some(pressure)) => {
                let pressure = pressure.field(&format!("{place}.pressure"), kinematics)?;
                let down = pressure
                    .constant()
                    .map_or_else(|| Field::function(move |point| -pressure.at(point)), |value| Field::from(-value));
                [vec![Field::from(0.0); kinematics.dim() - 1], vec![down]].concat()
            }
            _ => return Err(Fault::new(place, "give either `traction` or `pressure`")),
        };
        let Some(circle) = &self.circle else {
            return Ok(Load::new(Region::Patch(ranges(place, [&self.x, &self.y, &None])?), density));
        };
        forbid(place, &[("x", self.x.is_some()), ("y", self.y.is_some())], "this load acts on a circle")?;
        let (centre, radius, key) =
            (circle.centre.as_deref().unwrap_or_default(), circle.radius.0, format!("{place}.circle.centre"));
        let region = match kinematics {
            Kinematics::Axisymmetric if centre.iter().all(|x| x.0 == 0.0) => Region::strip([0.0, radius]),
            Kinematics::Axisymmetric => {
                return Err(Fault::new(
                    key,
                    "an axisymmetric load is centred on the axis; remove the key, or model in 3D",
                ));
            }
            Kinematics::Solid => Region::Disc { centre: exactly(&key, centre)?, radius },
            _ => {
                return Err(Fault::new(
                    format!("{place}.circle"),
                    "a plane model has no circles; give `x`, or `plane: axisymmetric`",
                ));
            }
        };
        Ok(Load::new(region, density))
    }
}

/// A circle may overhang only a roller, which stands for a plane of symmetry through its centre.
fn check_overhang(model: &Model) -> Checked<()> {
    for (i, load) in (1..).zip(model.loads()).filter(|_| !model.is_meshed()) {
        let Region::Disc { centre, radius } = load.region else { continue };
        for (wall, axis, end) in Wall::all(3).take(4) {
            let distance = (centre[axis] - model.bounds()[axis][end]).abs();
            if distance < radius * (1.0 - 1e-12) && model.support(wall) != Support::Roller {
                let message =
                    "it reaches off the surface; move it, or make that wall a `roller` for a plane of symmetry";
                return Err(Fault::new(format!("model.loads.{i}.circle"), message));
            }
        }
    }
    Ok(())
}

impl WallKeys {
    fn apply(&self, model: Model) -> Checked<Model> {
        let (is_plane, has_axis) = (model.dim() == 2, model.kinematics() == Kinematics::Axisymmetric);
        forbid(
            "model.walls",
            &[("front", is_plane && self.front.is_some()), ("back", is_plane && self.back.is_some())],
            "a 2D model has no such wall",
        )?;
        forbid(
            "model.walls",
            &[("left", has_axis && self.left.is_some_and(|left| left.support() != Support::Roller))],
            "this is the axis",
        )?;
        let sides =
            [(Wall::Left, self.left), (Wall::Right, self.right), (Wall::Front, self.front), (Wall::Back, self.back)];
        let all =
            sides.map(|(wall, choice)| (wall, choice.or(self.sides))).into_iter().chain([(Wall::Floor, self.floor)]);
        Ok(all.fold(model, |model, (wall, choice)| model.with_support(wall, choice.unwrap_or_default().support())))
    }
}
