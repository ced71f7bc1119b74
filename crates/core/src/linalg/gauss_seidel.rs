//! Gauss–Seidel sweeps on the nodes' blocks of a stiffness matrix, which is kept in single precision.
//!
//! The bands of rows are coloured, so that two of one colour do not touch and can be swept in parallel. The colours take
//! turns. Some nodes are left out of the sweeps, for the caller to relax: they count as coming after all others.

use super::product::blocks_times;
use super::{BAND, Block, Sparse, Stiffness, Vector, distinct, vectorised};
use crate::parallel;
use nalgebra::SMatrix;

type Half<const D: usize> = Sparse<SMatrix<f32, D, D>>;

/// K = unit · (L + U), where L couples each node to those before it, and U to itself and those after it.
pub(crate) struct GaussSeidel<const D: usize> {
    earlier: Half<D>,
    later: Half<D>,
    unit: f64,
    rigid: Vector<D>,
    /// The bands of each colour.
    colours: Vec<Vec<usize>>,
    is_left_out: Vec<bool>,
}

impl<const D: usize> GaussSeidel<D> {
    /// The nodes that are `left_out` come last, in that order.
    pub fn new(Stiffness { matrix, rigid }: &Stiffness<D>, left_out: &[usize]) -> Self {
        let colours = colours(matrix);
        let mut turns = vec![0; matrix.height];
        let rows = |&n: &usize| n * BAND..matrix.height.min((n + 1) * BAND);
        let order = colours.iter().flatten().flat_map(rows).chain(left_out.iter().copied());
        order.zip(0u32..).for_each(|(node, turn)| turns[node] = turn);

        let unit = matrix.diagonal(0).trace();
        let inverse = 1.0 / unit;
        let single = |block: &Block<D>| block.map(|k| (k * inverse) as f32);
        Self {
            earlier: matrix.filtered(|i, j| turns[j] < turns[i], single),
            later: matrix.filtered(|i, j| turns[j] >= turns[i], single),
            is_left_out: turns.iter().map(|&turn| turn as usize >= matrix.height).collect(),
            rigid: *rigid,
            unit,
            colours,
        }
    }

    /// A sweep from x = 0, which needs only L: `rest` = b − L x, and x = `inverses` · `rest`.
    pub fn forward(&self, inverses: &[Block<D>], b: &[Vector<D>], x: &mut [Vector<D>], rest: &mut [Vector<D>]) {
        for colour in &self.colours {
            let swept = parallel::map(colour, |&n| forward(self, n, inverses, b, x));
            for (n, [of_x, of_rest]) in colour.iter().zip(swept) {
                x[n * BAND..][..of_x.len()].copy_from_slice(&of_x);
                rest[n * BAND..][..of_x.len()].copy_from_slice(&of_rest);
            }
        }
    }

    /// Takes U x off that `rest`, which makes it the residual.
    pub fn finish_residual(&self, x: &[Vector<D>], rest: &mut [Vector<D>]) {
        parallel::for_each(rest.chunks_mut(BAND).enumerate(), |(n, rest)| subtract_later(self, n, x, rest));
    }

    /// A sweep in the reverse order, from any x.
    pub fn backward(&self, inverses: &[Block<D>], b: &[Vector<D>], x: &mut [Vector<D>]) {
        for colour in self.colours.iter().rev() {
            let swept = parallel::map(colour, |&n| backward(self, n, inverses, b, x));
            colour.iter().zip(swept).for_each(|(n, of_x)| x[n * BAND..][..of_x.len()].copy_from_slice(&of_x));
        }
    }

    /// (L x)_i.
    #[inline(always)]
    pub fn earlier_times(&self, i: usize, x: impl Fn(usize) -> Vector<D>) -> Vector<D> {
        blocks_times(self.earlier.row(i), x) * self.unit
    }

    /// (K x)_i, summed over differences as [`Stiffness`] does.
    #[inline(always)]
    pub fn row_times(&self, i: usize, x: impl Fn(usize) -> Vector<D>) -> Vector<D> {
        let translation = x(i).component_mul(&self.rigid);
        // The rows come last first. With their entries in reverse too, memory is read in one direction.
        let (earlier, later) = (self.earlier.row(i).rev(), self.later.row(i).rev());
        (blocks_times(earlier, |j| x(j) - translation) + blocks_times(later, |j| x(j) - translation)) * self.unit
    }
}

/// x at a node, while the band that begins at `first` is being swept in a copy of its `own`.
#[inline(always)]
fn current<const D: usize>(x: &[Vector<D>], first: usize, own: &[Vector<D>], j: usize) -> Vector<D> {
    let (own, other) = (own.get(j.wrapping_sub(first)), &x[j]);
    *std::hint::select_unpredictable(own.is_some(), own.unwrap_or(other), other)
}

vectorised! {
    fn forward<const D: usize>(
        k: &GaussSeidel<D>,
        band: usize,
        inverses: &[Block<D>],
        b: &[Vector<D>],
        x: &[Vector<D>],
    ) -> [Vec<Vector<D>>; 2] {
        let rows = band * BAND..x.len().min((band + 1) * BAND);
        let (first, mut own, mut rest) = (rows.start, vec![Vector::zeros(); rows.len()], b[rows.clone()].to_vec());
        for i in rows.filter(|&i| !k.is_left_out[i]) {
            rest[i - first] -= k.earlier_times(i, |j| current(x, first, &own, j));
            own[i - first] = inverses[i] * rest[i - first];
        }
        [own, rest]
    }
}

vectorised! {
    fn subtract_later<const D: usize>(k: &GaussSeidel<D>, band: usize, x: &[Vector<D>], rest: &mut [Vector<D>]) {
        for (i, rest) in rest.iter_mut().enumerate() {
            *rest -= blocks_times(k.later.bands[band].row(i), |j| x[j]) * k.unit;
        }
    }
}

vectorised! {
    fn backward<const D: usize>(
        k: &GaussSeidel<D>,
        band: usize,
        inverses: &[Block<D>],
        b: &[Vector<D>],
        x: &[Vector<D>],
    ) -> Vec<Vector<D>> {
        let rows = band * BAND..x.len().min((band + 1) * BAND);
        let (first, mut own) = (rows.start, x[rows.clone()].to_vec());
        for i in rows.rev().filter(|&i| !k.is_left_out[i]) {
            let residual = b[i] - k.row_times(i, |j| current(x, first, &own, j));
            own[i - first] += inverses[i] * residual;
        }
        own
    }
}

/// Gives each band in turn the first colour that none of its neighbours has.
fn colours<const D: usize>(matrix: &Sparse<Block<D>>) -> Vec<Vec<usize>> {
    let neighbours = |n: usize| {
        let mut touches = vec![false; n];
        let columns = (n * BAND..matrix.height.min((n + 1) * BAND)).flat_map(|i| matrix.columns(i));
        columns.filter(|j| j / BAND < n).for_each(|j| touches[j / BAND] = true);
        (0..n).filter(|&other| touches[other]).collect()
    };
    let neighbours: Vec<Vec<usize>> = parallel::map(0..matrix.bands.len(), neighbours);
    let (mut colours, mut colour_of) = (Vec::<Vec<usize>>::new(), Vec::new());
    for (n, neighbours) in neighbours.iter().enumerate() {
        let taken = distinct(neighbours.iter().map(|&other| colour_of[other]));
        let colour = (0..taken.len()).find(|&colour| taken[colour] != colour).unwrap_or(taken.len());
        colours.resize(colours.len().max(colour + 1), Vec::new());
        colours[colour].push(n);
        colour_of.push(colour);
    }
    colours
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::inner;

    const N: usize = 5 * BAND + 7;

    /// A ring of springs, with more across it, so that the bands need several colours.
    fn ring() -> Stiffness<2> {
        let spring = Block::<2>::new(2.0, 0.5, 0.5, 1.0);
        let matrix = Sparse::from_rows(N, N, |i, row| {
            for offset in [1, 700, N - 700, N - 1] {
                row.add(i, spring);
                row.add((i + offset) % N, -spring);
            }
        });
        Stiffness::new(matrix, false)
    }

    fn noise(seed: usize) -> Vec<Vector<2>> {
        (0..N).map(|i| Vector::from_fn(|c, _| ((i * i + 3 * c + seed * i) as f64).sin())).collect()
    }

    #[test]
    fn the_first_sweep_gives_the_residual_and_the_second_makes_the_pair_symmetric() {
        let k = ring();
        let (sweeps, inverses) = (GaussSeidel::new(&k, &[]), vec![k.matrix.diagonal(0).try_inverse().unwrap(); N]);
        assert!(sweeps.colours.len() > 2);
        let [a, b] = [1, 2].map(noise);
        let [of_a, of_b] = [&a, &b].map(|b| {
            let (mut x, mut residual) = (noise(3), noise(4));
            sweeps.forward(&inverses, b, &mut x, &mut residual);
            sweeps.finish_residual(&x, &mut residual);
            assert!((0..N).all(|i| (b[i] - k.row_times(i, &x) - residual[i]).norm() < 1e-5));
            sweeps.backward(&inverses, b, &mut x);
            x
        });
        assert!((inner(&of_a, &b) - inner(&of_b, &a)).abs() < 1e-6 * inner(&of_a, &a));
    }
}
