//! Exact norms of the difference between two displacement fields of a layer.

mod exact;
mod nested;
mod periodic;
mod squares;

pub(super) use exact::error;
pub use squares::Norms;

use crate::discrete::{Body, Space};
use crate::element::quadrature;
use crate::linalg::{POINTS, V3, sum_in_batches};
use crate::mesh::{Simplex, overlay};
use nalgebra::Matrix3;
use squares::{Squares, forms, norms, squares_at};

/// The norms of `u`, less a field of any `other` space.
pub(crate) fn distance(body: &Body, u: &[f64], other: Option<(&Space, &[f64])>) -> Norms {
    let Some(grid) = body.space.even_grid() else { return on_elements(body, u, other) };
    let Some((space, v)) = other else { return nested::distance(grid, &body.elasticity, u, None) };
    match space.even_grid() {
        Some(coarse) if grid.refines(coarse) => nested::distance(grid, &body.elasticity, u, Some((coarse, v))),
        Some(coarse) if grid.bounds() == coarse.bounds() => {
            periodic::distance(&body.elasticity, [(&body.space, grid, u), (space, coarse, v)])
        }
        _ => on_elements(body, u, other),
    }
}

/// On any meshes. Without an `other` field, the norms are those of `u`.
fn on_elements(body: &Body, u: &[f64], other: Option<(&Space, &[f64])>) -> Norms {
    let (space, count) = (&body.space, body.space.mesh.cell_count());
    let degree = 2 * other.map_or(space.degree, |(other, _)| space.degree.max(other.degree));
    let is_affine =
        !space.is_radial() && other.iter().map(|other| other.0).chain([space]).all(|space| space.reference.is_affine());
    let on_element = |e: usize| {
        let element = space.element(e);
        let values = space.values(u, &element);
        let mut sum = Squares::zeros();
        let mut add = |pieces: &[Simplex], other: &dyn Fn(&V3) -> (V3, Matrix3<f64>)| {
            let difference = |x: &V3| {
                let ((u, du), (v, dv)) = (element.evaluate(&values, x), other(x));
                (u - v, du - dv)
            };
            if is_affine {
                // A linear difference needs one evaluation: its gradient gives the rest.
                let centre = element.simplex.centroid();
                let (e, de) = difference(&centre);
                let points = pieces.iter().flat_map(|piece| quadrature(piece, 2));
                let add_point = |(volume, square): (f64, f64), (x, weight): (V3, f64)| {
                    (volume + weight, square + (e + de * (x - centre)).norm_squared() * weight)
                };
                let (volume, square) = points.fold((0.0, 0.0), add_point);
                return sum += forms(&body.elasticity, &de, &de) * volume + Squares::z() * square;
            }
            for (x, weight) in pieces.iter().flat_map(|piece| space.quadrature_with(piece, degree, true)) {
                let (e, de) = difference(&x);
                sum += squares_at(&body.elasticity, &e, &de) * weight;
            }
        };
        match other {
            None => add(std::slice::from_ref(&element.simplex), &|_| (V3::zeros(), Matrix3::zeros())),
            Some((space, v)) => overlay(&element.simplex, &space.mesh, &mut |pieces, host| {
                let host = space.element(host);
                let values = space.values(v, &host);
                add(pieces, &|x| host.evaluate(&values, x));
            }),
        }
        sum
    };
    norms(sum_in_batches(count, POINTS, on_element))
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::mesh::Grid;

    #[test]
    fn the_fast_paths_agree_with_the_sum_over_elements() {
        let pairs: [[&[usize]; 2]; 6] = [
            [&[18, 6], &[6, 2]],
            [&[15, 4], &[9, 6]],
            [&[7, 3], &[5, 2]],
            [&[6, 9, 3], &[2, 3, 1]],
            [&[6, 8, 4], &[4, 6, 2]],
            [&[5, 2, 3], &[3, 2, 2]],
        ];
        for cells in pairs {
            let bounds = &[[0.3, 2.0], [-1.0, 0.5], [0.0, 0.7]][..cells[0].len()];

            let [fine, coarse] = cells.map(|n| Body::sample(Grid::uniform(bounds, n)));
            let [u, v] = [&fine, &coarse]
                .map(|body| (0..body.space.dof_count()).map(|i| ((i * i) as f64).sin()).collect::<Vec<_>>());
            for other in [None, Some((&coarse.space, &v[..]))] {
                let fast = distance(&fine, &u, other);
                let slow = on_elements(&fine, &u, other);
                let ratios = [fast.energy / slow.energy, fast.v / slow.v, fast.l2 / slow.l2, fast.h1 / slow.h1];
                assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-11), "{cells:?}: {ratios:?}");
            }
        }
    }
}
