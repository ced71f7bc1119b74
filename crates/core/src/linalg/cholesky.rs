//! A sparse Cholesky factorisation A = L J Lᵀ, by the multifrontal method on the tree of a nested dissection.
//!
//! A may be positive definite, or of the form [−N, G; Gᵀ, K] with N and K positive definite. Such a matrix has this
//! factorisation in any order, and J holds the signs of its diagonal.
//!
//! The two halves of each dissection are independent, so they are factored and solved in parallel. Their sums are taken
//! in a fixed order, so no result depends on the number of threads.

use super::dissection::{Dissection, Graph};
use super::frontal::{Columns, SHIFT, Update};
use super::panel::{Panel, Precision};
use super::{Block, Sparse, V3, Vector, distinct, tabulate};
use crate::parallel;
use nalgebra::{SMatrix, SVector};

/// Halves with fewer nodes than this are not worth a task of their own. Empirical.
const PARALLEL: usize = 256;

/// A matrix has entries that are not finite.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Singular;

/// The factor of a matrix of d×d blocks. It is computed in double precision, and kept as `T`.
pub(crate) struct Cholesky<const D: usize, T = f64> {
    root: Front<T>,
    /// The nodes in the order of elimination, and each node's place in that order.
    order: Vec<usize>,
    places: Vec<usize>,
    free: Vec<Vector<D>>,
    /// What is factored is S A S, with a diagonal of ±1. This is S, and zero where an unknown is held.
    scales: Vec<Vector<D>>,
}

/// A separator, with the later nodes that its elimination touches. Its rows are its own nodes and then those.
struct Front<T> {
    halves: Option<Box<[Self; 2]>>,
    /// The places of its own nodes. Those of its halves lie between `start` and them.
    own: std::ops::Range<usize>,
    start: usize,
    /// The lowest number of any node of this part, its halves included.
    lowest: usize,
    /// The places of the later nodes, ascending, and their rows in the front above.
    border: Vec<usize>,
    rows_above: Vec<usize>,
    panel: Panel<T>,
}

/// One row of several right sides for each component of a node.
type Sides<const D: usize, const R: usize> = [SVector<f64, R>; D];

impl<const D: usize, T: Precision> Cholesky<D, T> {
    /// Factors `matrix` without the unknowns where `free` is 0. Its nodes lie at `positions`.
    ///
    /// Among neighbours, lower numbers are eliminated first.
    pub fn new(matrix: &Sparse<Block<D>>, positions: &[V3], free: &[Vector<D>]) -> Result<Self, Singular> {
        let tree = Graph::new((0..matrix.height).collect(), |i| matrix.columns(i)).dissect(positions, D);
        let order = tree.order();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        let root = Front::new(&tree, 0, matrix, &places);
        let mut factor = Self { root, order, places, free: free.to_vec(), scales: Vec::new() };
        factor.refactor(matrix)?;
        Ok(factor)
    }

    /// Factors `matrix` into a `slot` that is empty, or holds the factor of one with the same pattern.
    pub fn renew<'a>(
        slot: &'a mut Option<Self>,
        matrix: &Sparse<Block<D>>,
        positions: &[V3],
        free: &[Vector<D>],
    ) -> Result<&'a Self, Singular> {
        match slot {
            Some(factor) => factor.refactor(matrix).map(|()| &*factor),
            None => Ok(slot.insert(Self::new(matrix, positions, free)?)),
        }
    }

    fn refactor(&mut self, matrix: &Sparse<Block<D>>) -> Result<(), Singular> {
        let scale = |entry: f64, free: f64| if free == 0.0 { 0.0 } else { 1.0 / entry.abs().sqrt() };
        self.scales = tabulate(matrix.height, |i| matrix.diagonal(i).diagonal().zip_map(&self.free[i], scale));
        let Self { root, order, places, scales, .. } = self;
        root.factor(&Scaled { matrix, order, places, scales }).map(drop)
    }

    /// x ← A⁻¹ x on the free unknowns, and zero on the others. Each of x's columns is one right side.
    pub fn solve<const R: usize>(&self, x: &mut [SMatrix<f64, D, R>]) {
        self.solve_for_first(x.len(), x);
    }

    /// The same on the first `wanted` nodes. It skips the parts that hold none of them, so the rest of x means nothing.
    pub fn solve_for_first<const R: usize>(&self, wanted: usize, x: &mut [SMatrix<f64, D, R>]) {
        let scaled = |i: usize| std::array::from_fn(|c| x[i].row(c).transpose() * self.scales[i][c]);
        let mut sides: Vec<Sides<D, R>> = self.order.iter().map(|&i| scaled(i)).collect();
        self.root.forward(&mut sides);
        self.root.backward(wanted, &mut sides, &[]);
        for (sides, &i) in sides.iter().zip(&self.order) {
            x[i] = SMatrix::from_fn(|c, side| sides[c][side] * self.scales[i][c]);
        }
    }
}

/// S A S, in the order of elimination.
struct Scaled<'a, const D: usize> {
    matrix: &'a Sparse<Block<D>>,
    order: &'a [usize],
    places: &'a [usize],
    scales: &'a [Vector<D>],
}

/// The results of two pieces of work on a part with so many nodes.
fn both<T: Send>(nodes: usize, low: impl FnOnce() -> T + Send, high: impl FnOnce() -> T + Send) -> [T; 2] {
    if nodes < PARALLEL { (low(), high()) } else { parallel::join(low, high) }.into()
}

impl<T: Precision> Front<T> {
    /// The fronts of a part whose places begin at `start`.
    fn new<const D: usize>(part: &Dissection, start: usize, matrix: &Sparse<Block<D>>, places: &[usize]) -> Self {
        let own = start + part.size - part.separator.len()..start + part.size;
        let half = |half: &Dissection, start: usize| Self::new(half, start, matrix, places);
        let halves = part.halves.as_deref();
        let mut halves =
            halves.map(|[low, high]| both(part.size, || half(low, start), || half(high, start + low.size)));
        let neighbours = part.separator.iter().flat_map(|&i| matrix.columns(i)).map(|j| places[j]);
        let inherited = halves.iter().flatten().flat_map(|half| half.border.iter().copied());
        let mut border = distinct(neighbours.chain(inherited).filter(|&place| place >= own.end));
        border.shrink_to_fit();
        let panel = Panel::new(D * (own.len() + border.len()), D * own.len());
        let lowest = halves.iter().flatten().map(|half| half.lowest).chain(part.separator.iter().copied()).min();
        let front = Self {
            halves: None,
            own,
            start,
            lowest: lowest.unwrap_or(usize::MAX),
            border,
            rows_above: Vec::new(),
            panel,
        };
        for half in halves.iter_mut().flatten() {
            half.rows_above = half.border.iter().map(|&place| front.row_of(place)).collect();
        }
        Self { halves: halves.map(Box::new), ..front }
    }

    fn height(&self) -> usize {
        self.own.len() + self.border.len()
    }

    fn row_of(&self, place: usize) -> usize {
        place.min(self.own.end) - self.own.start + self.border.partition_point(|&other| other < place)
    }

    /// Factors this part. Returns what that adds to A on the border.
    fn factor<const D: usize>(&mut self, a: &Scaled<'_, D>) -> Result<Vec<Columns>, Singular> {
        let nodes = self.own.start - self.start;
        let rests = self.halves.as_deref_mut().map(|[low, high]| both(nodes, || low.factor(a), || high.factor(a)));
        let mut columns = self.take_columns(a);
        let halves = self.halves.as_deref().into_iter().flatten().zip(rests.into_iter().flatten());
        let updates = halves.map(|(half, rest)| Ok(Update::<D>::new(rest?, &half.rows_above)));
        let rest = columns.eliminate(&self.panel.signs, &updates.collect::<Result<Vec<_>, _>>()?);
        self.panel.keep(&columns);
        if (0..D * self.own.len()).all(|c| columns.column(c)[0].is_normal()) { Ok(rest) } else { Err(Singular) }
    }

    /// A's columns on its own nodes. Their signs go to the panel.
    fn take_columns<const D: usize>(&mut self, a: &Scaled<'_, D>) -> Columns {
        let mut columns = Columns::new(0..D * self.own.len(), D * self.height());
        for (n, place) in self.own.clone().enumerate() {
            let i = a.order[place];
            for (j, block) in a.matrix.row(i).filter(|&(j, _)| a.places[j] >= place) {
                let below = D * (self.row_of(a.places[j]) - n);
                for c in 0..D {
                    let column = columns.column_mut(D * n + c);
                    for r in (0..D).filter(|r| below + r >= c) {
                        column[below + r - c] = a.scales[j][r] * block[(c, r)] * a.scales[i][c];
                    }
                    if j == i {
                        let sign = if block[(c, c)] < 0.0 { -1.0 } else { 1.0 };
                        (self.panel.signs[D * n + c], column[0]) = (sign, sign * (1.0 + SHIFT));
                    }
                }
            }
        }
        columns
    }

    /// x ← J L⁻¹ x on this part. Returns the front's rows, which end in what that adds to x on the border.
    fn forward<const D: usize, const R: usize>(&self, x: &mut [Sides<D, R>]) -> Vec<Sides<D, R>> {
        let mut rows = vec![[SVector::zeros(); D]; self.height()];
        if x.as_flattened().iter().flatten().all(|&entry| entry == 0.0) {
            return rows;
        }
        let (of_halves, own) = x.split_at_mut(self.own.start - self.start);
        rows[..own.len()].copy_from_slice(own);
        if let Some(halves @ [low, high]) = self.halves.as_deref() {
            let (of_low, of_high) = of_halves.split_at_mut(high.start - self.start);
            let updates = both(self.own.start - self.start, || low.forward(of_low), || high.forward(of_high));
            for (half, update) in halves.iter().zip(updates) {
                for (&row, update) in half.rows_above.iter().zip(&update[half.own.len()..]) {
                    (0..D).for_each(|c| rows[row][c] += update[c]);
                }
            }
        }
        self.panel.forward(rows.as_flattened_mut());
        own.copy_from_slice(&rows[..own.len()]);
        rows
    }

    /// x ← L⁻ᵀ x on this part, given the solution on the rows of the front `above`.
    fn backward<const D: usize, const R: usize>(&self, wanted: usize, x: &mut [Sides<D, R>], above: &[Sides<D, R>]) {
        if self.lowest >= wanted {
            return;
        }
        let (of_halves, own) = x.split_at_mut(self.own.start - self.start);
        let mut rows: Vec<Sides<D, R>> =
            own.iter().chain(self.rows_above.iter().map(|&row| &above[row])).copied().collect();
        self.panel.backward(rows.as_flattened_mut());
        own.copy_from_slice(&rows[..own.len()]);
        if let Some([low, high]) = self.halves.as_deref() {
            let (of_low, of_high) = of_halves.split_at_mut(high.start - self.start);
            both(
                self.own.start - self.start,
                || low.backward(wanted, of_low, &rows),
                || high.backward(wanted, of_high, &rows),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: usize = 40;

    fn noise(n: usize) -> f64 {
        ((n * n) as f64).sin()
    }

    /// Blocks on a square grid, of the form [−N, G; Gᵀ, K]. Every third node belongs to N.
    fn saddle(stiffness: f64) -> (Sparse<Block<2>>, Vec<V3>) {
        let position = |i: usize| V3::new((i % SIDE) as f64, (i / SIDE) as f64, 0.0);
        let matrix = Sparse::from_rows(SIDE * SIDE, SIDE * SIDE, |i, row| {
            row.add(i, Block::identity() * if i % 3 == 0 { -20.0 } else { stiffness });
            for j in (0..SIDE * SIDE).filter(|&j| j != i && (position(i) - position(j)).norm() < 1.5) {
                let block = Block::<2>::from_fn(|r, c| noise(7 * i.min(j) + 3 * i.max(j) + 2 * r + c));
                row.add(j, if i < j { block } else { block.transpose() });
            }
        });
        (matrix, (0..SIDE * SIDE).map(position).collect())
    }

    fn right_sides() -> Vec<SMatrix<f64, 2, 3>> {
        (0..SIDE * SIDE).map(|i| SMatrix::from_fn(|r, c| noise(6 * i + 3 * r + c))).collect()
    }

    #[test]
    fn it_solves_for_the_free_unknowns_and_again_when_the_entries_change() {
        let free: Vec<Vector<2>> = (0..SIDE * SIDE).map(|i| Vector::from([f64::from(i % 7 > 0), 1.0])).collect();
        let mut slot: Option<Cholesky<2>> = None;
        for (matrix, positions) in [20.0, 3e6].map(saddle) {
            let mut x = right_sides();
            Cholesky::renew(&mut slot, &matrix, &positions, &free).unwrap().solve(&mut x);
            for (i, b) in right_sides().iter().enumerate() {
                let residual = matrix.row(i).fold(*b, |rest, (j, block)| rest - block * x[j]);
                assert!((Block::from_diagonal(&free[i]) * residual).norm() < 1e-12, "{i}: {residual}");
                assert!(free[i].x == 1.0 || x[i].row(0).norm() == 0.0);
            }
        }
    }

    #[test]
    fn the_first_nodes_alone_get_the_same_bits_from_sides_that_are_mostly_zero() {
        let ((matrix, positions), mut all) = (saddle(20.0), right_sides());
        let factor = Cholesky::<2>::new(&matrix, &positions, &[Vector::repeat(1.0); SIDE * SIDE]).unwrap();
        all[SIDE..].fill(SMatrix::zeros());
        let (sides, mut first) = (all.clone(), all.clone());
        factor.solve(&mut all);
        factor.solve_for_first(SIDE, &mut first);
        assert!(first[..SIDE] == all[..SIDE] && first != all);
        assert!(
            (0..all.len())
                .all(|i| matrix.row(i).fold(sides[i], |rest, (j, block)| rest - block * all[j]).norm() < 1e-12)
        );
    }

    #[test]
    fn the_threads_change_no_bit() {
        let solve = || {
            let ((matrix, positions), mut x) = (saddle(20.0), right_sides());
            Cholesky::<2>::new(&matrix, &positions, &[Vector::repeat(1.0); SIDE * SIDE]).unwrap().solve(&mut x);
            x
        };
        let [one, three] =
            [1, 3].map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap().install(solve));
        assert_eq!(one, three);
    }

    #[test]
    fn in_single_precision_it_is_right_to_as_many_digits() {
        let ((matrix, positions), free) = (saddle(20.0), [Vector::repeat(1.0); SIDE * SIDE]);
        let (mut single, mut double) = (right_sides(), right_sides());
        Cholesky::<2, f32>::new(&matrix, &positions, &free).unwrap().solve(&mut single);
        Cholesky::<2>::new(&matrix, &positions, &free).unwrap().solve(&mut double);
        assert!(single != double && single.iter().zip(&double).all(|(a, b)| (a - b).norm() < 1e-7));
    }

    #[test]
    fn nan_is_an_error() {
        let (matrix, positions) = saddle(f64::NAN);
        assert!(Cholesky::<2>::new(&matrix, &positions, &[Vector::repeat(1.0); SIDE * SIDE]).is_err());
    }
}
