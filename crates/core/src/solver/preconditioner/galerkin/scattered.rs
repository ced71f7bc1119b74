//! Coarsening meshes of any shape, from the positions of their nodes and the pattern of K alone.
//!
//! Nodes are taken oldest first, and one is kept unless a kept one is close by. On a refined mesh that finds the mesh
//! that was refined. Every other node follows a few kept ones around it, with weights that are exact for linear fields.

use super::coarsening::{Coarsening, MOST_KEPT};
use crate::discrete::{Body, Nodes};
use crate::linalg::{Block, Sparse, V3, Vector, distinct, tabulate};
use crate::mesh::Cell;
use arrayvec::ArrayVec;
use nalgebra::{Matrix4, Vector4};

/// A neighbour is close up to this empirical multiple of the nearest one's distance. Stretched cells so coarsen across.
const CLOSE: f64 = 2.5;
/// How many kept nodes a node chooses among. Empirical.
const CANDIDATES: usize = 10;
/// A node that would need negative weights of more than this in all is kept. Empirical.
const MOST_NEGATIVE: f64 = 0.3;

/// Kept nodes, each with its weight.
type Parents = ArrayVec<(usize, f64), CANDIDATES>;

pub(super) struct Scattered {
    /// Each node's number in its layer's space, where refinement puts the older nodes first.
    ages: Vec<usize>,
    /// For each node, how far off a close neighbour may be: its layer's thickness. Flatter cells would lock in bending.
    reaches: Vec<f64>,
    /// On the first level, unless all nodes are vertices: the vertices whose mean each node is.
    vertices: Vec<Cell>,
}

/// One level's nodes.
pub(super) struct PointCloud<'a, const D: usize> {
    pub k: &'a Sparse<Block<D>>,
    pub positions: &'a [V3],
    pub free: &'a [Vector<D>],
}

impl Scattered {
    pub fn new<const D: usize>(bodies: &[Body], nodes: &Nodes<D>) -> Self {
        let origins = || (0..nodes.len()).map(|node| nodes.origin(node));
        let vertices = |(layer, node): (usize, usize)| {
            bodies[layer].space.parents(node).iter().map(|&n| nodes.layers[layer].numbers[n]).collect()
        };
        Self {
            ages: origins().map(|(_, node)| node).collect(),
            reaches: origins().map(|(layer, _)| bodies[layer].thickness).collect(),
            vertices: origins().filter(|_| !bodies[0].space.family.is_affine()).map(vertices).collect(),
        }
    }

    pub fn next<const D: usize>(&mut self, cloud @ PointCloud { k, .. }: PointCloud<'_, D>) -> Option<Coarsening> {
        let close = tabulate(k.height, |i| self.reaches[i].min(CLOSE * cloud.nearest(i)));
        let parents: Vec<Option<Parents>> = if self.vertices.is_empty() {
            let seeds = cloud.thin_out(&self.ages, &close);
            tabulate(k.height, |i| if seeds[i] { None } else { cloud.parents(i, &seeds) })
        } else {
            let linear = |(i, own): (usize, Cell)| {
                let is_dropped = own[0] != i && cloud.distance(i, own[0]) <= close[i];
                is_dropped.then(|| own.iter().map(|&vertex| (vertex, 1.0 / own.len() as f64)).collect())
            };
            std::mem::take(&mut self.vertices).into_iter().enumerate().map(linear).collect()
        };
        let kept: Vec<usize> = (0..k.height).filter(|&i| parents[i].is_none()).collect();
        if kept.len() as f64 >= MOST_KEPT * k.height as f64 {
            return None;
        }
        let coarse = |node: usize| kept.partition_point(|&other| other < node);
        let up = Sparse::from_rows(k.height, kept.len(), |i, row| match &parents[i] {
            Some(parents) => parents.iter().for_each(|&(node, weight)| row.add(coarse(node), weight)),
            None => row.add(coarse(i), 1.0),
        });
        self.ages = kept.iter().map(|&node| self.ages[node]).collect();
        self.reaches = kept.iter().map(|&node| self.reaches[node]).collect();
        Some(Coarsening { kept, up })
    }
}

impl<const D: usize> PointCloud<'_, D> {
    fn distance(&self, i: usize, j: usize) -> f64 {
        (self.positions[i] - self.positions[j]).norm()
    }

    fn nearest(&self, i: usize) -> f64 {
        self.k.columns(i).filter(|&j| j != i).map(|j| self.distance(i, j)).fold(f64::INFINITY, f64::min)
    }

    /// Whether node `j` is held wherever node `i` is.
    fn may_follow(&self, i: usize, j: usize) -> bool {
        self.free[j] <= self.free[i]
    }

    /// Which nodes to keep, so that every other has a kept one within its `close`.
    fn thin_out(&self, ages: &[usize], close: &[f64]) -> Vec<bool> {
        let mut order: Vec<usize> = (0..ages.len()).collect();
        order.sort_by_key(|&i| ages[i]);
        let mut kept = vec![false; ages.len()];
        for i in order {
            kept[i] = !self.k.columns(i).any(|j| kept[j] && self.may_follow(i, j) && self.distance(i, j) <= close[i]);
        }
        kept
    }

    /// What node `i` follows: kept neighbours, or else kept neighbours of neighbours. `None` if they do not surround it.
    fn parents(&self, i: usize, kept: &[bool]) -> Option<Parents> {
        let nearest = |nodes: &mut dyn Iterator<Item = usize>| {
            let mut nodes = distinct(nodes.filter(|&j| kept[j] && self.may_follow(i, j)));
            nodes.sort_by(|&a, &b| self.distance(i, a).total_cmp(&self.distance(i, b)));
            nodes.into_iter().take(CANDIDATES).map(|j| (j, 1.0)).collect::<Parents>()
        };
        let near = nearest(&mut self.k.columns(i));
        if self.free[i] == Vector::<D>::zeros() {
            return Some(near.into_iter().take(1).collect());
        }
        self.choose(i, near, 1e-9).or_else(|| {
            let far = nearest(&mut self.k.columns(i).flat_map(|j| self.k.columns(j)));
            self.choose(i, far, MOST_NEGATIVE)
        })
    }

    /// Drops the candidate with the least weight again and again, and takes the last set that is no worse than any before.
    fn choose(&self, i: usize, mut candidates: Parents, mut most_negative: f64) -> Option<Parents> {
        let mut best = None;
        while self.fit(i, &mut candidates) {
            let negative: f64 = candidates.iter().map(|&(_, weight)| (-weight).max(0.0)).sum();
            if negative <= most_negative {
                most_negative = negative + 1e-9;
                best = Some(candidates.clone());
            }
            let least = (0..candidates.len()).min_by(|&a, &b| candidates[a].1.total_cmp(&candidates[b].1))?;
            candidates.remove(least);
        }
        best
    }

    /// Sets the weights to those with the least Σ w²d⁴ that are exact for linear fields, if there are any.
    fn fit(&self, i: usize, candidates: &mut Parents) -> bool {
        let Some(unit) = candidates.first().map(|&(j, _)| self.distance(i, j)) else { return false };
        let moments = |j: usize| ((self.positions[j] - self.positions[i]) / unit).push(1.0);
        let pull = |j: usize| moments(j) * (unit / self.distance(i, j)).powi(4);
        // The small diagonal allows for candidates in a line or a plane.
        let gram =
            candidates.iter().fold(Matrix4::identity() * 1e-11, |sum, &(j, _)| sum + pull(j) * moments(j).transpose());
        let Some(multipliers) = gram.cholesky().map(|gram| gram.solve(&Vector4::w())) else { return false };
        candidates.iter_mut().for_each(|(j, weight)| *weight = pull(*j).dot(&multipliers));
        let reproduced: Vector4<f64> = candidates.iter().map(|&(j, weight)| moments(j) * weight).sum();
        candidates.iter_mut().for_each(|(_, weight)| *weight /= reproduced.w);
        (reproduced - Vector4::w()).norm() < 1e-7
    }
}
