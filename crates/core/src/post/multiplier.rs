//! The traction on a contact as a function, from the multiplier λ. It is what is returned, plotted and measured.

use super::Solution;
use super::fields::{Tractions, cached};
use crate::discrete::{Coupling, Space, mass, points_of};
use crate::linalg::{Block, Cholesky, V3, Vector};

/// The function of a `space` that has these moments ∫ φ_j μ, and is zero where a node is not `free`. NaN if a facet is
/// too distorted for that.
pub(super) fn with_moments(space: &Space, free: &[Vector<1>], moments: &[V3]) -> Vec<V3> {
    let positions: Vec<V3> = (0..space.node_count()).map(|node| space.position(node)).collect();
    let mut sides: Vec<_> = moments.iter().map(V3::transpose).collect();
    match Cholesky::<1>::new(&mass(space, space).map(|&entry| Block::repeat(entry)), &positions, free) {
        Ok(factor) => factor.solve(&mut sides),
        Err(_) => sides.iter_mut().for_each(|side| side.fill(f64::NAN)),
    }
    sides.iter().map(|x| x.transpose()).collect()
}

/// The L² projection of a traction on a contact's space, from its moments along the model's axes. Where it overshoots
/// what the law allows, as it does beside a kink, it is cut back.
fn projected(coupling: &Coupling, moments: &[V3]) -> Vec<V3> {
    let values = with_moments(&coupling.space, &vec![Vector::repeat(1.0); coupling.len()], moments);
    values.iter().enumerate().map(|(j, value)| coupling.admissible(j, &coupling.frame(j).tr_mul(value))).collect()
}

impl Solution {
    pub(crate) fn lambda(&self, i: usize) -> &[V3] {
        &self.state.lambda[points_of(&self.meshed.couplings, i)]
    }

    /// The traction at each node of a contact, in that node's frame.
    pub(super) fn nodal_tractions(&self, i: usize) -> &[V3] {
        &self.tractions_of(i).at_nodes
    }

    /// Its coefficients in the basis of the contact's space.
    pub(crate) fn coefficients(&self, i: usize) -> &[V3] {
        self.tractions_of(i).coefficients.as_deref().unwrap_or(self.lambda(i))
    }

    /// What the rows of G turn into forces: λ, and on bricks its part on the rim too.
    pub(super) fn acting(&self, i: usize) -> &[V3] {
        let coupling = &self.meshed.couplings[i];
        if coupling.is_dual && coupling.space.bricks().is_some() { self.coefficients(i) } else { self.lambda(i) }
    }

    fn tractions_of(&self, i: usize) -> &Tractions {
        cached(&self.tractions[i], || {
            let (space, coefficients) = (&self.meshed.couplings[i].space, self.derived_coefficients(i));
            let own = coefficients.as_deref().unwrap_or(self.lambda(i));
            let at = |x: V3| space.element_at(&x).interpolate(&x, |j| own[j]);
            let at_node = |j: usize| if space.family.is_nodal() { own[j] } else { at(space.position(j)) };
            Tractions { at_nodes: (0..own.len()).map(at_node).collect(), coefficients }
        })
    }

    fn derived_coefficients(&self, i: usize) -> Option<Vec<V3>> {
        let coupling @ Coupling { space, heirs, is_dual, .. } = &self.meshed.couplings[i];
        if let Some(pointwise) = &coupling.pointwise {
            let along_axes: Vec<V3> =
                self.lambda(i).iter().enumerate().map(|(j, own)| coupling.frame(j) * own).collect();
            return Some(projected(&pointwise.nodal, &coupling.sides[pointwise.host].transposed.apply(&along_axes)));
        }
        if space.bricks().is_some() {
            return Some(self.extrapolated_to_rim(i));
        }
        let mut lambda = (*is_dual || !heirs.is_empty()).then(|| self.lambda(i).to_vec())?;
        heirs.iter().for_each(|&[held, heir]| lambda[held] = lambda[heir]);
        // Up to degree 2, Lagrange's nodes are Lobatto's points, and there the means are as good as values.
        if !is_dual || space.family.is_nodal() && space.degree <= 2 {
            return Some(lambda);
        }
        let mass = mass(space, space);
        let moment = |(j, mean): (usize, &V3)| coupling.frame(j) * mean * mass.row_sum(j, |entry| entry);
        Some(projected(coupling, &lambda.iter().enumerate().map(moment).collect::<Vec<V3>>()))
    }

    /// Bricks have no multiplier where a support holds the rim. There it is extrapolated from the cell's other nodes.
    fn extrapolated_to_rim(&self, i: usize) -> Vec<V3> {
        let (coupling @ Coupling { space, masks, .. }, mut lambda) =
            (&self.meshed.couplings[i], self.lambda(i).to_vec());
        for (bricks, axis) in
            space.bricks().into_iter().flat_map(|bricks| (0..space.dim - 1).map(move |axis| (bricks, axis)))
        {
            let line = &bricks.lattice.0[axis];
            for j in (0..lambda.len()).filter(|&j| [0, line.len() - 1].contains(&bricks.index(j)[axis])) {
                let mut index = bricks.index(j);
                let mut value = V3::zeros();
                for (n, weight) in line.extrapolation_to(index[axis]) {
                    index[axis] = n;
                    value += lambda[bricks.node(bricks.lattice.place(index))] * weight;
                }
                let held =
                    self.meshed.bodies[i].held_sides(axis).map(|ends| ends[usize::from(bricks.index(j)[axis] > 0)]);
                // On a plane of symmetry or on the axis, the traction across it is indeed zero.
                let is_clamped = held[..space.dim].iter().all(|&is_held| is_held);
                let or_own = |own: f64, value: f64, mask: f64| if is_clamped && mask == 0.0 { value } else { own };
                lambda[j] = lambda[j].zip_zip_map(&coupling.admissible(j, &value), &masks[j], or_own);
            }
        }
        lambda
    }
}
