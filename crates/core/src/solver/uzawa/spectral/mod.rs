//! The compliance F̃ of uniform box layers, by FFT.
//!
//! Each layer is taken as periodic in plan, which makes its face-to-face compliance one small matrix per wave
//! vector, and is then pinned along the rims of its faces. Only the clamping of the walls between the rims is missing.

mod chain;
mod fourier;
mod inverse;
mod map;
mod plate;
mod rim;
mod symbol;

use super::compliance::{Accuracy, Compliance, ReducedRow};
use crate::discrete::{Body, Coupling, LOWER, Multiplier};
use crate::linalg::{Singular, V3};
use crate::mesh::Grid;
use fourier::{Lattice, Plane};
use inverse::InverseSymbol;
use map::Map;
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
            (Multiplier::P1Rim, 2) => Accuracy { newton_steps: 1, ..ACCURACY },
            // With so many nearly redundant constraints the active set never rests, and exact steps are wasted.
            (Multiplier::P0 | Multiplier::P1Rim, _) => {
                Accuracy { regularisation: 0.03, forcing: 0.3, acceptable: 1.0, ..ACCURACY }
            }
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
