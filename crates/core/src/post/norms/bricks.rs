//! The fast path for bricks: Gauss's rule between the planes of both meshes, summed one axis after the other.

use super::squares::{Norms, Squares, excess, norms, squares_with};
use crate::discrete::{Body, Bricks, Sampler, Space, TensorRule};
use crate::linalg::sum_in_batches;
use crate::mesh::Ranges;

/// A field of some bricks.
pub(super) type Field<'a> = (&'a Space, &'a Bricks, &'a [f64]);

/// The norms of a field of a layer, less any `other`.
pub(super) fn distance(body: &Body, own: Field<'_>, other: Option<Field<'_>>, within: &Ranges) -> Norms {
    let rule = TensorRule(std::array::from_fn(|axis| {
        let [own, other] = [own, other.unwrap_or(own)].map(|(_, bricks, _)| &bricks.lattice.0[axis]);
        own.rule_within(&own.planes_with(other), within[axis], 2 * own.degree.max(other.degree))
    }));
    let rule = &rule;
    // At the points of a plane: the field, and the excess of its projected trace.
    let reader = |(space, bricks, field)| {
        let (space, bricks): (&Space, &Bricks) = (space, bricks);
        let (sampler, by_place) = (Sampler::new(&bricks.lattice, rule), space.by_place(bricks, field));
        let projection = space.projected_trace(Some(field), None);
        move |k: usize| {
            let at = |(jet, (x, _))| {
                let (value, gradient) = space.with_hoop(bricks, jet, &x);
                (value, gradient, excess(projection.as_ref(), &gradient, &x))
            };
            sampler.plane(&by_place, k).into_iter().zip(rule.plane(k)).map(at).collect::<Vec<_>>()
        }
    };
    let (own, other) = (reader(own), other.map(reader));
    let on_plane = |k: usize| -> Squares {
        let mut readings = own(k);
        for ((u, du, a), (v, dv, b)) in readings.iter_mut().zip(other.iter().flat_map(|other| other(k))) {
            (*u, *du, *a) = (*u - v, *du - dv, *a - b);
        }
        let at = |((value, gradient, excess), (_, weight))| {
            squares_with(&body.elasticity, &value, &gradient, excess) * weight
        };
        readings.into_iter().zip(rule.plane(k)).map(at).sum()
    };
    norms(sum_in_batches(rule.planes(), 1, on_plane))
}
