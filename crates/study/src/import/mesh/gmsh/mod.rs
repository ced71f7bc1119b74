//! Gmsh's mesh files, as text or binary: the nodes, and the simplices of each physical group.

mod content;
mod cursor;
mod sections;
mod shape;

pub(crate) use content::Msh;

use super::text::decode;
use crate::format::excerpt;
use content::{Block, Tag};
use shape::Shape;
use std::collections::BTreeSet;

impl Msh {
    /// An error begins with its line, or in a binary file with its byte.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let text =
            (!sections::is_binary(bytes)).then(|| decode(bytes)).transpose().map_err(|why| format!("1: {why}"))?;
        let bytes = text.as_ref().map_or(bytes, |decoded| decoded.text.as_bytes());
        let mesh = Self { hash: xxhash_rust::xxh3::xxh3_128(bytes), ..sections::read(bytes)? };
        match (mesh.dim(), mesh.names.is_empty()) {
            (2.., _) => Ok(mesh),
            (0, false) => {
                Err("1: it has physical names, but no element belongs to one, as when format 2.2 is saved with \
                               Mesh.SaveAll; turn that off, or save in format 4.1"
                    .to_owned())
            }
            _ => Err("1: it has no physical surface or volume; name each layer in Gmsh".to_owned()),
        }
    }

    /// The highest dimension that has a physical group.
    pub fn dim(&self) -> usize {
        self.groups.keys().map(|tag| tag.dim).max().unwrap_or(0)
    }

    fn name_of(&self, tag: &Tag) -> String {
        self.names.get(tag).cloned().unwrap_or_else(|| tag.number.to_string())
    }

    /// The names of the groups in one dimension, or their numbers where they have none.
    pub fn names(&self, dim: usize) -> Vec<String> {
        self.groups.keys().filter(|tag| tag.dim == dim).map(|tag| self.name_of(tag)).collect()
    }

    /// The groups of a name, or else of that name in any letter case, or else of that number.
    fn tags(&self, dim: usize, name: &str) -> Result<Vec<&Tag>, String> {
        let tests: [&dyn Fn(&Tag) -> bool; 3] =
            [&|tag| self.name_of(tag) == name, &|tag| self.name_of(tag).eq_ignore_ascii_case(name), &|tag| {
                name.parse() == Ok(tag.number)
            }];
        let found = tests.map(|test| self.groups.keys().filter(|tag| tag.dim == dim && test(tag)).collect::<Vec<_>>());
        found.into_iter().find(|tags| !tags.is_empty()).ok_or_else(|| {
            let kind = ["point", "curve", "surface", "volume"][dim];
            match &self.names(dim)[..] {
                [] => format!("the mesh has no physical {kind} at all; name `{}` in Gmsh", excerpt(name)),
                known => {
                    format!("the mesh has no physical {kind} `{}`; choose among: {}", excerpt(name), known.join(", "))
                }
            }
        })
    }

    /// Whether a name stands for several groups.
    pub fn is_shared(&self, dim: usize, name: &str) -> bool {
        self.tags(dim, name).is_ok_and(|tags| tags.len() > 1)
    }

    fn blocks_of<'a>(&'a self, tags: impl Iterator<Item = &'a Tag>) -> impl Iterator<Item = &'a Block> {
        let entities: BTreeSet<usize> = tags.flat_map(|tag| &self.groups[tag]).copied().collect();
        entities.into_iter().flat_map(|first| &self.runs[&first]).map(|&n| &self.blocks[n])
    }

    /// The segments, triangles or tetrahedra of a physical group, by their node tags.
    pub fn group(&self, dim: usize, name: &str) -> Result<Vec<Vec<usize>>, String> {
        let is_plane = self.dim() == 2;
        let mut simplices = Vec::new();
        for Block { shape, corners, .. } in self.blocks_of(self.tags(dim, name)?.into_iter()) {
            for element in corners.chunks(shape.corners()) {
                let is_flat = is_plane && matches!(shape, Shape::Quadrilateral);
                simplices.extend(if is_flat {
                    shape::cut_in_plane(element, |tag| self.nodes[&tag])
                } else {
                    shape.cut(element)
                });
            }
        }
        Ok(simplices)
    }

    pub fn is_one_partition(&self) -> bool {
        self.partitions.len() == 1
    }

    /// How the elements were changed.
    pub fn changes(&self) -> Vec<String> {
        let dim = self.dim();
        let blocks = || self.blocks_of(self.groups.keys().filter(|tag| tag.dim == dim));
        let cut: BTreeSet<&str> = blocks().filter_map(|block| block.shape.to_be_cut()).collect();
        let mut changes = Vec::new();
        if !cut.is_empty() {
            let simplices = if dim == 2 { "triangles" } else { "tetrahedra" };
            changes.push(format!("the mesh's {} are cut into {simplices}", Vec::from_iter(cut).join(" and ")));
        }
        if blocks().any(|block| block.is_of_higher_order) {
            changes.push(
                "the mesh is of second or higher order, and only its corner nodes are used, so curved edges become \
                 straight; `element: p2` adds midpoints of its own"
                    .to_owned(),
            );
        }
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exports() -> Vec<Vec<u8>> {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/meshes/exports");
        let names = ["default", "v40", "bin", "part", "param22", "quads", "hexahedra", "prisms", "pyramids"];
        names.iter().map(|name| std::fs::read(folder.join(name).with_extension("msh")).unwrap()).collect()
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused() {
        let mut random = fastrand::Rng::with_seed(1);
        for file in exports() {
            assert!(Msh::parse(&file).is_ok());
            for _ in 0..150 {
                assert!(Msh::parse(&file[..random.usize(..file.trim_ascii_end().len())]).is_err());
            }
        }
    }

    /// An altered coordinate or name may leave a valid mesh. It then has to be whole, and no larger than its file.
    #[test]
    fn an_altered_file_is_refused_or_read_in_proportion() {
        let huge: [&[u8]; 6] = [b"99999999999999", b"-1", b"1e308", b"nan", &[0xff; 8], &[0xff, 0xff, 0xff, 0x7f]];
        let mut random = fastrand::Rng::with_seed(2);
        let mut refused = 0;
        for (original, _) in exports().iter().flat_map(|file| (0..400).map(move |n| (file, n))) {
            let mut file = original.clone();
            // Most counts follow the start of a line.
            let anywhere = random.usize(..file.len());
            let line = file[..anywhere].iter().rposition(|&byte| byte == b'\n').map_or(0, |n| n + 1);
            let at = if random.bool() { anywhere } else { line };
            let end = |length: usize| original.len().min(at + length);
            let (old, new) = match random.u8(..4) {
                0 => (at..end(1), vec![random.u8(..)]),
                1 => (at..end(random.usize(1..40)), Vec::new()),
                2 => (at..at, original[at..end(random.usize(1..40))].to_vec()),
                _ => {
                    let word = huge[random.usize(..huge.len())];
                    (at..end(if word.is_ascii() { 0 } else { word.len() }), word.to_vec())
                }
            };
            file.splice(old, new);
            let Ok(mesh) = Msh::parse(&file) else {
                refused += 1;
                continue;
            };
            let groups = (0..4).flat_map(|dim| mesh.names(dim).into_iter().map(move |name| (dim, name)));
            let tags: Vec<usize> = groups.flat_map(|(dim, name)| mesh.group(dim, &name).unwrap()).flatten().collect();
            assert!(tags.len() < file.len() && tags.iter().all(|tag| mesh.nodes[tag].iter().all(|x| x.is_finite())));
        }
        assert!(refused > 1800, "{refused}");
    }

    #[test]
    fn a_quadrilateral_that_is_not_convex_is_cut_inside() {
        let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.0, 2.0, 0.0]];
        for order in [[0, 1, 2, 3], [1, 2, 3, 0], [3, 2, 1, 0]] {
            let triangles = shape::cut_in_plane(&order, |tag| corners[tag]);
            assert!(triangles.iter().all(|triangle| triangle.contains(&0) && triangle.contains(&2)));
        }
    }
}
