//! Lagrange's polynomials on Lobatto's points of the interval [0, 1]. A brick is the product of one such element along each
//! axis.
//!
//! The integrals of these polynomials are the weights of a quadrature rule, which is what lets contact hold at the nodes.
//! Beside the axis of an axisymmetric model the points are those for the weight r, so that the node on the axis has an area.

use arrayvec::ArrayVec;
use nalgebra::DMatrix;
use std::sync::OnceLock;

const HIGHEST_BRICK: usize = 6;

/// The value and the slope of each function of an interval.
pub(crate) type Shapes1d = ArrayVec<[f64; 2], { HIGHEST_BRICK + 2 }>;

#[derive(Debug)]
pub(crate) struct Lobatto {
    /// Ascending.
    pub points: Vec<f64>,
    /// 1 / Π (t_j − t_m) over the other points m.
    scales: Vec<f64>,
}

impl Lobatto {
    /// Degree 0 is the constant, along an axis in which a cell has no extent.
    pub fn of(degree: usize, starts_on_axis: bool) -> &'static Self {
        static ALL: [[OnceLock<Lobatto>; 2]; HIGHEST_BRICK + 1] = [const { [const { OnceLock::new() }; _] }; _];
        ALL[degree][usize::from(starts_on_axis)].get_or_init(|| {
            let inner = jacobi_roots(degree.saturating_sub(1), 1.0, if starts_on_axis { 2.0 } else { 1.0 });
            let points: Vec<f64> = [0.0].into_iter().chain(inner).chain((degree > 0).then_some(1.0)).collect();
            let scale = |own: &f64| 1.0 / points.iter().filter(|t| *t != own).map(|t| own - t).product::<f64>();
            Self { scales: points.iter().map(scale).collect(), points }
        })
    }

    /// The product of t − t_m over all points m but one, and its slope.
    fn product(&self, t: f64, but: Option<usize>) -> [f64; 2] {
        let others = self.points.iter().enumerate().filter(|&(m, _)| Some(m) != but);
        others.fold([1.0, 0.0], |[value, slope], (_, point)| [value * (t - point), slope * (t - point) + value])
    }

    pub fn shapes(&self, t: f64) -> Shapes1d {
        self.scales.iter().enumerate().map(|(j, scale)| self.product(t, Some(j)).map(|part| part * scale)).collect()
    }

    /// The function that raises the degree by one, and is zero at every point.
    pub fn bubble(&self, t: f64) -> [f64; 2] {
        self.product(t, None).map(|part| part * self.scales[0])
    }
}

/// The roots of Jacobi's P_n^(α, β), moved to [0, 1]: the eigenvalues of its recurrence (Golub and Welsch).
fn jacobi_roots(n: usize, alpha: f64, beta: f64) -> Vec<f64> {
    let entry = |i: usize, j: usize| {
        let k = i.max(j) as f64;
        let s = 2.0 * k + alpha + beta;
        match i.abs_diff(j) {
            0 => (beta * beta - alpha * alpha) / (s * (s + 2.0)),
            1 => 2.0 / s * (k * (k + alpha) * (k + beta) * (k + alpha + beta) / (s * s - 1.0)).sqrt(),
            _ => 0.0,
        }
    };
    let eigenvalues = (n > 0).then(|| DMatrix::from_fn(n, n, entry).symmetric_eigenvalues());
    let mut roots: Vec<f64> = eigenvalues.iter().flatten().map(|x| (1.0 + x) / 2.0).collect();
    roots.sort_by(f64::total_cmp);
    roots
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::gauss;

    fn all() -> impl Iterator<Item = (usize, bool, &'static Lobatto)> {
        (1..=HIGHEST_BRICK)
            .flat_map(|degree| [false, true].map(|on_axis| (degree, on_axis, Lobatto::of(degree, on_axis))))
    }

    #[test]
    fn the_shapes_hold_the_polynomials_of_their_degree_and_their_slopes() {
        for (degree, _, element) in all() {
            for (t, power) in
                [0.0, 0.23, 0.9].into_iter().flat_map(|t| (0..=degree as i32).map(move |power| (t, power)))
            {
                let terms = || element.shapes(t).into_iter().zip(&element.points);
                let [value, slope] =
                    [0, 1].map(|n| terms().map(|(shape, x)| shape[n] * (x + 0.5).powi(power)).sum::<f64>());
                assert!((value - (t + 0.5).powi(power)).abs() < 1e-13, "degree {degree}");
                assert!((slope - f64::from(power) * (t + 0.5).powi(power - 1)).abs() < 1e-11, "degree {degree}");
            }
        }
    }

    #[test]
    fn their_integrals_are_positive_weights_of_a_rule_of_almost_twice_their_degree() {
        for (degree, on_axis, element) in all() {
            let weight = |j: usize| -> f64 {
                gauss(8).iter().map(|&(t, w)| w * element.shapes(t)[j][0] * if on_axis { t } else { 1.0 }).sum()
            };
            let power = 2 * degree as i32 - 1;
            let sum: f64 = (0..=degree).map(|j| weight(j) * element.points[j].powi(power)).sum();
            assert!((0..=degree).all(|j| weight(j) > 0.0));
            assert!((sum * f64::from(power + 1 + i32::from(on_axis)) - 1.0).abs() < 1e-13, "degree {degree}");
        }
    }
}
