//! The facets of a layer's boundary, and which of them continue each other without a sharp edge.

use crate::linalg::{V3, distinct};
use crate::mesh::{Bends, Cell, Simplex, edges, local_edges, ordered};
use foldhash::HashMap;

/// Facets that turn by more than this meet at a sharp edge.
const SHARP: f64 = 40f64.to_radians();
/// So do two of a linear mesh that turn by more than this, and by so many times as much as those beside them. Empirical.
const KINK: (f64, f64) = (10f64.to_radians(), 3.0);

pub(super) struct Facets<'a> {
    pub points: &'a [V3],
    /// With their vertices in ascending order.
    pub cells: &'a [Cell],
    /// Outward.
    pub normals: &'a [V3],
    /// A further node on each edge of a mesh of higher order.
    nodes: &'a HashMap<[usize; 2], V3>,
    /// The facets along each edge, and the bends that those nodes give.
    pub along: HashMap<[usize; 2], Vec<usize>>,
    pub given: Bends,
    /// For each facet, those beside it, with the angle between the two where they meet.
    pub neighbours: Vec<Vec<(usize, f64)>>,
    /// Those of them that continue it.
    pub links: Vec<Vec<usize>>,
    /// The facets around each vertex.
    around: Vec<Vec<usize>>,
}

/// That of the parabola through a node. A node that is only off the middle, as at a crack's tip, gives none.
fn bend_through([a, b]: [V3; 2], node: &V3) -> V3 {
    let t = ((node - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.1, 0.9);
    (b - a).cross(&(node - a)).cross(&(b - a)) / ((b - a).norm_squared() * 4.0 * t * (1.0 - t))
}

impl<'a> Facets<'a> {
    pub fn new(points: &'a [V3], cells: &'a [Cell], normals: &'a [V3], nodes: &'a HashMap<[usize; 2], V3>) -> Self {
        let (mut along, mut around) = (HashMap::<_, Vec<usize>>::default(), vec![Vec::new(); points.len()]);
        for (f, facet) in cells.iter().enumerate() {
            edges(facet).for_each(|edge| along.entry(edge).or_default().push(f));
            facet.iter().for_each(|&v| around[v].push(f));
        }
        let bend = |edge: &[usize; 2]| Some((*edge, bend_through(edge.map(|v| points[v]), nodes.get(edge)?)));
        let mut given: Bends = along.keys().filter_map(bend).collect();
        // The diagonal of a quadrilateral has no node. Its bend is half the sum of the four sides'.
        let of_diagonal = |(edge, facets): (&[usize; 2], &Vec<usize>)| {
            let sides = facets.iter().flat_map(|&f| edges(&cells[f])).filter(|side| side != edge);
            let sum: Option<V3> = sides.map(|side| given.get(&side).copied()).sum();
            Some((*edge, sum? / facets.len() as f64)).filter(|_| cells[0].len() == 3 && !given.contains_key(edge))
        };
        let diagonals: Vec<_> = along.iter().filter_map(of_diagonal).collect();
        given.extend(diagonals);

        let mut facets =
            Self { points, cells, normals, nodes, along, given, around, neighbours: Vec::new(), links: Vec::new() };
        facets.neighbours = (0..cells.len()).map(|f| facets.beside(f)).collect();
        let smooth = |(f, neighbours): (usize, &Vec<(usize, f64)>)| {
            neighbours
                .iter()
                .filter(|&&(g, turn)| turn < SHARP && !facets.is_kink([f, g], turn))
                .map(|own| own.0)
                .collect()
        };
        facets.links = facets.neighbours.iter().enumerate().map(smooth).collect();
        facets
    }

    /// A facet with the bends that its nodes give.
    pub fn simplex(&self, f: usize) -> Simplex {
        let (facet, chord) = (&self.cells[f], self.cells[f].iter().map(|&v| self.points[v]).collect::<Simplex>());
        chord.bent(|ends| self.given.get(&ordered(ends.map(|n| facet[n]))).copied())
    }

    /// Whether all its edges have their bends from the mesh.
    pub fn is_quadratic(&self, f: usize) -> bool {
        edges(&self.cells[f]).all(|edge| self.given.contains_key(&edge))
    }

    /// The nodes of a facet, each with the vertices that name it.
    pub fn nodes_of(&self, f: usize) -> impl Iterator<Item = ([usize; 2], V3)> {
        let further = edges(&self.cells[f]).filter_map(|edge| Some((edge, *self.nodes.get(&edge)?)));
        self.cells[f].iter().map(|&v| ([v, v], self.points[v])).chain(further)
    }

    /// The facets that share an end with a segment, or an edge with a triangle.
    fn beside(&self, f: usize) -> Vec<(usize, f64)> {
        let facet = &self.cells[f];
        let ridges = if facet.len() == 2 { &[[0, 0], [1, 1]] } else { local_edges(3) };
        let across = |ends: &[usize; 2]| {
            let [a, b] = ends.map(|n| facet[n]);
            let mut others = self.around[a].iter().copied().filter(|&g| g != f && self.cells[g].contains(&b));
            let g = others.next().filter(|_| others.next().is_none())?;
            let x = (self.points[a] + self.points[b]) / 2.0 + self.given.get(&[a, b]).copied().unwrap_or_default();
            let [own, other] = [f, g].map(|facet| self.simplex(facet).normal_at(&x, &self.normals[facet]));
            Some((g, own.angle(&other)))
        };
        ridges.iter().filter_map(across).collect()
    }

    /// The facets that share a vertex with one, and that one too.
    pub fn ring(&self, f: usize) -> Vec<usize> {
        distinct(self.cells[f].iter().flat_map(|&v| self.around[v].iter().copied()))
    }

    /// Whether all the facets around a vertex are `inside`.
    pub fn surround(&self, vertex: usize, inside: impl Fn(usize) -> bool) -> bool {
        self.around[vertex].iter().all(|&f| inside(f))
    }

    fn is_kink(&self, [f, g]: [usize; 2], turn: f64) -> bool {
        let angle = |a: usize, b: usize| self.normals[a].angle(&self.normals[b]);
        let turn_behind = |own: usize, other: usize| {
            let behind = self.ring(own).into_iter().filter(|&k| angle(k, own) < angle(k, other).min(SHARP));
            behind.map(|k| angle(k, own)).fold(0.0, f64::max)
        };
        !(self.is_quadratic(f) && self.is_quadratic(g))
            && turn > KINK.0
            && turn > KINK.1 * turn_behind(f, g).max(turn_behind(g, f))
    }

    /// Whether some facets face in so many directions, which differ by more than rounding could make them.
    pub fn have_directions(&self, facets: &[usize], count: usize) -> bool {
        let mut seen: Vec<V3> = Vec::new();
        facets.iter().any(|&f| {
            let is_new = seen.iter().all(|other| (other - self.normals[f]).norm() > 1e-3);
            seen.extend(is_new.then_some(self.normals[f]));
            seen.len() >= count
        })
    }

    /// Whether a surface with this gradient at a node of a facet runs along that facet.
    pub fn runs_along(&self, f: usize, x: &V3, gradient: &V3) -> bool {
        gradient.norm() > 1e-4 && gradient.angle(&self.simplex(f).normal_at(x, &self.normals[f])) < SHARP
    }
}
