//! The intersections of a simplex with the cells of another mesh.

use super::{Mesh, Simplex};

/// Barycentric coordinates this close to zero count as on a facet.
const SLACK: f64 = 1e-12;

/// Cuts `simplex` into pieces that each lie in one cell of `mesh`, and hands over each with that cell's number.
///
/// The cell under a piece's centroid keeps what lies inside it, and the offcuts are treated in the same way.
pub(crate) fn overlay(simplex: &Simplex, mesh: &Mesh, visit: &mut impl FnMut(&Simplex, usize)) {
    let negligible = 1e-14 * simplex.measure();
    let mut pending = Vec::new();
    let mut next = Some(simplex.clone());
    while let Some(piece) = next.take().or_else(|| pending.pop()) {
        let centroid = piece.centroid();
        let e = mesh.locate(&centroid);
        let host = mesh.simplex(&mesh.cell(e));
        let gradients = host.gradients();
        let inside = |x| host.barycentric(&gradients, x).iter().all(|&b| b >= -SLACK);
        let centred = host.barycentric(&gradients, &centroid)[..=host.dim()].iter().all(|&b| b > -SLACK / 4.0);
        if !centred || piece.points.iter().all(inside) || piece.measure() <= negligible {
            visit(&piece, e);
            continue;
        }
        let mut kept = vec![piece.clone()];
        for facet in 0..=host.dim() {
            let level = |x: &_| host.barycentric(&gradients, x)[facet];
            for part in std::mem::take(&mut kept) {
                part.cut(&level, SLACK, &mut |cut, inner| if inner { kept.push(cut) } else { pending.push(cut) });
            }
        }
        if kept.is_empty() {
            // A sliver along a facet: it is too thin to belong to either side.
            pending.retain(|offcut| offcut.points != piece.points);
        }
        kept.iter().for_each(|part| visit(part, e));
    }
}
