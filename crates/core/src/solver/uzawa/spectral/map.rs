//! From the contact points to the lattice's modes, and back.

use super::fourier::{Lattice, Plane};
use crate::linalg::{Sparse, V3};
use crate::parallel;

/// A matrix with a row per contact point and a column per lattice node.
#[derive(Clone)]
pub(super) struct Map {
    pub matrix: Sparse<f64>,
    transposed: Sparse<f64>,
}

impl Map {
    pub fn new(points: usize, lattice: &Lattice, entries: impl Iterator<Item = (usize, usize, f64)> + Clone) -> Self {
        let matrix = Sparse::from_entries(points, lattice.len(), entries);
        Self { transposed: matrix.transposed(), matrix }
    }

    /// Fills each interface's planes with the spectra of Mᵀx.
    pub fn forward(&self, lattice: &Lattice, x: &[V3], planes: &mut [Plane]) {
        parallel::for_each(planes.chunks_mut(lattice.dim).zip(x.chunks(self.matrix.height)), |(planes, x)| {
            let mut values: Vec<&mut [f64]> = planes.iter_mut().map(|plane| &mut plane.values[..]).collect();
            // In 2D the normal component takes the second plane from the tangent that is not there.
            let store = |i: usize, v: V3| (values[0][i], values[1][i], values[lattice.dim - 1][i]) = (v.x, v.y, v.z);
            self.transposed.for_each_product(|j| x[j], store);
            parallel::for_each(planes.iter_mut(), |plane| lattice.forward(plane));
        });
    }

    /// out = M y, from the spectra of y.
    pub fn backward(&self, lattice: &Lattice, planes: &mut [Plane], out: &mut [V3]) {
        parallel::for_each(planes.chunks_mut(lattice.dim).zip(out.chunks_mut(self.matrix.height)), |(planes, out)| {
            parallel::for_each(planes.iter_mut(), |plane| lattice.backward(plane));
            let [first, second, normal] = [0, 1, lattice.dim - 1].map(|n| &planes[n].values[..lattice.len()]);
            let mask = V3::new(1.0, f64::from(lattice.dim == 3), 1.0);
            let at = |node: usize| V3::new(first[node], second[node], normal[node]);
            self.matrix.for_each_product(at, |j, value| out[j] = value.component_mul(&mask));
        });
    }
}
