//! Conjugate gradients on one Newton system of the interface QP.

use super::spectral::{ReducedRow, Spectral};
use crate::linalg::{Operator, V3, conjugate_gradients, sum, tabulate, update};
use crate::parallel;

/// A cap: usually it takes fewer than ten. A very thin layer that lifts off can take a hundred.
const MAX_STEPS: usize = 400;

/// A change δ of the multiplier, with F̃δ.
#[derive(Clone)]
pub(super) struct Change {
    pub delta: Vec<V3>,
    pub response: Vec<V3>,
}

impl Change {
    pub fn zero(n: usize) -> Self {
        Self { delta: vec![V3::zeros(); n], response: vec![V3::zeros(); n] }
    }

    pub fn add(&mut self, t: f64, other: &Self) {
        let add = |to: &mut [V3], from: &[V3]| to.iter_mut().zip(from).for_each(|(a, b)| *a += b * t);
        parallel::join(|| add(&mut self.delta, &other.delta), || add(&mut self.response, &other.response));
    }
}

/// F̃ + κ on the free components, in the points' turned frames.
struct Reduced<'a> {
    compliance: &'a mut Spectral,
    system: &'a [ReducedRow],
    /// The last vector that it was applied to, in the points' own frames.
    last: Change,
}

impl Operator<V3> for Reduced<'_> {
    fn apply(&mut self, x: &[V3], out: &mut [V3]) {
        let Self { compliance, system, last } = self;
        update(&mut last.delta, |j, delta| *delta = system[j].rotation.to_global(&x[j]));
        compliance.apply(&last.delta, &mut last.response);
        update(out, |j, out| {
            let ReducedRow { rotation, free, kappa } = &system[j];
            *out = rotation.to_local(&last.response[j]).component_mul(free) + kappa.component_mul(&x[j]);
        });
    }

    fn precondition(&mut self, r: &[V3], z: &mut [V3]) {
        self.compliance.precondition(r, z);
    }
}

/// Adds the solution of (F̃ + κ) d = r to `step`, until r's share of the QP's residual is below `tolerance`.
///
/// Returns the number of products with F̃.
pub(super) fn solve_system(
    compliance: &mut Spectral,
    system: &[ReducedRow],
    r: Vec<V3>,
    tolerance: f64,
    step: &mut Change,
) -> usize {
    let (n, scales) = (r.len(), &compliance.scales);
    let weights = tabulate(n, |j| system[j].kappa.map(|kappa| scales[j] / (scales[j] + kappa).powi(2)));
    let size = |r: &[V3]| sum(n, |j| r[j].component_mul(&r[j]).dot(&weights[j])).sqrt();
    // The first step is skipped only by a wide margin, as it also mends the long waves that this norm overlooks.
    if size(&r) <= 0.1 * tolerance {
        return 0;
    }
    compliance.prepare(system);
    conjugate_gradients(&mut Reduced { compliance, system, last: Change::zero(n) }, r, MAX_STEPS, |reduced, own| {
        step.add(own.alpha, &reduced.last);
        size(own.residual) <= tolerance
    })
}
