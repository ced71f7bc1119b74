//! A mesh given by its points and cells, with a search structure for locating points.

use super::{Cell, Simplex};
use crate::linalg::{V3, distinct};
use std::sync::{Arc, OnceLock};

/// The [bend](super::curve) of each curved edge, by its ends in ascending order.
pub(crate) type Bends = foldhash::HashMap<[usize; 2], V3>;

pub(crate) fn ordered([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

#[derive(Debug, Clone)]
pub(crate) struct Simplices {
    pub points: Vec<V3>,
    pub cells: Vec<Cell>,
    /// None if every cell is straight.
    pub bends: Option<Arc<Bends>>,
    tree: OnceLock<Tree>,
}

impl PartialEq for Simplices {
    fn eq(&self, other: &Self) -> bool {
        self.points == other.points && self.cells == other.cells
    }
}

impl Simplices {
    pub fn new(points: Vec<V3>, cells: Vec<Cell>) -> Self {
        Self { points, cells, bends: None, tree: OnceLock::new() }
    }

    /// The mesh of some cells of a larger one, and the larger mesh's number of each of its vertices, ascending.
    pub fn extract(cells: &[Cell], point: impl Fn(usize) -> V3) -> (Self, Vec<usize>) {
        let vertices = distinct(cells.iter().flatten().copied());
        let renumber = |cell: &Cell| cell.iter().map(|v| vertices.partition_point(|w| w < v)).collect();
        (Self::new(vertices.iter().map(|&v| point(v)).collect(), cells.iter().map(renumber).collect()), vertices)
    }

    /// The chord of a cell.
    pub fn simplex(&self, e: usize) -> Simplex {
        self.cells[e].iter().map(|&i| self.points[i]).collect()
    }

    fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| {
            let mut cells: Vec<(usize, V3)> = (0..self.cells.len()).map(|e| (e, self.simplex(e).centroid())).collect();
            Tree::new(self, &mut cells)
        })
    }

    /// The corners of its bounding box.
    pub fn extent(&self) -> [V3; 2] {
        [self.tree().low, self.tree().high]
    }

    /// The cell whose chord is nearest to `x`.
    pub fn locate(&self, x: &V3) -> usize {
        thread_local! {
            /// Points come in runs of neighbours, often from two meshes in turns. So the last two answers are tried first.
            static RECENT: std::cell::Cell<[usize; 2]> = const { std::cell::Cell::new([0; 2]) };
        }
        let recent = RECENT.get();
        recent.into_iter().find(|&e| self.surrounds(e, x)).unwrap_or_else(|| {
            let mut best = (f64::INFINITY, 0);
            self.tree().search(self, x, &mut best);
            RECENT.set([best.1, recent[0]]);
            best.1
        })
    }

    /// Whether `x` is so well within cell `e` that a search could find no other. It is false if there is no such cell.
    fn surrounds(&self, e: usize, x: &V3) -> bool {
        const MARGIN: f64 = 1e-6;
        let Some(simplex) = (e < self.cells.len()).then(|| self.simplex(e)) else { return false };
        let is_in_its_span = simplex.dim() == 3 || simplex.dim() == 2 && simplex.points.iter().all(|p| p.z == x.z);
        is_in_its_span && simplex.barycentric(&simplex.gradients(), x)[..=simplex.dim()].iter().all(|&b| b > MARGIN)
    }

    /// The cells whose bounding boxes come within `radius` of `x`.
    pub fn within(&self, x: &V3, radius: f64) -> Vec<usize> {
        let mut cells = Vec::new();
        let mut pending = vec![self.tree()];
        while let Some(tree) = pending.pop() {
            match &tree.content {
                _ if tree.distance(x) > radius * radius => {}
                Content::Cell(e) => cells.push(*e),
                Content::Halves(halves) => pending.extend(halves.iter()),
            }
        }
        cells
    }
}

/// A hierarchy of bounding boxes.
#[derive(Debug, Clone)]
struct Tree {
    low: V3,
    high: V3,
    content: Content,
}

#[derive(Debug, Clone)]
enum Content {
    Cell(usize),
    Halves(Box<[Tree; 2]>),
}

impl Tree {
    fn new(mesh: &Simplices, cells: &mut [(usize, V3)]) -> Self {
        if let [(e, _)] = *cells {
            let [low, high] = extent(mesh.simplex(e).points);
            return Self { low, high, content: Content::Cell(e) };
        }
        let (left, right) = halve(cells, |&(_, centroid)| centroid);
        let [a, b] = [Self::new(mesh, left), Self::new(mesh, right)];
        Self { low: a.low.inf(&b.low), high: a.high.sup(&b.high), content: Content::Halves(Box::new([a, b])) }
    }

    fn distance(&self, x: &V3) -> f64 {
        (x.sup(&self.low).inf(&self.high) - x).norm_squared()
    }

    fn search(&self, mesh: &Simplices, x: &V3, best: &mut (f64, usize)) {
        match &self.content {
            Content::Cell(e) => {
                let distance = mesh.simplex(*e).distance(x).powi(2);
                if distance < best.0 {
                    *best = (distance, *e);
                }
            }
            Content::Halves(halves) => {
                let distances = [halves[0].distance(x), halves[1].distance(x)];
                for half in if distances[0] <= distances[1] { [0, 1] } else { [1, 0] } {
                    if distances[half] < best.0 {
                        halves[half].search(mesh, x, best);
                    }
                }
            }
        }
    }
}

/// The corners of the box around some points.
pub(crate) fn extent(points: impl IntoIterator<Item = V3>) -> [V3; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY].map(V3::repeat);
    points.into_iter().fold(empty, |[low, high], x| [low.inf(&x), high.sup(&x)])
}

/// Cuts some items in two across their longest extent.
pub(crate) fn halve<T>(items: &mut [T], position: impl Fn(&T) -> V3) -> (&mut [T], &mut [T]) {
    let [low, high] = extent(items.iter().map(&position));
    let (axis, middle) = ((high - low).imax(), items.len() / 2);
    items.select_nth_unstable_by(middle, |a, b| position(a)[axis].total_cmp(&position(b)[axis]));
    items.split_at_mut(middle)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cell_of_a_point_does_not_depend_on_the_points_before_it() {
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
        let points = [0.0, 1.0].into_iter().flat_map(|z| corners.map(|[x, y]| V3::new(x, y, z))).collect();
        let sheets = Simplices::new(points, [[0, 1, 2], [1, 3, 2], [4, 5, 6]].map(Cell::from_iter).into());
        // One in each cell, one over two of them, and one on an edge.
        let places =
            [[0.2, 0.2, 0.0], [0.8, 0.8, 0.0], [0.2, 0.2, 1.0], [0.2, 0.2, 0.9], [0.5, 0.5, 0.0]].map(V3::from);
        let on_edge = sheets.locate(&places[4]);
        for (x, cell) in places.iter().zip([0, 1, 2, 2, on_edge]) {
            for before in &places {
                sheets.locate(before);
                assert_eq!(sheets.locate(x), cell, "{x} after {before}");
            }
        }
    }
}
