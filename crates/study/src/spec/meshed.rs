//! From a Gmsh file and the names in a study to the layers' meshes.

use super::file::ModelKeys;
use super::gmsh::Msh;
use super::number::Text;
use super::units::Unit;
use super::{Fault, Source};
use interlayer_core::{LayerMesh, Role};
use std::collections::HashSet;

/// A facet by the file's node tags, ascending.
type Facet = Vec<usize>;

/// One layer: its mesh, and the file's tag of each of its points.
struct Part {
    mesh: LayerMesh,
    tags: Vec<usize>,
    boundary: HashSet<Facet>,
}

impl Part {
    fn new(msh: &Msh, elements: &[Vec<usize>], unit: Option<Unit>) -> Result<Self, interlayer_core::ModelError> {
        let mut tags = elements.concat();
        tags.sort_unstable();
        tags.dedup();
        let points = tags.iter().map(|tag| msh.nodes[tag].map(|x| unit.map_or(x, |unit| unit.to_si(x)))).collect();
        let mesh = LayerMesh::new(points, elements.iter().map(|element| renumber(&tags, element)).collect())?;
        let boundary = mesh.boundary().iter().map(|facet| facet.iter().map(|&v| tags[v]).collect()).collect();
        Ok(Self { mesh, tags, boundary })
    }

    /// Gives a role to those of `facets` that bound this layer, and returns how many they are.
    fn assign(&mut self, role: Role, facets: &HashSet<Facet>, place: &str) -> Result<usize, Fault> {
        let own: Vec<Facet> = facets.intersection(&self.boundary).map(|facet| renumber(&self.tags, facet)).collect();
        let count = own.len();
        if count > 0 {
            self.mesh = self.mesh.clone().with_role(role, own).map_err(|error| Fault::new(place, error.message))?;
        }
        Ok(count)
    }
}

fn renumber(tags: &[usize], element: &[usize]) -> Vec<usize> {
    element.iter().map(|tag| tags.partition_point(|other| other < tag)).collect()
}

fn required<'a>(name: Option<&'a Text>, place: &str, key: &str) -> Result<&'a str, Fault> {
    name.map(|name| &name.0[..])
        .ok_or_else(|| Fault::new(place, format!("missing key `{key}`; add it, with a physical name of the mesh")))
}

impl ModelKeys {
    /// Each layer's mesh with its roles, and a hash of the file.
    pub(super) fn read_meshes(&self, file: &str, source: &Source) -> Result<(Vec<LayerMesh>, u128), Fault> {
        let text = source.companion(file).map_err(|error| Fault::new("model.mesh", error.to_string()))?;
        let msh = Msh::parse(&text)
            .map_err(|(line, message)| Fault::new("model.mesh", format!("{file}:{line}: {message}")))?;
        if msh.dim() < 2 {
            return Err(Fault::new(
                "model.mesh",
                format!("{file} has no physical surface or volume; name each layer in Gmsh"),
            ));
        }
        let unit = |name: &Text| {
            Unit::named(&name.0)
                .ok_or_else(|| Fault::new("model.mesh_unit", format!("`{}` is not a unit; write m, mm or in", name.0)))
        };
        let unit = self.mesh_unit.as_ref().map(unit).transpose()?;
        let (mut parts, mut taken) = (Vec::new(), HashSet::new());
        for (i, layer) in (1..).zip(&self.layers) {
            let place = format!("model.layers.{i}.region");
            let elements = msh
                .group(msh.dim(), required(layer.region.as_ref(), &place, "region")?)
                .map_err(|message| Fault::new(&place, message))?;
            parts.push(Part::new(&msh, elements, unit).map_err(|error| Fault::new(&place, error.message))?);
            if !elements.iter().all(|element| taken.insert(element)) {
                return Err(Fault::new(place, "it overlaps an earlier layer; give each layer a region of its own"));
            }
        }
        let named = |name: &str, place: &str| -> Result<HashSet<Facet>, Fault> {
            let mut facets = msh.group(msh.dim() - 1, name).map_err(|message| Fault::new(place, message))?.to_vec();
            facets.iter_mut().for_each(|facet| facet.sort_unstable());
            Ok(facets.into_iter().collect())
        };
        self.connect(&mut parts, &named)?;

        let mut roles: Vec<(Role, String, &str)> = Vec::new();
        for (role, key, names) in
            [(Role::Clamped, "model.clamped", &self.clamped), (Role::Roller, "model.roller", &self.roller)]
        {
            roles.extend(names.iter().flatten().map(|name| (role, key.to_owned(), &name.0[..])));
        }
        for (n, load) in self.loads.iter().flatten().enumerate() {
            let place = format!("model.loads.{}.surface", n + 1);
            roles.push((Role::Loaded(n), place.clone(), required(load.surface.as_ref(), &place, "surface")?));
        }
        for (role, place, name) in roles {
            let facets = named(name, &place)?;
            let count = parts.iter_mut().map(|part| part.assign(role, &facets, &place)).sum::<Result<usize, _>>()?;
            if count == 0 || (matches!(role, Role::Loaded(_)) && count > facets.len()) {
                return Err(Fault::new(
                    place,
                    format!("`{name}` is not on the outside of the layers; name a part of their boundary"),
                ));
            }
        }
        Ok((parts.into_iter().map(|part| part.mesh).collect(), xxhash_rust::xxh3::xxh3_128(text.as_bytes())))
    }

    /// Marks the contact facets: those of an interface's `surface`, or else all that the two layers share.
    fn connect(
        &self,
        parts: &mut [Part],
        named: &impl Fn(&str, &str) -> Result<HashSet<Facet>, Fault>,
    ) -> Result<(), Fault> {
        for (i, keys) in self.interfaces.iter().flatten().enumerate().take(parts.len().saturating_sub(1)) {
            let place = format!("model.interfaces.{}.surface", i + 1);
            let facets = keys
                .surface
                .as_ref()
                .map_or_else(|| Ok(&parts[i].boundary & &parts[i + 1].boundary), |name| named(&name.0, &place))?;
            for (layer, role) in [(i, Role::Bottom), (i + 1, Role::Top)] {
                if parts[layer].assign(role, &facets, &place)? == 0 {
                    let message = format!(
                        "layer {} has no facet on this interface; name a `surface` that holds both layers' faces",
                        layer + 1
                    );
                    return Err(Fault::new(place, message));
                }
            }
        }
        let mut distant = (0..parts.len()).flat_map(|i| (i + 2..parts.len()).map(move |j| (i, j)));
        match distant.find(|&(i, j)| !parts[i].boundary.is_disjoint(&parts[j].boundary)) {
            Some((i, j)) => Err(Fault::new(
                "model.layers",
                format!("layers {} and {} touch, but only neighbours in the list can; reorder them", i + 1, j + 1),
            )),
            None => Ok(()),
        }
    }
}
