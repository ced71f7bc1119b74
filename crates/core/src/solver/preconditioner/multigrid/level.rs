//! One level of the cycle: its slabs and its Chebyshev–Jacobi smoother.

use super::stencil::{Blocks, Kind, Stencil, Window};
use crate::linalg::{CHUNK, chebyshev_weight, largest_eigenvalue};
use crate::mesh::Grid;
use crate::parallel;
use nalgebra::DMatrix;

/// The degree of the smoothing polynomial, before and after the coarse correction. Empirical.
const DEGREE: usize = 3;
/// The smoother damps the eigenvalues of D⁻¹K from the largest down to this fraction of it. Empirical.
const SMOOTHED_RANGE: f64 = 0.06;
/// They bring the estimate of that largest one well within its margin.
const LANCZOS_STEPS: usize = 12;

/// The slabs are smoothed in bands, in parallel. Neighbouring bands repeat a few slabs' work, so they are few and thick.
const MOST_BANDS: usize = 8;
const THINNEST_BAND: usize = 8;

/// How a vector on a grid divides into horizontal slabs.
pub(super) struct Slabs {
    /// Entries per slab.
    pub len: usize,
    dim: usize,
    row: usize,
    last: usize,
    held: [bool; 2],
}

impl Slabs {
    pub fn new(grid: &Grid, held: [bool; 2]) -> Self {
        let dim = grid.dim();
        Self { len: dim * grid.slab(), dim, row: grid.stride(1), last: grid.cells(dim - 1), held }
    }

    pub fn kind(&self, k: usize) -> Kind {
        match k {
            0 => Kind::Bottom,
            _ if k == self.last => Kind::Top,
            _ => Kind::Inner,
        }
    }

    pub fn slab<'a, T>(&self, vector: &'a [T], k: usize) -> &'a [T] {
        &vector[k * self.len..][..self.len]
    }

    pub fn window<'a, T>(&self, x: impl Fn(usize) -> &'a [T], b: &'a [T], k: usize) -> Window<'a, T> {
        [x(k.saturating_sub(1)), x(k), x(self.last.min(k + 1)), self.slab(b, k)]
    }

    /// The slabs of a vector with their numbers, in batches that are each worth a task.
    pub fn batches<'a, T>(
        &self,
        vector: &'a mut [T],
    ) -> impl Iterator<Item = impl Iterator<Item = (usize, &'a mut [T])>> {
        let (len, batch) = (self.len, CHUNK.div_ceil(self.len));
        vector.chunks_mut(batch * len).enumerate().map(move |(n, slabs)| (n * batch..).zip(slabs.chunks_mut(len)))
    }

    pub fn clear_supports(&self, k: usize, slab: &mut [f32]) {
        if (k == 0 && self.held[0]) || (k == self.last && self.held[1]) {
            return slab.fill(0.0);
        }
        for row in slab.chunks_mut(self.row) {
            (row[0], row[self.row - 1]) = (0.0, 0.0);
        }
        if self.dim == 3 {
            for plane in slab.chunks_mut(self.len / 3) {
                let last_row = plane.len() - self.row;
                plane[..self.row].fill(0.0);
                plane[last_row..].fill(0.0);
            }
        }
    }

    /// Applies `stencils` to x one after the other, in one pass over memory.
    pub fn apply(&self, stencils: &[Stencil<f32>], x: &[f32], b: &[f32], out: &mut [f32]) {
        let count = self.last + 1;
        let band = count.div_ceil((count / THINNEST_BAND).clamp(1, MOST_BANDS)).max(CHUNK.div_ceil(self.len));
        let bands = out.chunks_mut(band * self.len).enumerate();
        parallel::for_each(bands, |(n, out)| self.apply_on_band(stencils, x, b, n * band, out));
    }

    /// The same for the slabs of `out`, from `first` on.
    ///
    /// Each stencil follows one slab behind the one before it, which therefore only keeps its last three results.
    /// Those just outside the band are computed here too, so that no band waits for another.
    fn apply_on_band(&self, stencils: &[Stencil<f32>], x: &[f32], b: &[f32], first: usize, out: &mut [f32]) {
        let end = first + out.len() / self.len;
        let lag = stencils.len() - 1;
        let mut results = vec![vec![0.0; 3 * self.len]; lag];
        for front in first.saturating_sub(lag)..end + lag {
            for (step, stencil) in stencils.iter().enumerate() {
                let overlap = lag - step;
                let needed = first.saturating_sub(overlap)..(end + overlap).min(self.last + 1);
                let Some(k) = front.checked_sub(step).filter(|k| needed.contains(k)) else { continue };
                let (earlier, own) = results.split_at_mut(step);
                let input = |k: usize| earlier.last().map_or_else(|| self.slab(x, k), |kept| self.slab(kept, k % 3));
                let output = match own.first_mut() {
                    Some(kept) => &mut kept[k % 3 * self.len..][..self.len],
                    None => &mut out[(k - first) * self.len..][..self.len],
                };
                stencil.apply(self.kind(k), self.window(input, b, k), output);
                self.clear_supports(k, output);
            }
        }
    }
}

pub(super) struct Level {
    pub slabs: Slabs,
    /// The Jacobi steps before the coarse correction, from x = 0, and those after it.
    pub smoothers: [Vec<Stencil<f32>>; 2],
    pub residual: [Stencil<f32>; 1],
}

impl Level {
    /// `cell` is the stiffness matrix of one cell.
    pub fn new(grid: &Grid, cell: &DMatrix<f64>, held: [bool; 2]) -> Self {
        let blocks = Blocks::new(cell);
        let high = spectral_radius(grid, &blocks);
        let weight = |step: usize| chebyshev_weight(step, DEGREE, [high * SMOOTHED_RANGE, high]);
        let smoother = |step: usize| blocks.jacobi(grid, weight(step), step == 0);
        Self {
            slabs: Slabs::new(grid, held),
            smoothers: [0..DEGREE, DEGREE..2 * DEGREE].map(|steps| steps.map(smoother).collect()),
            residual: [blocks.residual(grid)],
        }
    }
}

/// A bound on the spectrum of D⁻¹K: an estimate on a small grid of the same cells, with a margin of a tenth.
fn spectral_radius(grid: &Grid, blocks: &Blocks) -> f64 {
    let d = grid.dim();
    let small = Grid::uniform(&grid.bounds(), &[&[8, 8][..d - 1], &[4]].concat());
    let (slabs, stiffness, jacobi) =
        (Slabs::new(&small, [false; 2]), [blocks.stiffness(&small)], [blocks.jacobi(&small, 1.0, true)]);
    let mut a = (
        |x: &[f32], out: &mut [f32]| slabs.apply(&stiffness, x, x, out),
        |r: &[f32], z: &mut [f32]| slabs.apply(&jacobi, r, r, z),
    );
    let start = (0..d * small.vertex_count()).map(|i| ((i * i) as f32).sin()).collect();
    1.1 * largest_eigenvalue(&mut a, start, LANCZOS_STEPS).unwrap_or(f64::NAN)
}
