//! P1 interpolation P from a coarse grid, and restriction by Pᵀ.
//!
//! Restriction leaves arbitrary values on the supports; whatever reads its result ignores them.

use super::level::Slabs;
use crate::discrete::Space;
use crate::linalg::{Sparse, vectorised};
use crate::mesh::Grid;
use crate::parallel;

pub(super) struct Transfer {
    fine: Rows,
    coarse: Rows,
    /// P and Pᵀ, unless the fine grid halves the coarse one. Rows are nodes; columns are first components' dofs.
    matrices: Option<[Sparse<f64>; 2]>,
}

/// How a vector divides into rows along x.
struct Rows {
    slabs: Slabs,
    len: usize,
    per_plane: usize,
    planes: usize,
}

impl Rows {
    fn new(grid: &Grid) -> Self {
        let (len, planes) = (grid.stride(1), grid.cells(grid.dim() - 1) + 1);
        Self { slabs: Slabs::new(grid, [false; 2]), len, per_plane: grid.slab() / len, planes }
    }

    /// Component `c` of row `j` in slab `k`, if the grid has it.
    fn get<'a>(&self, vector: &'a [f32], c: usize, j: usize, k: usize) -> Option<&'a [f32]> {
        (j < self.per_plane && k < self.planes)
            .then(|| &self.slabs.slab(vector, k)[(c * self.per_plane + j) * self.len..][..self.len])
    }

    /// Calls `row(c, j, k, entries)` on every row, in parallel.
    fn for_each(&self, vector: &mut [f32], row: impl Fn(usize, usize, usize, &mut [f32]) + Sync) {
        parallel::for_each(self.slabs.batches(vector), |batch| {
            for (k, slab) in batch {
                for (n, out) in slab.chunks_mut(self.len).enumerate() {
                    row(n / self.per_plane, n % self.per_plane, k, out);
                }
            }
        });
    }

    /// Adds `matrix` times `x`, a vector on the grid `from`, to `out`.
    fn add_product(&self, matrix: &Sparse<f64>, from: &Self, x: &[f32], out: &mut [f32]) {
        self.for_each(out, |c, j, k, out| {
            let x = &x[c * from.per_plane * from.len..];
            for (node, out) in ((k * self.per_plane + j) * self.len..).zip(out) {
                *out += matrix.row(node).map(|(dof, &weight)| weight as f32 * x[dof]).sum::<f32>();
            }
        });
    }
}

impl Transfer {
    pub fn new(fine: &Grid, coarse: &Grid) -> Self {
        let halved = (0..fine.dim()).all(|axis| fine.cells(axis) == 2 * coarse.cells(axis));
        Self { fine: Rows::new(fine), coarse: Rows::new(coarse), matrices: (!halved).then(|| matrices(fine, coarse)) }
    }

    /// fine ← fine + P coarse. A new node of a halved grid is the mean of the two ends of its edge.
    pub fn prolong(&self, coarse: &[f32], fine: &mut [f32]) {
        if let Some([p, _]) = &self.matrices {
            return self.fine.add_product(p, &self.coarse, coarse, fine);
        }
        self.fine.for_each(fine, |c, j, k, out| {
            let end = |up: usize| self.coarse.get(coarse, c, (j + up) / 2, (k + up) / 2);
            if let (Some(low), Some(high)) = (end(0), end(1)) {
                prolong_row(low, high, out);
            }
        });
    }

    /// coarse ← Pᵀ fine.
    pub fn restrict(&self, fine: &[f32], coarse: &mut [f32]) {
        if let Some([_, transposed]) = &self.matrices {
            coarse.fill(0.0);
            return self.coarse.add_product(transposed, &self.fine, fine, coarse);
        }
        self.coarse.for_each(coarse, |c, j, k, out| {
            out.fill(0.0);
            // The edges at a node run forwards, or backwards, along every axis that they use.
            for (dj, dk) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                if let Some(row) = self.fine.get(fine, c, 2 * j + dj, 2 * k + dk) {
                    restrict_row(&row[2..], &mut out[1..]);
                }
                if let Some(row) = self.fine.get(fine, c, (2 * j).wrapping_sub(dj), (2 * k).wrapping_sub(dk)) {
                    restrict_row(&row[1..], &mut out[1..]);
                }
            }
        });
    }
}

vectorised! {
    fn prolong_row(low: &[f32], high: &[f32], out: &mut [f32]) {
        for (((pair, low), above), ahead) in out.as_chunks_mut::<2>().0.iter_mut().zip(low).zip(high).zip(&high[1..]) {
            pair[0] += 0.5 * (low + above);
            pair[1] += 0.5 * (low + ahead);
        }
    }
}

vectorised! {
    fn restrict_row(fine: &[f32], out: &mut [f32]) {
        for (out, pair) in out.iter_mut().zip(fine.as_chunks::<2>().0) {
            *out += 0.5 * (pair[0] + pair[1]);
        }
    }
}

fn matrices(fine: &Grid, coarse: &Grid) -> [Sparse<f64>; 2] {
    let [fine, coarse] = [fine, coarse].map(|grid| Space::linear(grid.clone()));
    let p = Sparse::from_rows(fine.node_count(), coarse.node_count(), |node, row| {
        let x = fine.position(node);
        coarse
            .element_at(&x)
            .weights(&x)
            .filter(|(_, weight)| *weight > 1e-6)
            .for_each(|(parent, w)| row.add(parent, w));
    });
    let by_dofs = |m: &Sparse<f64>, from: &Space| {
        Sparse::from_rows(m.height, from.dof_count(), |i, row| m.row(i).for_each(|(j, &w)| row.add(from.dof(j, 0), w)))
    };
    [by_dofs(&p, &coarse), by_dofs(&p.transposed(), &fine)]
}
