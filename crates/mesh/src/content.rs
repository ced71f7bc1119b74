//! What a mesh file holds: its nodes, its elements, and their groups.

use super::shape::{Shape, cut_in_plane};
use interlayer_support::text::excerpt;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// An entity's or a group's number, which is unique within its dimension.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Tag {
    pub dim: usize,
    pub number: usize,
}

/// Elements of one shape.
pub(super) struct Block {
    pub shape: Shape,
    /// The node tags of each element's corners in turn.
    pub corners: Vec<usize>,
}

impl Block {
    pub fn len(&self) -> usize {
        self.corners.len() / self.shape.corners()
    }

    pub fn element(&self, n: usize) -> &[usize] {
        &self.corners[n * self.shape.corners()..][..self.shape.corners()]
    }
}

/// The number of a block, and the range `from..to` of its elements.
pub(super) type Span = [usize; 3];

#[derive(Default)]
pub struct Content {
    pub nodes: HashMap<usize, [f64; 3]>,
    /// A further node on each edge of an element of higher order, by the edge's ends in ascending order.
    pub edge_nodes: HashMap<[usize; 2], usize>,
    /// How far a coordinate may be off, by the digits that it is written with: a distance, and a share of itself.
    pub precision: [f64; 2],
    /// Of the file and those that it includes, whatever their encoding and line ends.
    pub hash: u128,
    /// How it was understood.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// The word for `model.plane` that its elements are made for, if they tell.
    pub plane: Option<&'static str>,
    pub(super) is_from_gmsh: bool,
    pub(super) names: HashMap<Tag, String>,
    pub(super) blocks: Vec<Block>,
    pub(super) groups: BTreeMap<Tag, BTreeSet<Span>>,
    /// Those of the groups of dimension 0 that stand for the faces between their nodes.
    pub(super) node_sets: HashMap<Tag, HashSet<usize>>,
}

/// The precision of some coordinates: a unit of the last decimal that any has, and of the last digit.
pub(super) fn precision(coordinates: impl Iterator<Item = f64> + Clone) -> [f64; 2] {
    /// Round numbers are exact, however few their digits.
    const COARSEST: f64 = 1e-5;
    let reach = coordinates.clone().fold(0.0, |reach: f64, x| reach.max(x.abs()));
    // What is all but zero is the rounding of another computation.
    let significant = coordinates.filter(|x| x.abs() > 1e-9 * reach);
    let of_single = if significant.clone().all(|x| f64::from(x as f32) == x) { f64::from(f32::EPSILON) } else { 0.0 };
    let (mut decimal, mut most) = (COARSEST * reach, 0);
    for x in significant {
        let digits =
            format!("{x:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count() as i32;
        (decimal, most) = (decimal.min(10f64.powi(x.abs().log10().floor() as i32 + 1 - digits)), most.max(digits));
    }
    [decimal, 10f64.powi(1 - most).clamp(of_single, COARSEST)]
}

impl Content {
    /// The highest dimension that has a group.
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

    /// The groups of a name, or else of that name in any letter case. In Gmsh's files a number serves too, and in the others
    /// a name without its instance.
    fn named(&self, dim: usize, name: &str) -> Vec<&Tag> {
        let by_other = |tag: &Tag| match self.is_from_gmsh {
            true => name.parse() == Ok(tag.number),
            false => self.name_of(tag).split_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(name)),
        };
        let tests: [&dyn Fn(&Tag) -> bool; 3] =
            [&|tag| self.name_of(tag) == name, &|tag| self.name_of(tag).eq_ignore_ascii_case(name), &by_other];
        let found = tests.map(|test| self.groups.keys().filter(|tag| tag.dim == dim && test(tag)).collect::<Vec<_>>());
        found.into_iter().find(|tags| !tags.is_empty()).unwrap_or_default()
    }

    /// The same, and for a surface that is not there the sets of nodes.
    fn tags(&self, dim: usize, name: &str) -> Result<Vec<&Tag>, String> {
        let dims = if self.is_from_gmsh || dim == self.dim() { vec![dim] } else { vec![dim, 0] };
        let name_in_text = excerpt(name);
        let Some(tags) = dims.iter().map(|&dim| self.named(dim, name)).find(|tags| !tags.is_empty()) else {
            let kind = match self.is_from_gmsh {
                true => format!("physical {}", ["point", "curve", "surface", "volume"][dim]),
                false => if dim == self.dim() { "element set" } else { "surface or node set" }.to_owned(),
            };
            let known: Vec<String> = dims.iter().flat_map(|&dim| self.names(dim)).collect();
            return Err(match known.is_empty() {
                true => format!(
                    "the mesh has no {kind} at all; name `{name_in_text}` in {}",
                    if self.is_from_gmsh { "Gmsh" } else { "it" }
                ),
                false => format!("the mesh has no {kind} `{name_in_text}`; choose among: {}", known.join(", ")),
            });
        };
        let names: BTreeSet<String> = tags.iter().map(|tag| self.name_of(tag)).collect();
        match names.len() > 1 && !self.is_from_gmsh {
            true => Err(format!(
                "several instances have a `{name_in_text}`; choose among: {}",
                Vec::from_iter(names).join(", ")
            )),
            false => Ok(tags),
        }
    }

    /// Whether a name stands for several groups.
    pub fn is_shared(&self, dim: usize, name: &str) -> bool {
        self.tags(dim, name).is_ok_and(|tags| tags.len() > 1)
    }

    fn elements<'a>(&'a self, tags: impl Iterator<Item = &'a Tag>) -> impl Iterator<Item = (Shape, &'a [usize])> {
        let spans: BTreeSet<Span> = tags.flat_map(|tag| &self.groups[tag]).copied().collect();
        spans
            .into_iter()
            .flat_map(move |[n, from, to]| (from..to).map(move |e| (&self.blocks[n], e)))
            .map(|(block, e)| (block.shape, block.element(e)))
    }

    /// The faces of elements that have all their corners in a set.
    fn faces_within(&self, nodes: &HashSet<usize>) -> BTreeSet<Vec<usize>> {
        let dim = self.dim();
        let elements = self
            .blocks
            .iter()
            .filter(|block| block.shape.dim() == dim)
            .flat_map(|block| (0..block.len()).map(move |e| (block, e)));
        let touching = elements.filter(|(block, e)| block.element(*e).iter().any(|tag| nodes.contains(tag)));
        let faces = touching.flat_map(|(block, e)| {
            block
                .shape
                .faces()
                .iter()
                .map(move |face| face.iter().map(|&n| block.element(e)[n]).collect::<Vec<usize>>())
        });
        // A set may leave out all the mid-side nodes. If it has any, it has those of its faces.
        let has_middles = self.edge_nodes.values().any(|node| nodes.contains(node));
        let is_within = |face: &Vec<usize>| {
            let mut middles =
                (0..face.len()).filter_map(|n| self.edge_nodes.get(&ordered([face[n], face[(n + 1) % face.len()]])));
            face.iter().all(|tag| nodes.contains(tag)) && (!has_middles || middles.all(|node| nodes.contains(node)))
        };
        faces.filter(is_within).collect()
    }

    /// The segments, triangles or tetrahedra of a group, by their node tags.
    pub fn group(&self, dim: usize, name: &str) -> Result<Vec<Vec<usize>>, String> {
        let (tags, highest) = (self.tags(dim, name)?, self.dim());
        let faces: Vec<Vec<usize>> =
            tags.iter().filter_map(|tag| self.node_sets.get(tag)).flat_map(|nodes| self.faces_within(nodes)).collect();
        let elements =
            self.elements(tags.iter().copied()).chain(faces.iter().map(|face| (Shape::of_face(face), &face[..])));
        Ok(elements.flat_map(|(shape, element)| self.cut(shape, element, highest)).collect())
    }

    /// The simplices of an element, in a mesh of `dim` dimensions.
    fn cut(&self, shape: Shape, element: &[usize], dim: usize) -> Vec<Vec<usize>> {
        match shape {
            Shape::Quadrilateral if dim == 2 && !is_collapsed(element) => cut_in_plane(element, |tag| self.nodes[&tag]),
            _ => shape
                .cut(element)
                .into_iter()
                .filter(|simplex| shape.to_be_cut().is_none() || !is_collapsed(simplex))
                .collect(),
        }
    }

    /// The names of the groups of cells that have an element with a simplex that passes a `test`.
    pub fn regions_with(&self, test: impl Fn(&[usize]) -> bool) -> BTreeSet<String> {
        let dim = self.dim();
        let has_one = |tag: &&Tag| {
            tag.dim == dim
                && self
                    .elements([*tag].into_iter())
                    .any(|(shape, corners)| self.cut(shape, corners, dim).iter().any(|own| test(own)))
        };
        self.groups.keys().filter(has_one).map(|tag| self.name_of(tag)).collect()
    }

    /// How many nodes of a set are on none of its `facets`, so that what acts on those does not act on them.
    pub fn loose_nodes(&self, name: &str, facets: &[Vec<usize>]) -> usize {
        let tags = self.tags(self.dim() - 1, name).unwrap_or_default();
        let Some(nodes) = tags.iter().find_map(|tag| self.node_sets.get(tag)) else { return 0 };
        let corners: HashSet<usize> =
            self.blocks.iter().flat_map(|block| &block.corners).copied().filter(|tag| nodes.contains(tag)).collect();
        corners.difference(&facets.iter().flatten().copied().collect()).count()
    }

    /// How the elements were changed.
    pub fn changes(&self, is_smoothed: bool) -> Vec<String> {
        let dim = self.dim();
        let spans = self.groups.iter().filter(|(tag, _)| tag.dim == dim).flat_map(|(_, spans)| spans);
        let cut: BTreeSet<&str> = spans.filter_map(|span| self.blocks[span[0]].shape.to_be_cut()).collect();
        let mut changes = Vec::new();
        if !cut.is_empty() {
            let simplices = if dim == 2 { "triangles" } else { "tetrahedra" };
            changes.push(format!("the mesh's {} are cut into {simplices}", Vec::from_iter(cut).join(" and ")));
        }
        if !self.edge_nodes.is_empty() {
            let used = match is_smoothed {
                true => "its mid-side nodes only shape its surfaces",
                false => "only its corner nodes are used, so curved edges become straight",
            };
            changes.push(format!(
                "the mesh is of second or higher order; {used}, and `element: p2` adds midpoints of its own"
            ));
        }
        changes
    }
}

pub(super) fn ordered([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// Whether a node stands twice, as in a wedge that is written as a hexahedron.
fn is_collapsed(corners: &[usize]) -> bool {
    (1..corners.len()).any(|n| corners[..n].contains(&corners[n]))
}
