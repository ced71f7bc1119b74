//! The discrete inf-sup constant, β = min over μ of max over v of (μ, [v]) / (‖μ‖ ‖v‖_V).
//!
//! ‖v‖_V is the L² norm of the strain. ‖μ‖² = Σ H_j A_j |μ_j|², with H_j the facet size and A_j the area at point j,
//! stands in for H^(−1/2). So β² is the least eigenvalue of G A⁻¹ Gᵀ against that norm's diagonal matrix N.

use crate::discrete::{Body, Coupling, Elasticity, Formulation, MeshedModel, Stack};
use crate::law::Rotation;
use crate::linalg::{V3, Vector, largest_eigenvalue};
use crate::solver::{Accuracy, Assembled, Spring, System};

/// The eigenvalues are those of (F + SHIFT·N)⁻¹N, which exists where F is singular. A smaller β² counts as zero.
const SHIFT: f64 = 1e-8;
/// Empirical.
const LANCZOS_STEPS: usize = 80;

/// None without a free multiplier, or if a matrix cannot be factored.
pub(crate) fn inf_sup(meshed: &MeshedModel) -> Option<f64> {
    let constant = if meshed.model.dim() == 2 { constant::<2> } else { constant::<3> };
    (meshed.discretization.formulation == Formulation::Mixed).then(|| constant(meshed))?
}

fn constant<const D: usize>(meshed: &MeshedModel) -> Option<f64> {
    let mut bodies = meshed.bodies.clone();
    for Body { elasticity, space, .. } in &mut bodies {
        (*elasticity, space.dilatation) = (Elasticity::of_strain_norm(), None);
    }
    let stack = Stack { bodies: &bodies, ..Stack::of(meshed) };
    let norm: Vec<f64> = meshed.couplings.iter().flat_map(norm).collect();
    let masks: Vec<V3> = stack.laws().iter().map(|law| law.set.mask).collect();
    let spring = |(mask, n): (&V3, &f64)| Spring { rotation: Rotation::NONE, stiffness: mask / (SHIFT * n) };
    let springs: Vec<Spring> = masks.iter().zip(&norm).map(spring).collect();
    let mut system = Assembled::<D>::new(stack, false, &[]).without_compliance();
    system.set_springs(&springs).ok()?;
    let weigh = |x: &[V3]| x.iter().zip(&norm).map(|(x, n)| x * n.sqrt()).collect::<Vec<V3>>();
    let noise = |j: usize| V3::from_fn(|c, _| ((3 * j + c + 1) as f64).powi(2).sin() * masks[j][c]);
    let inverse = |x: &[V3], out: &mut [V3]| {
        // With no load and c = W r, Newton's system gives δλ = (F + W⁻¹)⁻¹ r.
        let known: Vec<V3> = weigh(x).iter().zip(&springs).map(|(r, w)| r.component_mul(&w.stiffness)).collect();
        let no_load = vec![Vector::zeros(); bodies.iter().map(|body| body.space.node_count()).sum()];
        let step = system.solve(no_load, &known, Accuracy { relative: 1.0, negligible: f64::INFINITY });
        out.copy_from_slice(&weigh(&step.lambda));
    };
    let identity = |r: &[V3], z: &mut [V3]| z.copy_from_slice(r);
    let largest = largest_eigenvalue(&mut (inverse, identity), (0..masks.len()).map(noise).collect(), LANCZOS_STEPS)?;
    Some(1.0 / largest - SHIFT).map(|square| if square < SHIFT { 0.0 } else { square.sqrt() })
}

/// H_j A_j.
fn norm(coupling: &Coupling) -> Vec<f64> {
    let (space, mut sizes) = (&coupling.space, vec![0.0f64; coupling.len()]);
    for element in space.elements() {
        let size = element.simplex.size();
        element.nodes.iter().for_each(|&j| sizes[j] = sizes[j].max(size));
    }
    sizes.iter().zip(&coupling.areas).map(|(size, area)| size * area).collect()
}
