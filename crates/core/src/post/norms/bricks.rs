//! The fast path for bricks: Gauss's rule between the planes of both meshes, summed one axis after the other.

use super::squares::{Norms, Squares, norms, squares_at};
use crate::discrete::{Body, Bricks, Sampler, Space, TensorRule};
use crate::linalg::sum_in_batches;

/// The norms of `u`, less a field of `other` bricks.
pub(super) fn distance(body: &Body, bricks: &Bricks, u: &[f64], other: Option<(&Space, &Bricks, &[f64])>) -> Norms {
    let (space, second) = (&body.space, other.map_or(bricks, |other| other.1));
    let rule = TensorRule(std::array::from_fn(|axis| {
        let (own, other) = (&bricks.lattice.0[axis], &second.lattice.0[axis]);
        own.rule_between(&own.planes_with(other), 2 * own.degree.max(other.degree))
    }));
    let (sampler, u) = (Sampler::new(&bricks.lattice, &rule), space.by_place(bricks, u));
    let other = other.map(|(space, bricks, v)| (Sampler::new(&bricks.lattice, &rule), space.by_place(bricks, v)));
    let on_plane = |k: usize| -> Squares {
        let mut jets = sampler.plane(&u, k);
        for ((u, du), (v, dv)) in jets.iter_mut().zip(other.iter().flat_map(|(sampler, v)| sampler.plane(v, k))) {
            (*u, *du) = (*u - v, *du - dv);
        }
        let at = |(jet, (x, weight))| {
            let (value, gradient) = space.with_hoop(bricks, jet, &x);
            squares_at(&body.elasticity, &value, &gradient) * weight
        };
        jets.into_iter().zip(rule.plane(k)).map(at).sum()
    };
    norms(sum_in_batches(rule.planes(), 1, on_plane))
}
