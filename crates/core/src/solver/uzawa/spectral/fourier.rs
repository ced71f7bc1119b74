//! The periodic lattice of a face, and its real FFT.

use crate::linalg::vectorised;
use crate::mesh::Grid;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::sync::Arc;

pub(super) type Complex = rustfft::num_complex::Complex64;

/// The nodes of a face with opposite rims identified. Modes are numbered kx·ny + ky, for 0 ≤ kx ≤ nx/2.
pub(super) struct Lattice {
    pub dim: usize,
    /// Nodes along x and y. In 2D the second is 1.
    pub n: [usize; 2],
    rows: (Arc<dyn RealToComplex<f64>>, Arc<dyn ComplexToReal<f64>>),
    columns: [Arc<dyn Fft<f64>>; 2],
}

/// A scalar field on the lattice, its spectrum, and room to transform between them.
pub(super) struct Plane {
    pub values: Vec<f64>,
    pub spectrum: Vec<Complex>,
    row: Vec<Complex>,
    scratch: Vec<Complex>,
}

impl Lattice {
    pub fn new(grid: &Grid) -> Self {
        let n = [grid.cells(0), if grid.dim() == 3 { grid.cells(1) } else { 1 }];
        let (mut real, mut complex) = (RealFftPlanner::new(), FftPlanner::new());
        Self {
            dim: grid.dim(),
            n,
            rows: (real.plan_fft_forward(n[0]), real.plan_fft_inverse(n[0])),
            columns: [complex.plan_fft_forward(n[1]), complex.plan_fft_inverse(n[1])],
        }
    }

    pub fn len(&self) -> usize {
        self.n[0] * self.n[1]
    }

    pub fn modes(&self) -> usize {
        (self.n[0] / 2 + 1) * self.n[1]
    }

    /// The phase from one node to the next, along x and y.
    pub fn angles(&self, mode: usize) -> [f64; 2] {
        [TAU * (mode / self.n[1]) as f64 / self.n[0] as f64, TAU * (mode % self.n[1]) as f64 / self.n[1] as f64]
    }

    /// How many modes of the full spectrum a stored one stands for.
    pub fn multiplicity(&self, mode: usize) -> f64 {
        if (2 * (mode / self.n[1])).is_multiple_of(self.n[0]) { 1.0 } else { 2.0 }
    }

    /// The multiplier's component along each of the model's axes.
    pub fn components(&self) -> &'static [usize] {
        if self.dim == 2 { &[0, 2] } else { &[0, 1, 2] }
    }

    /// The column and row of a node of the face.
    pub fn index(&self, face_node: usize) -> [usize; 2] {
        [face_node % (self.n[0] + 1), face_node / (self.n[0] + 1)]
    }

    pub fn is_rim(&self, face_node: usize) -> bool {
        let index = self.index(face_node);
        (0..self.dim - 1).any(|axis| index[axis].is_multiple_of(self.n[axis]))
    }

    pub fn wrap(&self, face_node: usize) -> usize {
        let [i, j] = self.index(face_node);
        j % self.n[1] * self.n[0] + i % self.n[0]
    }

    pub fn plane(&self) -> Plane {
        let columns = self.columns.iter().map(|fft| fft.get_inplace_scratch_len());
        let scratch = columns.fold(self.rows.0.get_scratch_len().max(self.rows.1.get_scratch_len()), usize::max);
        let zeros = |n| vec![Complex::ZERO; n];
        Plane {
            values: vec![0.0; self.len()],
            spectrum: zeros(self.modes()),
            row: zeros(self.n[0] / 2 + 1),
            scratch: zeros(scratch),
        }
    }

    /// Values to spectrum. The values are overwritten.
    pub fn forward(&self, plane: &mut Plane) {
        let Plane { values, spectrum, row, scratch } = plane;
        for (j, values) in values.chunks_mut(self.n[0]).enumerate() {
            self.rows.0.process_with_scratch(values, row, scratch).expect("the buffers have the planned lengths");
            spectrum.chunks_exact_mut(self.n[1]).zip(&*row).for_each(|(column, value)| column[j] = *value);
        }
        if self.n[1] > 1 {
            self.columns[0].process_with_scratch(spectrum, scratch);
        }
    }

    /// Spectrum to values, too large by the factor [`Self::len`]. The spectrum is overwritten.
    pub fn backward(&self, plane: &mut Plane) {
        let Plane { values, spectrum, row, scratch } = plane;
        if self.n[1] > 1 {
            self.columns[1].process_with_scratch(spectrum, scratch);
        }
        for (j, values) in values.chunks_mut(self.n[0]).enumerate() {
            spectrum.chunks_exact(self.n[1]).zip(&mut *row).for_each(|(column, value)| *value = column[j]);
            row[0].im = 0.0;
            if self.n[0].is_multiple_of(2) {
                row[self.n[0] / 2].im = 0.0;
            }
            self.rows.1.process_with_scratch(row, values, scratch).expect("the buffers have the planned lengths");
        }
    }
}

vectorised! {
    /// out ← out + sign · a x, mode by mode. With `conjugate`, a's conjugate is taken.
    pub(super) fn add_product(out: &mut [Complex], sign: f64, a: &[Complex], conjugate: bool, x: &[Complex]) {
        let imaginary_sign = if conjugate { -sign } else { sign };
        for ((out, a), x) in out.iter_mut().zip(a).zip(x) {
            *out += Complex::new(sign * a.re, imaginary_sign * a.im) * x;
        }
    }
}
