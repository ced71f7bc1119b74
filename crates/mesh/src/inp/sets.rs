//! The sets and the surfaces of an input file, which become the mesh's groups.

use super::cards::{Card, Line, Read, unquoted};
use super::elements::{Mesh, tag};
use super::parts::Scope;
use crate::content::{Block, Content, Span, Tag, ordered};
use crate::shape::Shape;
use interlayer_support::text::excerpt;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A short line can name a whole mesh. So all sets together may have only so many members for each node and element.
const MEMBERS_EACH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Nodes,
    Elements,
    /// A member is an element's tag times [`FACES`], plus the number of its face, or 0 for the element itself.
    Faces,
}

const FACES: usize = 8;

struct Set {
    name: String,
    members: BTreeSet<usize>,
}

pub(super) struct Sets<'a> {
    mesh: Mesh,
    scopes: &'a [Scope<'a>],
    /// By their names in lower case, with that of the instance first.
    sets: BTreeMap<(Kind, String), Set>,
    /// The tags of the nodes and of the elements, ascending.
    tags: [Vec<usize>; 2],
    members_left: usize,
    /// How many elements have each face. It is made when a surface first asks for the free ones.
    sharing: Option<HashMap<Vec<usize>, usize>>,
}

fn sorted(mut face: Vec<usize>) -> Vec<usize> {
    face.sort_unstable();
    face
}

fn face_of(block: &Block, e: usize, face: &[usize]) -> Vec<usize> {
    face.iter().map(|&n| block.element(e)[n]).collect()
}

impl<'a> Sets<'a> {
    pub fn read(mut mesh: Mesh, scopes: &'a [Scope<'a>]) -> Read<Self> {
        let tags = [sorted(mesh.content.nodes.keys().copied().collect()), mesh.elements.keys().copied().collect()];
        let (named, members_left) =
            (std::mem::take(&mut mesh.sets), MEMBERS_EACH * (tags[0].len() + tags[1].len() + 1000));
        let mut sets = Self { mesh, scopes, sets: BTreeMap::new(), tags, members_left, sharing: None };
        for (scope, is_of_nodes, name, members) in named {
            sets.entry(if is_of_nodes { Kind::Nodes } else { Kind::Elements }, scope, &name).extend(members);
        }
        for (n, scope) in scopes.iter().enumerate() {
            for card in &scope.cards {
                match &card.keyword[..] {
                    "nset" => sets.add_set(Kind::Nodes, n, card, card.require("nset")?)?,
                    "elset" => sets.add_set(Kind::Elements, n, card, card.require("elset")?)?,
                    _ => {}
                }
            }
            scope
                .cards
                .iter()
                .filter(|card| card.keyword == "surface")
                .try_for_each(|card| sets.add_surface(n, card))?;
        }
        Ok(sets)
    }

    fn full_name(&self, scope: usize, name: &str) -> String {
        if self.scopes[scope].name.is_empty() { name.to_owned() } else { format!("{}.{name}", self.scopes[scope].name) }
    }

    fn entry(&mut self, kind: Kind, scope: usize, name: &str) -> &mut BTreeSet<usize> {
        let name = self.full_name(scope, name);
        &mut self.sets.entry((kind, name.to_lowercase())).or_insert(Set { name, members: BTreeSet::new() }).members
    }

    fn instance(&self, name: &str) -> Option<usize> {
        self.scopes.iter().position(|scope| scope.name.eq_ignore_ascii_case(name))
    }

    fn spend(&mut self, line: &Line, members: Vec<usize>) -> Read<Vec<usize>> {
        let Some(left) = self.members_left.checked_sub(members.len()) else {
            return line.fail(&format!(
                "the sets list more than {MEMBERS_EACH} members for each node and element; remove unused ones"
            ));
        };
        self.members_left = left;
        Ok(members)
    }

    /// What a field stands for: a number or a set, either of them after the name of an instance.
    fn members(&mut self, kind: Kind, scope: usize, line: &Line, field: &str) -> Read<Vec<usize>> {
        let field = unquoted(field);
        let of_instance = field.rsplit_once('.').and_then(|(instance, own)| Some((self.instance(instance)?, own)));
        let (scope, own) = of_instance.unwrap_or((scope, &field));
        let noun = if kind == Kind::Nodes { "node" } else { "element" };
        let members = match (own.parse(), self.sets.get(&(kind, self.full_name(scope, own).to_lowercase()))) {
            (Ok(label), _) if self.tags[kind as usize].binary_search(&tag(scope, label)).is_ok() => {
                vec![tag(scope, label)]
            }
            (_, Some(set)) => set.members.iter().copied().collect(),
            _ => return line.fail(&format!("there is no {noun} or {noun} set `{}`; define it first", excerpt(&field))),
        };
        self.spend(line, members)
    }

    /// Those that exist among every `step`-th from a first to a last number.
    fn generated(&mut self, kind: Kind, scope: usize, line: &Line) -> Read<Vec<usize>> {
        let numbers: Vec<u32> = line.fields().into_iter().map(|field| line.label(field)).collect::<Read<_>>()?;
        let (first, last, step) = match numbers[..] {
            [first, last] if first <= last => (first, last, 1),
            [first, last, step] if first <= last => (first, last, step as usize),
            _ => return line.fail("this is no range; give the first number, the last one, and any step"),
        };
        let (tags, [first, last]) = (&self.tags[kind as usize], [first, last].map(|label| tag(scope, label)));
        let within = tags[tags.partition_point(|&own| own < first)..tags.partition_point(|&own| own <= last)].to_vec();
        Ok(self.spend(line, within)?.into_iter().filter(|own| (own - first) % step == 0).collect())
    }

    fn add_set(&mut self, kind: Kind, scope: usize, card: &Card, name: &str) -> Read<()> {
        let unknown =
            |name: &str| card.line.fail(&format!("there is no instance `{}`; define it first", excerpt(name)));
        let source =
            card.get("instance").map_or(Ok(scope), |name| self.instance(name).map_or_else(|| unknown(name), Ok))?;
        let mut members = Vec::new();
        if let Some(elements) = card.get("elset").filter(|_| kind == Kind::Nodes) {
            let elements = self.members(Kind::Elements, source, &card.line, elements)?;
            members = self.spend(
                &card.line,
                elements
                    .into_iter()
                    .flat_map(|element| self.nodes_of(element))
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .collect(),
            )?;
        }
        for line in &card.data {
            if card.get("generate").is_some() {
                members.extend(self.generated(kind, source, line)?);
                continue;
            }
            for field in line.fields().into_iter().filter(|field| !field.is_empty()) {
                members.extend(self.members(kind, source, line, field)?);
            }
        }
        self.entry(kind, scope, name).extend(members);
        Ok(())
    }

    fn element(&self, element: usize) -> Option<(&Block, usize)> {
        self.mesh.elements[&element].map(|[block, e]| (&self.mesh.content.blocks[block], e))
    }

    fn nodes_of(&self, element: usize) -> Vec<usize> {
        let corners = self.element(element).map_or(&[][..], |(block, e)| block.element(e));
        let middles = corners
            .iter()
            .flat_map(|&a| corners.iter().filter_map(move |&b| self.mesh.content.edge_nodes.get(&ordered([a, b]))));
        corners.iter().chain(middles).copied().collect()
    }

    fn dim(&self) -> usize {
        self.mesh
            .content
            .blocks
            .iter()
            .filter(|block| block.len() > 0)
            .map(|block| block.shape.dim())
            .max()
            .unwrap_or(0)
    }

    fn add_surface(&mut self, scope: usize, card: &Card) -> Read<()> {
        let (name, dim) = (card.require("name")?, self.dim());
        let kind = match card.get("type").unwrap_or("element").to_lowercase().as_str() {
            "node" => Some(Kind::Nodes),
            "element" => Some(Kind::Faces),
            _ => None,
        };
        let Some(kind) = kind.filter(|_| card.get("combine").is_none() && card.get("crop").is_none()) else {
            self.mesh.skipped.push(format!("the surface `{}`, which lists neither faces nor nodes", excerpt(name)));
            return Ok(());
        };
        for line in &card.data {
            let fields = line.fields();
            let mut members = self.members(kind.min(Kind::Elements), scope, line, fields[0])?;
            if kind == Kind::Faces {
                let label = fields.get(1).copied().unwrap_or_default();
                members = members
                    .into_iter()
                    .map(|element| self.faces(element, dim, label, line))
                    .collect::<Read<Vec<_>>>()?
                    .concat();
            }
            self.entry(kind, scope, name).extend(members);
        }
        Ok(())
    }

    /// The face of an element that has a `label`, or without one its free faces. A shell or a line is a face itself.
    fn faces(&mut self, element: usize, dim: usize, label: &str, line: &Line) -> Read<Vec<usize>> {
        if label.is_empty() && self.sharing.is_none() {
            let mut sharing = HashMap::<Vec<usize>, usize>::new();
            for block in self.mesh.content.blocks.iter().filter(|block| block.shape.dim() == dim) {
                let faces = (0..block.len())
                    .flat_map(|e| block.shape.faces().iter().map(move |face| sorted(face_of(block, e, face))));
                faces.for_each(|face| *sharing.entry(face).or_default() += 1);
            }
            self.sharing = Some(sharing);
        }
        let Some((block, e)) = self.element(element).filter(|own| own.0.shape.dim() + 1 >= dim) else {
            return Ok(Vec::new());
        };
        let faces = block.shape.faces();
        let is_free = |n: &usize| {
            self.sharing.as_ref().is_some_and(|sharing| sharing[&sorted(face_of(block, e, faces[n - 1]))] == 1)
        };
        let numbers = match label.strip_prefix(['s', 'S', 'e', 'E']).map(str::parse) {
            _ if block.shape.dim() < dim => vec![0],
            _ if label.is_empty() => (1..=faces.len()).filter(is_free).collect(),
            Some(Ok(n)) if (1..=faces.len()).contains(&n) => vec![n],
            _ => {
                return line.fail(&format!(
                    "`{}` is no face of this element; give S1 to S{}",
                    excerpt(label),
                    faces.len()
                ));
            }
        };
        Ok(numbers.into_iter().map(|n| element * FACES + n).collect())
    }

    /// The mesh with a group for each set, each surface and each instance, and what was skipped.
    pub fn finish(mut self) -> (Content, Vec<String>) {
        for (n, scope) in self.scopes.iter().enumerate().filter(|(_, scope)| !scope.name.is_empty()) {
            let members = self.mesh.elements.range(tag(n, 0)..tag(n + 1, 0)).map(|(&element, _)| element).collect();
            self.sets
                .entry((Kind::Elements, scope.name.to_lowercase()))
                .or_insert(Set { name: scope.name.clone(), members });
        }
        for (number, ((kind, _), Set { name, members })) in std::mem::take(&mut self.sets).into_iter().enumerate() {
            let mut places: Vec<[usize; 2]> = Vec::new();
            let mut faces =
                [Shape::Line, Shape::Triangle, Shape::Quadrilateral].map(|shape| Block { shape, corners: Vec::new() });
            for &member in members.iter().filter(|_| kind != Kind::Nodes) {
                let (element, face) = if kind == Kind::Faces { (member / FACES, member % FACES) } else { (member, 0) };
                match self.element(element).filter(|_| face > 0) {
                    Some((block, e)) => {
                        let corners = face_of(block, e, block.shape.faces()[face - 1]);
                        faces[corners.len() - 2].corners.extend(corners);
                    }
                    None => places.extend(self.mesh.elements[&element]),
                }
            }
            places.sort_unstable();
            let runs = places.chunk_by(|a, b| [a[0], a[1] + 1] == *b);
            let mut spans: Vec<Span> = runs.map(|run| [run[0][0], run[0][1], run[0][1] + run.len()]).collect();
            let content = &mut self.mesh.content;
            for block in faces.into_iter().filter(|block| block.len() > 0) {
                spans.push([content.blocks.len(), 0, block.len()]);
                content.blocks.push(block);
            }
            for span in spans {
                let tag = Tag { dim: content.blocks[span[0]].shape.dim(), number };
                content.groups.entry(tag).or_default().insert(span);
                content.names.entry(tag).or_insert_with(|| name.clone());
            }
            if kind == Kind::Nodes {
                let tag = Tag { dim: 0, number };
                content.groups.insert(tag, BTreeSet::new());
                content.names.insert(tag, name);
                content.node_sets.insert(tag, members.into_iter().collect());
            }
        }
        (self.mesh.content, self.mesh.skipped)
    }
}
