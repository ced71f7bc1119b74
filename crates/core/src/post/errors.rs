//! How far a solution is from another, over all layers and contacts.

use super::{Norms, Solution, TractionNorms};
use crate::error::{ModelError, require};
use crate::model::Model;

/// The absolute norms of the difference between two solutions.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    /// Of u.
    pub displacement: Norms,
    /// Of λ. `None` without a contact, or where [`Solution::traction_norms`] has none.
    pub traction: Option<TractionNorms>,
}

fn totals<const N: usize>(parts: impl Iterator<Item = [f64; N]> + Clone) -> [f64; N] {
    std::array::from_fn(|n| parts.clone().map(|part| part[n].powi(2)).sum::<f64>().sqrt())
}

impl Solution {
    /// Its errors against a `reference` for the same layers. The meshes and the elements may differ.
    pub fn errors(&self, reference: &Self) -> Result<Errors, ModelError> {
        let [own, other] = [self, reference].map(Self::model);
        let is_alike = |layer: usize| {
            // Two meshes of a curved shape end at slightly different places.
            let slack = if own.is_meshed() || other.is_meshed() { 0.05 } else { 1e-9 };
            let is_near =
                |(a, b): (&[f64; 2], [f64; 2])| (0..2).all(|end| (a[end] - b[end]).abs() <= slack * (a[1] - a[0]));
            own.layer_bounds(layer).iter().zip(other.layer_bounds(layer)).all(is_near)
        };
        let counts = |model: &Model| (model.kinematics(), model.layers().len(), model.contacts());
        let fits = counts(own) == counts(other) && (0..own.layers().len()).all(is_alike);
        require(fits, "reference", "its layers or contacts are not this solution's; give one of the same shape")?;
        let [fine, coarse] = if self.dofs() > reference.dofs() { [self, reference] } else { [reference, self] };
        let u: Vec<Norms> = (0..own.layers().len()).map(|layer| fine.distance(coarse, layer)).collect();
        let lambda: Option<Vec<_>> = (0..own.contacts()).map(|i| Some(fine.traction_norms(i, &[coarse])?[1])).collect();
        let [energy, v, l2, h1] = totals(u.iter().map(|n| [n.energy, n.v, n.l2, n.h1]));
        let traction = lambda.filter(|all| !all.is_empty()).map(|all| totals(all.iter().map(|n| [n.l2, n.dual])));
        Ok(Errors {
            displacement: Norms { energy, v, l2, h1 },
            traction: traction.map(|[l2, dual]| TractionNorms { l2, dual }),
        })
    }
}
