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
mod row;
mod symbol;

pub(super) use row::ReducedRow;

use crate::discrete::{Body, LOWER, SpringCompliance, Stack};
use crate::linalg::{Singular, V3, tabulate, update};
use crate::mesh::Grid;
use crate::parallel;
use crate::solver::Task;
use fourier::{Lattice, Plane};
use inverse::InverseSymbol;
use map::Map;
use plate::{BOTTOM, Plate, TOP};

pub(super) struct Spectral {
    lattice: Lattice,
    plates: Vec<Plate>,
    /// One plane per interface and component.
    planes: Vec<Plane>,
    /// B from the contact points to the lattice, without the clamped rim. It is the same on every interface.
    coupling: Map,
    /// D: at each point, the size of F̃ for a traction that varies from point to point.
    pub scales: Vec<f64>,
    inverse: InverseSymbol,
    springs: Option<SpringCompliance>,
    system: Vec<ReducedRow>,
}

impl Spectral {
    pub fn new(Task { stack, springs, .. }: &Task<'_>) -> Result<Self, Singular> {
        let Stack { bodies, couplings, .. } = *stack;
        let layers: Vec<_> = bodies.iter().filter_map(Body::grid_and_held_faces).collect();
        let lattice = Lattice::new(layers[0].0);
        let plate = |(body, &(grid, held)): (&Body, &(&Grid, _))| Plate::new(&lattice, grid, &body.elasticity, held);
        let plates: Vec<Plate> =
            parallel::map(bodies.iter().zip(&layers), plate).into_iter().collect::<Result<_, _>>()?;

        let b = &couplings[0].sides[LOWER].matrix;
        let inner = b.entries().filter(|(_, node, _)| !lattice.is_rim(*node));
        let coupling = Map::new(b.height, &lattice, inner.map(|(j, node, entry)| (j, lattice.wrap(node), entry)));
        let inverse = InverseSymbol::new(&lattice, &plates, *stack, &coupling);
        let planes = (0..couplings.len() * lattice.dim).map(|_| lattice.plane()).collect();
        let (scales, springs) =
            (inverse.scales(&coupling), springs.roots.iter().any(|root| *root != V3::zeros()).then(|| springs.clone()));
        Ok(Self { scales, lattice, plates, planes, coupling, inverse, springs, system: Vec::new() })
    }

    /// out = (F̃ + E) λ.
    pub fn apply(&mut self, lambda: &[V3], out: &mut [V3]) {
        let d = self.lattice.dim;
        self.coupling.forward(&self.lattice, lambda, &mut self.planes);
        let interface = |i: usize| self.planes.chunks(d).nth(i);
        let plates = self.plates.iter_mut().enumerate();
        parallel::for_each(plates, |(i, plate)| plate.load([interface(i), i.checked_sub(1).and_then(interface)]));
        parallel::for_each(self.planes.iter_mut().enumerate(), |(n, plane)| {
            plane.spectrum.fill(0.0.into());
            for (plate, face) in self.plates[n / d..].iter().zip([BOTTOM, TOP]) {
                plate.add_jump(face, n % d, 1.0 / self.lattice.len() as f64, &mut plane.spectrum);
            }
        });
        self.coupling.backward(&self.lattice, &mut self.planes, out);
        self.springs.iter().for_each(|springs| update(out, |j, out| *out += springs.stretch(j, lambda)));
    }

    /// Gets ready to precondition a Newton system. It sees the springs as a part of κ.
    pub fn prepare(&mut self, system: &[ReducedRow]) {
        let own = |j: usize| self.springs.as_ref().map_or(V3::zeros(), |springs| springs.diagonal(j));
        self.system = tabulate(system.len(), |j| ReducedRow { kappa: system[j].kappa + own(j), ..system[j] });
        self.inverse.prepare(&self.lattice, &self.system, &self.scales);
    }

    /// z ≈ (F̃ + E + κ)⁻¹ r on the free components.
    pub fn precondition(&mut self, r: &[V3], z: &mut [V3]) {
        self.inverse.apply(&self.lattice, &mut self.planes, &self.system, r, z);
    }
}
