//! Where on a face of a layer, or in the layer, some reading is largest.
//!
//! Every facet or cell is sampled, and in the best of them a compass search goes on in barycentric coordinates. So it follows
//! a face of any shape.

use super::Solution;
use crate::element::multisets;
use crate::linalg::tabulate;
use crate::mesh::{Barycentric, Cell, Simplex};

/// So many facets or cells are searched, with steps down to this share of their size.
const SEARCHED: usize = 16;
const LEAST_STEP: f64 = 1e-4;

/// A part of a layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Within {
    /// All of it.
    Layer,
    /// The face that touches the layer above, or else the facets at its greatest height.
    Top,
    /// The same below.
    Bottom,
}

type Score<'a> = &'a (dyn Fn([f64; 3]) -> Option<f64> + Sync);

impl Solution {
    /// The point at which a `score` is largest. The first pass takes a `rough` one, which may be cheaper.
    ///
    /// `None` if the layer has no such face, or the score has no value on it.
    pub fn peak(&self, layer: usize, within: Within, rough: Score<'_>, score: Score<'_>) -> Option<[f64; 3]> {
        let (space, facets) = (&self.meshed.bodies[layer].space, self.facets_of(layer, within));
        let count = facets.as_ref().map_or(space.mesh.cell_count(), Vec::len);
        let simplex = |n: usize| {
            space.mesh.simplex(&facets.as_ref().map_or_else(|| space.mesh.cell(n), |facets| facets[n].clone()))
        };
        let corners = space.dim + usize::from(facets.is_none());
        // A strain may jump between cells, so the samples lie inside.
        let inside = |set: &Vec<usize>| -> Barycentric {
            let share = |corner: usize| set.iter().filter(|&&own| own == corner).count() as f64 + 0.5;
            std::array::from_fn(|corner| {
                if corner < corners { share(corner) / (set.len() as f64 + 0.5 * corners as f64) } else { 0.0 }
            })
        };
        let samples: Vec<Barycentric> = multisets(corners, space.degree).iter().map(inside).collect();
        let best_of = |n: usize| {
            let simplex = simplex(n);
            let scored = samples.iter().filter_map(|b| Some((rough(place(&simplex, b))?, n, *b)));
            scored.max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut best: Vec<_> = tabulate(count, best_of).into_iter().flatten().collect();
        best.sort_by(|a, b| b.0.total_cmp(&a.0));
        let climbed = best.into_iter().take(SEARCHED).filter_map(|(_, n, b)| climb(&simplex(n), b, score));
        climbed.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, point)| point)
    }

    fn facets_of(&self, layer: usize, within: Within) -> Option<Vec<Cell>> {
        let (body, up) = (&self.meshed.bodies[layer], self.model().dim() - 1);
        let (named, end) = match within {
            Within::Layer => return None,
            Within::Top => (&body.faces.top, 1),
            Within::Bottom => (&body.faces.bottom, 0),
        };
        let bounds = self.model().layer_bounds(layer)[up];
        let is_level = |vertex: &usize| {
            (body.space.mesh.vertex(*vertex)[up] - bounds[end]).abs() <= 1e-9 * (bounds[1] - bounds[0])
        };
        let level = body.space.mesh.cells().map(|cell| cell.into_iter().filter(is_level).collect::<Cell>());
        Some(if named.is_empty() { level.filter(|facet| facet.len() == up + 1).collect() } else { named.clone() })
    }
}

/// The highest score that steps along the edges of a simplex lead to, and its point.
fn climb(simplex: &Simplex, mut b: Barycentric, score: Score<'_>) -> Option<(f64, [f64; 3])> {
    let (corners, at) = (simplex.points.len(), |b: &Barycentric| score(place(simplex, b)));
    let (mut highest, mut step) = (at(&b)?, 0.125f64);
    while step >= LEAST_STEP {
        let before = highest;
        for (from, to) in
            (0..corners).flat_map(|from| (0..corners).map(move |to| (from, to))).filter(|(from, to)| from != to)
        {
            let (mut moved, share) = (b, step.min(b[from]));
            (moved[from], moved[to]) = (b[from] - share, b[to] + share);
            if let Some(higher) = at(&moved).filter(|&value| value > highest + 1e-12 * highest.abs()) {
                (highest, b) = (higher, moved);
            }
        }
        step *= if highest > before { 1.0 } else { 0.5 };
    }
    Some((highest, place(simplex, &b)))
}

fn place(simplex: &Simplex, b: &Barycentric) -> [f64; 3] {
    simplex.image((simplex.point(b), 1.0)).0.into()
}
