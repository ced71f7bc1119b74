//! The bubbles' problem on an even P1 grid whose cells are nearly cubes, where each edge can be solved on its own:
//!
//! ```text
//! a(e, e) ≈ Σ rᵀ D⁻¹ r,      r the residual of an edge's bubble, and D its own block of the stiffness
//! ```
//!
//! An edge leads from a vertex one step along each axis of its `mask`. All edges with one mask have the same stencil,
//! but for those on a side of the box. So this is a single pass over u.

use super::bubbles::{Bubble, Force, load_moments, names};
use super::correction::{compliance, inner_forces, own_moments};
use super::{Estimator, Squares};
use crate::discrete::{Body, Moduli, Space};
use crate::linalg::{V3, axpy};
use crate::mesh::{Grid, kuhn_orders};
use crate::model::{Kinematics, Load, Model};
use crate::parallel;
use nalgebra::Matrix3;
use std::collections::BTreeMap;
use std::ops::Range;

/// The longest side of a cell over its shortest: 2, with room for rounding.
const FLATTEST: f64 = 2.01;
/// Empirical, and smaller than on other meshes: edges that are solved one by one count some of the error twice.
const SAFETY: f64 = 1.15;

/// Along each axis: 0 on the low side, 2 on the high side, and 1 between them or if the edge steps along it.
type Place = [usize; 3];

#[derive(Default)]
struct Stencil {
    /// The residual is `load` plus these blocks times u, each at its offset in u.
    blocks: BTreeMap<isize, Matrix3<f64>>,
    load: V3,
    compliance: Matrix3<f64>,
    /// The number of elements around the edge.
    elements: f64,
}

pub(super) struct Stencils<'a> {
    space: &'a Space,
    grid: &'a Grid,
    u: &'a [f64],
    /// By mask and place.
    stencils: BTreeMap<(usize, Place), Stencil>,
}

/// Whether stencils serve for a layer of even P1 cells with these sides.
pub(crate) fn has_stencils(model: &Model, layer: usize, spacings: &[f64]) -> bool {
    let is_plump = spacings.iter().all(|&a| spacings.iter().all(|&b| a <= FLATTEST * b));

    let is_loaded_alone = model.end().is_none() && model.layers()[layer].thermal.is_none();
    let is_plain = is_loaded_alone
        && !model.is_meshed()
        && !model.is_manufactured()
        && model.kinematics() != Kinematics::Axisymmetric;
    is_plump && is_plain && model.layers()[layer].body_forces.iter().all(Load::is_uniform)
}

impl<'a> Estimator<'a> {
    pub fn stencil_grid(self) -> Option<&'a Grid> {
        let spacings = |grid: &Grid| (0..grid.dim()).map(|axis| grid.spacing(axis)).collect::<Vec<f64>>();
        self.meshed.bodies[self.layer]
            .space
            .even_grid()
            .filter(|grid| has_stencils(&self.meshed.model, self.layer, &spacings(grid)))
    }
}

impl<'a> Stencils<'a> {
    pub fn new(estimator: Estimator<'a>) -> Option<Self> {
        let Estimator { meshed, u, layer, .. } = estimator;
        let body = &meshed.bodies[layer];
        let forces = &meshed.model.layers()[layer].body_forces;
        let grid = estimator.stencil_grid()?;
        Some(Self { space: &body.space, grid, u: &u[layer], stencils: stencils(body, grid, forces) })
    }

    pub fn squares(&self, surface: &[Force], wants_elements: bool) -> Squares {
        let slabs = 0..=self.grid.cells(self.grid.dim() - 1);
        if !wants_elements {
            let sums: Vec<f64> = parallel::map(slabs, |k| self.slab(k, surface).iter().sum());
            return Squares { total: sums.iter().sum(), elements: None, strips: None };
        }
        let slabs: Vec<Vec<f64>> = parallel::map(slabs, |k| self.slab(k, surface));
        let total = slabs.iter().map(|slab| slab.iter().sum::<f64>()).sum();
        Squares { total, elements: Some(self.on_elements(slabs)), strips: None }
    }

    /// Shares out the square of each edge among the elements around it.
    fn on_elements(&self, mut slabs: Vec<Vec<f64>>) -> Vec<f64> {
        let (grid, d, slab) = (self.grid, self.grid.dim(), self.grid.slab());
        for (k, squares) in slabs.iter_mut().enumerate() {
            for (mask, squares) in (1..).zip(squares.chunks_mut(slab)) {
                for (run, stencil) in self.runs(k, mask) {
                    squares[run].iter_mut().for_each(|square| *square /= stencil.elements);
                }
            }
        }
        // For each element of the first box, where the squares of its edges are. Those of any other box follow by a shift.
        let place =
            |edge: Bubble| (edge[0] as usize / slab, (mask_of(grid, edge) - 1) * slab + edge[0] as usize % slab);
        let shapes: Vec<Vec<(usize, usize)>> = (0..kuhn_orders(d).len())
            .map(|e| names(self.space, &grid.cell(e)).into_iter().map(place).collect())
            .collect();
        let mut elements = Vec::with_capacity(grid.cell_count());
        for (k, j) in
            (0..grid.cells(d - 1)).flat_map(|k| (0..if d == 3 { grid.cells(1) } else { 1 }).map(move |j| (k, j)))
        {
            for shift in (j * grid.stride(1)..).take(grid.cells(0)) {
                let sum =
                    |edges: &Vec<(usize, usize)>| edges.iter().map(|&(up, n)| slabs[k + up][n + shift]).sum::<f64>();
                elements.extend(shapes.iter().map(sum));
            }
        }
        elements
    }

    /// SAFETY² · ½ rᵀ D⁻¹ r of the edges that start in slab `k`, mask after mask.
    fn slab(&self, k: usize, surface: &[Force]) -> Vec<f64> {
        let (d, slab) = (self.grid.dim(), self.grid.slab());
        let [from, to] = [k, k + 1].map(|k| surface.partition_point(|(edge, _)| (edge[0] as usize) < k * slab));
        let mut squares = vec![0.0; ((1 << d) - 1) * slab];
        let mut r = vec![vec![0.0; slab]; d];
        for (mask, squares) in (1..).zip(squares.chunks_mut(slab)) {
            let runs = self.runs(k, mask);
            for (run, stencil) in &runs {
                r.iter_mut().zip(&stencil.load).for_each(|(r, &load)| r[run.clone()].fill(load));
                for (&offset, block) in &stencil.blocks {
                    let start = (d * k * slab + run.start).wrapping_add_signed(offset);
                    for (a, b) in components(d).filter(|&entry| block[entry] != 0.0) {
                        axpy(&mut r[a][run.clone()], block[(a, b)], &self.u[start + b * slab..][..run.len()]);
                    }
                }
            }
            for (edge, force) in surface[from..to].iter().filter(|(edge, _)| mask_of(self.grid, *edge) == mask) {
                r.iter_mut().zip(force).for_each(|(r, force)| r[edge[0] as usize % slab] += force);
            }
            for (run, stencil) in runs {
                for (a, b) in components(d).filter(|(a, b)| a <= b) {
                    let factor = SAFETY.powi(2) * stencil.compliance[(a, b)] * if a == b { 0.5 } else { 1.0 };
                    let pairs = r[a][run.clone()].iter().zip(&r[b][run.clone()]);
                    squares[run.clone()].iter_mut().zip(pairs).for_each(|(square, (a, b))| *square += factor * a * b);
                }
            }
        }
        squares
    }

    /// The stretches of a slab in which the edges of one mask share a stencil.
    fn runs(&self, k: usize, mask: usize) -> Vec<(Range<usize>, &Stencil)> {
        let n = self.grid.cells(0);
        let rows = (0..self.grid.slab()).step_by(n + 1);
        let runs = rows.flat_map(|row| [row..row + 1, row + 1..row + n, row + n..row + n + 1]);
        let with_stencil = |run: Range<usize>| {
            let vertex = k * self.grid.slab() + run.start;
            let index = self.grid.index(vertex);
            let exists = (0..self.grid.dim()).all(|axis| mask >> axis & 1 == 0 || index[axis] < self.grid.cells(axis));
            exists.then(|| (run, &self.stencils[&(mask, place(self.grid, vertex, mask))]))
        };
        runs.filter(|run| !run.is_empty()).filter_map(with_stencil).collect()
    }
}

fn components(d: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..d).flat_map(move |a| (0..d).map(move |b| (a, b)))
}

fn mask_of(grid: &Grid, edge: Bubble) -> usize {
    let step = grid.index((edge[1] - edge[0]) as usize);
    step[0] | step[1] << 1 | step[2] << 2
}

fn place(grid: &Grid, vertex: usize, mask: usize) -> Place {
    let index = grid.index(vertex);
    std::array::from_fn(|axis| match index[axis] {
        _ if axis >= grid.dim() || mask >> axis & 1 == 1 => 1,
        0 => 0,
        i => 1 + usize::from(i == grid.cells(axis)),
    })
}

/// Every stencil occurs in a box of two cells each way, and is read off there.
fn stencils(body: &Body, grid: &Grid, forces: &[Load]) -> BTreeMap<(usize, Place), Stencil> {
    let d = grid.dim();
    let bounds: Vec<[f64; 2]> = (0..d).map(|axis| [0.0, 2.0 * grid.spacing(axis)]).collect();
    let small = Grid::uniform(&bounds, &[2; 3]);
    let sample = Space::linear(small.clone());
    let offset = |vertex: usize| {
        let index = small.index(vertex);
        (0..d).map(|axis| index[axis] * grid.stride(axis) * if axis == d - 1 { d } else { 1 }).sum::<usize>() as isize
    };
    let mut edges: BTreeMap<Bubble, (Stencil, Matrix3<f64>)> = BTreeMap::new();
    for cell in (0..small.cell_count()).map(|e| small.cell(e)) {
        let gradients = sample.mesh.simplex(&cell).gradients();
        let moments = own_moments(&sample, &cell);
        let loads: Vec<_> = forces.iter().map(|f| load_moments(&sample, &cell, f)).collect();
        let answer = |(&vertex, gradient): (&usize, V3)| {
            let stress = |c: usize| body.elasticity.stress(&(V3::ith(c, 1.0) * gradient.transpose()));
            (vertex, [0, 1, 2].map(stress).map(|stress| inner_forces(&sample, &cell, |_, _| stress)))
        };
        let answers: Vec<_> = cell.iter().zip(gradients).map(answer).collect();
        for (n, edge) in names(&sample, &cell).into_iter().enumerate() {
            let (stencil, sum) = edges.entry(edge).or_default();
            for (vertex, columns) in &answers {
                let block = stencil.blocks.entry(offset(*vertex) - offset(edge[0] as usize)).or_default();
                *block -= Matrix3::from_columns(&columns.each_ref().map(|forces| forces[n]));
            }
            stencil.load += loads.iter().map(|moments| moments[n]).sum::<V3>();
            stencil.elements += 1.0;
            *sum += moments[n];
        }
    }
    let moduli = Moduli::new(&body.elasticity, d);
    let finish = |(edge, (stencil, moments)): (Bubble, (Stencil, Matrix3<f64>))| {
        let mask = mask_of(&small, edge);
        let place = place(&small, edge[0] as usize, mask);
        let compliance = compliance(&moduli, &moments, &free_at(body, grid, place));
        ((mask, place), Stencil { compliance, ..stencil })
    };
    edges.into_iter().map(finish).collect()
}

/// 1 for each component that no side of the box holds at a place.
fn free_at(body: &Body, grid: &Grid, at: Place) -> V3 {
    let is_on = |facet: &[usize]| {
        (0..grid.dim()).any(|axis| at[axis] != 1 && facet.iter().all(|&v| place(grid, v, 0)[axis] == at[axis]))
    };
    let holding = body.faces.held.iter().filter(|held| held.facets.first().is_some_and(|facet| is_on(facet)));
    holding.fold(V3::from_fn(|c, _| f64::from(c < grid.dim())), |free, held| free.component_mul(&held.free()))
}
