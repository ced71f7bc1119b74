//! The stiffness of a solid layer of bricks as a sum of Kronecker products. It is never assembled.
//!
//! ```text
//! K_ab = Σ_jl C_ajbl  X ⊗ Y ⊗ Z
//! ```
//!
//! Each factor is a banded matrix of one [`super::Line`], in which the test function is differentiated if j is that line's
//! axis, and the trial function if l is.

use super::stiffness::line_moments;
use super::{Body, Lattice, Moduli};
use crate::linalg::{Sparse, V3, vectorised};
use crate::parallel;

/// So many neighbours along x are summed side by side. It is more than any degree.
const LANES: usize = 16;
type Lanes = [f64; LANES];

/// One product of the sum.
pub(crate) struct Term {
    /// The components a and b.
    pub test: usize,
    pub trial: usize,
    /// Which factor it has along each axis: 2 if the test function is differentiated, plus 1 if the trial function is.
    pub kinds: [usize; 3],
    pub modulus: f64,
}

pub(crate) struct Kronecker {
    pub shape: [usize; 3],
    /// By axis and kind.
    pub factors: [[Sparse<f64>; 4]; 3],
    /// Those that share a test component and factors in plan are neighbours.
    pub terms: Vec<Term>,
    /// The factors along x by their diagonals, which is what vectorises along a row of nodes.
    diagonals: [Vec<Vec<Lanes>>; 4],
}

impl Kronecker {
    pub fn new(body: &Body, lattice: &Lattice) -> Self {
        let (moduli, moments, shape) = (Moduli::new(&body.elasticity, 3), line_moments(lattice), lattice.shape());
        let direction = |axis: usize, is_differentiated: bool| if is_differentiated { axis } else { (axis + 1) % 3 };
        let factor = |axis: usize, kind: usize| {
            moments[axis].map(|m| m[(direction(axis, kind >= 2), direction(axis, kind % 2 == 1))])
        };
        let factors = [0, 1, 2].map(|axis| [0, 1, 2, 3].map(|kind| factor(axis, kind)));
        let term = |n: usize| {
            let [test, trial, j, l] = [n / 27, n / 9 % 3, n / 3 % 3, n % 3];
            let kinds = [0, 1, 2].map(|axis| 2 * usize::from(j == axis) + usize::from(l == axis));
            Term { test, trial, kinds, modulus: moduli.between(j, l)[(test, trial)] }
        };
        let mut terms: Vec<Term> = (0..81).map(term).filter(|term| term.modulus != 0.0).collect();
        terms.sort_by_key(|term| (term.test, term.kinds));
        let diagonals = factors[0].each_ref().map(|factor| {
            let mut diagonals = vec![vec![[0.0; LANES]; shape[0].div_ceil(LANES)]; 2 * body.space.degree + 1];
            factor
                .entries()
                .for_each(|(i, j, entry)| diagonals[j + body.space.degree - i].as_flattened_mut()[i] = entry);
            diagonals
        });
        Self { shape, factors, terms, diagonals }
    }

    /// The diagonal of K at each node.
    pub fn diagonal(&self) -> Vec<V3> {
        let [nx, ny, nz] = self.shape;
        let own = |factor: &Sparse<f64>| (0..factor.height).map(|i| factor.diagonal(i)).collect::<Vec<f64>>();
        let [x, y, z] = self.factors.each_ref().map(|factors| factors.each_ref().map(own));
        let terms: Vec<&Term> = self.terms.iter().filter(|term| term.test == term.trial).collect();
        crate::linalg::tabulate(nx * ny * nz, |n| {
            let part = |&&Term { test, kinds: [a, b, c], modulus, .. }: &&Term| {
                V3::ith(test, modulus * x[a][n % nx] * y[b][n / nx % ny] * z[c][n / nx / ny])
            };
            terms.iter().map(part).sum()
        })
    }

    /// out = K u, one level of nodes in each task.
    pub fn apply(&self, u: &[V3], out: &mut [V3]) {
        let ([nx, ny, _], width) = (self.shape, self.shape[0].div_ceil(LANES));
        let by_component = |level: &[V3]| {
            let mut rows = vec![[0.0; LANES]; 3 * ny * width];
            for (n, row) in rows.chunks_mut(width).enumerate() {
                row.as_flattened_mut()
                    .iter_mut()
                    .zip(&level[n % ny * nx..][..nx])
                    .for_each(|(value, u)| *value = u[n / ny]);
            }
            rows
        };
        let levels: Vec<Vec<Lanes>> = parallel::map(u.chunks(nx * ny), by_component);
        let work = || vec![[0.0; LANES]; (12 + 4) * ny * width];
        parallel::map_with(out.chunks_mut(nx * ny).enumerate(), work, |work, (k, out)| {
            apply_level(self, &levels, k, work, out)
        });
    }
}

/// out = Σ factor · values. Each sum stays in registers until it is complete.
#[inline(always)]
fn combine(out: &mut [Lanes], terms: &[(f64, &[Lanes])]) {
    for (n, out) in out.iter_mut().enumerate() {
        let mut sums = [0.0; LANES];
        for (factor, values) in terms {
            sums.iter_mut().zip(&values[n]).for_each(|(sum, value)| *sum += factor * value);
        }
        *out = sums;
    }
}

vectorised! {
    /// Applies the factors along z, then those along y, and then those along x. Each row of nodes is padded to whole lanes.
    fn apply_level(k: &Kronecker, levels: &[Vec<Lanes>], level: usize, work: &mut [Lanes], out: &mut [V3]) {
        let ([nx, ny, _], width) = (k.shape, k.shape[0].div_ceil(LANES));
        let (size, reach) = (ny * width, k.diagonals[0].len() / 2);
        let (after_z, combined) = work.split_at_mut(12 * size);
        for (factor, sums) in k.factors[2].iter().zip(after_z.chunks_mut(3 * size)) {
            combine(sums, &factor.row(level).map(|(other, &entry)| (entry, &levels[other][..])).collect::<Vec<_>>());
        }
        // A row between two margins of zeros.
        let (mut after_y, mut after_x) = (vec![[0.0; LANES]; width + 2], vec![[0.0; LANES]; size]);
        for of_component in k.terms.chunk_by(|a, b| a.test == b.test) {
            after_x.fill([0.0; LANES]);
            for along_x in of_component.chunk_by(|a, b| a.kinds[0] == b.kinds[0]) {
                let groups = || along_x.chunk_by(|a, b| a.kinds[1] == b.kinds[1]);
                for (along_y, sums) in groups().zip(combined.chunks_mut(size)) {
                    let source = |term: &Term| (term.modulus, &after_z[(3 * term.kinds[2] + term.trial) * size..]);
                    combine(sums, &along_y.iter().map(source).collect::<Vec<_>>());
                }
                let mut terms = Vec::new();
                for (j, sums) in after_x.chunks_mut(width).enumerate() {
                    terms.clear();
                    for (along_y, values) in groups().zip(combined.chunks(size)) {
                        terms.extend(k.factors[1][along_y[0].kinds[1]].row(j).map(|(other, &entry)| (entry, &values[other * width..])));
                    }
                    combine(&mut after_y[1..=width], &terms);
                    for (n, sums) in sums.iter_mut().enumerate() {
                        let mut own = *sums;
                        for (d, diagonal) in k.diagonals[along_x[0].kinds[0]].iter().enumerate() {
                            let values = &after_y.as_flattened()[(n + 1) * LANES + d - reach..][..LANES];
                            own.iter_mut().zip(&diagonal[n]).zip(values).for_each(|((sum, entry), value)| *sum += entry * value);
                        }
                        *sums = own;
                    }
                }
            }
            for (out, sums) in out.chunks_mut(nx).zip(after_x.chunks(width)) {
                out.iter_mut().zip(sums.as_flattened()).for_each(|(out, &value)| out[of_component[0].test] = value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discrete::{Discretization, MeshSize, Nodes, Order, assemble_stiffness};
    use crate::model::{Kinematics, Layer, Material, Model};

    #[test]
    fn it_is_the_assembled_matrix_for_any_material() {
        let rows = std::array::from_fn(|i| {
            std::array::from_fn(|j| f64::from(i == j) * 5.0 + ((i + 1) * (j + 1)) as f64 / 20.0)
        });
        let layers = vec![Layer::new(0.7, Material::general(rows).unwrap())];
        let model = Model::new(Kinematics::Solid, &[1.5, 1.0], layers, Vec::new(), Vec::new()).unwrap();
        let discretization = Discretization { order: Order::Q3, grading: Some(0.3), ..Discretization::default() };
        let bodies = [Body::new(&model, &discretization, &MeshSize::new(0.5).unwrap().into(), 0)];
        let (nodes, k) =
            (Nodes::<3>::new(&bodies), Kronecker::new(&bodies[0], &bodies[0].space.bricks().unwrap().lattice));
        let u: Vec<V3> = (0..nodes.len()).map(|n| V3::from_fn(|c, _| ((3 * n + c) as f64).powi(2).sin())).collect();
        let (matrix, diagonal, mut ku) = (assemble_stiffness(&bodies, &nodes), k.diagonal(), u.clone());
        k.apply(&u, &mut ku);
        for (i, ku) in ku.iter().enumerate() {
            assert!((matrix.row(i).map(|(j, block)| block * u[j]).sum::<V3>() - ku).norm() < 1e-12);
            assert!((matrix.diagonal(i).diagonal() - diagonal[i]).norm() < 1e-12);
        }
    }
}
