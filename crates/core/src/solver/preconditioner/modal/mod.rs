//! A preconditioner for a solid stack of bricks: K in the modes of its plan, without the coupling of one mode to another.
//!
//! That leaves a banded matrix along z for each mode. Applying its inverse takes two dense transforms in plan, one banded
//! solve for each mode, and the transforms back. The shape of the cells does not matter to it.
//!
//! Eliminating all other unknowns gives each mode a small stiffness against the sliders. Taken back to the nodes that slip
//! or open, that is a dense matrix S, which the caller solves with.

mod column;
mod plan;

pub(crate) use column::{Base, Slider};

use crate::discrete::{Kronecker, Stack, symbols};
use crate::linalg::{COLUMNS, ROWS, Skylines, V3, View, ViewMut, axpy, multiply, view, view_mut};
use crate::parallel;
use column::Column;

use plan::Plan;

pub(crate) struct Modal {
    plan: Plan,
    column: Column,
    /// For each mode along y, the factors of the modes along x, side by side.
    factors: Vec<Skylines>,
}

/// One term of one entry of every mode's matrix.
struct Entry {
    unknowns: [usize; 2],
    /// Which product of a symbol along x and one along y it is a multiple of. With none it is a constant.
    symbol: Option<usize>,
    factor: f64,
}

impl Modal {
    /// The layers share their plan and their side walls, and have the stiffnesses `k`.
    pub fn new(stack: Stack<'_>, k: &[Kronecker], bases: &[[Base; 3]]) -> Self {
        let plan = Plan::new(&stack.bodies[0], &stack.bodies[0].space.bricks().expect("they are bricks").lattice);
        let heights: Vec<usize> = k.iter().map(|k| k.shape[2]).collect();
        let column = Column::new(stack.bodies, stack.couplings, bases, &heights);
        let (entries, symbols) = entries(&plan, &column, k, bases);
        let mut first: Vec<usize> = (0..column.len()).map(|unknown| unknown.min(column.sources.len())).collect();
        entries.iter().for_each(|&Entry { unknowns: [i, j], .. }| first[i] = first[i].min(j));
        let [nx, ny] = plan.shape();
        let factor = |l: usize| {
            let mut matrices = Skylines::zeros(first.clone(), nx);
            for &Entry { unknowns: [i, j], symbol, factor } in &entries {
                match symbol.map(|symbol| &symbols[symbol]) {
                    Some([x, y]) => axpy(matrices.entry_mut(i, j), factor * y[l], x),
                    None => matrices.entry_mut(i, j).iter_mut().for_each(|entry| *entry += factor),
                }
            }
            matrices.eliminate(column.sources.len());
            matrices
        };
        Self { factors: parallel::map(0..ny, factor), plan, column }
    }

    pub fn sliders(&self) -> &[Slider] {
        &self.column.sliders
    }

    /// The number of nodes on a level.
    pub fn level_size(&self) -> usize {
        self.plan.shape().iter().product()
    }

    /// z ≈ K⁻¹ r. `slide` turns the forces on the sliders into their displacements, slider after slider and node by node.
    pub fn apply(&self, r: &[V3], z: &mut [V3], slide: impl FnOnce(Vec<f64>) -> Vec<f64>) {
        let (Self { plan, column, factors }, [nx, ny], size) = (self, self.plan.shape(), self.level_size());
        let (height, bulk) = (nx * column.len(), column.sources.len());
        let mut modes = vec![0.0; height * ny];
        let level = |level: usize| &r[level * size..][..size];
        parallel::for_each(unknowns_mut(&mut modes, nx, ny).into_iter().zip(&column.sources), |(out, (c, levels))| {
            let mut forces = vec![0.0; size];
            levels.iter().for_each(|&n| forces.iter_mut().zip(level(n)).for_each(|(force, r)| *force += r[*c]));
            Plan::to_modes(&plan.modes, *c, &forces, out);
        });
        let mut slides = Vec::new();
        if column.sliders.is_empty() {
            parallel::for_each(modes.chunks_mut(height).zip(factors), |(x, factor)| {
                factor.forward(x);
                factor.backward(x);
            });
        } else {
            parallel::for_each(modes.chunks_mut(height).zip(factors), |(x, factor)| factor.forward(x));
            let force = |(n, slider): (usize, &Slider)| {
                let condensed = Plan::to_nodes(&plan.duals, slider.component, unknown(&modes, nx, ny, bulk + n));
                condensed
                    .iter()
                    .zip(level(slider.level))
                    .map(|(condensed, r)| condensed + r[slider.component])
                    .collect()
            };
            slides = slide(parallel::map::<_, Vec<f64>>(column.sliders.iter().enumerate(), force).concat());
            let own =
                unknowns_mut(&mut modes, nx, ny).into_iter().skip(bulk).zip(&column.sliders).zip(slides.chunks(size));
            parallel::for_each(own, |((out, slider), slides)| {
                Plan::to_modes(&plan.duals, slider.component, slides, out)
            });
            parallel::for_each(modes.chunks_mut(height).zip(factors), |(x, factor)| factor.backward(x));
        }
        parallel::for_each(z.chunks_mut(size).zip(&column.unknowns), |(z, unknowns)| {
            let values = |c: usize| {
                unknowns[c].map_or(vec![0.0; size], |n| Plan::to_nodes(&plan.modes, c, unknown(&modes, nx, ny, n)))
            };
            let [x, y, up] = [0, 1, 2].map(values);
            z.iter_mut().enumerate().for_each(|(n, z)| *z = V3::new(x[n], y[n], up[n]));
        });
        for (slider, slides) in column.sliders.iter().zip(slides.chunks(size)) {
            z[slider.level * size..].iter_mut().zip(slides).for_each(|(z, slide)| z[slider.component] += slide);
        }
    }

    /// Writes the lower triangle of S between some of the sliders' nodes, which ascend as [`Self::apply`] lists them.
    ///
    /// Between the nodes (i, j) and (n, m), S = Σ_kl X_ik X_nk Y_jl Y_ml ŝ_kl. The sum over l is made once for each two rows.
    pub fn write_stiffness(&self, loose: &[usize], mut matrix: ViewMut<'_>) {
        let (Self { plan, column, factors }, [nx, ny]) = (self, self.plan.shape());
        let slider = |node: usize| node / (nx * ny);
        let dual = |axis: usize, node: usize| &plan.duals[axis][column.sliders[slider(node)].component];
        let along_x: Vec<f64> = loose.iter().flat_map(|&n| (0..nx).map(move |k| dual(0, n)[(n % nx, k)])).collect();
        let mut blocks = Vec::new();
        for row in loose.chunk_by(|a, b| a / nx == b / nx) {
            let (first, (own, rest)) = (loose.len() - matrix.ncols(), matrix.split_at(COLUMNS, row.len()));
            blocks.push((first, own.split_at(ROWS, first).1));
            matrix = rest;
        }
        parallel::for_each(blocks, |(first, target)| {
            let (own, mut scaled) = (loose[first], along_x[first * nx..].to_vec());
            let mut nodes = scaled.chunks_mut(nx);
            for row in loose[first..].chunk_by(|a, b| a / nx == b / nx) {
                let mut sums = vec![0.0; nx];
                for (l, factor) in factors.iter().enumerate() {
                    let [a, b] = [row[0], own].map(|node| dual(1, node)[(node / nx % ny, l)]);
                    let [i, j] = [row[0], own].map(|node| column.sources.len() + slider(node));
                    axpy(&mut sums, a * b, factor.entry(i, j));
                }
                nodes.by_ref().take(row.len()).for_each(|x| x.iter_mut().zip(&sums).for_each(|(x, sum)| *x *= sum));
            }
            let right = view(&along_x[first * nx..][..nx * target.ncols()], nx);
            multiply(target, 0.0, 1.0, view(&scaled, nx).t(), right);
        });
    }
}

/// The modes of one unknown. They are stored by the mode along y, then by the unknown, and then by the mode along x.
fn unknown(modes: &[f64], nx: usize, ny: usize, n: usize) -> View<'_> {
    let (_, onwards) = view(modes, modes.len() / ny).split_at(ROWS, n * nx);
    onwards.split_at(ROWS, nx).0
}

/// Those of each unknown.
fn unknowns_mut(modes: &mut [f64], nx: usize, ny: usize) -> Vec<ViewMut<'_>> {
    let (height, mut all) = (modes.len() / ny, Vec::new());
    let mut rest = view_mut(modes, height);
    while rest.nrows() > 0 {
        let (own, later) = rest.split_at(ROWS, nx);
        all.push(own);
        rest = later;
    }
    all
}

/// The lower triangle of the modes' matrices, and the symbols along x and y that it refers to.
fn entries(plan: &Plan, column: &Column, k: &[Kronecker], bases: &[[Base; 3]]) -> (Vec<Entry>, Vec<[Vec<f64>; 2]>) {
    let (mut entries, mut all) = (Vec::new(), Vec::new());
    for (k, first) in k.iter().zip(&column.firsts) {
        for term in &k.terms {
            let symbol = |axis: usize| {
                symbols(&plan.modes[axis][term.test], &k.factors[axis][term.kinds[axis]], &plan.modes[axis][term.trial])
            };
            for (row, other, entry) in k.factors[2][term.kinds[2]].entries() {
                let trials = column.parts(first + other, term.trial);
                let pairs = column.parts(first + row, term.test).flat_map(|i| trials.clone().map(move |j| [i, j]));
                let (symbol, factor) = (Some(all.len()), term.modulus * entry);
                entries.extend(pairs.filter(|[i, j]| i >= j).map(|unknowns| Entry { unknowns, symbol, factor }));
            }
            all.push([0, 1].map(symbol));
        }
    }
    for (layer, c) in (0..bases.len()).flat_map(|layer| (0..3).map(move |c| (layer, c))) {
        let Base::Spring(stiffness) = bases[layer][c] else { continue };
        let [upper, lower] = [Some(column.firsts[layer]), column.under(layer)].map(|level| column.unknowns[level?][c]);
        for (i, j, factor) in [(upper, upper, stiffness), (lower, lower, stiffness), (upper, lower, -stiffness)] {
            entries.extend(i.zip(j).map(|(i, j)| Entry { unknowns: [i, j], symbol: None, factor }));
        }
    }
    (entries, all)
}
