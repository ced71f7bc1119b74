//! Exact norms of the difference between two displacement fields of a layer.

mod bricks;
mod exact;
mod nested;
mod periodic;
mod squares;

pub(super) use exact::error;
pub use squares::Norms;

use crate::discrete::{Body, Element, Jet, Space};
use crate::element::quadrature;
use crate::linalg::{POINTS, V3, sum_in_batches};
use crate::mesh::{Ranges, Simplex, overlay};
use nalgebra::Matrix3;
use periodic::{Periods, periods};
use squares::{Squares, excess, norms, squares_at, squares_with};

/// No limit along any axis.
pub(super) const WHOLE: Ranges = [None; 3];

/// The norms of `u`, less a field of any `other` space, over the part of the layer `within` a box.
pub(crate) fn distance(body: &Body, u: &[f64], other: Option<(&Space, &[f64])>, within: &Ranges) -> Norms {
    let of_bricks = other.and_then(|(space, v)| Some((space, space.bricks()?, v)));
    if let Some(own) = body.space.bricks().filter(|_| other.is_some() == of_bricks.is_some()) {
        return bricks::distance(body, (&body.space, own, u), of_bricks, within);
    }
    if *within != WHOLE {
        return on_elements(body, u, other, None, within);
    }
    match (body.space.even_grid(), other.map(|(space, v)| (space.even_grid(), v))) {
        (Some(grid), None) => nested::distance(grid, &body.elasticity, u, None),
        (Some(grid), Some((Some(coarse), v))) if grid.refines(coarse) => {
            nested::distance(grid, &body.elasticity, u, Some((coarse, v)))
        }
        _ => on_elements(body, u, other, other.and_then(|(space, _)| periods([&body.space, space])), within),
    }
}

/// On any meshes. Without `periods`, the whole mesh is the only one.
fn on_elements(
    body: &Body,
    u: &[f64],
    other: Option<(&Space, &[f64])>,
    periods: Option<Periods>,
    within: &Ranges,
) -> Norms {
    let (space, (coarse, v)) = (&body.space, other.unwrap_or((&body.space, &[])));
    let (elements, shifts) = periods.unwrap_or_else(|| ((0..space.mesh.cell_count()).collect(), vec![[0; 2]]));
    let is_affine = !space.is_radial() && space.family.is_affine() && coarse.family.is_affine();
    let projections = [space.projected_trace(Some(u), None), other.and_then(|_| coarse.projected_trace(Some(v), None))];
    let degree = 2 * space.degree_on(space.dim + 1).max(coarse.degree_on(space.dim + 1));
    let on_part = |e: usize, element: &Element, part: &Simplex| {
        let mut sum = Squares::zeros();
        let mut add = |pieces: &[Simplex], host: Option<Element>| {
            let readings = |x: V3| {
                let (own, other) = (space.reader(element, x), host.as_ref().map(|host| coarse.reader(host, x)));
                shifts
                    .iter()
                    .map(move |&[a, b]| [own(&u[a..]), other.as_ref().map(|other| other(&v[b..])).unwrap_or_default()])
            };
            if is_affine {
                // A linear difference needs one evaluation: its gradient gives the rest.
                let Some((volume, centre, spread)) = moments(pieces) else { return };
                let squares = |[(u, du), (v, dv)]: [Jet; 2]| {
                    let (e, de) = (u - v, du - dv);
                    squares_at(&body.elasticity, &e, &de) * volume + Squares::z() * (de * spread).dot(&de)
                };
                return sum += readings(centre).map(squares).sum::<Squares>();
            }
            for (x, weight) in pieces.iter().flat_map(|piece| space.quadrature_with(piece, degree, true)) {
                let squares = |[(u, du), (v, dv)]: [Jet; 2]| {
                    let excess = excess(projections[0].as_ref(), &du, &x) - excess(projections[1].as_ref(), &dv, &x);
                    squares_with(&body.elasticity, &(u - v), &(du - dv), excess) * weight
                };
                sum += readings(x).map(squares).sum::<Squares>();
            }
        };
        let mut add_in = |pieces: &[Simplex], host: usize| add(pieces, Some(coarse.element(host)));
        match (other, space.smoothing.as_ref().zip(coarse.smoothing.as_ref())) {
            (None, _) => add(std::slice::from_ref(part), None),
            (Some(_), None) => overlay(part, &coarse.mesh, &mut add_in),
            (Some(_), Some((own, other))) => {
                own.overlay(&space.mesh.cell(e), [&element.simplex, part], other, &mut add_in)
            }
        }
        sum
    };
    let on_element = |n: usize| {
        if *within == WHOLE {
            let element = space.element(elements[n]);
            return on_part(elements[n], &element, &element.simplex);
        }
        let parts = space.mesh.simplex(&space.mesh.cell(elements[n])).within(within);
        parts.iter().map(|part| on_part(elements[n], &space.element(elements[n]), part)).sum()
    };
    norms(sum_in_batches(elements.len(), POINTS.div_ceil(shifts.len()), on_element))
}

/// The volume of some pieces, their centroid c, and ∫ (x − c)(x − c)ᵀ over them. None if they have no volume.
fn moments(pieces: &[Simplex]) -> Option<(f64, V3, Matrix3<f64>)> {
    let volume = Some(pieces.iter().map(Simplex::measure).sum::<f64>()).filter(|&volume| volume > 0.0)?;
    let centre: V3 = pieces.iter().map(|piece| piece.centroid() * (piece.measure() / volume)).sum();
    let points = pieces.iter().flat_map(|piece| quadrature(piece, 2));
    Some((volume, centre, points.map(|(x, weight)| (x - centre) * (x - centre).transpose() * weight).sum()))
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
                let fast = distance(&fine, &u, other, &WHOLE);
                let slow = on_elements(&fine, &u, other, None, &WHOLE);
                let ratios = [fast.energy / slow.energy, fast.v / slow.v, fast.l2 / slow.l2, fast.h1 / slow.h1];
                assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-11), "{cells:?}: {ratios:?}");
            }
        }
    }
}
