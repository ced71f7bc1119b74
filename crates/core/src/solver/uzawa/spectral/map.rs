//! From the contact points to the lattice's modes, and back.

use super::fourier::{Lattice, Plane};
use crate::linalg::{Sparse, V3};
use rayon::prelude::*;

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
        planes.par_chunks_mut(lattice.dim).zip(x.par_chunks(self.matrix.height)).for_each(|(planes, x)| {
            for node in 0..lattice.len() {
                let value = self.transposed.row_times(node, x);
                planes.iter_mut().zip(lattice.components()).for_each(|(plane, &c)| plane.values[node] = value[c]);
            }
            planes.par_iter_mut().for_each(|plane| lattice.forward(plane));
        });
    }

    /// out = M y, from the spectra of y.
    pub fn backward(&self, lattice: &Lattice, planes: &mut [Plane], out: &mut [V3]) {
        planes.par_chunks_mut(lattice.dim).zip(out.par_chunks_mut(self.matrix.height)).for_each(|(planes, out)| {
            planes.par_iter_mut().for_each(|plane| lattice.backward(plane));
            let (first, second, normal) = (&planes[0].values, &planes[1].values, &planes[lattice.dim - 1].values);
            let has_second = f64::from(lattice.dim == 3);
            for (j, out) in out.iter_mut().enumerate() {
                *out = self.matrix.row_product(j, |node| V3::new(first[node], second[node], normal[node]));
                out.y *= has_second;
            }
        });
    }
}
