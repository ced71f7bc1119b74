//! Conjugate gradients and Lanczos's method, on any symmetric operator, and conjugate residuals on any other.

use super::{Vector, dots, inner, tabulate, update};
use nalgebra::{DMatrix, DVector};

/// A symmetric positive definite A, and an M that is easier to invert.
pub(crate) trait Operator<E> {
    /// out = A x.
    fn apply(&mut self, x: &[E], out: &mut [E]);

    /// z = M⁻¹ r.
    fn precondition(&mut self, r: &[E], z: &mut [E]);
}

/// A and M⁻¹ as a pair of functions.
impl<E, A: FnMut(&[E], &mut [E]), M: FnMut(&[E], &mut [E])> Operator<E> for (A, M) {
    fn apply(&mut self, x: &[E], out: &mut [E]) {
        self.0(x, out);
    }

    fn precondition(&mut self, r: &[E], z: &mut [E]) {
        self.1(r, z);
    }
}

/// What their vectors are made of: numbers, or a node's components.
pub(crate) trait Entry: Copy + Send + Sync + num_traits::Zero {
    fn times(self, factor: f64) -> Self;

    fn inner(a: &[Self], b: &[Self]) -> f64;
}

impl Entry for f32 {
    fn times(self, factor: f64) -> Self {
        (f64::from(self) * factor) as f32
    }

    fn inner(a: &[Self], b: &[Self]) -> f64 {
        dots(&[a], b)[0]
    }
}

impl<const D: usize> Entry for Vector<D> {
    fn times(self, factor: f64) -> Self {
        self * factor
    }

    fn inner(a: &[Self], b: &[Self]) -> f64 {
        inner(a, b)
    }
}

/// One step of conjugate gradients, x ← x + α p.
pub(crate) struct CgStep<'a, E> {
    /// It counts from 1.
    pub count: usize,
    pub alpha: f64,
    pub direction: &'a [E],
    /// rᵀM⁻¹r before the step. The error's energy falls by α times this.
    pub slope: f64,
    /// r after the step.
    pub residual: &'a [E],
}

/// Solves A x = `r`. `take` adds each step to x, and says whether that is good enough. Returns how often M⁻¹ was applied.
///
/// The callers want a direction, so stopping at `most_steps` costs them steps, not accuracy. NaN is passed on.
pub(crate) fn conjugate_gradients<E: Entry, A: Operator<E>>(
    a: &mut A,
    mut r: Vec<E>,
    most_steps: usize,
    mut take: impl FnMut(&mut A, CgStep<'_, E>) -> bool,
) -> usize {
    let [mut z, mut p, mut ap] = [(); 3].map(|()| tabulate(r.len(), |_| E::zero()));
    let mut curvature = f64::INFINITY;
    for count in 1..=most_steps {
        a.precondition(&r, &mut z);
        // Rounding leaves a cycle slightly unsymmetric, which this flexible form of β tolerates.
        let beta = if count == 1 { 0.0 } else { -E::inner(&z, &ap) / curvature };
        update(&mut p, |i, p| *p = z[i] + p.times(beta));
        a.apply(&p, &mut ap);
        curvature = E::inner(&p, &ap);
        if curvature <= 0.0 {
            return count;
        }
        let slope = E::inner(&p, &r);
        let alpha = slope / curvature;
        update(&mut r, |i, r| *r = *r + ap[i].times(-alpha));
        if take(a, CgStep { count, alpha, direction: &p, slope, residual: &r }) || !alpha.is_finite() {
            return count;
        }
    }
    most_steps
}

/// Solves A x = `r` for any A by generalised conjugate residuals, until the residual is `small`.
///
/// It keeps every direction, so each x has the least residual in the Krylov space, as with GMRES.
pub(crate) fn conjugate_residuals(
    mut a: impl FnMut(&DVector<f64>) -> DVector<f64>,
    mut r: DVector<f64>,
    small: f64,
    most_steps: usize,
) -> DVector<f64> {
    let (mut x, mut earlier) = (DVector::zeros(r.len()), Vec::<[DVector<f64>; 2]>::new());
    while r.norm() > small && earlier.len() < most_steps {
        let (mut p, mut ap) = (r.clone(), a(&r));
        for [q, aq] in &earlier {
            let share = ap.dot(aq);
            p -= q * share;
            ap -= aq * share;
        }
        let size = ap.norm();
        if size <= 1e-10 * r.norm() {
            break;
        }
        let [p, ap] = [p / size, ap / size];
        let alpha = r.dot(&ap);
        x += &p * alpha;
        r -= &ap * alpha;
        earlier.push([p, ap]);
    }
    x
}

/// The largest eigenvalue of M⁻¹A, from below. `None` if `start` gives no direction, or anything is not finite.
///
/// Lanczos's vectors v are orthonormal in the inner product of M, and are kept as M v. The first is along `start`.
pub(crate) fn largest_eigenvalue<E: Entry>(a: &mut impl Operator<E>, start: Vec<E>, steps: usize) -> Option<f64> {
    let [mut previous, mut v, mut av] = [(); 3].map(|()| vec![E::zero(); start.len()]);
    let (mut current, mut projected) = (start, DMatrix::<f64>::zeros(steps, steps));
    for step in 0..steps {
        a.precondition(&current, &mut v);
        let beta = E::inner(&v, &current).abs().sqrt();
        // What is left is rounding, even in single precision: the vectors so far span an invariant subspace.
        if beta <= 1e-7 * projected.amax() {
            break;
        }
        a.apply(&v, &mut av);
        let alpha = E::inner(&v, &av) / (beta * beta);
        projected[(step, step)] = alpha;
        if step > 0 {
            projected[(step, step - 1)] = beta;
        }
        update(&mut current, |_, current| *current = current.times(1.0 / beta));
        update(&mut previous, |i, next| *next = av[i].times(1.0 / beta) + current[i].times(-alpha) + next.times(-beta));
        std::mem::swap(&mut previous, &mut current);
    }
    (projected.iter().all(|entry| entry.is_finite()) && projected.amax() > 0.0)
        .then(|| projected.symmetric_eigenvalues().max())
}

/// The weight of a Jacobi step. Over `degree` steps, such weights multiply to the Chebyshev polynomial for `range`.
pub(crate) fn chebyshev_weight(step: usize, degree: usize, [low, high]: [f64; 2]) -> f64 {
    let angle = std::f64::consts::PI * ((step % degree) as f64 + 0.5) / degree as f64;
    2.0 / (high + low + (high - low) * angle.cos())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{Vector, add_scaled};

    type Field = [Vector<1>];
    const N: usize = 12;

    /// The second difference, and its diagonal as M.
    fn chain() -> impl Operator<Vector<1>> {
        let at = |x: &Field, i: usize| x.get(i).copied().unwrap_or_default();
        (
            move |x: &Field, out: &mut Field| {
                update(out, |i, out| *out = x[i] * 2.0 - at(x, i + 1) - at(x, i.wrapping_sub(1)))
            },
            |r: &Field, z: &mut Field| update(z, |i, z| *z = r[i] / 2.0),
        )
    }

    fn solve(load: f64) -> (Vec<Vector<1>>, usize) {
        let mut x = vec![Vector::zeros(); N];
        let count = conjugate_gradients(&mut chain(), vec![Vector::repeat(load); N], 100, |_, step| {
            add_scaled(&mut x, step.alpha, step.direction);
            Entry::inner(step.residual, step.residual) < 1e-24
        });
        (x, count)
    }

    #[test]
    fn conjugate_gradients_end_in_as_many_steps_as_the_load_has_modes() {
        let (x, count) = solve(2.0);
        assert_eq!(count, N / 2);
        assert!((0..N).all(|i| (x[i].x - ((i + 1) * (N - i)) as f64).abs() < 1e-12), "{x:?}");
    }

    #[test]
    fn no_load_gives_zero_and_nan_gives_nan() {
        assert!(solve(0.0).0.iter().all(|x| x.x == 0.0) && solve(f64::NAN).0.iter().all(|x| x.x.is_nan()));
    }

    #[test]
    fn conjugate_residuals_solve_a_system_on_which_iterating_diverges() {
        let a = DMatrix::from_fn(6, 6, |i, j| if i == j { 1.0 } else { 3.0 / (i as f64 - j as f64) });
        let b = DVector::from_fn(6, |i, _| i as f64 - 2.0);
        assert!((&a * conjugate_residuals(|x| &a * x, b.clone(), 1e-13, 6) - b).norm() < 1e-12);
    }

    #[test]
    fn lanczos_rises_to_the_largest_eigenvalue() {
        let start = |scale: f64| (0..N).map(|i| Vector::repeat(scale * ((i * i + 1) as f64).sin())).collect::<Vec<_>>();
        let exact = 1.0 + (std::f64::consts::PI / (N + 1) as f64).cos();
        let [rough, close] = [4, 40].map(|steps| largest_eigenvalue(&mut chain(), start(1e-9), steps).unwrap());
        assert!(0.8 * exact < rough && rough < exact && (close - exact).abs() < 1e-12, "{rough}, {close}");
        assert_eq!([0.0, f64::NAN].map(|scale| largest_eigenvalue(&mut chain(), start(scale), 5)), [None; 2]);
    }
}
