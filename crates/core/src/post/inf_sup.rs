//! The discrete inf-sup constant, β = min over μ of max over v of (μ, [v]) / (‖μ‖ ‖v‖_V).
//!
//! ‖v‖_V is the L² norm of the strain. ‖μ‖² = Σ H_j A_j |μ_j|², with H_j the facet size and A_j the area at point j,
//! stands in for H^(−1/2). So β² is the least eigenvalue of G A⁻¹ Gᵀ against that norm's diagonal matrix N.

use crate::discrete::{Body, Coupling, Elasticity, MeshedModel, Stack};
use crate::law::{AdmissibleSet, Rotation};
use crate::linalg::{V3, Vector, inner};
use crate::solver::{Accuracy, Spring, System};
use nalgebra::DMatrix;

/// The eigenvalues are those of (F + SHIFT·N)⁻¹N, which exists where F is singular. A smaller β² counts as zero.
const SHIFT: f64 = 1e-8;
const LANCZOS_STEPS: usize = 80;

/// None without a free multiplier, or if a matrix cannot be factored.
pub(crate) fn inf_sup(meshed: &MeshedModel) -> Option<f64> {
    if meshed.model.dim() == 2 { constant::<2>(meshed) } else { constant::<3>(meshed) }
}

fn constant<const D: usize>(meshed: &MeshedModel) -> Option<f64> {
    let bodies: Vec<Body> =
        meshed.bodies.iter().map(|body| Body { elasticity: Elasticity::of_strain_norm(), ..body.clone() }).collect();
    let stack = Stack { bodies: &bodies, ..Stack::of(meshed) };
    let norm: Vec<f64> = meshed.couplings.iter().flat_map(norm).collect();
    let sets = stack.sets();
    let spring =
        |(set, n): (&AdmissibleSet, &f64)| Spring { rotation: Rotation::NONE, stiffness: set.mask / (SHIFT * n) };
    let springs: Vec<Spring> = sets.iter().zip(&norm).map(spring).collect();
    let mut system = System::<D>::new(stack, false, &[]).without_compliance();
    system.set_springs(&springs).ok()?;
    let weigh = |x: &[V3]| x.iter().zip(&norm).map(|(x, n)| x * n.sqrt()).collect::<Vec<V3>>();
    let start = sets
        .iter()
        .enumerate()
        .map(|(j, set)| V3::from_fn(|c, _| ((3 * j + c + 1) as f64).powi(2).sin()).component_mul(&set.mask));
    let largest = largest_eigenvalue(start.collect(), |x| {
        // With no load and c = W r, Newton's system gives δλ = (F + W⁻¹)⁻¹ r.
        let known: Vec<V3> = weigh(x).iter().zip(&springs).map(|(r, w)| r.component_mul(&w.stiffness)).collect();
        let no_load = vec![Vector::zeros(); bodies.iter().map(|body| body.space.node_count()).sum()];
        weigh(&system.solve(no_load, &known, Accuracy { relative: 1.0, negligible: f64::INFINITY }).lambda)
    })?;
    Some(1.0 / largest - SHIFT).map(|square| if square < SHIFT { 0.0 } else { square.sqrt() })
}

/// H_j A_j.
fn norm(coupling: &Coupling) -> Vec<f64> {
    let (space, mut sizes) = (&coupling.space, vec![0.0f64; coupling.len()]);
    for element in (0..space.mesh.cell_count()).map(|e| space.element(e)) {
        let size = if space.dim == 2 { element.simplex.measure() } else { (2.0 * element.simplex.measure()).sqrt() };
        element.nodes.iter().for_each(|&j| sizes[j] = sizes[j].max(size));
    }
    sizes.iter().zip(&coupling.areas).map(|(size, area)| size * area).collect()
}

/// Lanczos's method, with each new vector made orthogonal to all before it.
fn largest_eigenvalue(mut next: Vec<V3>, mut apply: impl FnMut(&[V3]) -> Vec<V3>) -> Option<f64> {
    let (mut basis, mut projected) = (Vec::<Vec<V3>>::new(), DMatrix::<f64>::zeros(LANCZOS_STEPS, LANCZOS_STEPS));
    for k in 0..LANCZOS_STEPS {
        let length = inner(&next, &next).sqrt();
        if length <= 1e-7 * projected.amax() {
            break;
        }
        basis.push(next.iter().map(|x| x / length).collect());
        next = apply(&basis[k]);
        for (i, vector) in basis.iter().enumerate().rev() {
            let share = inner(vector, &next);
            projected[(k, i)] = share;
            next.iter_mut().zip(vector).for_each(|(next, x)| *next -= x * share);
        }
    }
    let n = basis.len();
    (n > 0 && projected.iter().all(|entry| entry.is_finite()))
        .then(|| projected.resize(n, n, 0.0).symmetric_eigenvalues().max())
}
