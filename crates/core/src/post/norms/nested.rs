//! The fast path for P1 fields on an even grid and one that it refines.
//!
//! In a Kuhn simplex each partial derivative is the difference along one edge. The sums of their products
//! give every norm of the gradient at once.

use super::squares::{Norms, Squares, forms, norms};
use crate::discrete::Elasticity;
use crate::linalg::{V3, axpy, sum_in_batches, vectorised};
use crate::mesh::{Grid, Interpolation, kuhn_orders};

/// The rows of cells in one parallel task.
const BATCH: usize = 16;
/// So many neighbouring cells are summed side by side.
const LANES: usize = 4;

type Lanes = [f64; LANES];

/// Sums over simplices, lane by lane.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// Of the products of two differences, each numbered component · d + axis, on and below the diagonal.
    products: [[Lanes; 9]; 9],
    /// Of Σ |v_i|² + |Σ v_i|² over the corners, which is ∫ |v|² but for a factor.
    values: Lanes,
}

/// The norms of `u`, less a field on a coarser grid.
pub(super) fn distance(grid: &Grid, elasticity: &Elasticity, u: &[f64], coarse: Option<(&Grid, &[f64])>) -> Norms {
    let (d, slab) = (grid.dim(), grid.dim() * grid.slab());
    let rows = grid.cells(d - 1);
    let coarse = coarse.map(|(coarse, v)| (Interpolation::new(coarse, grid), v));
    let difference = |k: usize, out: &mut [f64]| {
        let own = &u[k * slab..][..slab];
        let Some((interpolation, v)) = &coarse else { return out.copy_from_slice(own) };
        interpolation.slab(v, k, out);
        axpy(out, -1.0, own);
    };
    let batch = |b: usize| {
        let mut sums = Sums::default();
        let mut below = vec![0.0; slab];
        let mut above = vec![0.0; slab];
        difference(b * BATCH, &mut below);
        for k in b * BATCH..rows.min((b + 1) * BATCH) {
            difference(k + 1, &mut above);
            let add = if d == 2 { add_cells::<2, 4, 2> } else { add_cells::<3, 8, 6> };
            add(grid, [&below, &above], &mut sums);
            std::mem::swap(&mut below, &mut above);
        }
        sums.squares(grid, elasticity)
    };
    norms(sum_in_batches(rows.div_ceil(BATCH), 1, batch))
}

impl Sums {
    fn squares(&self, grid: &Grid, elasticity: &Elasticity) -> Squares {
        let d = grid.dim();
        let volume = (0..d).map(|a| grid.spacing(a)).product::<f64>() / kuhn_orders(d).len() as f64;
        let gradient = |i: usize| V3::ith(i / d, 1.0) * V3::ith(i % d, 1.0 / grid.spacing(i % d)).transpose();
        let mut squares = Squares::z() * self.values.iter().sum::<f64>() / ((d + 1) * (d + 2)) as f64;
        for (i, j) in (0..d * d).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let product = self.products[i][j].iter().sum::<f64>() * if i == j { 1.0 } else { 2.0 };
            squares += forms(elasticity, &gradient(i), &gradient(j)) * product;
        }
        squares * volume
    }
}

vectorised! {
    /// Adds the cells between two slabs. A cell has so many corners and simplices.
    fn add_cells<const D: usize, const CORNERS: usize, const SIMPLICES: usize>(grid: &Grid, slabs: [&[f64]; 2], sums: &mut Sums) {
        let (cells, plane) = (grid.cells(0), grid.slab());
        let mut own = *sums;
        // By component, and by corner: bit a of a corner is its end along axis a.
        let mut corners = [[Lanes::default(); CORNERS]; D];
        // By component, axis and simplex.
        let mut edges = [[[Lanes::default(); SIMPLICES]; D]; D];
        for row in (0..if D == 3 { grid.cells(1) } else { 1 }).map(|j| j * (cells + 1)) {
            let along = |c: usize, corner: usize| {
                let across = if D == 3 { (corner >> 1 & 1) * (cells + 1) } else { 0 };
                slabs[corner >> (D - 1)][c * plane + row + across + (corner & 1)..][..cells].as_chunks::<LANES>()
            };
            let rows: [[_; CORNERS]; D] = std::array::from_fn(|c| std::array::from_fn(|corner| along(c, corner)));
            for n in 0..cells.div_ceil(LANES) {
                for (values, &(whole, rest)) in corners.as_flattened_mut().iter_mut().zip(rows.as_flattened()) {
                    *values = if n < whole.len() { whole[n] } else { padded(rest) };
                }
                add_simplices(&corners, &mut edges, &mut own);
            }
        }
        *sums = own;
    }
}

/// The last few values of a row. Zeros past its end add nothing to any sum.
fn padded(rest: &[f64]) -> Lanes {
    std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0))
}

#[inline(always)]
fn add_simplices<const D: usize, const CORNERS: usize, const SIMPLICES: usize>(
    corners: &[[Lanes; CORNERS]; D],
    edges: &mut [[[Lanes; SIMPLICES]; D]; D],
    sums: &mut Sums,
) {
    for (values, edges) in corners.iter().zip(&mut *edges) {
        for (n, order) in kuhn_orders(D)[..SIMPLICES].iter().enumerate() {
            let mut corner = 0;
            let mut total = values[0];
            let mut squares = plus_product(Lanes::default(), total, total);
            for &axis in &order[..D] {
                let next = values[corner | 1 << axis];
                edges[axis][n] = plus_product(next, [-1.0; LANES], values[corner]);
                total = plus_product(total, [1.0; LANES], next);
                squares = plus_product(squares, next, next);
                corner |= 1 << axis;
            }
            sums.values = plus_product(sums.values, [1.0; LANES], plus_product(squares, total, total));
        }
    }
    let edges = edges.as_flattened();
    for i in 0..D * D {
        // With fixed bounds, both loops are unrolled.
        for j in 0..D * D {
            if j <= i {
                let mut sum = Lanes::default();
                for (&a, &b) in edges[i].iter().zip(&edges[j]) {
                    sum = plus_product(sum, a, b);
                }
                sums.products[i][j] = plus_product(sums.products[i][j], [1.0; LANES], sum);
            }
        }
    }
}

#[inline(always)]
fn plus_product(mut sum: Lanes, a: Lanes, b: Lanes) -> Lanes {
    for lane in 0..LANES {
        sum[lane] += a[lane] * b[lane];
    }
    sum
}
