//! From a Gmsh file and the names in a study to the layers' meshes.

use super::model_keys::{InterfaceKeys, ModelKeys};
use super::{Fault, Source};
use crate::format::excerpt;
use crate::import::Msh;
use crate::value::number::Text;
use crate::value::unit::Unit;
use interlayer_core::{LayerMesh, ModelError, Role};
use std::collections::{BTreeSet, HashSet};

/// A plane mesh may be off its plane by this share of its coordinates.
const ROUNDING: f64 = 1e-6;

/// A facet by the file's node tags, ascending.
type Facet = Vec<usize>;
type Facets = BTreeSet<Facet>;

/// What is known of a study's mesh file.
#[derive(Debug, Clone, Default)]
pub(crate) struct MeshFile {
    pub hash: u128,
    /// Whether a name stands for several groups. Version 0.1.0 took only the first.
    pub joins_groups: bool,
    /// How it was understood.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// One layer: its mesh, and the file's tag of each of its points.
struct Part {
    mesh: LayerMesh,
    tags: Vec<usize>,
    boundary: Facets,
}

impl Part {
    fn new(elements: &[Vec<usize>], position: impl Fn(usize) -> [f64; 3]) -> Result<Self, ModelError> {
        let mut tags = elements.concat();
        tags.sort_unstable();
        tags.dedup();
        let points = tags.iter().map(|&tag| position(tag)).collect();
        let mesh = LayerMesh::new(points, elements.iter().map(|element| renumber(&tags, element)).collect())?;
        let boundary = mesh.boundary().iter().map(|facet| facet.iter().map(|&v| tags[v]).collect()).collect();
        Ok(Self { mesh, tags, boundary })
    }

    /// Gives a role to those of `facets` that bound this layer, and returns how many they are.
    fn assign(&mut self, role: Role, facets: &Facets, place: &str) -> Result<usize, Fault> {
        let own: Vec<Facet> = facets.intersection(&self.boundary).map(|facet| renumber(&self.tags, facet)).collect();
        let count = own.len();
        if count > 0 {
            self.mesh = self.mesh.clone().with_role(role, own).map_err(|error| Fault::new(place, error.message))?;
        }
        Ok(count)
    }

    fn has(&self, tag: &usize) -> bool {
        self.tags.binary_search(tag).is_ok()
    }
}

fn renumber(tags: &[usize], element: &[usize]) -> Vec<usize> {
    element.iter().map(|tag| tags.partition_point(|other| other < tag)).collect()
}

fn missing(place: &str, key: &str) -> Fault {
    Fault::new(place, format!("missing key `{key}`; add it, with a physical name of the mesh"))
}

struct Builder<'a> {
    keys: &'a ModelKeys,
    msh: Msh,
    parts: Vec<Part>,
    file: MeshFile,
}

impl ModelKeys {
    /// Each layer's mesh with its roles.
    pub(super) fn read_meshes(&self, name: &str, source: &Source) -> Result<(Vec<LayerMesh>, MeshFile), Fault> {
        let bytes = source.companion(name).map_err(|error| Fault::new("model.mesh", error.to_string()))?;
        let msh = Msh::parse(&bytes).map_err(|message| Fault::new("model.mesh", format!("{name}:{message}")))?;
        let mut file = MeshFile { hash: msh.hash, notes: msh.changes(), ..MeshFile::default() };
        let partial = "the mesh holds one partition only; if there are others, save them all in one file";
        file.warnings.extend(msh.is_one_partition().then(|| partial.to_owned()));
        let mut builder = Builder { keys: self, msh, parts: Vec::new(), file };
        builder.make_parts()?;
        for (i, keys) in self.interfaces.iter().flatten().enumerate().take(builder.parts.len().saturating_sub(1)) {
            builder.connect(i, keys)?;
        }
        builder.refuse_distant_neighbours()?;
        builder.mark_foundation()?;
        builder.mark_supports_and_loads()?;
        Ok((builder.parts.into_iter().map(|part| part.mesh).collect(), builder.file))
    }
}

impl Builder<'_> {
    fn group(&mut self, dim: usize, name: &str, place: &str) -> Result<Vec<Vec<usize>>, Fault> {
        self.file.joins_groups |= self.msh.is_shared(dim, name);
        self.msh.group(dim, name).map_err(|message| Fault::new(place, message))
    }

    fn facets(&mut self, name: &str, place: &str) -> Result<Facets, Fault> {
        let mut facets = self.group(self.msh.dim() - 1, name, place)?;
        facets.iter_mut().for_each(|facet| facet.sort_unstable());
        let is_inner = |facet: &Facet| {
            self.parts.iter().any(|part| facet.iter().all(|tag| part.has(tag)))
                && !self.parts.iter().any(|part| part.boundary.contains(facet))
        };
        let inner = facets.iter().filter(|facet| is_inner(facet)).count();
        if inner > 0 {
            self.file.warnings.push(format!(
                "{inner} of the {} facets of `{}` are not on a layer's boundary, and are left out of {place}",
                facets.len(),
                excerpt(name)
            ));
        }
        Ok(facets.into_iter().collect())
    }

    fn make_parts(&mut self) -> Result<(), Fault> {
        let unit = |name: &Text| {
            Unit::named(&name.0)
                .ok_or_else(|| Fault::new("model.mesh_unit", format!("`{}` is not a unit; write m, mm or in", name.0)))
        };
        let unit = self.keys.mesh_unit.as_ref().map(unit).transpose()?;
        let dim = self.msh.dim();
        let mut regions = Vec::new();
        for (i, layer) in (1..).zip(&self.keys.layers) {
            let place = format!("model.layers.{i}.region");
            let name = layer.region.as_ref().ok_or_else(|| missing(&place, "region"))?;
            regions.push((self.group(dim, &name.0, &place)?, place));
        }
        let points = || regions.iter().flat_map(|(elements, _)| elements).flatten().map(|tag| self.msh.nodes[tag]);
        let reach = points().flatten().fold(0.0, |reach: f64, x| reach.max(x.abs()));
        let level = points().next().map_or(0.0, |point| point[2]);
        if let Some(point) = points().find(|point| dim == 2 && (point[2] - level).abs() > ROUNDING * reach) {
            let message = format!(
                "it has no physical volume, and its surfaces leave the plane z = {level} at {point:?}; mesh a 2D model \
                 in x and y, and name the volumes of a 3D one"
            );
            return Err(Fault::new("model.mesh", message));
        }
        let position = |tag: usize| {
            let [x, y, z] = self.msh.nodes[&tag].map(|x| unit.map_or(x, |unit| unit.to_si(x)));
            [x, y, if dim == 2 { 0.0 } else { z }]
        };
        let mut taken = HashSet::new();
        for (elements, place) in &regions {
            self.parts.push(Part::new(elements, position).map_err(|error| Fault::new(place, error.message))?);
            if !elements.iter().all(|element| taken.insert(element)) {
                return Err(Fault::new(place, "it overlaps an earlier layer; give each layer a region of its own"));
            }
        }
        for name in self.msh.names(dim) {
            let is_cut_off = |element: &Vec<usize>| {
                !taken.contains(element) && element.iter().any(|tag| self.parts.iter().any(|part| part.has(tag)))
            };
            if self.msh.group(dim, &name).is_ok_and(|elements| elements.iter().any(is_cut_off)) {
                let name = excerpt(&name);
                self.file
                    .warnings
                    .push(format!("the region `{name}` is joined to a layer but is in none, and is left out"));
            }
        }
        Ok(())
    }

    /// Marks the faces of an interface: those of its `surface`, or else all that the two layers share.
    /// What they share beside it stays joined.
    fn connect(&mut self, i: usize, keys: &InterfaceKeys) -> Result<(), Fault> {
        let place = format!("model.interfaces.{}.surface", i + 1);
        let shared = &self.parts[i].boundary & &self.parts[i + 1].boundary;
        let [upper, lower] = match keys.surface.as_ref().map(|names| names.list()) {
            None => [shared.clone(), shared.clone()],
            Some([both]) => [self.facets(&both.0, &place)?, Facets::new()],
            Some([upper, lower]) => [self.facets(&upper.0, &place)?, self.facets(&lower.0, &place)?],
            Some(names) => {
                return Err(Fault::new(place, format!("{} names given; give one, or [UPPER, LOWER]", names.len())));
            }
        };
        let lower = if lower.is_empty() { &upper } else { &lower };
        for (layer, role, facets) in [(i, Role::Bottom, &upper), (i + 1, Role::Top, lower)] {
            if self.parts[layer].assign(role, facets, &place)? == 0 {
                let message = format!(
                    "layer {} has no facet on this interface; name a `surface` that holds both layers' faces, or two as \
                     [UPPER, LOWER]",
                    layer + 1
                );
                return Err(Fault::new(place, message));
            }
        }
        let joined = &shared - &(&upper & lower);
        self.parts[i].assign(Role::JoinedBelow, &joined, &place)?;
        self.parts[i + 1].assign(Role::JoinedAbove, &joined, &place)?;
        Ok(())
    }

    fn refuse_distant_neighbours(&self) -> Result<(), Fault> {
        let parts = &self.parts;
        let mut distant = (0..parts.len()).flat_map(|i| (i + 2..parts.len()).map(move |j| (i, j)));
        match distant.find(|&(i, j)| !parts[i].boundary.is_disjoint(&parts[j].boundary)) {
            Some((i, j)) => Err(Fault::new(
                "model.layers",
                format!("layers {} and {} touch, but only neighbours in the list can; reorder them", i + 1, j + 1),
            )),
            None => Ok(()),
        }
    }

    fn mark_foundation(&mut self) -> Result<(), Fault> {
        const PLACE: &str = "model.foundation.surface";
        let Some(keys) = self.keys.foundation.as_ref().filter(|_| !self.parts.is_empty()) else { return Ok(()) };
        let [name] = keys.surface.as_ref().ok_or_else(|| missing(PLACE, "surface"))?.list() else {
            return Err(Fault::new(PLACE, "a foundation is rigid, and has no face of its own; give one name"));
        };
        let facets = self.facets(&name.0, PLACE)?;
        let last = self.parts.len() - 1;
        let is_on_others = self.parts[..last].iter().any(|part| !part.boundary.is_disjoint(&facets));
        if is_on_others || self.parts[last].assign(Role::Bottom, &facets, PLACE)? == 0 {
            let message = format!("`{}` is not a part of the last layer's boundary alone; name one", excerpt(&name.0));
            return Err(Fault::new(PLACE, message));
        }
        Ok(())
    }

    fn mark_supports_and_loads(&mut self) -> Result<(), Fault> {
        let keys = self.keys;
        for (role, place, names) in
            [(Role::Clamped, "model.clamped", &keys.clamped), (Role::Roller, "model.roller", &keys.roller)]
        {
            names.iter().flatten().try_for_each(|name| self.mark(role, name, place, false))?;
        }
        for (n, support) in keys.supports.iter().flatten().enumerate() {
            let place = format!("model.supports.{}.surface", n + 1);
            let name = support.surface.as_ref().ok_or_else(|| missing(&place, "surface"))?;
            self.mark(Role::Named(n), name, &place, support.is_loaded())?;
        }
        for (n, load) in keys.loads.iter().flatten().enumerate() {
            let place = format!("model.loads.{}.surface", n + 1);
            self.mark(Role::Loaded(n), load.surface.as_ref().ok_or_else(|| missing(&place, "surface"))?, &place, true)?;
            if load.pressure.is_some() && self.faces_sideways(Role::Loaded(n)) {
                self.file.warnings.push(format!(
                    "the `pressure` of load {} acts down the last axis, which lies in the plane of its face, so it is a \
                     shear there; `normal_pressure` presses on the face",
                    n + 1
                ));
            }
        }
        Ok(())
    }

    /// A load between two layers would act on both.
    fn mark(&mut self, role: Role, name: &Text, place: &str, is_load: bool) -> Result<(), Fault> {
        let facets = self.facets(&name.0, place)?;
        let count = self.parts.iter_mut().map(|part| part.assign(role, &facets, place)).sum::<Result<usize, _>>()?;
        if count == 0 || (is_load && count > facets.len()) {
            let message = format!("`{}` is not on the outside of the layers; name a part of their boundary", name.0);
            return Err(Fault::new(place, message));
        }
        Ok(())
    }

    /// Whether most facets of a role are upright.
    fn faces_sideways(&self, role: Role) -> bool {
        let up = self.msh.dim() - 1;
        let normals = self.parts.iter().flat_map(|part| part.mesh.facets(role).map(|facet| part.mesh.normal(facet)));
        normals.map(|normal| if normal[up].abs() < 0.02 { 1 } else { -1 }).sum::<i64>() >= 0
    }
}
