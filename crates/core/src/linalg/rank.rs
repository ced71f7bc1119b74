//! Whether the rows of a sparse matrix are independent.

use super::{Block, Cholesky, Sparse, V3, Vector, largest_eigenvalue};

/// With rows of length 1, they count as dependent if B Bᵀ has an eigenvalue below this. Rounding leaves about 1e-15.
const LEAST_EIGENVALUE: f64 = 1e-11;
/// A zero eigenvalue stands so far from the others that Lanczos's method finds it in a few steps.
const STEPS: usize = 8;

/// `positions` say where each row belongs, which orders the factorisation.
pub(crate) fn has_independent_rows(b: &Sparse<f64>, positions: &[V3]) -> bool {
    let lengths: Vec<f64> = (0..b.height).map(|i| b.row_sum(i, |entry| entry * entry).sqrt()).collect();
    let gram = b.times(&b.transposed());
    let shifted = Sparse::from_rows(b.height, b.height, |i, row| {
        gram.row(i).for_each(|(j, entry)| row.add(j, Block::repeat(entry / (lengths[i] * lengths[j]))));
        row.add(i, Block::repeat(0.01 * LEAST_EIGENVALUE));
    });
    let Ok(factor) = Cholesky::<1>::new(&shifted, positions, &vec![Vector::repeat(1.0); b.height]) else {
        return false;
    };
    let inverse = |x: &[Vector<1>], out: &mut [Vector<1>]| {
        out.copy_from_slice(x);
        factor.solve(out);
    };
    let identity = |r: &[Vector<1>], z: &mut [Vector<1>]| z.copy_from_slice(r);
    let noise = (0..b.height).map(|i| Vector::repeat(((i + 1) as f64).powi(2).sin())).collect();
    largest_eigenvalue(&mut (inverse, identity), noise, STEPS).is_some_and(|largest| largest * LEAST_EIGENVALUE < 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The means of neighbours on a ring are dependent just if their number is even.
    #[test]
    fn one_dependent_combination_among_many_rows_is_found() {
        for n in [3, 4, 1000, 1001] {
            let ring = Sparse::from_entries(n, n, (0..n).flat_map(|i| [(i, i, 0.5), (i, (i + 1) % n, 0.5)]));
            let positions: Vec<V3> = (0..n).map(|i| V3::x() * i as f64).collect();
            assert_eq!(has_independent_rows(&ring, &positions), n % 2 == 1, "{n}");
        }
    }
}
