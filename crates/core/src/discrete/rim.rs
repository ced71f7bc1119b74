//! What becomes of a multiplier where its contact meets a support, and whether the faces then determine it.
//!
//! Where a support holds the rim of `dual` on simplices, or of a multiplier of the element's own degree above 1, each
//! function of the rim is added to its neighbour's, as in the mortar method. With P2, `p1` keeps its rim on a
//! foundation, on faces that are not one surface, and between walls that have conditions of their own or are
//! manufactured. P2's traces determine it there, and would lose their order without it. With P1, `p1-rim` leaves out an
//! infinite model's far wall, and a rim beside a patch whose law has no limit.

use super::coupling::Side;
use super::{Body, Coupling, Space};
use crate::linalg::{Sparse, V3, has_independent_rows};

/// The sides of a coupling, each with its layer.
#[derive(Clone, Copy)]
pub(super) struct Faces<'a> {
    pub bodies: &'a [&'a Body],
    pub sides: &'a [Side],
}

impl<'a> Faces<'a> {
    fn each(self) -> impl Iterator<Item = (&'a Body, &'a Side)> {
        self.bodies.iter().copied().zip(self.sides)
    }

    /// Whether supports or a joint hold component `c` of every face at `x`.
    pub fn are_held_at(self, x: &V3, c: usize) -> bool {
        self.each().all(|(body, side)| side.holds_at(x, |node| body.is_supported(node, c) || body.is_joined(node)))
    }

    /// Whether no free dof bears on a point, as in the corner facet of a clamped box. Its constraint could not be met.
    pub fn are_held_throughout(self, j: usize, c: usize) -> bool {
        self.each().all(|(body, side)| side.matrix.columns(j).all(|n| body.is_supported(side.nodes[n], c)))
    }

    /// Whether their free nodes determine a multiplier of this `space` at the points where all of it is `free`.
    pub fn determine(self, space: &Space, free: &[V3]) -> bool {
        let points: Vec<usize> = (0..free.len()).filter(|&j| free[j].sum() == space.dim as f64).collect();
        let matches = self.sides.iter().all(|side| side.trace.is_like(&self.sides[0].trace));
        let mut numbers = 0..;
        let mut columns = |(body, side): (&Body, &Side)| {
            let is_free = |node: usize| (0..space.dim).all(|c| !body.is_supported(node, c));
            side.nodes.iter().map(|&node| is_free(node).then(|| numbers.next())?).collect()
        };
        // A face that matches the other adds nothing to it.
        let columns: Vec<Vec<Option<usize>>> =
            self.each().take(if matches { 1 } else { 2 }).map(&mut columns).collect();
        if !(1..=numbers.start).contains(&points.len()) {
            return false;
        }
        let matrix = Sparse::from_rows(points.len(), numbers.start, |n, row| {
            for (side, columns) in self.sides.iter().zip(&columns) {
                let entries = side.matrix.row(points[n]).filter_map(|(node, &entry)| Some((columns[node]?, entry)));
                entries.for_each(|(column, entry)| row.add(column, entry));
            }
        });
        has_independent_rows(&matrix, &points.iter().map(|&j| space.position(j)).collect::<Vec<V3>>())
    }
}

/// Each point where none of the multiplier is `free`, with the nearest point of its facets where all of it is.
pub(super) fn heirs(space: &Space, free: &[V3]) -> Vec<[usize; 2]> {
    let mut nearest: Vec<Option<(f64, usize)>> = vec![None; free.len()];
    for nodes in space.mesh.cells().map(|cell| space.nodes_on(&cell)) {
        for &held in nodes.iter().filter(|&&j| free[j].sum() == 0.0) {
            for &heir in nodes.iter().filter(|&&j| free[j].sum() == space.dim as f64) {
                let distance = (space.position(held) - space.position(heir)).norm();
                if nearest[held].is_none_or(|(least, _)| distance < 0.999 * least) {
                    nearest[held] = Some((distance, heir));
                }
            }
        }
    }
    nearest.into_iter().enumerate().filter_map(|(held, heir)| Some([held, heir?.1])).collect()
}

impl Coupling {
    /// Adds the basis function of each held point to that of its heir, as in the mortar method. The multiplier then holds
    /// the constants up to the rim, without which elements above degree 1 would lose their order.
    pub(super) fn merge_rim(&mut self) {
        let count = self.len();
        let entries = (0..count).map(|j| (j, j, 1.0)).chain(self.heirs.iter().map(|&[held, heir]| (heir, held, 1.0)));
        let merging = Sparse::from_entries(count, count, entries);
        for side in &mut self.sides {
            side.matrix = merging.times(&side.matrix);
            side.transposed = side.matrix.transposed();
        }
        self.offsets = merging.apply(&self.offsets);
        // A dual function of the rim does no work on the free nodes.
        if let Some(mass) = self.spring_mass.as_mut().filter(|_| !self.is_dual) {
            *mass = merging.times(mass).times(&merging.transposed());
        }
    }
}
