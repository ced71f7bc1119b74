//! The intersections of a simplex with the cells of another mesh.

use super::{Barycentric, Mesh, Simplex};
use crate::linalg::V3;

/// How close to zero each barycentric coordinate of a cell has to be for a point to count as on that facet.
///
/// It covers the rounding of the point itself, which matters in a small cell far from the origin, and that of
/// the gradients, which matters in a very flat one.
fn slack(cell: &Simplex, gradients: &[V3; 4]) -> Barycentric {
    let reach = cell.points.iter().fold(V3::zeros(), |reach, point| reach.sup(&point.abs()));
    let flatness = cell.diameter() * gradients.iter().map(V3::amax).fold(0.0, f64::max);
    gradients.map(|gradient| (8.0 * f64::EPSILON * (gradient.abs().dot(&reach) + flatness)).max(1e-12))
}

/// Cuts `simplex` into pieces that each lie in one cell of `mesh`, and hands them over with that cell's number.
///
/// The cell under a piece's centroid keeps what lies inside it, and the offcuts are treated in the same way.
pub(crate) fn overlay(simplex: &Simplex, mesh: &Mesh, visit: &mut impl FnMut(&[Simplex], usize)) {
    let negligible = 1e-14 * simplex.measure();
    let [mut pending, mut kept, mut parts] = [(); 3].map(|()| Vec::new());
    let mut next = Some(simplex.clone());
    while let Some(piece) = next.take().or_else(|| pending.pop()) {
        let centroid = piece.centroid();
        let e = mesh.locate(&centroid);
        let host = mesh.simplex(&mesh.cell(e));
        let gradients = host.gradients();
        let slack = slack(&host, &gradients);
        let holds = |x: &V3, share: f64| {
            host.barycentric(&gradients, x).iter().zip(slack).all(|(&b, slack)| b >= -share * slack)
        };
        if !holds(&centroid, 0.25) || piece.points.iter().all(|x| holds(x, 1.0)) || piece.measure() <= negligible {
            visit(&[piece], e);
            continue;
        }
        kept.clear();
        kept.push(piece.clone());
        for (facet, &slack) in slack[..=host.dim()].iter().enumerate() {
            let level = |x: &V3| gradients[facet].dot(&(x - host.points[0])) + f64::from(facet == 0);
            std::mem::swap(&mut kept, &mut parts);
            for part in parts.drain(..) {
                part.cut(&level, slack, &mut |cut, inner| if inner { kept.push(cut) } else { pending.push(cut) });
            }
        }
        if kept.is_empty() {
            // A sliver along a facet: it is too thin to belong to either side.
            pending.retain(|offcut: &Simplex| offcut.points != piece.points);
        }
        visit(&kept, e);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Grid;

    #[test]
    fn a_nested_mesh_far_from_the_origin_is_not_cut() {
        for bounds in [&[[0.0, 0.3], [2999.839, 3000.0]][..], &[[1e5, 1e5 + 0.7], [0.0, 0.3], [2999.839, 3000.0]]] {
            let [coarse, fine] = [3, 12].map(|cells| Mesh::Grid(Grid::uniform(bounds, &[cells; 3])));
            for e in 0..fine.cell_count() {
                let mut pieces = 0;
                overlay(&fine.simplex(&fine.cell(e)), &coarse, &mut |own, _| {
                    pieces += own.len();
                    assert_eq!(pieces, 1, "cell {e}");
                });
                assert_eq!(pieces, 1);
            }
        }
    }
}
