//! The compliance F̃ of uniform box layers, by FFT.
//!
//! Each layer is taken as periodic in plan, which makes its face-to-face compliance one small matrix per wave
//! vector, and is then pinned along the rims of its faces. Only the clamping of the walls between the rims is missing.

mod chain;
mod fourier;
mod inverse;
mod plate;
mod rim;
mod symbol;

use super::compliance::{Accuracy, Compliance, ReducedRow};
use crate::discrete::{Body, Coupling, LOWER, Multiplier, row_product};
use crate::linalg::{Singular, V3};
use crate::mesh::Grid;
use fourier::{Lattice, Plane};
use inverse::InverseSymbol;
use nalgebra_sparse::{CooMatrix, CsrMatrix};
use plate::{BOTTOM, Plate, TOP};
use rayon::prelude::*;

/// F̃ is only a model of F, so a digit per outer step is as much as the QP can give.
const ACCURACY: Accuracy = Accuracy {
    regularisation: 1e-8,
    safe_regularisation: 0.03,
    reduction: 0.1,
    forcing: 0.1,
    newton_steps: 2,
    acceptable: 0.0,
};

pub(super) struct Spectral {
    lattice: Lattice,
    plates: Vec<Plate>,
    /// One plane per interface and component.
    planes: Vec<Plane>,
    /// B from the contact points to the lattice, without the clamped rim. It is the same on every interface.
    coupling: Map,
    scales: Vec<f64>,
    inverse: InverseSymbol,
    accuracy: Accuracy,
}

/// A matrix with a row per contact point and a column per lattice node.
#[derive(Clone)]
struct Map {
    matrix: CsrMatrix<f64>,
    transposed: CsrMatrix<f64>,
}

impl Map {
    fn new(points: usize, lattice: &Lattice, entries: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let mut matrix = CooMatrix::new(points, lattice.len());
        entries.for_each(|(point, node, entry)| matrix.push(point, node, entry));
        let matrix = CsrMatrix::from(&matrix);
        Self { transposed: matrix.transpose(), matrix }
    }

    /// Fills each interface's planes with the spectra of Mᵀx.
    fn forward(&self, lattice: &Lattice, x: &[V3], planes: &mut [Plane]) {
        planes.par_chunks_mut(lattice.dim).zip(x.par_chunks(self.matrix.nrows())).for_each(|(planes, x)| {
            for node in 0..lattice.len() {
                let value = row_product(&self.transposed, node, |j| x[j]);
                planes.iter_mut().zip(lattice.components()).for_each(|(plane, &c)| plane.values[node] = value[c]);
            }
            planes.par_iter_mut().for_each(|plane| lattice.forward(plane));
        });
    }

    /// out = M y, from the spectra of y.
    fn backward(&self, lattice: &Lattice, planes: &mut [Plane], out: &mut [V3]) {
        planes.par_chunks_mut(lattice.dim).zip(out.par_chunks_mut(self.matrix.nrows())).for_each(|(planes, out)| {
            planes.par_iter_mut().for_each(|plane| lattice.backward(plane));
            let (first, second, normal) = (&planes[0].values, &planes[1].values, &planes[lattice.dim - 1].values);
            let has_second = f64::from(lattice.dim == 3);
            for (j, out) in out.iter_mut().enumerate() {
                *out = row_product(&self.matrix, j, |node| V3::new(first[node], second[node], normal[node]));
                out.y *= has_second;
            }
        });
    }
}

impl Spectral {
    /// `layers` holds each body's grid and whether its bottom and top faces are held. Coupling `i` lies under body `i`.
    pub fn new(
        bodies: &[Body],
        layers: &[(&Grid, [bool; 2])],
        couplings: &[Coupling],
        multiplier: Multiplier,
    ) -> Result<Self, Singular> {
        let lattice = Lattice::new(layers[0].0);
        let plate = |(body, &(grid, held)): (&Body, &(&Grid, _))| Plate::new(&lattice, grid, &body.elasticity, held);
        let plates: Vec<Plate> = bodies.par_iter().zip(layers).map(plate).collect::<Result<_, _>>()?;

        let b = &couplings[0].sides[LOWER].matrix;
        let inner = b.triplet_iter().filter(|(_, node, _)| !lattice.is_rim(*node));
        let coupling = Map::new(b.nrows(), &lattice, inner.map(|(j, node, &entry)| (j, lattice.wrap(node), entry)));
        let accuracy = match (multiplier, lattice.dim) {
            (Multiplier::P1, _) | (Multiplier::P0, 2) => ACCURACY,
            (_, 2) => Accuracy { newton_steps: 1, ..ACCURACY },
            // With so many nearly redundant constraints the active set never rests, and exact steps are wasted.
            _ => Accuracy { regularisation: 0.03, forcing: 0.3, acceptable: 1.0, ..ACCURACY },
        };
        let inverse = InverseSymbol::new(&lattice, &plates, couplings.len(), b, &coupling, multiplier);
        let planes = (0..couplings.len() * lattice.dim).map(|_| lattice.plane()).collect();
        Ok(Self { scales: inverse.scales(&coupling), lattice, plates, planes, coupling, inverse, accuracy })
    }
}

impl Compliance for Spectral {
    fn scales(&self) -> &[f64] {
        &self.scales
    }

    fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    fn apply(&mut self, lambda: &[V3], out: &mut [V3]) {
        let d = self.lattice.dim;
        self.coupling.forward(&self.lattice, lambda, &mut self.planes);
        let interface = |i: usize| self.planes.chunks(d).nth(i);
        self.plates
            .par_iter_mut()
            .enumerate()
            .for_each(|(i, plate)| plate.load([interface(i), i.checked_sub(1).and_then(interface)]));
        self.planes.par_iter_mut().enumerate().for_each(|(n, plane)| {
            plane.spectrum.fill(0.0.into());
            for (plate, face) in self.plates[n / d..].iter().zip([BOTTOM, TOP]) {
                plate.add_jump(face, n % d, 1.0 / self.lattice.len() as f64, &mut plane.spectrum);
            }
        });
        self.coupling.backward(&self.lattice, &mut self.planes, out);
    }

    fn prepare(&mut self, system: &[ReducedRow]) {
        self.inverse.prepare(&self.lattice, system, &self.scales);
    }

    fn precondition(&mut self, system: &[ReducedRow], r: &[V3], z: &mut [V3]) {
        self.inverse.apply(&self.lattice, &mut self.planes, system, r, z);
    }
}
