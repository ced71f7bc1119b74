//! The nodes and the elements of an input file.

use super::cards::{Card, Read};
use super::parts::{Placement, Scope};
use super::types::Type;
use crate::content::{Block, Content, ordered, precision};
use interlayer_support::text::excerpt;
use std::collections::BTreeMap;

/// A node or an element, by the number of its scope and its label there.
pub(super) fn tag(scope: usize, label: u32) -> usize {
    (scope << 32) + label as usize
}

#[derive(Default)]
pub(super) struct Mesh {
    pub content: Content,
    /// The block of each element and its place there. One of a type that is not read has none.
    pub elements: BTreeMap<usize, Option<[usize; 2]>>,
    /// The sets that `*Node` and `*Element` name: the scope, whether they are of nodes, the name and the members.
    pub sets: Vec<(usize, bool, String, Vec<usize>)>,
    pub skipped: Vec<String>,
}

impl Mesh {
    pub fn read(scopes: &[Scope<'_>]) -> Read<Self> {
        let (mut mesh, mut written) = (Self::default(), Vec::new());
        for (n, scope) in scopes.iter().enumerate() {
            let mut system = Placement::NONE;
            for card in &scope.cards {
                match &card.keyword[..] {
                    "system" => system = Placement::of_system(card)?,
                    "node" => mesh.add_nodes(n, card, |x| {
                        let placed = scope.placement.of(system.of(x));
                        written.push([x, placed]);
                        placed
                    })?,
                    _ => {}
                }
            }
            scope
                .cards
                .iter()
                .filter(|card| card.keyword == "element")
                .try_for_each(|card| mesh.add_elements(n, card))?;
        }
        let [absolute, relative] = precision(written.iter().flat_map(|own: &[[f64; 3]; 2]| own[0]));
        // A node that is moved to the origin keeps the rounding that it was written with.
        let moved = written.iter().filter(|[given, placed]| given != placed).flat_map(|own| own[0]);
        mesh.content.precision = [moved.fold(absolute, |largest, x| largest.max(relative * x.abs())), relative];
        Ok(mesh)
    }

    fn add_nodes(&mut self, scope: usize, card: &Card, mut place: impl FnMut([f64; 3]) -> [f64; 3]) -> Read<()> {
        if card.get("system").is_some_and(|system| !system.eq_ignore_ascii_case("r")) {
            return card.line.fail("only Cartesian coordinates are read; write the nodes in those");
        }
        let mut members = Vec::new();
        for line in &card.data {
            let fields = line.fields();
            if fields.len() < 2 {
                return line.fail("a node has no coordinates; give its number, and then x, y and any z");
            }
            let [x, y, z] = [1, 2, 3].map(|n| line.number(fields.get(n).copied().unwrap_or_default()));
            let (node, point) = (tag(scope, line.label(fields[0])?), place([x?, y?, z?]));
            if self.content.nodes.insert(node, point).is_some_and(|other| other != point) {
                return line.fail(&format!("the node {} stands at two places; remove one", fields[0]));
            }
            members.push(node);
        }
        self.sets.extend(card.get("nset").map(|name| (scope, true, name.to_owned(), members)));
        Ok(())
    }

    fn add_elements(&mut self, scope: usize, card: &Card) -> Read<()> {
        let (name, mut members) = (card.require("type")?, Vec::new());
        let kind = Type::of(name);
        self.skipped.extend(kind.is_none().then(|| format!("the elements of type {}", excerpt(name))));
        let (mut lines, mut corners) = (card.data.iter(), Vec::new());
        while let Some(first) = lines.next() {
            let (mut fields, mut last) = (first.fields(), first);
            // A line holds 16 numbers at most. CalculiX needs no comma to go on after it.
            let goes_on = |count: usize, is_open: bool| {
                kind.map_or(is_open, |own| count <= own.nodes && (is_open || own.nodes > 10))
            };
            while goes_on(fields.len(), last.text().ends_with(','))
                && let Some(next) = lines.next()
            {
                fields.extend(next.fields());
                last = next;
            }
            let (element, mut place) = (tag(scope, first.label(fields[0])?), None);
            if let Some(kind) = kind {
                if fields.len() != 1 + kind.nodes {
                    let counts =
                        format!("has {} nodes, and its type {} has {}", fields.len() - 1, excerpt(name), kind.nodes);
                    return first.fail(&format!("the element {} {counts}; correct it", fields[0]));
                }
                let node = |field: &&str| match tag(scope, first.label(field)?) {
                    node if self.content.nodes.contains_key(&node) => Ok(node),
                    _ => first.fail(&format!("there is no node {field}; add it under *Node")),
                };
                let nodes: Vec<usize> = fields[1..].iter().map(node).collect::<Read<_>>()?;
                place = Some([self.content.blocks.len(), corners.len() / kind.shape.corners()]);
                corners.extend(kind.corners(&nodes));
                self.content.edge_nodes.extend(
                    kind.edge_nodes(&nodes).filter(|([a, b], _)| a != b).map(|(ends, node)| (ordered(ends), node)),
                );
            }
            if self.elements.insert(element, place).is_some() {
                return first.fail(&format!("the element {} stands twice; remove one", fields[0]));
            }
            members.push(element);
        }
        self.content.plane = self.content.plane.or(kind.and_then(|kind| kind.plane));
        self.content.blocks.extend(kind.map(|kind| Block { shape: kind.shape, corners }));
        self.sets.extend(card.get("elset").map(|name| (scope, false, name.to_owned(), members)));
        Ok(())
    }
}
