//! The pair (u, λ) as Newton's method carries it.

use super::system::{Step, System};
use crate::discrete::{Body, State};
use crate::linalg::{POINTS, V3, Vector, add_scaled, inner, tabulate};
use crate::parallel;

#[derive(Clone)]
pub(super) struct Iterate<const D: usize> {
    pub u: Vec<Vector<D>>,
    /// What rounding has cut off u. In a very stiff layer, the last bit of u is a sizeable force.
    tail: Vec<Vector<D>>,
    /// K u, summed step by step. Computed afresh, its rounding would differ each time, and the steps would not shrink.
    pub ku: Vec<Vector<D>>,
    pub lambda: Vec<V3>,
}

impl<const D: usize> Iterate<D> {
    pub fn new(system: &dyn System<D>, bodies: &[Body], state: &State) -> Self {
        let u = system.nodes().gather(bodies, &state.u);
        let tail = tabulate(u.len(), |_| Vector::zeros());
        let mut iterate = Self { ku: tail.clone(), tail, u, lambda: state.lambda.clone() };
        system.times(&iterate.u, &mut iterate.ku);
        iterate
    }

    /// uᵀ K u.
    pub fn energy(&self) -> f64 {
        inner(&self.u, &self.ku).abs()
    }

    /// Computes K u afresh.
    pub fn refresh(&mut self, system: &dyn System<D>) {
        let mut of_tail = self.ku.clone();
        system.times(&self.tail, &mut of_tail);
        system.times(&self.u, &mut self.ku);
        add_scaled(&mut self.ku, 1.0, &of_tail);
    }

    /// Adds `t` times a step.
    pub fn advance(&mut self, t: f64, step: &Step<D>) {
        let parts = self.u.chunks_mut(POINTS).zip(self.tail.chunks_mut(POINTS)).zip(step.u.chunks(POINTS));
        parallel::for_each(parts, |((u, tail), du)| {
            for ((u, tail), du) in u.iter_mut().zip(tail).zip(du) {
                let (old, change) = (*u, du * t);
                *u += change;
                // Knuth's exact error of a sum.
                let taken = *u - old;
                *tail += (old - (*u - taken)) + (change - taken);
                let rounded = *u + *tail;
                *tail -= rounded - *u;
                *u = rounded;
            }
        });
        add_scaled(&mut self.ku, t, &step.ku);
        add_scaled(&mut self.lambda, t, &step.lambda);
    }
}
