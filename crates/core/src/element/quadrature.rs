//! Quadrature on simplices, with positive weights.

use crate::error::ModelError;
use crate::linalg::V3;
use crate::mesh::{Barycentric, Simplex, local_edges};
use std::sync::{LazyLock, OnceLock};

/// Functions of the total degree p need up to 2p + 9. That of a brick of degree 6 is 18.
const HIGHEST_ORDER: usize = 45;

/// Points in barycentric coordinates, with weights that add up to 1.
pub(crate) type Rule = Vec<(Barycentric, f64)>;

/// The rule that integrates polynomials up to the degree `order` exactly. A `lean` one has fewer points, and suits formulas less.
pub(crate) fn rule(dim: usize, order: usize, lean: bool) -> Result<&'static Rule, ModelError> {
    static FOURTEEN: LazyLock<Rule> = LazyLock::new(fourteen_points);
    static RULES: [[OnceLock<Rule>; HIGHEST_ORDER + 1]; 3] = [const { [const { OnceLock::new() }; _] }; _];
    let missing =
        || ModelError::new("element", format!("there is no quadrature of order {order}; choose a lower degree"));
    match (dim, order) {
        (3, 4 | 5) if lean => Ok(&FOURTEEN),
        _ => Ok(RULES[dim - 1].get(order).ok_or_else(missing)?.get_or_init(|| collapsed(dim, order))),
    }
}

/// A rule's points and weights on `simplex`. The rule must be there, as `Discretization::validate` makes sure.
pub(crate) fn mapped(rule: Result<&'static Rule, ModelError>, simplex: &Simplex) -> impl Iterator<Item = (V3, f64)> {
    let measure = simplex.measure();
    rule.expect("the order was validated")
        .iter()
        .map(move |(b, weight)| simplex.image((simplex.point(b), weight * measure)))
}

/// The points and weights that integrate polynomials up to the degree `order` exactly over `simplex`.
pub(crate) fn quadrature(simplex: &Simplex, order: usize) -> impl Iterator<Item = (V3, f64)> {
    mapped(rule(simplex.dim(), order + curving_order(simplex), false), simplex)
}

/// What the Jacobian of a curved simplex adds to the degree of an integrand.
pub(crate) fn curving_order(simplex: &Simplex) -> usize {
    if simplex.curve.is_some() { 2 } else { 0 }
}

/// Degree 5 on a tetrahedron (Walkington, Quadrature on simplices of arbitrary dimension, 2000).
fn fourteen_points() -> Rule {
    let by_corners =
        [(0.310_885_919_263_300_6, 0.018_781_320_953_002_642), (0.092_735_250_310_891_23, 0.012_248_840_519_393_658)];
    let (b, by_edges) = (0.045_503_704_125_649_65, 0.007_091_003_462_846_911);
    let mut rule = Rule::new();
    for (a, weight) in by_corners {
        rule.extend((0..4).map(|k| (std::array::from_fn(|i| if i == k { 1.0 - 3.0 * a } else { a }), 6.0 * weight)));
    }
    for ends in local_edges(4) {
        rule.push((std::array::from_fn(|i| if ends.contains(&i) { b } else { 0.5 - b }), 6.0 * by_edges));
    }
    rule
}

/// Gauss points in collapsed coordinates, or the usual symmetric points up to degree 2.
fn collapsed(dim: usize, degree: usize) -> Rule {
    let n = (dim + 1) as f64;
    let on_vertices = |f: &dyn Fn(usize) -> f64| std::array::from_fn(|i| if i <= dim { f(i) } else { 0.0 });
    match degree {
        _ if dim == 0 => vec![([1.0, 0.0, 0.0, 0.0], 1.0)],
        0 | 1 => vec![(on_vertices(&|_| 1.0 / n), 1.0)],
        2 => {
            let small = (1.0 - 1.0 / (n + 1.0).sqrt()) / n;
            (0..=dim)
                .map(|k| (on_vertices(&|i| if i == k { 1.0 - (n - 1.0) * small } else { small }), 1.0 / n))
                .collect()
        }
        // A simplex is the cone over its last facet: Gauss points along the cone, a rule on each section.
        _ => {
            let section = collapsed(dim - 1, degree);
            let mut points = Rule::new();
            for (t, weight) in gauss((degree + dim).div_ceil(2)) {
                for (b, section_weight) in &section {
                    let mut b = b.map(|b| b * t);
                    b[dim] = 1.0 - t;
                    points.push((b, dim as f64 * t.powi(dim as i32 - 1) * weight * section_weight));
                }
            }
            points
        }
    }
}

/// The `n` Gauss–Legendre points and weights on [0, 1], by Newton's method on the Legendre polynomial.
pub(crate) fn gauss(n: usize) -> Vec<(f64, f64)> {
    let legendre = |x: f64| {
        let next = |(p, q): (f64, f64), k: usize| (((2 * k + 1) as f64 * x * p - k as f64 * q) / (k + 1) as f64, p);
        let (p, previous) = (0..n).fold((1.0, 0.0), next);
        (p, n as f64 * (x * p - previous) / (x * x - 1.0))
    };
    let root = |i: usize| {
        let guess = (std::f64::consts::PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos();
        let x = (0..8).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        ((1.0 - x) / 2.0, 1.0 / ((1.0 - x * x) * legendre(x).1.powi(2)))
    };
    (0..n).map(root).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn monomials_are_exact_up_to_the_degree() {
        let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
        for dim in 1..=3 {
            let simplex: Simplex = [V3::zeros(), V3::x(), V3::y(), V3::z()].into_iter().take(dim + 1).collect();
            for degree in 0..=HIGHEST_ORDER {
                for (axis, is_lean) in (0..dim).flat_map(|axis| [(axis, false), (axis, true)]) {
                    let sum: f64 = mapped(rule(dim, degree, is_lean), &simplex)
                        .map(|(x, w)| w * x[axis].powi(degree as i32))
                        .sum();
                    let exact = factorial(degree) / factorial(degree + dim);
                    assert!((sum / exact - 1.0).abs() < 1e-13, "dim {dim}, degree {degree}: {sum} for {exact}");
                }
            }
        }
    }
}
