//! One level of the cycle: its matrix, and a Gauss–Seidel sweep before and after the coarse correction.
//!
//! The nodes that springs touch come last in a sweep. Twins move together, and the springs are replaced by a bound on them.

use super::springs::Springs;
use crate::linalg::{Block, GaussSeidel, Stiffness, Vector, tabulate, update};

pub(super) struct Level<const D: usize> {
    k: GaussSeidel<D>,
    /// The inverse diagonal blocks. For a second twin, that of its Schur complement.
    inverses: Vec<Block<D>>,
    springs: Option<Springs<D>>,
    sprung: Vec<Sprung<D>>,
}

/// A node that springs touch, or two twins.
struct Sprung<const D: usize> {
    node: SprungNode<D>,
    twin: Option<SprungNode<D>>,
    /// The spring to its twin, or else to the ground.
    link: Block<D>,
}

struct SprungNode<const D: usize> {
    number: usize,
    diagonal: Block<D>,
    smoothed: Vector<D>,
}

impl<const D: usize> Level<D> {
    /// `smoothed` is 1 for each unknown that is smoothed, and else 0.
    pub fn new(k: &Stiffness<D>, springs: Option<Springs<D>>, smoothed: &[Vector<D>]) -> Self {
        let node =
            |number: usize| SprungNode { number, diagonal: k.matrix.diagonal(number), smoothed: smoothed[number] };
        let groups = springs.iter().flat_map(Springs::groups);
        let sprung: Vec<Sprung<D>> = groups
            .map(|(first, twin)| Sprung { node: node(first), twin: twin.map(node), link: Block::zeros() })
            .collect();
        let last: Vec<usize> = sprung.iter().flat_map(Sprung::nodes).collect();
        let inverses = tabulate(smoothed.len(), |i| invert(&k.matrix.diagonal(i), &smoothed[i]));
        Self { k: GaussSeidel::new(k, &last), inverses, springs, sprung }
    }

    /// Smooths the `free` components of one more node, with this `diagonal` block.
    pub fn smooth_with(&mut self, node: usize, diagonal: &Block<D>, free: &Vector<D>) {
        self.inverses[node] = invert(diagonal, free);
    }

    /// `w(j, matched)` is the spring at a point.
    pub fn set_springs(&mut self, w: impl Fn(usize, bool) -> Block<D> + Sync) {
        let Self { springs: Some(springs), sprung, inverses, .. } = self else { return };
        update(&mut springs.w, |j, spring| *spring = w(j, springs.matched[j]));
        update(sprung, |_, sprung| sprung.link = springs.bound(sprung.node.number));
        for Sprung { node, twin, link } in &*sprung {
            let inverse = invert(&(node.diagonal + link), &node.smoothed);
            inverses[node.number] = inverse;
            if let Some(twin) = twin {
                inverses[twin.number] = invert(&(twin.diagonal + link - link * inverse * link), &twin.smoothed);
            }
        }
    }

    /// Smooths from x = 0. What the `residual` holds on the supports reaches only the next level's supports.
    pub fn smooth_before(&mut self, b: &[Vector<D>], x: &mut [Vector<D>], residual: &mut [Vector<D>]) {
        let Self { k, inverses, springs, sprung } = self;
        k.forward(inverses, b, x, residual);
        for sprung in &*sprung {
            sprung.nodes().for_each(|i| residual[i] -= k.earlier_times(i, |j| x[j]));
            sprung.relax(inverses, |i, _| residual[i], x);
        }
        k.finish_residual(x, residual);
        if let Some(springs) = springs {
            springs.stretch(x);
            update(residual, |i, residual| *residual -= springs.force(i));
        }
    }

    /// The same steps in reverse, which makes the cycle symmetric.
    pub fn smooth_after(&mut self, b: &[Vector<D>], x: &mut [Vector<D>]) {
        let Self { k, inverses, springs, sprung } = self;
        if let Some(springs) = springs {
            springs.stretch(x);
            let residual = |i: usize, x: &[Vector<D>]| b[i] - k.row_times(i, |j| x[j]) - springs.force(i);
            sprung.iter().rev().for_each(|sprung| sprung.relax(inverses, residual, x));
        }
        k.backward(inverses, b, x);
    }
}

impl<const D: usize> Sprung<D> {
    fn nodes(&self) -> impl Iterator<Item = usize> {
        std::iter::once(&self.node).chain(&self.twin).map(|node| node.number)
    }

    /// Solves for its nodes by block elimination, given `residual(node, x)`.
    fn relax(&self, inverses: &[Block<D>], residual: impl Fn(usize, &[Vector<D>]) -> Vector<D>, x: &mut [Vector<D>]) {
        let a = self.node.number;
        let mut of_a = inverses[a] * residual(a, x);
        if let Some(SprungNode { number: b, .. }) = self.twin {
            let of_b = inverses[b] * (residual(b, x) + self.link * of_a);
            of_a += inverses[a] * (self.link * of_b);
            x[b] += of_b;
        }
        x[a] += of_a;
    }
}

/// The inverse of a block on the components where `keep` is 1, and zero on the others.
fn invert<const D: usize>(block: &Block<D>, keep: &Vector<D>) -> Block<D> {
    let (mask, size) = (keep * keep.transpose(), block.trace());
    let padded = block.component_mul(&mask) / size + Block::from_diagonal(&keep.map(|keep| 1.0 - keep));
    padded.try_inverse().map_or(Block::zeros(), |inverse| inverse.component_mul(&mask) / size)
}
