//! The distance from a formula, whose gradient may be singular.
//!
//! A fixed rule misses a part of the error of an element at a singular point, and such elements may hold most of the
//! error. So those that hold much of it are bisected, for the integral alone, until no piece does.

use super::squares::{Formula, Norms, Squares, norms, squares_at};
use crate::discrete::Body;
use crate::mesh::Simplex;
use rayon::prelude::*;

/// A piece is cut while it holds more than this share of the error's energy. Empirical.
const HEAVY: f64 = 3e-3;
/// The rounds of cuts end here if the energy is not finite.
const ROUNDS: usize = 48;
/// Where the pieces confirm the fixed rule's energy to this fraction, its values stand. Stored baselines hold those.
const AGREEMENT: f64 = 0.01;

/// A part of an element, and the integrals over it.
struct Piece {
    element: usize,
    simplex: Simplex,
    squares: Squares,
}

pub(crate) fn error(body: &Body, u: &[f64], exact: Formula<'_>) -> Norms {
    let mesh = &body.space.mesh;
    let piece = |element: usize, simplex: Simplex| Piece {
        squares: integrate(body, u, exact, element, &simplex),
        element,
        simplex,
    };
    let whole = |e: usize| piece(e, mesh.simplex(&mesh.cell(e)));
    let fixed: Vec<Squares> = (0..mesh.cell_count()).into_par_iter().map(|e| whole(e).squares).collect();
    let energy: f64 = fixed.iter().map(|squares| squares.x).sum();
    let is_heavy = |squares: &Squares| squares.x > HEAVY * energy;

    let mut parts: Vec<Squares> = fixed.iter().copied().filter(|squares| !is_heavy(squares)).collect();
    let mut heavy: Vec<Piece> = (0..fixed.len()).filter(|&e| is_heavy(&fixed[e])).map(whole).collect();
    for _ in 0..ROUNDS {
        let halves = heavy.par_iter().flat_map_iter(|old| old.simplex.halves().map(|half| piece(old.element, half)));
        let mut halves: Vec<Piece> = halves.collect();
        let total: f64 = halves.iter().map(|half| half.squares.x).sum();
        let is_light = |half: &mut Piece| half.squares.x <= HEAVY * energy.max(total);
        parts.extend(halves.extract_if(.., is_light).map(|half| half.squares));
        heavy = halves;
    }
    parts.extend(heavy.iter().map(|piece| piece.squares));
    let closer: f64 = parts.iter().map(|squares| squares.x).sum();
    norms(if (closer - energy).abs() <= AGREEMENT * energy { fixed } else { parts }.iter().sum())
}

/// Over a `part` of element `e`.
fn integrate(body: &Body, u: &[f64], exact: Formula<'_>, e: usize, part: &Simplex) -> Squares {
    let element = body.space.element(e);

    let at_point = |(x, weight)| {
        let (own, own_gradient) = body.space.evaluate(u, &element, &x);
        let (value, gradient) = exact(&x);
        squares_at(&body.elasticity, &(own - value), &(own_gradient - element.with_hoop(gradient, value.x, &x)))
            * weight
    };
    body.space.quadrature(part, 2 * body.space.degree + 2).map(at_point).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::linalg::V3;
    use crate::mesh::Grid;

    use nalgebra::Matrix3;

    #[test]
    fn a_singular_gradient_is_integrated_on_a_coarse_mesh() {
        let body = Body::sample(Grid::uniform(&[[0.0, 1.0]; 2], &[1, 1]));
        // With s = x + y and u = (s^¼, 0): ∫ |u|² = 4 (2^2.5 − 2) / 15, and ∫ |∇u|² = (2 − √2) / 2.
        let field = |x: &V3| {
            let s = x.x + x.y;
            let gradient: Matrix3<f64> = V3::x() * V3::new(1.0, 1.0, 0.0).transpose() * (0.25 * s.powf(-0.75));
            (V3::x() * s.powf(0.25), gradient)
        };
        let norms = error(&body, &vec![0.0; body.space.dof_count()], &field);
        let square = norms.l2.powi(2);
        assert!((square / (4.0 * (2f64.powf(2.5) - 2.0) / 15.0) - 1.0).abs() < 1e-5, "{norms:?}");
        assert!(((norms.h1.powi(2) - square) / (1.0 - 0.5f64.sqrt()) - 1.0).abs() < 3e-3, "{norms:?}");
    }
}
