//! A V-cycle for A = K + BᵀWB on any mesh, where W is a spring at each contact point.
//!
//! A coarse level has the Galerkin products PᵀKP and BP, which are made once. Only W changes. P has one weight per
//! pair of nodes and is exact for linear fields, so every level holds the rigid motions.

mod boxes;
mod coarsener;
mod coarsening;
mod level;
mod scattered;
mod springs;

pub(crate) use boxes::level_sizes;

use crate::discrete::{Body, Nodes};
use crate::linalg::{Block, Cholesky, Singular, Sparse, Stiffness, V3, Vector, pinned, tabulate, update};
use coarsener::Coarsener;
use level::Level;
use springs::Springs;

/// The coarsest level keeps its factor while none of its springs has changed by more than this fraction. Empirical.
const STALE: f64 = 0.2;

pub(crate) struct Cycle<const D: usize> {
    stages: Vec<Stage<D>>,
    coarsest: Coarsest<D>,
}

/// A level, the way to the next coarser one, and the vectors that a cycle needs there.
struct Stage<const D: usize> {
    level: Level<D>,
    up: Sparse<f64>,
    down: Sparse<f64>,
    residual: Vec<Vector<D>>,
    coarse_b: Vec<Vector<D>>,
    coarse_x: Vec<Vector<D>>,
}

/// The level that is left to Cholesky.
struct Coarsest<const D: usize> {
    stiffness: Stiffness<D>,
    springs: Springs<D>,
    positions: Vec<V3>,
    free: Vec<Vector<D>>,
    factor: Option<Cholesky<D, f32>>,
}

impl<const D: usize> Cycle<D> {
    /// `None` if the mesh is too small or too flat to coarsen.
    ///
    /// The finest level has no springs, and its smoother leaves out the nodes that `b` touches: those are the caller's.
    /// Of each pair of `leaders` it does smooth the first, as if the second were tied to it.
    /// `unresisted` are the rigid motions along which A is singular.
    pub fn new(
        bodies: &[Body],
        nodes: &Nodes<D>,
        k: &Stiffness<D>,
        b: &Sparse<f64>,
        leaders: &[[usize; 2]],
        unresisted: &[Vec<Vector<D>>],
    ) -> Option<Self> {
        let mut coarsener = Coarsener::new(bodies, nodes);
        let mut up = coarsener.next(&k.matrix)?;
        let mut smoothed = nodes.free.clone();
        (0..b.height).flat_map(|j| b.columns(j)).for_each(|node| smoothed[node] = Vector::zeros());
        let mut level = Level::new(k, None, &smoothed);
        for &[node, twin] in leaders {
            level.smooth_with(node, &(k.matrix.diagonal(node) + k.matrix.diagonal(twin)), &nodes.free[node]);
        }
        let (mut stages, mut finer, mut b) = (Vec::new(), None, b.clone());
        loop {
            let down = up.transposed();
            let stiffness: Stiffness<D> = finer.as_ref().unwrap_or(k).galerkin(&down, &up);
            b = b.times(&up);
            let zeros = |n: usize| vec![Vector::zeros(); n];
            let (residual, coarse_b, coarse_x) = (zeros(up.height), zeros(up.width), zeros(up.width));
            stages.push(Stage { level, up, down, residual, coarse_b, coarse_x });

            let springs = Springs::new(b.clone(), &coarsener.positions);
            let free = coarsener.free.clone();
            let Some(next) = coarsener.next(&stiffness.matrix) else {
                let free = pinned(&nodes.free, unresisted, &coarsener.originals);
                let coarsest = Coarsest { stiffness, springs, positions: coarsener.positions, free, factor: None };
                return Some(Self { stages, coarsest });
            };
            level = Level::new(&stiffness, Some(springs), &free);
            (finer, up) = (Some(stiffness), next);
        }
    }

    /// A cycle needs one call of this before it.
    ///
    /// `w(n, j, matched)` is the spring at point j on level n, which counts from 1 below the finest. `matched` says
    /// whether the two faces have the same nodes there.
    pub fn set_springs(&mut self, w: impl Fn(usize, usize, bool) -> Block<D> + Sync) -> Result<(), Singular> {
        for (n, stage) in self.stages.iter_mut().enumerate() {
            stage.level.set_springs(|j, matched| w(n, j, matched));
        }
        let (n, coarsest) = (self.stages.len(), &mut self.coarsest);
        let Springs { w: old, matched, .. } = &coarsest.springs;
        let new = tabulate(old.len(), |j| w(n, j, matched[j]));
        let is_near = |(old, new): (&Block<D>, &Block<D>)| (new - old).norm() <= STALE * new.norm();
        if coarsest.factor.is_some() && old.iter().zip(&new).all(is_near) {
            return Ok(());
        }
        coarsest.springs.w = new;
        let matrix = coarsest.springs.added_to(&coarsest.stiffness.matrix);
        Cholesky::renew(&mut coarsest.factor, &matrix, &coarsest.positions, &coarsest.free).map(drop)
    }

    /// Makes the next springs count as new, however near they are to the last.
    pub fn forget_springs(&mut self) {
        self.coarsest.springs.w.fill(Block::repeat(f64::NAN));
    }

    /// The number of levels under the finest.
    pub fn depth(&self) -> usize {
        self.stages.len()
    }

    /// x ≈ A⁻¹ b, from a zero start. The cycle is symmetric and positive definite.
    ///
    /// It smooths on no level before the `first`, so x is a displacement that this level can take.
    pub fn apply(&mut self, first: usize, b: &[Vector<D>], x: &mut [Vector<D>]) {
        cycle(&mut self.stages, self.coarsest.factor.as_ref().expect("the springs have been set"), first, b, x);
    }
}

fn cycle<const D: usize>(
    stages: &mut [Stage<D>],
    coarsest: &Cholesky<D, f32>,
    first: usize,
    b: &[Vector<D>],
    x: &mut [Vector<D>],
) {
    let Some((Stage { level, up, down, residual, coarse_b, coarse_x }, coarser)) = stages.split_first_mut() else {
        x.copy_from_slice(b);
        return coarsest.solve(x);
    };
    if first > 0 {
        update(coarse_b, |i, coarse| *coarse = down.row_times(i, b));
        cycle(coarser, coarsest, first - 1, coarse_b, coarse_x);
        return update(x, |i, x| *x = up.row_times(i, coarse_x));
    }
    level.smooth_before(b, x, residual);
    update(coarse_b, |i, coarse| *coarse = down.row_times(i, residual));
    cycle(coarser, coarsest, 0, coarse_b, coarse_x);
    update(x, |i, x| *x += up.row_times(i, coarse_x));
    level.smooth_after(b, x);
}
