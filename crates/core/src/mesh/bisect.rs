//! Local refinement: a simplex is cut in two through the middle of its longest edge (Rivara).
//!
//! Every cell with a cut edge is cut in turn, until the mesh is conforming again. Edges are known by the positions of
//! their ends, so layers whose faces match go on matching. A Kuhn mesh keeps to one shape in 2D and three in 3D.

use super::{Cell, Mesh, Simplices, edges, ordered};
use crate::linalg::V3;
use std::collections::{HashMap, HashSet};

/// How to cut one cell.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Mark {
    /// How often every piece is cut.
    pub times: u8,
    /// How often the pieces that hold the vertex `towards` are.
    pub depth: u8,
    pub towards: usize,
}

impl Mark {
    /// About how many pieces it gives.
    pub fn pieces(self) -> usize {
        (1 << self.times) + 2 * usize::from(self.depth - self.times)
    }

    fn cuts(self, cell: &[usize]) -> bool {
        self.times > 0 || (self.depth > 0 && cell.contains(&self.towards))
    }

    fn of_halves(self) -> Self {
        Self { times: self.times.saturating_sub(1), depth: self.depth.saturating_sub(1), ..self }
    }
}

/// A layer's mesh after some bisections. The first mesh's vertices keep their numbers.
#[derive(Debug, Clone)]
pub(crate) struct Bisected {
    pub points: Vec<V3>,
    pub cells: Vec<Cell>,
    /// Of every edge that was ever cut.
    midpoints: HashMap<[usize; 2], usize>,
}

fn halves(cell: &Cell, edge: [usize; 2], midpoint: usize) -> [Cell; 2] {
    edge.map(|end| cell.iter().map(|&v| if v == end { midpoint } else { v }).collect())
}

impl Bisected {
    pub fn new(mesh: &Mesh) -> Self {
        let points = (0..mesh.vertex_count()).map(|v| mesh.vertex(v)).collect();
        Self { points, cells: mesh.cells().collect(), midpoints: HashMap::new() }
    }

    pub fn mesh(&self) -> Mesh {
        Mesh::Simplices(Simplices::new(self.points.clone(), self.cells.clone()))
    }

    /// The ends of the edge that each new vertex halves, in turn.
    pub fn cut_edges(&self) -> Vec<[usize; 2]> {
        let mut edges: Vec<[usize; 2]> = self.midpoints.keys().copied().collect();
        edges.sort_unstable_by_key(|edge| self.midpoints[edge]);
        edges
    }

    /// The vertex in the middle of an edge, which is added if it is new.
    pub fn midpoint(&mut self, edge: [usize; 2]) -> usize {
        *self.midpoints.entry(edge).or_insert_with(|| {
            self.points.push((self.points[edge[0]] + self.points[edge[1]]) / 2.0);
            self.points.len() - 1
        })
    }

    /// The pieces of a facet of the first mesh.
    pub fn split(&self, facet: &Cell) -> Vec<Cell> {
        let edge = self.longest_edge(facet);
        match self.midpoints.get(&edge) {
            Some(&midpoint) => halves(facet, edge, midpoint).iter().flat_map(|half| self.split(half)).collect(),
            None => vec![facet.clone()],
        }
    }

    /// Ties go by position, so that all cells around an edge agree.
    fn longest_edge(&self, cell: &[usize]) -> [usize; 2] {
        let rank = |[a, b]: [usize; 2]| {
            let sum = self.points[a] + self.points[b];
            [(self.points[a] - self.points[b]).norm_squared(), sum.x, sum.y, sum.z]
        };
        edges(cell).reduce(|best, edge| if rank(edge) > rank(best) { edge } else { best }).unwrap_or_default()
    }
}

/// The cuts of one refinement, among the places that the vertices of all layers stand on.
#[derive(Default)]
struct Cuts {
    places: HashMap<[u64; 3], usize>,
    /// The place of each vertex of each layer.
    of_vertices: Vec<Vec<usize>>,
    edges: HashSet<[usize; 2]>,
    /// For each place, the last pass that cut an edge there. Passes count from 2.
    stamps: Vec<usize>,
    pass: usize,
}

/// Cuts the cells of each layer as `marks` say, and as many more as conformity takes.
pub(crate) fn bisect(layers: &mut [Bisected], marks: &[Vec<Mark>]) {
    let mut cuts = Cuts { pass: 2, ..Cuts::default() };
    for layer in layers.iter() {
        let places = layer.points.iter().map(|x| cuts.place(x)).collect();
        cuts.of_vertices.push(places);
    }
    let mut marks = Some(marks);
    loop {
        let before = cuts.edges.len();
        for (i, layer) in layers.iter_mut().enumerate() {
            for (e, cell) in std::mem::take(&mut layer.cells).into_iter().enumerate() {
                let mark = marks.map_or(Mark::default(), |marks| marks[i][e]);
                let is_recent = |&&v: &&usize| cuts.stamps[cuts.of_vertices[i][v]] + 1 >= cuts.pass;
                if mark.cuts(&cell) || cell.iter().filter(is_recent).count() >= 2 {
                    cuts.add(layer, i, cell, mark);
                } else {
                    layer.cells.push(cell);
                }
            }
        }
        if cuts.edges.len() == before {
            return;
        }
        cuts.pass += 1;
        marks = None;
    }
}

impl Cuts {
    fn place(&mut self, x: &V3) -> usize {
        let next = self.places.len();
        // Adding zero makes −0 and 0 one place.
        let place = *self.places.entry([x.x, x.y, x.z].map(|x| (x + 0.0).to_bits())).or_insert(next);
        self.stamps.resize(self.places.len(), 0);
        place
    }

    /// Adds a cell to layer `i`, in pieces if it is marked or has a cut edge.
    fn add(&mut self, layer: &mut Bisected, i: usize, cell: Cell, mark: Mark) {
        let between = |edge: [usize; 2]| ordered(edge.map(|v| self.of_vertices[i][v]));
        if !mark.cuts(&cell) && !edges(&cell).any(|edge| self.edges.contains(&between(edge))) {
            return layer.cells.push(cell);
        }
        let edge = layer.longest_edge(&cell);
        let places = between(edge);
        if self.edges.insert(places) {
            places.into_iter().for_each(|place| self.stamps[place] = self.pass);
        }
        let midpoint = layer.midpoint(edge);
        if midpoint == self.of_vertices[i].len() {
            let place = self.place(&layer.points[midpoint]);
            self.of_vertices[i].push(place);
        }
        for half in halves(&cell, edge, midpoint) {
            self.add(layer, i, half, mark.of_halves());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Grid;
    use crate::model::LayerMesh;

    #[test]
    fn layers_stay_conforming_and_their_faces_go_on_matching() {
        for bounds in [&[[0.0, 1.0], [0.0, 0.7]][..], &[[0.0, 1.0], [0.0, 0.45], [0.0, 0.7]]] {
            let up = bounds.len() - 1;
            let grids =
                [[0.7, 0.9], [0.0, 0.7]].map(|height| Grid::uniform(&[&bounds[..up], &[height]].concat(), &[2; 3]));
            let mut layers = grids.clone().map(|grid| Bisected::new(&Mesh::Grid(grid)));
            for round in 0..5 {
                // Only the upper layer is marked.
                let mark = |(e, cell): (usize, &Cell)| match e % 11 == round {
                    true => Mark { times: 1, depth: 3, towards: cell[0] },
                    false => Mark::default(),
                };
                let upper = layers[0].cells.iter().enumerate().map(mark).collect();
                let lower = vec![Mark::default(); layers[1].cells.len()];
                bisect(&mut layers, &[upper, lower]);
            }
            let pieces = |i: usize, axis: usize, end: usize| -> Vec<Cell> {
                grids[i].side(axis, end).iter().flat_map(|facet| layers[i].split(facet)).collect()
            };
            for (i, layer) in layers.iter().enumerate() {
                let points = layer.points.iter().map(|&x| x.into()).collect();
                let mesh = LayerMesh::new(points, layer.cells.iter().map(|cell| cell.to_vec()).collect()).unwrap();
                let outside: usize = (0..2 * bounds.len()).map(|side| pieces(i, side / 2, side % 2).len()).sum();
                assert!(mesh.boundary().len() == outside && layer.cells.len() > grids[i].cell_count());
            }
            let centres = |i: usize| -> HashSet<String> {
                pieces(i, up, i)
                    .iter()
                    .map(|facet| format!("{:.9}", layers[i].mesh().simplex(facet).centroid()))
                    .collect()
            };
            assert_eq!(centres(0), centres(1));
        }
    }
}
