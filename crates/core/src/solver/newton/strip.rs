//! The exact solve on the nodes of an interface, which is what copes with the stiff springs W = S Sᵀ.
//!
//! K + BᵀWB would couple each node to its neighbours' neighbours. With one more unknown y = SᵀB x per point the
//! factor is several times smaller, and the compliance E of an interface's own springs enters exactly:
//!
//! ```text
//! [ −I − TᵀE T   SᵀB ] [y]   [g]
//! [  BᵀS         K   ] [x] = [b]
//! ```
//!
//! Where the faces match, a node can follow its twin on the other side. If the twin is much the stiffer, it hardly feels
//! that, and is left to the smoother. The factor then has two unknowns in place of three, and a third of the work.
//!
//! With the direct back end, one strip holds every node. An exact solve on the contact nodes after each cycle follows
//! Petrides et al., arXiv 2505.18576.

use super::constraints::{Constraints, Spring};
use crate::discrete::{Body, Nodes, Stack, points_of};
use crate::linalg::{Block, Cholesky, Singular, Sparse, V3, Vector, confined, distinct, pinned, twins};
use nalgebra::{Matrix3, SMatrix};
use std::ops::Range;

/// A node leads its twin if it is so many times as stiff, and no edge of the cells is so many times another. Empirical.
const STIFFER: f64 = 2.0;
const LONGER: f64 = 1.5;

/// Some contact points and the nodes around them. The points come first among its unknowns.
pub(super) struct Strip<const D: usize> {
    pub points: Range<usize>,
    /// Ascending.
    pub nodes: Vec<usize>,
    /// 1 for each component of those nodes that is solved for.
    free: Vec<Vector<D>>,
    factor: Option<Cholesky<D>>,
}

impl<const D: usize> Strip<D> {
    /// Every point and every node, which makes the solve a direct one.
    pub fn whole(points: usize, all: &Nodes<D>, unresisted: &[Vec<Vector<D>>]) -> Self {
        let nodes: Vec<usize> = (0..all.len()).collect();
        Self { points: 0..points, free: pinned(&all.free, unresisted, &nodes), nodes, factor: None }
    }

    /// A strip per interface, without the `leaders`. Where an element touches two, they and all between them share one.
    pub fn per_interface(
        stack: Stack<'_>,
        all: &Nodes<D>,
        k: &Sparse<Block<D>>,
        constraints: &Constraints<D>,
        leaders: &[[usize; 2]],
        unresisted: &[Vec<Vector<D>>],
    ) -> Vec<Self> {
        let mut strips: Vec<Self> = Vec::new();
        for mut points in (0..stack.couplings.len()).map(|i| points_of(stack.couplings, i)) {
            let mut nodes = distinct(points.clone().flat_map(|j| constraints.b.columns(j)));
            nodes.retain(|node| leaders.binary_search_by_key(node, |&[leader, _]| leader).is_err());
            let touches = |earlier: &Self| {
                nodes.iter().flat_map(|&i| k.columns(i)).any(|j| earlier.nodes.binary_search(&j).is_ok())
            };
            if let Some(first) = strips.iter().position(touches) {
                points.start = strips[first].points.start;
                nodes = distinct(nodes.into_iter().chain(strips.drain(first..).flat_map(|strip| strip.nodes)));
            }
            // A layer one cell thick lies wholly in its strip.
            let free = pinned(&all.free, &confined(unresisted, &nodes), &nodes);
            strips.push(Self { points, nodes, free, factor: None });
        }
        strips
    }

    /// `springs` has one for each point of the stack.
    pub fn factor(
        &mut self,
        nodes: &Nodes<D>,
        k: &Sparse<Block<D>>,
        constraints: &Constraints<D>,
        springs: &[Spring],
    ) -> Result<(), Singular> {
        let (first, points) = (self.points.start, self.points.len());
        let roots: Vec<Block<D>> = self.points.clone().map(|j| constraints.root(j, &springs[j])).collect();
        let sprung = |j: usize| Matrix3::from_diagonal(&constraints.springs.roots[j]) * springs[j].root::<D>();
        let mut places = vec![None; nodes.len()];
        (points as u32..).zip(&self.nodes).for_each(|(place, &node)| places[node] = Some(place));
        let placed = |node: usize| places[node].map(|place| place as usize);
        let size = points + self.nodes.len();
        let matrix = Sparse::from_rows(size, size, |n, row| match n.checked_sub(points) {
            None => {
                row.add(n, -Block::identity());
                for (j, &entry) in constraints.springs.mass.row(first + n) {
                    row.add(j - first, sprung(first + n).tr_mul(&sprung(j)) * -entry);
                }
                for (place, &entry) in constraints.b.row(first + n).filter_map(|(i, b)| Some((placed(i)?, b))) {
                    row.add(place, roots[n].transpose() * entry);
                }
            }
            Some(n) => {
                for (j, &entry) in constraints.transposed.row(self.nodes[n]) {
                    row.add(j - first, roots[j - first] * entry);
                }
                for (place, block) in k.row(self.nodes[n]).filter_map(|(i, block)| Some((placed(i)?, block))) {
                    row.add(place, *block);
                }
            }
        });

        let of_nodes = self.nodes.iter().map(|&node| nodes.positions[node]);
        let positions: Vec<V3> = constraints.positions[self.points.clone()].iter().copied().chain(of_nodes).collect();
        let mut free = vec![Vector::repeat(1.0); points];
        free.extend(&self.free);
        Cholesky::renew(&mut self.factor, &matrix, &positions, &free).map(drop)
    }

    /// y and then x, for the right side `g(point)` and `b(node)`. Each of its columns is solved for.
    pub fn solve<const R: usize>(
        &self,
        g: impl Fn(usize) -> SMatrix<f64, D, R>,
        b: impl Fn(usize) -> SMatrix<f64, D, R>,
    ) -> Vec<SMatrix<f64, D, R>> {
        self.solve_for_first(self.points.len() + self.nodes.len(), g, b)
    }

    /// The first `wanted` of those unknowns. A few points cost far less than all nodes do.
    pub fn solve_for_first<const R: usize>(
        &self,
        wanted: usize,
        g: impl Fn(usize) -> SMatrix<f64, D, R>,
        b: impl Fn(usize) -> SMatrix<f64, D, R>,
    ) -> Vec<SMatrix<f64, D, R>> {
        let mut unknowns: Vec<_> = self.points.clone().map(g).chain(self.nodes.iter().map(|&i| b(i))).collect();
        self.factor.as_ref().expect("the springs have been set").solve_for_first(wanted, &mut unknowns);
        unknowns.truncate(wanted);
        unknowns
    }
}

/// The nodes that need not be in a strip, ascending, each with the twin that follows it.
///
/// It takes a smoother on even cells to do their part. In 2D, the factors cost little anyway.
pub(super) fn leaders<const D: usize>(
    bodies: &[Body],
    nodes: &Nodes<D>,
    k: &Sparse<Block<D>>,
    constraints: &Constraints<D>,
) -> Vec<[usize; 2]> {
    let has_even_cells = |body: &Body| {
        let grid = body.space.mesh.grid().filter(|grid| grid.even && grid.cells(D - 1) > 1);
        let spacings = grid.map(|grid| Vector::<D>::from_fn(|axis, _| grid.spacing(axis)));
        spacings.is_some_and(|spacings| spacings.max() <= LONGER * spacings.min())
    };
    if D == 2 || !bodies.iter().all(has_even_cells) {
        return Vec::new();
    }
    let leads = |&[node, twin]: &[usize; 2]| {
        nodes.free[node] <= nodes.free[twin] && k.diagonal(node).trace() >= STIFFER * k.diagonal(twin).trace()
    };
    let twins = twins(&constraints.b, &constraints.transposed, &nodes.positions);
    twins.iter().enumerate().filter_map(|(node, twin)| Some([node, (*twin)?])).filter(leads).collect()
}
