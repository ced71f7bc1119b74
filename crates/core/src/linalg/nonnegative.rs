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

/// The x that minimises ½ xᵀA x + bᵀx while cᵀx ≤ d, to 1e-7, for each (c, d) of the `limits`. No d may be negative.
///
/// With A = L Lᵀ it is the shortest y = Lᵀ(x + A⁻¹b) within them, which Lawson and Hanson find from a distance to a cone.
pub(crate) fn least_within(a: DMatrix<f64>, b: &DVector<f64>, limits: &[(DVector<f64>, f64)]) -> Option<DVector<f64>> {
    let (n, factor) = (b.len(), a.cholesky()?);
    let (unlimited, l) = (-factor.solve(b), factor.l());
    // y is in units of what x = 0 has, so it is at most 1.
    let unit = l.tr_mul(&unlimited).norm();
    let generator =
        |(c, d): &(DVector<f64>, f64)| Some((l.solve_lower_triangular(c)? * -unit).push(c.dot(&unlimited) - d) * 100.0);
    let generators: Vec<DVector<f64>> = limits.iter().map(generator).collect::<Option<_>>()?;
    let strongest = |direction: &DVector<f64>| {
        let best = generators.iter().max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)));
        best.map_or_else(|| DVector::zeros(n + 1), Clone::clone)
    };
    let way = distance_from_cone(&DVector::zeros(n).push(1.0), 0.0, strongest)?;
    Some(unlimited + l.tr_solve_lower_triangular(&(way.rows(0, n) * (-unit / way[n])))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_value_lies_on_the_limits_that_it_would_pass() {
        let pair = |a: f64, b: f64| DVector::from_row_slice(&[a, b]);
        let least = |limits: &[_]| {
            least_within(DMatrix::from_row_slice(2, 2, &[2.0, 1.0, 1.0, 2.0]), &pair(-6.0, -6.0), limits).unwrap()
        };
        let limits = [(pair(-1.0, 0.0), 0.0), (pair(1.0, 0.0), 1.0), (pair(0.0, 2.0), 3.0)];
        for (count, expected) in [[2.0, 2.0], [2.0, 2.0], [1.0, 2.5], [1.0, 1.5]].into_iter().enumerate() {
            assert!((least(&limits[..count]) - DVector::from_row_slice(&expected)).norm() < 1e-12, "{count}");
        }
    }
}
