//! The distance of a point from a convex cone, by Lawson and Hanson's nonnegative least squares.

use nalgebra::{DMatrix, DVector};

/// A cap: the method ends by itself after finitely many steps, unless rounding makes it cycle.
const MAX_STEPS: usize = 2000;

/// The way from the nearest point of a cone to `target`, if it is shown to be longer than `least`.
///
/// `strongest(direction)` is the generator of the cone, of at least about unit length, that goes furthest in that direction.
pub(crate) fn distance_from_cone(
    target: &DVector<f64>,
    least: f64,
    strongest: impl Fn(&DVector<f64>) -> DVector<f64>,
) -> Option<DVector<f64>> {
    let mut generators: Vec<DVector<f64>> = Vec::new();
    let mut weights = DVector::zeros(0);
    let mut residual = target.clone();
    for _ in 0..MAX_STEPS {
        if residual.norm() <= least || generators.len() == target.len() {
            return None;
        }
        let generator = strongest(&residual);
        if generator.dot(&residual) <= 1e-5 * residual.norm_squared() {
            return Some(residual);
        }
        generators.push(generator);
        weights = weights.push(0.0);
        // Moves towards the least squares weights, and drops each generator whose weight reaches zero on the way.
        loop {
            let (q, r) = DMatrix::from_columns(&generators).qr().unpack();
            let wanted = r.solve_upper_triangular(&q.tr_mul(target))?;
            let reach = |k: usize| weights[k] / (weights[k] - wanted[k]);
            let Some(k) = (0..wanted.len()).filter(|&k| wanted[k] < 0.0).min_by(|&a, &b| reach(a).total_cmp(&reach(b)))
            else {
                residual = target - &q * q.tr_mul(target);
                weights = wanted;
                break;
            };
            weights = weights.lerp(&wanted, reach(k)).remove_row(k);
            generators.remove(k);
            generators.first()?;
        }
    }
    None
}
