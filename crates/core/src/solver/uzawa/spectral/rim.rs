//! Pins along the rim of a periodic face.
//!
//! A pin holds one Fourier moment of the displacement along one rim line. Waves shorter than the layer is thick
//! barely feel the rim, so they get none, and the capacitance matrix does not grow with the mesh.
//!
//! A pin on one node holds less and less as the mesh is refined, while a wall adds about ∫ E u²/x to the energy of a
//! face. In 2D, where that matters, springs on the means of u over ever wider stretches stand in for the wall.

use super::fourier::{Complex, Lattice};
use crate::mesh::Grid;

/// The width in cells of the narrowest such stretch, and how much wider each next one is. Empirical.
const NARROWEST: f64 = 2.0;
const WIDENING: f64 = 3.0;
/// The stiffness of each spring, over the layer's least modulus. Half or one and a half times this serves as well.
const WALL_STIFFNESS: f64 = 1.3;

/// The spectrum of a real pattern of forces on a rim line.
pub(super) struct Pin {
    /// Mode, coefficient, and the coefficient times the mode's multiplicity.
    pub entries: Vec<(usize, Complex, Complex)>,
    /// Of its spring, in the units of R C Rᵀ. A rigid pin has 0.
    pub compliance: f64,
}

impl Pin {
    fn new(lattice: &Lattice, entries: impl Iterator<Item = (usize, Complex)>) -> Self {
        let entries = entries.map(|(mode, phi)| (mode, phi, phi * lattice.multiplicity(mode)));
        Self { entries: entries.collect(), compliance: 0.0 }
    }

    /// A spring on the mean under a bell curve around the rim, `width` cells wide.
    fn spring(lattice: &Lattice, width: f64, modulus: f64) -> Self {
        let bell = |mode: usize| (mode, Complex::from((-0.5 * (width * lattice.angles(mode)[0]).powi(2)).exp()));
        let entries = (0..lattice.modes()).map(bell).take_while(|(_, phi)| phi.re > 1e-4);
        Self { compliance: lattice.len() as f64 / (WALL_STIFFNESS * modulus), ..Self::new(lattice, entries) }
    }

    /// The work of the pattern on a displacement.
    pub fn measure(&self, spectrum: &[Complex]) -> f64 {
        self.entries.iter().map(|&(mode, _, weighted)| (weighted.conj() * spectrum[mode]).re).sum()
    }

    pub fn add_force(&self, amount: f64, spectrum: &mut [Complex]) {
        self.entries.iter().for_each(|&(mode, phi, _)| spectrum[mode] += phi * amount);
    }
}

/// `modulus` is the layer's least, in the unit of the symbol.
pub(super) fn pins(lattice: &Lattice, grid: &Grid, modulus: f64) -> Vec<Pin> {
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
    if lattice.dim == 3 {
        let along = waves(0).map(|(k, phi)| Pin::new(lattice, (0..ny).map(|ky| (k * ny + ky, phi))));
        return across.chain(along).collect();
    }
    let widest = extent(1).min(extent(0) / 8.0) / grid.spacing(0);
    let widths = std::iter::successors(Some(NARROWEST), |width| Some(WIDENING * width));
    let springs = widths.take_while(|&width| width <= widest).map(|width| Pin::spring(lattice, width, modulus));
    across.chain(springs).collect()
}
