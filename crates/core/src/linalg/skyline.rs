//! Many small symmetric matrices with one profile, factored and solved side by side in vector lanes.

use super::vectorised;
use std::ops::Range;

/// A pivot is kept above this share of its diagonal entry. Below it, it is rounding.
const LEAST_PIVOT: f64 = 1e-15;

/// Each row has its entries from some first column up to the diagonal, each with a number for every lane. A vector holds
/// unknown after unknown in the same way.
pub(crate) struct Skylines {
    first: Vec<usize>,
    /// Where each row begins, and then where the next one would.
    starts: Vec<usize>,
    lanes: usize,
    entries: Vec<f64>,
    /// So many unknowns have been eliminated. Their diagonal holds its reciprocals.
    eliminated: usize,
}

impl Skylines {
    pub fn zeros(first: Vec<usize>, lanes: usize) -> Self {
        let mut starts = vec![0];
        first.iter().enumerate().for_each(|(i, first)| starts.push(starts[i] + i + 1 - first));
        Self { entries: vec![0.0; starts[first.len()] * lanes], first, starts, lanes, eliminated: 0 }
    }

    #[inline(always)]
    fn range(&self, i: usize, j: usize) -> Range<usize> {
        let start = (self.starts[i] + j - self.first[i]) * self.lanes;
        start..start + self.lanes
    }

    /// An entry on or below the diagonal.
    #[inline(always)]
    pub fn entry(&self, i: usize, j: usize) -> &[f64] {
        &self.entries[self.range(i, j)]
    }

    pub fn entry_mut(&mut self, i: usize, j: usize) -> &mut [f64] {
        let range = self.range(i, j);
        &mut self.entries[range]
    }

    /// Turns the first `count` columns into those of Cholesky's L, and the rest into their Schur complement.
    ///
    /// An unknown whose diagonal entry is zero does not exist in that lane, and comes out as zero.
    pub fn eliminate(&mut self, count: usize) {
        self.eliminated = count;
        eliminate(self);
    }

    /// x ← L⁻¹ x. The unknowns that were not eliminated get the right side of the Schur complement.
    pub fn forward(&self, x: &mut [f64]) {
        forward(self, x);
    }

    /// x ← L⁻ᵀ x, given the unknowns that were not eliminated.
    pub fn backward(&self, x: &mut [f64]) {
        backward(self, x);
    }
}

#[inline(always)]
fn subtract_product(sums: &mut [f64], a: &[f64], b: &[f64]) {
    sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum -= a * b);
}

#[inline(always)]
fn multiply(values: &mut [f64], factors: &[f64]) {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
}

vectorised! {
    fn eliminate(a: &mut Skylines) {
        let mut sums = vec![0.0; a.lanes];
        for i in 0..a.first.len() {
            for j in a.first[i]..=i {
                sums.copy_from_slice(a.entry(i, j));
                for k in a.first[i].max(a.first[j])..j.min(a.eliminated) {
                    subtract_product(&mut sums, a.entry(i, k), a.entry(j, k));
                }
                if j < a.eliminated && j < i {
                    multiply(&mut sums, a.entry(j, j));
                } else if j < a.eliminated {
                    for (pivot, &diagonal) in sums.iter_mut().zip(a.entry(i, i)) {
                        *pivot = if diagonal == 0.0 { 0.0 } else { 1.0 / pivot.max(LEAST_PIVOT * diagonal).sqrt() };
                    }
                }
                a.entry_mut(i, j).copy_from_slice(&sums);
            }
        }
    }
}

vectorised! {
    fn forward(l: &Skylines, x: &mut [f64]) {
        for i in 0..l.first.len() {
            let (earlier, own) = x[..(i + 1) * l.lanes].split_at_mut(i * l.lanes);
            for j in l.first[i]..i.min(l.eliminated) {
                subtract_product(own, l.entry(i, j), &earlier[j * l.lanes..]);
            }
            if i < l.eliminated {
                multiply(own, l.entry(i, i));
            }
        }
    }
}

vectorised! {
    fn backward(l: &Skylines, x: &mut [f64]) {
        for i in (0..l.first.len()).rev() {
            let (earlier, own) = x[..(i + 1) * l.lanes].split_at_mut(i * l.lanes);
            if i < l.eliminated {
                multiply(own, l.entry(i, i));
            }
            for j in l.first[i]..i.min(l.eliminated) {
                subtract_product(&mut earlier[j * l.lanes..], l.entry(i, j), own);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A chain of four unit springs times `scale`, held at its start.
    fn chain(scales: [f64; 2]) -> Skylines {
        let mut a = Skylines::zeros(vec![0, 0, 1, 2], 2);
        for i in 0..4 {
            a.entry_mut(i, i).copy_from_slice(&scales.map(|scale| scale * if i < 3 { 2.0 } else { 1.0 }));
            (1..=i).take(1).for_each(|_| a.entry_mut(i, i - 1).copy_from_slice(&scales.map(|scale| -scale)));
        }
        a
    }

    #[test]
    fn each_lane_is_solved_on_its_own_and_an_empty_one_gives_zero() {
        let (mut a, mut x) = (chain([2.0, 0.0]), [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0]);
        a.eliminate(4);
        a.forward(&mut x);
        a.backward(&mut x);
        assert!(x.iter().zip([0.5, 0.0, 1.0, 0.0, 1.5, 0.0, 2.0, 0.0]).all(|(x, true_x)| (x - true_x).abs() < 1e-14));
    }

    #[test]
    fn what_is_not_eliminated_keeps_its_schur_complement() {
        let mut a = chain([1.0, 8.0]);
        a.eliminate(3);
        assert!((a.entry(3, 3)[0] - 0.25).abs() < 1e-14 && (a.entry(3, 3)[1] - 2.0).abs() < 1e-14);
    }
}
