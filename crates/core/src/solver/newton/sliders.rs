//! How far the nodes that slip or open yield to a force, in the modal preconditioner.
//!
//! Their dense matrix is the modes' stiffness S with the springs of Newton's step added. Its factor costs the cube of their
//! number, so it is kept while few of them change. A node that it does not hold yields to its own force alone.

use crate::linalg::{DenseCholesky, V3};
use crate::solver::preconditioner::{Modal, Slider};
use nalgebra::Matrix3;

/// A spring that is this many times as stiff as its surroundings needs no place in the factor. Empirical.
const STIFF: f64 = 30.0;
/// A node has changed if its spring has by this share of the spring and its surroundings together. Empirical.
const CHANGED: f64 = 0.3;
/// Each node that has changed costs about an iteration, and a factor about as many as this share of its nodes. Empirical.
const STALE: f64 = 0.005;

/// One contact point.
pub(super) struct Yielding {
    /// Of the upper face.
    pub node: usize,
    /// The force of its spring per displacement, and about that of the layers.
    pub stiffness: Matrix3<f64>,
    pub surroundings: V3,
    pub is_locked: [bool; 3],
}

/// Its unknowns are numbered as [`Modal::apply`] lists the sliders' nodes.
#[derive(Default)]
pub(super) struct Sliders {
    /// For each unknown, 1 over its own stiffness, or 0 if it is locked.
    compliances: Vec<f64>,
    /// The unknowns of the factor, ascending, each with the spring that it had then.
    factored: Vec<(usize, f64)>,
    factor: Option<DenseCholesky>,
}

impl Sliders {
    /// `points` ascend by their nodes, and `free` is 1 for each component of a node that no support holds.
    pub fn update(&mut self, modal: &Modal, points: &[Yielding], free: &[V3]) {
        let (size, mut at) = (modal.level_size(), vec![None; free.len() / modal.level_size()]);
        for (n, point) in points.iter().enumerate() {
            at[point.node / size].get_or_insert_with(|| vec![0; size])[point.node % size] = n;
        }
        let point = |unknown: usize| {
            let Slider { level, component } = modal.sliders()[unknown / size];
            (&points[at[level].as_ref().expect("a slider is on a contact")[unknown % size]], component)
        };
        let compliance = |(point, c): (&Yielding, usize)| {
            if point.is_locked[c] {
                0.0
            } else {
                free[point.node][c] / (point.stiffness[(c, c)] + point.surroundings[c])
            }
        };
        self.compliances = (0..modal.sliders().len() * size).map(|unknown| compliance(point(unknown))).collect();

        let spring = |unknown: usize| point(unknown).0.stiffness.diagonal()[point(unknown).1];
        let is_soft = |&n: &usize| STIFF * self.compliances[n] * point(n).0.surroundings[point(n).1] > 1.0;
        let loose: Vec<usize> = (0..self.compliances.len()).filter(is_soft).collect();
        let is_kept =
            |&&(n, old): &&(usize, f64)| is_soft(&n) && (spring(n) - old).abs() * self.compliances[n] <= CHANGED;
        let changed = loose.len().max(self.factored.len()) - self.factored.iter().filter(is_kept).count();
        if changed as f64 <= STALE * loose.len() as f64 {
            return;
        }
        (self.factor, self.factored) = (None, loose.iter().map(|&n| (n, spring(n))).collect());
        self.factor = (!loose.is_empty()).then(|| {
            DenseCholesky::new(loose.len(), |mut matrix| {
                modal.write_stiffness(&loose, matrix.view_mut());
                for (column, &unknown) in loose.iter().enumerate() {
                    let (own, c) = point(unknown);
                    // The components of one node are a level's size apart.
                    let others =
                        (unknown..self.compliances.len()).step_by(size).filter(|&n| point(n).0.node == own.node);
                    for (row, other) in others.filter_map(|n| Some((loose.binary_search(&n).ok()?, n))) {
                        matrix[(row, column)] += own.stiffness[(point(other).1, c)];
                    }
                }
            })
        });
    }

    pub fn solve(&self, forces: &[f64]) -> Vec<f64> {
        let mut slides: Vec<f64> =
            forces.iter().zip(&self.compliances).map(|(force, compliance)| force * compliance).collect();
        let unless_locked = |n: usize, value: f64| if self.compliances[n] > 0.0 { value } else { 0.0 };
        let solved = self
            .factor
            .iter()
            .flat_map(|factor| factor.solve(self.factored.iter().map(|&(n, _)| unless_locked(n, forces[n]))));
        self.factored.iter().zip(solved).for_each(|(&(n, _), slide)| slides[n] = unless_locked(n, slide));
        slides
    }
}
