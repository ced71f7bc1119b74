//! Quadrature on simplices, with positive weights.

use crate::linalg::V3;
use crate::mesh::{Barycentric, Simplex, local_edges};
use std::sync::LazyLock;

const MAX_DEGREE: usize = 8;

type Rule = Vec<(Barycentric, f64)>;

/// The points and weights that integrate polynomials up to `degree` exactly over `simplex`.
pub(crate) fn quadrature(simplex: &Simplex, degree: usize) -> impl Iterator<Item = (V3, f64)> + '_ {
    points(simplex, degree, false)
}

/// The same, with fewer points if `is_lean`. That gives the same for a polynomial, but not for a formula.
pub(crate) fn points(simplex: &Simplex, degree: usize, is_lean: bool) -> impl Iterator<Item = (V3, f64)> + '_ {
    static FOURTEEN: LazyLock<Rule> = LazyLock::new(fourteen_points);
    static RULES: LazyLock<Vec<Vec<Rule>>> =
        LazyLock::new(|| (1..=3).map(|dim| (0..=MAX_DEGREE).map(|degree| rule(dim, degree)).collect()).collect());
    let measure = simplex.measure();
    let rule = match (simplex.dim(), degree) {
        (3, 4 | 5) if is_lean => &*FOURTEEN,
        (dim, _) => &RULES[dim - 1][degree.min(MAX_DEGREE)],
    };
    rule.iter().map(move |(b, weight)| (simplex.point(b), weight * measure))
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

fn rule(dim: usize, degree: usize) -> Rule {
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
            let section = rule(dim - 1, degree);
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
        let factorial = |n: usize| (1..=n).product::<usize>() as f64;
        for dim in 1..=3 {
            let simplex: Simplex = [V3::zeros(), V3::x(), V3::y(), V3::z()].into_iter().take(dim + 1).collect();
            for degree in 0..=MAX_DEGREE {
                for (axis, is_lean) in (0..dim).flat_map(|axis| [(axis, false), (axis, true)]) {
                    let sum: f64 =
                        points(&simplex, degree, is_lean).map(|(x, w)| w * x[axis].powi(degree as i32)).sum();
                    let exact = factorial(degree) / factorial(degree + dim);
                    assert!((sum / exact - 1.0).abs() < 1e-13, "dim {dim}, degree {degree}: {sum} for {exact}");
                }
            }
        }
    }
}
