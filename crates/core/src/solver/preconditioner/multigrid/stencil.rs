//! K as a stencil, and the one kernel that applies every stencil.

use crate::linalg::{has_many_registers, vectorised};
use crate::mesh::Grid;
use arrayvec::ArrayVec;
use nalgebra::{DMatrix, Matrix3};
use num_traits::Float;
use std::collections::BTreeMap;

/// What a stencil reads: the slabs of x below, at and above the output's, and the slab of b.
pub(super) type Window<'a, T> = [&'a [T]; 4];
const B: usize = 3;

/// A node's position on the bottom face, inside the layer, or on the top face.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Bottom,
    Inner,
    Top,
}

/// The d×d blocks of a row of K by the offset of the neighbour, for each [`Kind`] of node.
pub(super) struct Blocks {
    dim: usize,
    pub rows: [BTreeMap<[isize; 3], Matrix3<f64>>; 3],
}

impl Blocks {
    /// Sums the matrices of the cells around a node.
    pub fn new(cell: &DMatrix<f64>) -> Self {
        let d = if cell.nrows() == 8 { 2 } else { 3 };
        let row = |absent: usize| {
            let mut row = BTreeMap::new();
            for (a, b) in (0..1 << d).filter(|a| a >> (d - 1) != absent).flat_map(|a| (0..1 << d).map(move |b| (a, b)))
            {
                let offset = [0, 1, 2].map(|axis| (b >> axis & 1) as isize - (a >> axis & 1) as isize);
                let block = Matrix3::from_fn(|i, j| if i < d && j < d { cell[(a * d + i, b * d + j)] } else { 0.0 });
                *row.entry(offset).or_insert_with(Matrix3::zeros) += block;
            }
            row
        };
        // A node on the bottom face is no cell's upper corner, and one on the top face no cell's lower corner.
        Self { dim: d, rows: [row(1), row(2), row(0)] }
    }

    /// x ↦ K x.
    pub fn stiffness<T: Float>(&self, grid: &Grid) -> Stencil<T> {
        self.stencil(grid, |_| [Matrix3::zeros(), Matrix3::identity(), Matrix3::zeros()])
    }

    /// (x, b) ↦ b − K x.
    pub fn residual<T: Float>(&self, grid: &Grid) -> Stencil<T> {
        self.stencil(grid, |_| [Matrix3::zeros(), -Matrix3::identity(), Matrix3::identity()])
    }

    /// (x, b) ↦ x + ω D⁻¹ (b − K x), with D the diagonal blocks of K. With `from_zero`, x is not read.
    pub fn jacobi<T: Float>(&self, grid: &Grid, omega: f64, from_zero: bool) -> Stencil<T> {
        self.stencil(grid, |mut diagonal| {
            if self.dim == 2 {
                diagonal[(2, 2)] = 1.0;
            }
            let step = diagonal.try_inverse().unwrap_or_default() * omega;
            if from_zero { [Matrix3::zeros(), Matrix3::zeros(), step] } else { [Matrix3::identity(), -step, step] }
        })
    }

    /// (x, b) ↦ P x + Q K x + R b, where `factors` gives [P, Q, R] from the diagonal block.
    fn stencil<T: Float>(&self, grid: &Grid, factors: impl Fn(Matrix3<f64>) -> [Matrix3<f64>; 3]) -> Stencil<T> {
        let d = self.dim;
        let margin: usize = (0..d - 1).map(|axis| grid.stride(axis)).sum();
        let taps = |row: &BTreeMap<[isize; 3], Matrix3<f64>>| {
            let [p, q, r] = factors(row[&[0; 3]]);
            let on_x = row.iter().map(|(offset, block)| {
                let shift: isize = (0..d - 1).map(|axis| offset[axis] * grid.stride(axis) as isize).sum();
                let weights = q * block + if *offset == [0; 3] { p } else { Matrix3::zeros() };
                ((offset[d - 1] + 1) as usize, margin.strict_add_signed(shift), weights)
            });
            let mut taps = Vec::new();
            for (source, start, weights) in on_x.chain([(B, margin, r)]) {
                for c in (0..d).filter(|&c| weights.column(c).amax() > 0.0) {
                    let weights = [0, 1, 2].map(|i| T::from(weights[(i, c)]).unwrap_or_else(T::nan));
                    taps.push(Tap { source, start: c * grid.slab() + start, weights });
                }
            }
            taps
        };
        Stencil { dim: d, margin, taps: self.rows.each_ref().map(taps) }
    }
}

/// One input component at one offset, and its weight in each output component.
struct Tap<T> {
    source: usize,
    start: usize,
    weights: [T; 3],
}

pub(super) struct Stencil<T> {
    dim: usize,
    /// The number of wall nodes at either end of a slab that lack some neighbours.
    margin: usize,
    taps: [Vec<Tap<T>>; 3],
}

impl<T: Float> Stencil<T> {
    /// Computes one slab as a single run of nodes. What it leaves on the walls has no meaning.
    pub fn apply(&self, kind: Kind, window: Window<'_, T>, out: &mut [T]) {
        let taps = &self.taps[kind as usize];
        // Two AVX-512 registers per component hide the latency of the multiply-adds. In 3D, that many sums
        // would not fit in the registers of AVX2.
        match (self.dim, size_of::<T>(), out.len() / self.dim >= 2 * self.margin + 32) {
            (2, 4, true) => combine::<T, 2, 32>(taps, self.margin, window, out),
            (3, 4, true) if has_many_registers() => combine::<T, 3, 32>(taps, self.margin, window, out),
            (3, 4, true) => combine::<T, 3, 24>(taps, self.margin, window, out),
            (2, _, true) => combine::<T, 2, 16>(taps, self.margin, window, out),
            (3, _, true) if has_many_registers() => combine::<T, 3, 16>(taps, self.margin, window, out),
            (3, _, true) => combine::<T, 3, 12>(taps, self.margin, window, out),
            (2, _, _) => combine::<T, 2, 1>(taps, self.margin, window, out),
            _ => combine::<T, 3, 1>(taps, self.margin, window, out),
        }
    }
}

vectorised! {
    fn combine<T: Float, const D: usize, const LANES: usize>(taps: &[Tap<T>], margin: usize, window: Window<'_, T>, out: &mut [T]) {
        let slab = out.len() / D;
        let count = slab.saturating_sub(2 * margin);
        if count == 0 {
            return;
        }
        let inputs: ArrayVec<(&[T], [T; 3]), 84> =
            taps.iter().map(|tap| (&window[tap.source][tap.start..][..count], tap.weights)).collect();
        for start in (0..count).step_by(LANES) {
            // The last run overlaps the one before it, so that none is short.
            let start = start.min(count - LANES);
            let [mut first, mut second, mut third] = [[T::zero(); LANES]; 3];
            for (input, weights) in &inputs {
                let x: [T; LANES] = input[start..start + LANES].try_into().unwrap_or([T::nan(); LANES]);
                first = multiply_add(weights[0], x, first);
                second = multiply_add(weights[1], x, second);
                if D == 3 {
                    third = multiply_add(weights[2], x, third);
                }
            }
            out[margin + start..][..LANES].copy_from_slice(&first);
            out[slab + margin + start..][..LANES].copy_from_slice(&second);
            if D == 3 {
                out[2 * slab + margin + start..][..LANES].copy_from_slice(&third);
            }
        }
    }
}

/// Named sums passed by value stay in vector registers; an array of sums does not.
#[inline(always)]
fn multiply_add<T: Float, const LANES: usize>(weight: T, x: [T; LANES], mut sum: [T; LANES]) -> [T; LANES] {
    for lane in 0..LANES {
        sum[lane] = weight.mul_add(x[lane], sum[lane]);
    }
    sum
}
