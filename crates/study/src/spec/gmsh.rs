//! Gmsh's ASCII mesh formats 2.2 and 4.1: the nodes, and the elements of each physical name.

use crate::format::excerpt;
use std::collections::{BTreeMap, HashMap};

/// A line number and what is wrong there.
type Read<T> = Result<T, (usize, String)>;

#[derive(Default)]
pub(super) struct Msh {
    pub nodes: HashMap<usize, [f64; 3]>,
    names: HashMap<(usize, usize), String>,
    /// The elements by dimension and physical tag.
    groups: BTreeMap<(usize, usize), Vec<Vec<usize>>>,
    /// In format 4.1, the physical tags of each entity, by its dimension and tag.
    entities: HashMap<(usize, usize), Vec<usize>>,
}

struct Lines<'a> {
    lines: std::str::Lines<'a>,
    number: usize,
}

impl<'a> Lines<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.lines.by_ref().inspect(|_| self.number += 1).map(str::trim).find(|line| !line.is_empty())
    }

    fn fail<T>(&self, problem: &str) -> Read<T> {
        Err((self.number, format!("{problem}; export the mesh from Gmsh again, as ASCII in format 2.2 or 4.1")))
    }

    /// A line of at least `least` numbers.
    fn numbers(&mut self, least: usize) -> Read<Vec<f64>> {
        let Some(line) = self.next() else { return self.fail("the file ends too early") };
        match line
            .split_whitespace()
            .map(|word| word.parse().ok().filter(|x: &f64| x.is_finite()))
            .collect::<Option<Vec<f64>>>()
        {
            Some(numbers) if numbers.len() >= least => Ok(numbers),
            _ => self.fail(&format!("`{}` stands where {least} or more numbers belong", excerpt(line))),
        }
    }

    fn tags(&mut self, least: usize) -> Read<Vec<usize>> {
        Ok(self.numbers(least)?.iter().map(|tag| tag.abs() as usize).collect())
    }
}

impl Msh {
    pub fn parse(text: &str) -> Read<Self> {
        let (mut mesh, mut lines) = (Self::default(), Lines { lines: text.lines(), number: 0 });
        if lines.next() != Some("$MeshFormat") {
            return lines.fail("this is not a Gmsh mesh");
        }
        let modern = match lines.numbers(2)?[..2] {
            [2.2, 0.0] => false,
            [4.1, 0.0] => true,
            ref other => {
                return lines.fail(&format!(
                    "its format is {}{}",
                    other[0],
                    if other[1] == 0.0 { "" } else { ", binary" }
                ));
            }
        };
        while let Some(line) = lines.next() {
            match line {
                "$PhysicalNames" => mesh.read_names(&mut lines)?,
                "$Entities" => mesh.read_entities(&mut lines)?,
                "$Nodes" if modern => mesh.read_node_blocks(&mut lines)?,
                "$Nodes" => mesh.read_nodes(&mut lines)?,
                "$Elements" => mesh.read_elements(&mut lines, modern)?,
                "$PartitionedEntities" => return lines.fail("the mesh is partitioned"),
                _ => continue,
            }
            if lines.next().and_then(|end| end.strip_prefix("$End")) != Some(&line[1..]) {
                return lines.fail(&format!("the section {line} does not end where its count says"));
            }
        }
        Ok(mesh)
    }

    fn read_names(&mut self, lines: &mut Lines<'_>) -> Read<()> {
        for _ in 0..lines.tags(1)?[0] {
            let entry = lines.next().and_then(|line| {
                let (head, name) = line.split_once('"')?;
                let mut numbers = head.split_whitespace().map(|word| word.parse().ok());
                Some(((numbers.next()??, numbers.next()??), name.trim_end_matches('"').to_owned()))
            });
            let Some((key, name)) = entry else { return lines.fail("a physical name is malformed") };
            self.names.insert(key, name);
        }
        Ok(())
    }

    fn read_entities(&mut self, lines: &mut Lines<'_>) -> Read<()> {
        for (dim, count) in lines.tags(4)?.into_iter().enumerate() {
            // A point has its position before its physical tags, and any other entity its bounding box.
            let first = if dim == 0 { 5 } else { 8 };
            for _ in 0..count {
                let tags = lines.tags(first)?;
                self.entities.insert((dim, tags[0]), tags[first..].iter().copied().take(tags[first - 1]).collect());
            }
        }
        Ok(())
    }

    fn read_nodes(&mut self, lines: &mut Lines<'_>) -> Read<()> {
        for _ in 0..lines.tags(1)?[0] {
            let node = lines.numbers(4)?;
            self.nodes.insert(node[0] as usize, [node[1], node[2], node[3]]);
        }
        Ok(())
    }

    fn read_node_blocks(&mut self, lines: &mut Lines<'_>) -> Read<()> {
        for _ in 0..lines.tags(4)?[0] {
            let tags: Vec<usize> = (0..lines.tags(4)?[3]).map(|_| Ok(lines.tags(1)?[0])).collect::<Read<_>>()?;
            for tag in tags {
                let point = lines.numbers(3)?;
                self.nodes.insert(tag, [point[0], point[1], point[2]]);
            }
        }
        Ok(())
    }

    fn read_elements(&mut self, lines: &mut Lines<'_>, modern: bool) -> Read<()> {
        for _ in 0..lines.tags(1)?[0] {
            let head = lines.tags(4)?;
            if modern {
                let physical = self.entities.get(&(head[0], head[1])).cloned().unwrap_or_default();
                for _ in 0..head[3] {
                    let element = lines.tags(2)?;
                    self.add(lines, head[2], &physical, &element[1..])?;
                }
            } else {
                let (tags, nodes) = head[3..].split_at(head[2].min(head.len() - 3));
                self.add(lines, head[1], &tags[..tags.len().min(1)], nodes)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, lines: &Lines<'_>, kind: usize, physical: &[usize], nodes: &[usize]) -> Read<()> {
        // Gmsh's numbers for the point, segment, triangle and tetrahedron.
        let Some(dim) = [15, 1, 2, 4].iter().position(|&known| known == kind) else {
            let remedy = "mesh at order 1 and without recombining; `element: p2` adds the midpoints itself";
            return Err((
                lines.number,
                format!("element type {kind} is not a linear triangle or tetrahedron; {remedy}"),
            ));
        };
        if nodes.len() != dim + 1 || !nodes.iter().all(|node| self.nodes.contains_key(node)) {
            return lines.fail("an element's nodes are missing");
        }
        physical
            .iter()
            .filter(|&&tag| tag != 0)
            .for_each(|&tag| self.groups.entry((dim, tag)).or_default().push(nodes.to_vec()));
        Ok(())
    }

    /// The highest dimension that has a physical group.
    pub fn dim(&self) -> usize {
        self.groups.keys().map(|key| key.0).max().unwrap_or(0)
    }

    /// The elements of a physical name, or of a group's number, in one dimension.
    pub fn group(&self, dim: usize, name: &str) -> Result<&[Vec<usize>], String> {
        let groups = || self.groups.iter().filter(|(key, _)| key.0 == dim);
        let name_of = |key: &(usize, usize)| self.names.get(key).cloned().unwrap_or_else(|| key.1.to_string());
        let found = groups()
            .find(|(key, _)| name_of(key) == name)
            .or_else(|| groups().find(|(key, _)| name_of(key).eq_ignore_ascii_case(name)));
        found.map(|(_, elements)| &elements[..]).ok_or_else(|| {
            let known: Vec<String> = groups().map(|(key, _)| name_of(key)).collect();
            format!(
                "the mesh has no physical {} `{}`; choose among: {}",
                ["point", "curve", "surface", "volume"][dim],
                excerpt(name),
                known.join(", ")
            )
        })
    }
}
