//! Keeping the cells under a curved boundary from folding, where they are thinner than its facets sag.

use super::chart::Chart;
use super::shape::{Edge, Surface};
use crate::linalg::{V3, distinct};
use crate::mesh::{Cell, Simplices, edges};
use foldhash::{HashMap, HashSet};

/// A cell counts as folded if any of it shrinks to less than this share. The margin is for its refinements. Empirical.
const LEAST_STRETCH: f64 = 0.15;

impl Surface {
    /// The inner edges of each folded cell bend with the nearest facet, and so on inwards. Where that does not help, the
    /// cell stays straight.
    pub fn unfold(&mut self, cells: &[Cell]) {
        let is_folded = |surface: &Self, e: usize| surface.simplex(&cells[e]).least_stretch() < LEAST_STRETCH;
        if !(self.is_curved && (0..cells.len()).any(|e| is_folded(self, e))) {
            return;
        }
        // A plane facet has bends only at its rim, so it leads only if no facet is curved.
        let leading =
            |leads: fn(&Chart) -> bool| (0..self.charts.len()).filter(|&f| leads(&self.charts[f])).collect::<Vec<_>>();
        let curved = Some(leading(Chart::is_curved)).filter(|own| !own.is_empty()).unwrap_or_else(|| leading(|_| true));
        let nearest = Simplices::new(self.points.clone(), curved.iter().map(|&f| self.facets[f].clone()).collect());
        let mut around = HashMap::<[usize; 2], Vec<usize>>::default();
        cells
            .iter()
            .enumerate()
            .for_each(|(e, cell)| edges(cell).for_each(|ends| around.entry(ends).or_default().push(e)));

        // Changes each edge of a folded cell once, as long as `change` has a way.
        let spread = |surface: &mut Self, change: &dyn Fn(&mut Self, [usize; 2]) -> bool| {
            let (mut pending, mut done): (Vec<usize>, _) = ((0..cells.len()).collect(), HashSet::default());
            while !pending.is_empty() {
                let folded = pending.iter().filter(|&&e| is_folded(surface, e));
                let theirs = distinct(folded.flat_map(|&e| edges(&cells[e])));
                let changed = theirs.into_iter().filter(|&ends| done.insert(ends) && change(surface, ends));
                pending = distinct(changed.flat_map(|ends| around[&ends].iter().copied()));
            }
        };
        spread(self, &|surface, ends| {
            let [a, b] = ends.map(|v| surface.points[v]);
            let (guide, any) =
                (&surface.charts[curved[nearest.locate(&((a + b) / 2.0))]], Edge { is_free: true, ..Edge::default() });

            let steps = guide.facet.gradients().map(|gradient| gradient.dot(&(b - a)));
            let bends = guide.facet.curve.iter().flat_map(|curve| &curve.bends);
            let bend: V3 = bends.map(|&([i, j], bend)| bend * (-steps[i] * steps[j])).sum();
            let edge = surface.edges.entry(ends).or_insert(any);
            if edge.is_free {
                edge.bend = bend;
                edge.bend = edge.offset([a, b], 0.5);
            }
            edge.is_free
        });
        spread(self, &|surface, ends| {
            let edge = surface.edges.get_mut(&ends).filter(|edge| edge.bend != V3::zeros());
            let Some(edge) = edge else { return false };
            edge.bend = V3::zeros();
            surface.flattened.extend((!edge.is_free).then_some(ends));
            true
        });
        self.flattened.sort_unstable();
    }
}
