//! The part BᵀWB of a coarse level's matrix. It is applied factor by factor, since W changes often.

use crate::linalg::{Block, Sparse, V3, Vector, twins, update};

pub(super) struct Springs<const D: usize> {
    b: Sparse<f64>,
    transposed: Sparse<f64>,
    /// For each node, any that faces it where two meshes match. The springs feel only the difference of their displacements.
    twins: Vec<Option<usize>>,
    /// Whether all of a point's nodes are twins.
    pub matched: Vec<bool>,
    /// Σ_k |B_jk| for each point j, with twins counted once.
    spreads: Vec<f64>,
    pub w: Vec<Block<D>>,
    /// W B x.
    tensions: Vec<Vector<D>>,
}

impl<const D: usize> Springs<D> {
    pub fn new(b: Sparse<f64>, positions: &[V3]) -> Self {
        let transposed = b.transposed();
        let twin = twins(&b, &transposed, positions);
        let share = |i: usize| if twin[i].is_some() { 0.5 } else { 1.0 };
        Self {
            matched: (0..b.height).map(|j| b.columns(j).all(|i| twin[i].is_some())).collect(),
            spreads: (0..b.height).map(|j| b.row(j).map(|(i, entry)| entry.abs() * share(i)).sum()).collect(),
            w: vec![Block::zeros(); b.height],
            tensions: vec![Vector::zeros(); b.height],
            twins: twin,
            transposed,
            b,
        }
    }

    /// The nodes that the springs touch. Twins come once, as a pair.
    pub fn groups(&self) -> impl Iterator<Item = (usize, Option<usize>)> {
        let is_first = |&i: &usize| self.transposed.columns(i).next().is_some() && self.twins[i].is_none_or(|k| k > i);
        (0..self.b.width).filter(is_first).map(|i| (i, self.twins[i]))
    }

    /// Stretches the springs by the displacement `x`.
    pub fn stretch(&mut self, x: &[Vector<D>]) {
        update(&mut self.tensions, |j, tension| *tension = self.w[j] * self.b.row_times(j, x));
    }

    /// (BᵀWB x)_i, for the last `x` that stretched them.
    #[inline(always)]
    pub fn force(&self, i: usize) -> Vector<D> {
        self.transposed.row_times(i, &self.tensions)
    }

    /// One spring at node `i`, to its twin or else to the ground. By the Cauchy–Schwarz inequality, such springs at
    /// all nodes are at least as stiff as BᵀWB.
    pub fn bound(&self, i: usize) -> Block<D> {
        self.transposed.row(i).map(|(j, entry)| self.w[j] * (entry.abs() * self.spreads[j])).sum()
    }

    /// K + BᵀWB. Its pattern does not depend on W.
    pub fn added_to(&self, k: &Sparse<Block<D>>) -> Sparse<Block<D>> {
        Sparse::from_rows(k.height, k.width, |i, row| {
            k.row(i).for_each(|(j, block)| row.add(j, *block));
            self.transposed.row(i).for_each(|(j, &entry)| self.b.add_row(j, &(self.w[j] * entry), row));
        })
    }
}
