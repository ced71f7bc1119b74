//! Pins along the rim of a periodic face.
//!
//! A pin holds one Fourier moment of the displacement along one rim line. Waves shorter than the layer is thick
//! barely feel the rim, so they get none, and the capacitance matrix does not grow with the mesh.

use super::fourier::{Complex, Lattice};
use crate::mesh::Grid;

/// The spectrum of a real pattern of forces on a rim line.
pub(super) struct Pin {
    /// Mode, coefficient, and the coefficient times the mode's multiplicity.
    entries: Vec<(usize, Complex, Complex)>,
}

impl Pin {
    fn new(lattice: &Lattice, entries: impl Iterator<Item = (usize, Complex)>) -> Self {
        Self { entries: entries.map(|(mode, phi)| (mode, phi, phi * lattice.multiplicity(mode))).collect() }
    }

    /// Each mode with its coefficient times its multiplicity.
    pub fn weighted(&self) -> impl Iterator<Item = (usize, Complex)> {
        self.entries.iter().map(|&(mode, _, weighted)| (mode, weighted))
    }

    /// The work of the pattern on a displacement.
    pub fn measure(&self, spectrum: &[Complex]) -> f64 {
        self.weighted().map(|(mode, weighted)| (weighted.conj() * spectrum[mode]).re).sum()
    }

    pub fn add_force(&self, amount: f64, spectrum: &mut [Complex]) {
        self.entries.iter().for_each(|&(mode, phi, _)| spectrum[mode] += phi * amount);
    }
}

pub(super) fn pins(lattice: &Lattice, grid: &Grid) -> Vec<Pin> {
    let [nx, ny] = lattice.n;
    let extent = |axis: usize| grid.spacing(axis) * grid.cells(axis) as f64;
    let waves = |axis: usize| {
        let wanted = (0.5 * extent(axis) / extent(lattice.dim - 1)).clamp(4.0, 24.0) as usize;
        let patterns = (0..=wanted.min((lattice.n[axis] - 1) / 2)).flat_map(|k| [(k, Complex::ONE), (k, Complex::I)]);
        patterns.filter(|&(k, phi)| k > 0 || phi == Complex::ONE)
    };
    // Along the line x = 0 a pattern has the wave numbers ±ky and every kx; along y = 0, one kx and every ky.
    let across = waves(1).map(|(k, phi)| {
        let pair = move |kx: usize| [(kx * ny + k, phi), (kx * ny + ny - k, phi.conj())].into_iter().take(1 + k.min(1));
        Pin::new(lattice, (0..=nx / 2).flat_map(pair))
    });
    let along = waves(0).map(|(k, phi)| Pin::new(lattice, (0..ny).map(|ky| (k * ny + ky, phi))));
    across.chain(along.filter(|_| lattice.dim == 3)).collect()
}
