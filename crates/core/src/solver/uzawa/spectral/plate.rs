//! One periodic layer with pinned rims: from the forces on its faces to their displacements, mode by mode.

use super::fourier::{Complex, Lattice, Plane, add_product};
use super::rim::{Pin, pins};
use super::symbol::Faces;
use crate::discrete::{Elasticity, cell_stiffness};
use crate::linalg::{Singular, axpy, dot};
use crate::mesh::Grid;
use crate::parallel;
use nalgebra::DMatrix;

pub(super) const BOTTOM: usize = 0;
pub(super) const TOP: usize = 1;
/// The sign of each face in the jump, lower layer minus upper layer.
const SIGNS: [f64; 2] = [-1.0, 1.0];

/// The spring that holds the rigid mode of a layer with no floor, relative to the softest other mode. Empirical.
const WEAK_SPRING: f64 = 1e-3;

pub(super) struct Plate {
    /// The (face, component) of each field. A held face has none.
    fields: Vec<(usize, usize)>,
    /// C on and below the diagonal: entry (a, b) for every mode.
    compliance: Vec<Vec<Vec<Complex>>>,
    /// The zero mode with a spring as stiff as the softest other mode, which is about what the pins make of it.
    pinned_zero_mode: Faces,
    unit: f64,
    pins: Vec<Pin>,
    /// The Cholesky factor of R C Rᵀ.
    capacitance: DMatrix<f64>,
    displacement: Vec<Vec<Complex>>,
    reactions: Vec<Vec<Complex>>,
}

impl Plate {
    pub fn new(lattice: &Lattice, grid: &Grid, elasticity: &Elasticity, held: [bool; 2]) -> Result<Self, Singular> {
        let d = lattice.dim;
        let cell = cell_stiffness(grid, elasticity);
        let unit = cell.trace() / cell.nrows() as f64;
        let cell = cell / unit;
        let stiffness = |mode: usize| Faces::stiffness(&cell, d, lattice.angles(mode), grid.cells(d - 1));
        let mut modes: Vec<Faces> = parallel::tabulate(lattice.modes(), 1, |m| stiffness(m).compliance(held));
        let softest =
            |c| modes[1..].iter().map(|m| 1.0 / m.entry((BOTTOM, c), (BOTTOM, c)).re).fold(f64::MAX, f64::min);
        let springs = [0, 1, 2].map(|c| if held == [false; 2] { softest(c) } else { 0.0 });
        let zero_mode = |factor: f64| stiffness(0).with_springs(springs.map(|k| k * factor)).compliance(held);
        modes[0] = zero_mode(WEAK_SPRING);

        let fields: Vec<_> =
            [BOTTOM, TOP].into_iter().filter(|&f| !held[f]).flat_map(|f| (0..d).map(move |c| (f, c))).collect();
        let entry = |a: usize, b: usize| modes.iter().map(|m| m.entry(fields[a], fields[b]) / unit).collect();
        let compliance = (0..fields.len()).map(|a| (0..=a).map(|b| entry(a, b)).collect()).collect();
        let pins = pins(lattice, grid, elasticity.least_plane_modulus() / unit);
        let spectrum = vec![Complex::ZERO; lattice.modes()];
        Ok(Self {
            capacitance: (capacitance(&modes, &fields, &pins) / unit).cholesky().ok_or(Singular)?.unpack_dirty(),
            displacement: vec![spectrum.clone(); fields.len()],
            pinned_zero_mode: zero_mode(1.0),
            reactions: vec![spectrum; fields.len()],
            fields,
            compliance,
            unit,
            pins,
        })
    }

    fn field(&self, face: usize, component: usize) -> Option<usize> {
        self.fields.iter().position(|&field| field == (face, component))
    }

    /// This layer's part of the periodic compliance between the jumps at two of its faces, for every mode.
    pub fn symbol(&self, row: (usize, usize), column: (usize, usize)) -> Option<Vec<Complex>> {
        let (a, b) = (self.field(row.0, row.1)?, self.field(column.0, column.1)?);
        let mut symbol = self.compliance[a.max(b)][a.min(b)].clone();
        symbol.iter_mut().filter(|_| a < b).for_each(|entry| *entry = entry.conj());
        symbol[0] = self.pinned_zero_mode.entry(row, column) / self.unit;
        Some(symbol.into_iter().map(|entry| entry * (SIGNS[row.0] * SIGNS[column.0])).collect())
    }

    /// Finds the displacement under Gᵀλ, given the spectra of Bᵀλ on the interfaces at the bottom and the top:
    /// u = C f − C Rᵀ (R C Rᵀ)⁻¹ R C f, where R measures the pins.
    pub fn load(&mut self, interfaces: [Option<&[Plane]>; 2]) {
        let Self { fields, compliance, pins, displacement, reactions, .. } = self;
        let respond = |u: &mut [Complex], a: usize, b: usize, sign: f64, force: &[Complex]| {
            add_product(u, sign, &compliance[a.max(b)][a.min(b)], a < b, force);
        };
        let unpinned = |(a, u): (usize, &mut Vec<Complex>)| {
            u.fill(Complex::ZERO);
            for (b, &(face, c)) in fields.iter().enumerate() {
                interfaces[face].inspect(|planes| respond(u, a, b, SIGNS[face], &planes[c].spectrum));
            }
            pins.iter().map(|pin| pin.measure(u)).collect()
        };
        let moments: Vec<Vec<f64>> = parallel::map(displacement.iter_mut().enumerate(), unpinned);
        let forces = substitute(&self.capacitance, moments.concat());
        parallel::for_each(reactions.iter_mut().zip(forces.chunks(pins.len())), |(reaction, forces)| {
            reaction.fill(Complex::ZERO);
            pins.iter().zip(forces).for_each(|(pin, &force)| pin.add_force(force, reaction));
        });
        let needed = displacement.iter_mut().enumerate().filter(|(a, _)| interfaces[fields[*a].0].is_some());
        parallel::for_each(needed, |(a, u)| {
            (0..).zip(&*reactions).for_each(|(b, reaction)| respond(u, a, b, -1.0, reaction))
        });
    }

    /// Adds a face's part of the jump, times `scale`.
    pub fn add_jump(&self, face: usize, component: usize, scale: f64, jump: &mut [Complex]) {
        if let Some(field) = self.field(face, component) {
            axpy(jump, Complex::from(SIGNS[face] * scale), &self.displacement[field]);
        }
    }
}

/// (L Lᵀ)⁻¹ x, with the processor's widest vectors.
fn substitute(factor: &DMatrix<f64>, mut x: Vec<f64>) -> Vec<f64> {
    let columns = || factor.as_slice().chunks(factor.nrows().max(1)).enumerate();
    for (j, column) in columns() {
        x[j] /= column[j];
        let known = x[j];
        axpy(&mut x[j + 1..], -known, &column[j + 1..]);
    }
    for (j, column) in columns().rev() {
        x[j] = (x[j] - dot(&column[j + 1..], &x[j + 1..])) / column[j];
    }
    x
}

/// R C Rᵀ.
fn capacitance(modes: &[Faces], fields: &[(usize, usize)], pins: &[Pin]) -> DMatrix<f64> {
    let n = pins.len();
    let mut matrix = DMatrix::zeros(fields.len() * n, fields.len() * n);
    let mut force = vec![Complex::ZERO; modes.len()];
    for (q, source) in pins.iter().enumerate() {
        source.add_force(1.0, &mut force);
        for (p, pin) in pins.iter().enumerate() {
            for &(mode, _, weighted) in pin.entries.iter().filter(|entry| force[entry.0] != Complex::ZERO) {
                let factor = weighted.conj() * force[mode];
                for (b, &column) in fields.iter().enumerate() {
                    for (a, &row) in fields.iter().enumerate() {
                        matrix[(a * n + p, b * n + q)] += (factor * modes[mode].entry(row, column)).re;
                    }
                }
            }
        }
        source.add_force(-1.0, &mut force);
    }
    (0..matrix.nrows()).for_each(|i| matrix[(i, i)] += pins[i % n].compliance);
    // Pins that repeat each other, as at the corner, become very stiff springs.
    matrix.set_diagonal(&(matrix.diagonal() * (1.0 + 1e-11)));
    matrix
}
