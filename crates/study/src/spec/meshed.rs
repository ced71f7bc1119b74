//! From a mesh file and the names in a study to the layers' meshes.

use super::model_keys::{InterfaceKeys, ModelKeys};
use super::part::{Facet, Facets, Part};
use super::{Fault, Source};
use crate::format::excerpt;
use crate::import::{Content, read_mesh};
use crate::value::choice::{Geometry, Plane};
use crate::value::number::Text;
use crate::value::unit::Unit;
use interlayer_core::{LayerMesh, Role};
use std::collections::{BTreeSet, HashSet};

/// A plane mesh may be off its plane by this share of its coordinates.
const ROUNDING: f64 = 1e-6;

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

fn missing(place: &str, key: &str) -> Fault {
    Fault::new(place, format!("missing key `{key}`; add it, with the name of a group of the mesh"))
}

struct Builder<'a> {
    keys: &'a ModelKeys,
    msh: Content,
    parts: Vec<Part>,
    file: MeshFile,
}

impl ModelKeys {
    /// Each layer's mesh with its roles.
    pub(super) fn read_meshes(&self, name: &str, source: &Source) -> Result<(Vec<LayerMesh>, MeshFile), Fault> {
        let bytes = source.companion(name).map_err(|error| Fault::new("model.mesh", error.to_string()))?;
        let included = |name: &str| source.companion(name).map_err(|error| error.to_string());
        let msh = read_mesh(name, &bytes, &included).map_err(|message| Fault::new("model.mesh", message))?;
        let is_smoothed = self.geometry != Some(Geometry::Polygon);
        let notes = [msh.notes.clone(), msh.changes(is_smoothed)].concat();
        let mut file = MeshFile { hash: msh.hash, notes, warnings: msh.warnings.clone(), ..MeshFile::default() };
        file.warnings.extend(self.other_plane(&msh));
        let mut builder = Builder { keys: self, msh, parts: Vec::new(), file };
        builder.make_parts(is_smoothed)?;
        builder.file.notes.extend(builder.curved_surfaces());
        for (i, keys) in self.interfaces.iter().flatten().enumerate().take(builder.parts.len().saturating_sub(1)) {
            builder.connect(i, keys)?;
        }
        builder.refuse_distant_neighbours()?;
        builder.mark_foundation()?;
        builder.mark_supports_and_loads()?;
        Ok((builder.parts.into_iter().map(|part| part.mesh).collect(), builder.file))
    }

    /// A warning if the elements are made for another `plane`. Meshers write those of plane stress for any 2D mesh.
    fn other_plane(&self, mesh: &Content) -> Option<String> {
        let (made_for, plane) =
            (mesh.plane.filter(|_| mesh.dim() == 2)?, self.plane.unwrap_or(Plane::Strain).to_string());
        (made_for != plane && (self.plane.is_none() || made_for != "stress")).then(|| {
            format!("the mesh's elements are made for `plane: {made_for}`, and this model has `plane: {plane}`; give the one that is meant")
        })
    }

    /// The name of each face of the mesh by its number: those under `supports`, then the clamped ones, then the rollers.
    pub fn face_names(&self) -> impl Iterator<Item = &str> {
        let supports = self.supports.iter().flatten().filter_map(|keys| keys.surface.as_ref());
        supports.chain(self.clamped.iter().flatten()).chain(self.roller.iter().flatten()).map(|name| &name.0[..])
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
        facets.sort_unstable();
        facets.dedup();
        if let loose @ 1.. = self.msh.loose_nodes(name, &facets) {
            let message = format!("{loose} of the nodes of `{}` are on no whole face of an element", excerpt(name));
            if facets.is_empty() {
                return Err(Fault::new(
                    place,
                    format!("{message}, and only faces can be held, loaded or in contact; name a face"),
                ));
            }
            self.file.warnings.push(format!("{message}, and are left out of {place}"));
        }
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

    /// The note on which surfaces are curved, if any are.
    fn curved_surfaces(&self) -> Option<String> {
        let curved: Facets =
            Some(self.parts.iter().flat_map(Part::curved).collect::<Facets>()).filter(|all| !all.is_empty())?;
        let keys = self.keys;
        let of_contacts = keys.contacts().flat_map(|(_, keys)| keys.surface.iter().flat_map(|names| names.list()));
        let others = of_contacts
            .chain(keys.loads.iter().flatten().filter_map(|load| load.surface.as_ref()))
            .map(|name| &name.0[..]);
        let (mut unnamed, mut listed) = (curved.clone(), Vec::new());
        for name in others.chain(keys.face_names()).collect::<BTreeSet<&str>>() {
            let mut facets = self.msh.group(self.msh.dim() - 1, name).unwrap_or_default();
            facets.iter_mut().for_each(|facet| facet.sort_unstable());
            let own: Facets = facets.into_iter().collect();
            let count = own.intersection(&curved).count();
            unnamed.retain(|facet| !own.contains(facet));
            let share =
                if count < own.len() { format!("{count} of the {} facets of ", own.len()) } else { String::new() };
            listed.extend((count > 0).then(|| format!("{share}`{}`", excerpt(name))));
        }
        listed.extend((!unnamed.is_empty()).then(|| format!("{} facets that the model does not name", unnamed.len())));
        Some(format!(
            "these surfaces are taken as curved: {}; `geometry: polygon` keeps their facets flat",
            listed.join(", ")
        ))
    }

    fn make_parts(&mut self, is_smoothed: bool) -> Result<(), Fault> {
        let unit = |name: &Text| {
            Unit::named(&name.0)
                .ok_or_else(|| Fault::new("model.mesh_unit", format!("`{}` is not a unit; write m, mm or in", name.0)))
        };
        let unit = self.keys.mesh_unit.as_ref().map(unit).transpose()?;
        let dim = self.msh.dim();
        let mut regions = Vec::new();
        for (i, layer) in (1..).zip(&self.keys.layers) {
            let place = format!("model.layers.{i}.region");
            let names = layer.region.as_ref().map(|names| names.list()).filter(|names| !names.is_empty());
            let mut elements: Vec<Vec<usize>> = Vec::new();
            for name in names.ok_or_else(|| missing(&place, "region"))? {
                // The groups of a list may overlap.
                let earlier: HashSet<Vec<usize>> = elements.iter().cloned().collect();
                elements
                    .extend(self.group(dim, &name.0, &place)?.into_iter().filter(|element| !earlier.contains(element)));
            }
            regions.push((elements, place));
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
            let [absolute, relative] = self.msh.precision;
            let precision = [unit.map_or(absolute, |unit| unit.to_si(absolute)), relative];
            let part = Part::new(elements, position)
                .and_then(|part| if is_smoothed { part.smoothed(&self.msh, position, precision) } else { Ok(part) });
            self.parts.push(part.map_err(|error| Fault::new(place, error.message))?);
            if !elements.iter().all(|element| taken.insert(&element[..])) {
                return Err(Fault::new(place, "it overlaps an earlier layer; give each layer a region of its own"));
            }
        }
        let is_cut_off = |element: &[usize]| {
            !taken.contains(element) && element.iter().any(|tag| self.parts.iter().any(|part| part.has(tag)))
        };
        for name in self.msh.regions_with(is_cut_off) {
            let name = excerpt(&name);
            self.file
                .warnings
                .push(format!("the region `{name}` is joined to a layer but is in none, and is left out"));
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
        let mut numbers = keys.supports.as_ref().map_or(0, Vec::len)..;
        for (role, place, names) in
            [(Role::Clamped, "model.clamped", &keys.clamped), (Role::Roller, "model.roller", &keys.roller)]
        {
            for (name, n) in names.iter().flatten().zip(&mut numbers) {
                self.mark(&[role, Role::Named(n)], name, place, false)?;
            }
        }
        for (n, support) in keys.supports.iter().flatten().enumerate() {
            let place = format!("model.supports.{}.surface", n + 1);
            let name = support.surface.as_ref().ok_or_else(|| missing(&place, "surface"))?;
            self.mark(&[Role::Named(n)], name, &place, support.is_loaded())?;
        }
        // The core counts each wheel as a load.
        let mut wheels = (0..).map(Role::Loaded);
        for (n, load) in keys.loads.iter().flatten().enumerate() {
            let place = format!("model.loads.{}.surface", n + 1);
            let roles: Vec<Role> =
                wheels.by_ref().take(1 << (0..2).filter(|&axis| load.is_spaced_along(axis)).count()).collect();
            self.mark(&roles, load.surface.as_ref().ok_or_else(|| missing(&place, "surface"))?, &place, true)?;
            if load.pressure.is_some() && self.faces_sideways(roles[0]) {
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
    fn mark(&mut self, roles: &[Role], name: &Text, place: &str, is_load: bool) -> Result<(), Fault> {
        let facets = self.facets(&name.0, place)?;
        let mut count = 0;
        for &role in roles {
            count = self.parts.iter_mut().map(|part| part.assign(role, &facets, place)).sum::<Result<usize, _>>()?;
        }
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
