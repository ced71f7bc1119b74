//! The compliance E of the laws' springs, which is in series with the layers': the laws hold for G u − E λ.
//!
//! For each component of λ, E_jk = r_j M_jk r_k, with M the multiplier's mass matrix and r² = 1/k at each point.
//! Nitsche's and the penalty method add 1/γ to that.

use super::{Coupling, all_points, points_of};
use crate::linalg::{Sparse, V3};

#[derive(Clone)]
pub(crate) struct SpringCompliance {
    /// M on all contact points. Its rows are empty on an interface without springs.
    pub mass: Sparse<f64>,
    /// r at each point.
    pub roots: Vec<V3>,
}

impl SpringCompliance {
    pub fn of(couplings: &[Coupling]) -> Self {
        let points = all_points(couplings);
        let mass = Sparse::from_rows(points.len(), points.len(), |point, row| {
            let (i, j) = points[point];
            let entries = couplings[i].spring_mass.iter().flat_map(|mass| mass.row(j));
            entries.for_each(|(k, &entry)| row.add(points_of(couplings, i).start + k, entry));
        });
        let root = |&(i, j): &(usize, usize)| {
            let own = &couplings[i];
            own.law_at(j).compliance().add_scalar(own.penalty(j) / own.areas[j]).map(f64::sqrt)
        };
        Self { mass, roots: points.iter().map(root).collect() }
    }

    /// (E λ)_j.
    #[inline]
    pub fn stretch(&self, j: usize, lambda: &[V3]) -> V3 {
        self.mass.row_product(j, |k| lambda[k].component_mul(&self.roots[k])).component_mul(&self.roots[j])
    }

    /// E_jj, for each component.
    pub fn diagonal(&self, j: usize) -> V3 {
        let mass = self.mass.row(j).find(|&(k, _)| k == j).map_or(0.0, |(_, &entry)| entry);
        self.roots[j].component_mul(&self.roots[j]) * mass
    }
}
