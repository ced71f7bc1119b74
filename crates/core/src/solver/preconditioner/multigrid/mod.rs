//! A matrix-free V-cycle for a P1 layer on a uniform grid with clamped walls.
//!
//! K is then one stencil, with a variant on each face. An odd number of cells coarsens to half of it, rounded up, by
//! interpolation. Flat cells coarsen along their short axis first. Residuals are computed in double precision, and the
//! cycle runs in single precision.

mod brick;
mod coarsest;
mod level;
mod stencil;
mod transfer;

use super::LayerSolver;
use crate::discrete::{Body, cell_stiffness};
use crate::linalg::{Singular, dot, vectorised};
use crate::mesh::Grid;
use crate::parallel;
use brick::cell_on;
use coarsest::{Coarsest, coarsest};
use level::{Level, Slabs};
use stencil::{Blocks, Stencil};
use transfer::Transfer;

/// Cholesky takes a fortieth of the finest grid's vertices, within this range. Both are empirical.
const COARSEST_VERTICES: [f64; 2] = [100.0, 500.0];

pub(crate) struct Multigrid {
    slabs: Slabs,
    stiffness: Stencil<f64>,
    unit: f64,
    stages: Vec<Stage>,
    coarsest: Coarsest,
}

/// A level, the way to the next coarser one, and the vectors that a cycle needs there.
struct Stage {
    level: Level,
    transfer: Transfer,
    smoothed: Vec<f32>,
    coarse_b: Vec<f32>,
    coarse_x: Vec<f32>,
}

/// The cell counts of the next coarser grid, if there is to be one.
///
/// Only the axes with the finest spacing are coarsened, since a point smoother damps errors along those alone.
/// A layer one cell thick is left to Cholesky: flatter cells would lock in bending.
fn coarsen(lengths: &[f64], cells: &[f64], fine_vertices: f64) -> Option<Vec<f64>> {
    let spacing = |axis: usize| lengths[axis] / cells[axis];
    let finest = (0..cells.len()).map(spacing).fold(f64::INFINITY, f64::min);
    let halve = |axis: usize| {
        let fewest = if axis + 1 == cells.len() { 2.0 } else { 3.0 };
        match spacing(axis) > 1.6 * finest {
            true => Some(cells[axis]),
            false => (cells[axis] >= fewest).then(|| (cells[axis] / 2.0).ceil()),
        }
    };
    let few = (fine_vertices / 40.0).clamp(COARSEST_VERTICES[0], COARSEST_VERTICES[1]);
    (vertices(cells) > few).then(|| (0..cells.len()).map(halve).collect())?
}

fn vertices(cells: &[f64]) -> f64 {
    cells.iter().map(|n| n + 1.0).product()
}

/// The cell counts of each grid of a cycle. The last is left to Cholesky.
pub(crate) fn levels(lengths: &[f64], cells: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    std::iter::successors(Some(cells.to_vec()), |level| coarsen(lengths, level, vertices(cells)))
}

impl Multigrid {
    /// The body has to be such a layer.
    pub fn new(body: &Body) -> Result<Self, Singular> {
        let ((fine, held), elasticity) = (body.grid_and_held_faces().ok_or(Singular)?, &body.elasticity);
        let cell = cell_stiffness(fine, elasticity);
        let unit = cell.trace() / fine.dim() as f64;
        let slabs = Slabs::new(fine, held);
        let stiffness = Blocks::new(&cell).stiffness(fine);

        let bounds = fine.bounds();
        let lengths: Vec<f64> = bounds.iter().map(|[from, to]| to - from).collect();
        let counts: Vec<f64> = (0..fine.dim()).map(|axis| fine.cells(axis) as f64).collect();
        let (mut grid, mut stages) = (fine.clone(), Vec::new());
        for cells in levels(&lengths, &counts).skip(1) {
            let coarse = Grid::uniform(&bounds, &cells.iter().map(|&n| n as usize).collect::<Vec<_>>());
            let vector = |grid: &Grid| vec![0.0; grid.vertex_count() * grid.dim()];
            stages.push(Stage {
                level: Level::new(&grid, &(cell_on(&grid, fine, elasticity) / unit), held),
                transfer: Transfer::new(&grid, &coarse),
                smoothed: vector(&grid),
                coarse_b: vector(&coarse),
                coarse_x: vector(&coarse),
            });
            grid = coarse;
        }
        let coarsest = if grid.dim() == 2 { coarsest::<2> } else { coarsest::<3> };
        let coarsest = coarsest(&grid, cell_on(&grid, fine, elasticity) / unit, held)?;
        Ok(Self { slabs, stiffness, unit, stages, coarsest })
    }
}

/// x ≈ K⁻¹ b, from a zero start. The cycle is symmetric and positive definite.
fn cycle(stages: &mut [Stage], coarsest: &Coarsest, b: &[f32], x: &mut [f32]) {
    let Some((stage, coarser)) = stages.split_first_mut() else { return coarsest(b, x) };
    let Stage { level: Level { slabs, smoothers, residual }, transfer, smoothed, coarse_b, coarse_x } = stage;
    slabs.apply(&smoothers[0], b, b, smoothed);
    // Until the last step, x has room for the residual.
    slabs.apply(residual, smoothed, b, x);
    transfer.restrict(x, coarse_b);
    cycle(coarser, coarsest, coarse_b, coarse_x);
    transfer.prolong(coarse_x, smoothed);
    slabs.apply(&smoothers[1], smoothed, b, x);
}

vectorised! {
    fn subtract(f: &[f64], ku: &[f64], scale: f64, r: &mut [f32]) {
        for ((r, f), ku) in r.iter_mut().zip(f).zip(ku) {
            *r = ((f - ku) * scale) as f32;
        }
    }
}

impl LayerSolver for Multigrid {
    fn unit(&self) -> f64 {
        self.unit
    }

    fn residual(&self, u: &[f64], f: &[f64], force: f64, r: &mut [f32]) -> f64 {
        let slabs = &self.slabs;
        let on_slab = |ku: &mut Vec<f64>, (k, r): (usize, &mut [f32])| {
            self.stiffness.apply(slabs.kind(k), slabs.window(|k| slabs.slab(u, k), u, k), ku);
            subtract(slabs.slab(f, k), ku, 1.0 / force, r);
            slabs.clear_supports(k, r);
            dot(slabs.slab(u, k), ku)
        };
        let space = || vec![0.0; slabs.len];
        let energies: Vec<f64> = parallel::map_with(slabs.batches(r), space, |space, batch| {
            Vec::from_iter(batch.map(|slab| on_slab(space, slab)))
        })
        .concat();
        energies.iter().sum()
    }

    fn correct(&mut self, r: &[f32], z: &mut [f32]) {
        cycle(&mut self.stages, &self.coarsest, r, z);
    }
}
