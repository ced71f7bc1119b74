//! The sections of the MSH formats 2, 4.0 and 4.1.

use super::cursor::{Binary, Cursor, Read};
use super::types::Type;
use crate::content::{Block, Content, Tag, ordered};
use interlayer_support::text::decode;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Copy, PartialEq)]
enum Version {
    Two,
    FourZero,
    FourOne,
}

/// A point, curve, surface or volume of the geometry, or its part in some partitions.
#[derive(Default)]
struct Entity {
    groups: Vec<usize>,
    partitions: Vec<usize>,
}

struct Reader<'a> {
    input: Cursor<'a>,
    version: Version,
    mesh: Content,
    entities: HashMap<Tag, Entity>,
    /// In format 2, each element names its group. In format 4, its entity does.
    blocks: HashMap<Tag, Vec<usize>>,
    partitions: usize,
    /// Those that the elements of format 2 name. It does not say how many there are.
    named_partitions: BTreeSet<usize>,
}

/// Passes the line that opens the format, and any comments before it. Returns whether it is there.
fn pass_header(input: &mut Cursor<'_>) -> bool {
    while let Some(line) = input.line() {
        if line == b"$MeshFormat" || line == b"$Comments" && input.skip_to(b"$EndComments").is_err() {
            return line == b"$MeshFormat";
        }
    }
    false
}

pub fn has_header(bytes: &[u8]) -> bool {
    pass_header(&mut Cursor::new(bytes))
        || decode(bytes).is_ok_and(|own| pass_header(&mut Cursor::new(own.text.as_bytes())))
}

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let mut input = Cursor::new(bytes);
    pass_header(&mut input) && input.real().is_ok() && input.int() == Ok(1)
}

pub(super) fn read(bytes: &[u8]) -> Read<Content> {
    let mut input = Cursor::new(bytes);
    let version = read_format(&mut input)?;
    let mut reader = Reader {
        input,
        version,
        mesh: Content { is_from_gmsh: true, ..Content::default() },
        named_partitions: BTreeSet::new(),
        entities: HashMap::new(),
        blocks: HashMap::new(),
        partitions: 0,
    };
    while let Some(line) = reader.input.line() {
        let Some(name) = line.strip_prefix(b"$").filter(|name| !name.starts_with(b"End")) else { continue };
        let end = [b"$End", name].concat();
        match (name, version) {
            (b"PhysicalNames", _) => reader.read_names()?,
            (b"Entities", _) => reader.read_entities(false)?,
            (b"PartitionedEntities", _) => reader.read_partitions()?,
            (b"Nodes" | b"ParametricNodes", Version::Two) => reader.read_nodes(name != b"Nodes")?,
            (b"Nodes", _) => reader.read_node_blocks()?,
            (b"Elements", Version::Two) => reader.read_elements()?,
            (b"Elements", _) => reader.read_element_blocks()?,
            _ => reader.input.skip_to(&end[..end.len().min(40)])?,
        }
        if reader.input.line() != Some(&end) {
            let name = interlayer_support::text::excerpt(&String::from_utf8_lossy(line));
            return reader.input.fail(&format!("the section {name} does not end where its count says"));
        }
    }
    reader.finish()
}

fn read_format(input: &mut Cursor<'_>) -> Read<Version> {
    if !pass_header(input) {
        return input.fail("this is not a Gmsh mesh in format 2 or 4");
    }
    let version = match input.real()? {
        2.0..=2.2 => Version::Two,
        4.0 => Version::FourZero,
        4.1 => Version::FourOne,
        other => return input.fail(&format!("its format is {other}, and only 2.2, 4.0 and 4.1 are read")),
    };
    if input.int()? != 0 {
        let size = input.int()?;
        input.end_line();
        // The number 1 follows, to show the order of the bytes.
        input.binary = Some(Binary { is_swapped: false, size });
        match input.int()? {
            one @ (1 | 0x0100_0000) if size == 4 || size == 8 => {
                input.binary = Some(Binary { is_swapped: one != 1, size })
            }
            _ => return input.fail("it says that it is binary, but does not go on so"),
        }
    }
    Ok(version)
}

impl Reader<'_> {
    fn read_names(&mut self) -> Read<()> {
        for _ in 0..self.input.as_text(Cursor::int)? {
            let line = String::from_utf8_lossy(self.input.line().unwrap_or_default());
            let entry = line.split_once('"').and_then(|(head, name)| {
                let mut numbers = head.split_whitespace().map(|word| word.parse().ok());
                Some((Tag { dim: numbers.next()??, number: numbers.next()?? }, name.trim_end_matches('"').to_owned()))
            });
            let Some((tag, name)) = entry else { return self.input.fail("a physical name is malformed") };
            self.mesh.names.insert(tag, name);
        }
        Ok(())
    }

    fn read_partitions(&mut self) -> Read<()> {
        self.partitions = self.input.size()?;
        let ghosts = self.input.size()?;
        self.input.many(ghosts, |input| input.int().and(input.int()))?;
        self.read_entities(true)
    }

    fn read_entities(&mut self, are_partitioned: bool) -> Read<()> {
        let input = &mut self.input;
        for (dim, count) in input.many(4, Cursor::size)?.into_iter().enumerate() {
            for _ in 0..count {
                let tag = Tag { dim, number: input.int()? };
                let mut entity = Entity::default();
                let mut parent_dim = dim;
                if are_partitioned {
                    parent_dim = input.int()?;
                    input.int()?;
                    entity.partitions = input.list()?;
                }
                // A position, or a bounding box.
                input.many(if dim == 0 && self.version == Version::FourOne { 3 } else { 6 }, Cursor::real)?;
                // A cut between partitions repeats the groups of the entity that it cuts, which are of another dimension.
                entity.groups = Some(input.list()?).filter(|_| parent_dim == dim).unwrap_or_default();
                if dim > 0 {
                    input.list()?;
                }
                self.entities.insert(tag, entity);
            }
        }
        Ok(())
    }

    /// Reads a position, and passes that many parametric coordinates.
    fn read_node(&mut self, tag: usize, parameters: usize) -> Read<()> {
        let point = self.input.point()?;
        self.input.many(parameters, Cursor::real)?;
        match self.mesh.nodes.insert(tag, point) {
            Some(other) if other != point => self.input.fail(&format!("the node {tag} stands at two places")),
            _ => Ok(()),
        }
    }

    fn read_nodes(&mut self, are_parametric: bool) -> Read<()> {
        for _ in 0..self.input.as_text(Cursor::int)? {
            let tag = self.input.int()?;
            self.read_node(tag, 0)?;
            if are_parametric {
                let [dim, _entity] = [self.input.int()?, self.input.int()?];
                self.input.many(dim % 3, Cursor::real)?;
            }
            self.input.end_line();
        }
        Ok(())
    }

    /// The number of blocks in a section. Its other totals are of no use.
    fn block_count(&mut self) -> Read<usize> {
        Ok(self.input.many(if self.version == Version::FourOne { 4 } else { 2 }, Cursor::size)?[0])
    }

    fn entity(&mut self) -> Read<Tag> {
        let [first, second] = [self.input.int()?, self.input.int()?];
        let [dim, number] = if self.version == Version::FourOne { [first, second] } else { [second, first] };
        if dim > 3 {
            self.input.fail(&format!("{dim} stands where a dimension belongs"))
        } else {
            Ok(Tag { dim, number })
        }
    }

    fn read_node_blocks(&mut self) -> Read<()> {
        for _ in 0..self.block_count()? {
            let dim = self.entity()?.dim;
            let parameters = if self.input.int()? == 0 { 0 } else { dim };
            let count = self.input.size()?;
            let tags = self.input.many(if self.version == Version::FourOne { count } else { 0 }, Cursor::size)?;
            for n in 0..count {
                let tag = tags.get(n).map_or_else(|| self.input.int(), |&tag| Ok(tag))?;
                // Text has a line for each node, and Gmsh leaves some parameters out of it.
                self.read_node(tag, if self.input.binary.is_some() { parameters } else { 0 })?;
                self.input.end_line();
            }
        }
        Ok(())
    }

    fn shape(&mut self) -> Read<Type> {
        let number = self.input.int()?;
        Type::of(number).map_or_else(|| self.input.fail(&format!("element type {number} is not known")), Ok)
    }

    /// Reads an element's nodes, and keeps its corners under `owner`.
    fn read_element(&mut self, owner: usize, kind @ Type { shape, nodes: count, .. }: Type) -> Read<()> {
        let nodes =
            self.input.many(count, if self.version == Version::FourOne { Cursor::size } else { Cursor::int })?;
        if !self.input.end_line() || !nodes.iter().all(|node| self.mesh.nodes.contains_key(node)) {
            return self.input.fail("an element's nodes are missing");
        }
        let (all, own) =
            (&mut self.mesh.blocks, self.blocks.entry(Tag { dim: shape.dim(), number: owner }).or_default());
        if own.last().is_none_or(|&last| all[last].shape != shape) {
            own.push(all.len());
            all.push(Block { shape, corners: Vec::new() });
        }
        self.mesh.edge_nodes.extend(kind.edge_nodes(&nodes).map(|(ends, node)| (ordered(ends), node)));
        all[own[own.len() - 1]].corners.extend(&nodes[..shape.corners()]);
        Ok(())
    }

    fn read_elements(&mut self) -> Read<()> {
        let mut left = self.input.as_text(Cursor::int)?;
        while left > 0 {
            // Binary gives the type and the number of tags once for a run of elements, and text for each.
            let is_binary = self.input.binary.is_some();
            self.input.many(usize::from(!is_binary), Cursor::int)?;
            let shape = self.shape()?;
            let run = if is_binary { self.input.int()? } else { 1 };
            let tags = self.input.int()?;
            for _ in 0..run {
                self.input.many(usize::from(is_binary), Cursor::int)?;
                // The group, the entity, the number of partitions, and the element's own partition.
                let tags = self.input.many(tags, Cursor::int)?;
                self.named_partitions.extend(tags.get(3).filter(|_| tags[2] > 0));
                self.read_element(tags.first().copied().unwrap_or(0), shape)?;
            }
            left = left.saturating_sub(run);
        }
        Ok(())
    }

    fn read_element_blocks(&mut self) -> Read<()> {
        for _ in 0..self.block_count()? {
            let entity = self.entity()?;
            let shape = self.shape()?;
            for _ in 0..self.input.size()? {
                self.input.many(1, if self.version == Version::FourOne { Cursor::size } else { Cursor::int })?;
                self.read_element(entity.number, shape)?;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Read<Content> {
        if self.blocks.is_empty() {
            return self.input.fail("it has no elements");
        }
        // Gmsh saves no elements of what is in no group, so a partition may have none.
        let dim = self.blocks.keys().map(|owner| owner.dim).max();
        let is_there = |(tag, entity): &(&Tag, &Entity)| {
            Some(tag.dim) == dim && (self.blocks.contains_key(tag) || entity.groups.is_empty())
        };
        let partitions: BTreeSet<usize> =
            self.entities.iter().filter(is_there).flat_map(|(_, entity)| &entity.partitions).copied().collect();

        // A group has its entities in the order of the file, each with all its elements.
        let mut owners: Vec<(Tag, Vec<usize>)> = self.blocks.into_iter().collect();
        owners.sort_by_key(|(_, blocks)| blocks[0]);
        let mut unsorted: Vec<Option<Block>> = std::mem::take(&mut self.mesh.blocks).into_iter().map(Some).collect();
        for (owner, blocks) in owners {
            let (own, entity) = ([owner.number], self.entities.get(&owner));
            let groups = if self.version == Version::Two { &own[..] } else { entity.map_or(&[][..], |e| &e.groups) };
            for block in blocks.into_iter().filter_map(|n| unsorted[n].take()) {
                for &number in groups.iter().filter(|&&number| number != 0) {
                    self.mesh.groups.entry(Tag { number, ..owner }).or_default().insert([
                        self.mesh.blocks.len(),
                        0,
                        block.len(),
                    ]);
                }
                self.mesh.blocks.push(block);
            }
        }
        let partial = "the mesh holds one partition only; if there are others, save them all in one file";
        self.mesh.warnings.extend((self.named_partitions.len() == 1).then(|| partial.to_owned()));
        if partitions.len() < self.partitions {
            let problem = format!(
                "it holds {} of {} partitions, which have to be in one file",
                partitions.len(),
                self.partitions
            );
            return self.input.fail(&problem);
        }
        Ok(self.mesh)
    }
}
