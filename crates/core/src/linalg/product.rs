//! The product of an assembled stiffness matrix with a displacement.
//!
//! K maps a translation to zero, so each row is summed over differences: (K x)_i = Σ_j K_ij (x_j − x_i). Rounding then
//! scales with the strain, not with the displacement. A stiff layer that rides on a soft one needs that.

use super::{BAND, Band, Block, Sparse, Vector, vectorised};
use crate::parallel;
use nalgebra::{SMatrix, Scalar};

pub(crate) struct Stiffness<const D: usize> {
    pub matrix: Sparse<Block<D>>,
    /// 1 for each axis along which a translation is rigid, as a radial one is not.
    pub rigid: Vector<D>,
}

vectorised! {
    /// The rows of a band, whose own nodes have the values `own`.
    fn multiply<const D: usize>(
        band: &Band<Block<D>>,
        rigid: &Vector<D>,
        own: &[Vector<D>],
        x: &[Vector<D>],
        out: &mut [Vector<D>],
    ) {
        for (i, (out, own)) in out.iter_mut().zip(own).enumerate() {
            let translation = own.component_mul(rigid);
            *out = blocks_times(band.row(i), |j| x[j] - translation);
        }
    }
}

/// A row of blocks in single or double precision, times `x(column)`. The sums are in double precision.
#[inline(always)]
pub(super) fn blocks_times<'a, T: Scalar + Copy + Into<f64>, const D: usize>(
    row: impl Iterator<Item = (usize, &'a SMatrix<T, D, D>)>,
    x: impl Fn(usize) -> Vector<D>,
) -> Vector<D> {
    // One sum per entry of a block, so that the lanes are independent.
    let mut sums = [0.0; 9];
    for (j, block) in row {
        let (entries, x) = (block.data.0.as_flattened(), x(j));
        for n in 0..D * D {
            sums[n] += entries[n].into() * x[n / D];
        }
    }
    Vector::from_fn(|r, _| (0..D).map(|c| sums[c * D + r]).sum())
}

impl<const D: usize> Stiffness<D> {
    pub fn new(matrix: Sparse<Block<D>>, is_radial: bool) -> Self {
        Self { matrix, rigid: Vector::from_fn(|axis, _| f64::from(axis > 0 || !is_radial)) }
    }

    /// out_i = finish(i, (K x)_i), in one pass over memory.
    pub fn apply(&self, x: &[Vector<D>], out: &mut [Vector<D>], finish: impl Fn(usize, Vector<D>) -> Vector<D> + Sync) {
        parallel::for_each(out.chunks_mut(BAND).enumerate(), |(n, out)| {
            multiply(&self.matrix.bands[n], &self.rigid, &x[n * BAND..], x, out);
            (n * BAND..).zip(out).for_each(|(i, out)| *out = finish(i, *out));
        });
    }

    /// (K x)_i.
    pub fn row_times(&self, i: usize, x: &[Vector<D>]) -> Vector<D> {
        let translation = x[i].component_mul(&self.rigid);
        blocks_times(self.matrix.row(i), |j| x[j] - translation)
    }

    /// Pᵀ K P, for an interpolation `up` that is exact for constants, and its transpose `down`.
    pub fn galerkin(&self, down: &Sparse<f64>, up: &Sparse<f64>) -> Self {
        let space = || super::RowSum::<Block<D>>::new(self.matrix.width);
        let matrix = Sparse::from_rows_with(down.height, down.height, space, |half, coarse, row| {
            for (i, &weight) in down.row(coarse) {
                self.matrix.row(i).for_each(|(j, block)| half.add(j, block * weight));
            }
            half.drain(|j, block| up.add_row(j, block, row));
        });
        Self { matrix, ..*self }
    }
}
