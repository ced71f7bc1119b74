//! Null spaces, and how to factor a matrix that has one.

use super::{Vector, tabulate};
use nalgebra::{DMatrix, DVector};

/// An orthonormal basis of the vectors of length `n` that are orthogonal to all `rows`, whose entries are about 1 or 0.
pub(crate) fn null_space(n: usize, rows: impl Iterator<Item = DVector<f64>>) -> Vec<DVector<f64>> {
    let mut gram = DMatrix::zeros(n, n);
    rows.for_each(|row| gram.ger(1.0, &row, &row, 1.0));
    if n == 0 {
        return Vec::new();
    }
    let negligible = 1e-13 * gram.trace().max(1.0);
    let eigen = gram.symmetric_eigen();
    (0..n).filter(|&k| eigen.eigenvalues[k] <= negligible).map(|k| eigen.eigenvectors.column(k).into()).collect()
}

/// `free` on `nodes`, with one more unknown held for each of `motions`, where it is largest.
///
/// No load drives such a motion, so its pin carries no force. It only picks one solution of a singular system.
pub(crate) fn pinned<const D: usize>(
    free: &[Vector<D>],
    motions: &[Vec<Vector<D>>],
    nodes: &[usize],
) -> Vec<Vector<D>> {
    let on_nodes = |field: &[Vector<D>]| nodes.iter().map(|&node| field[node]).collect::<Vec<_>>();
    let mut free = on_nodes(free);
    let mut motions: Vec<Vec<Vector<D>>> = motions.iter().map(|motion| on_nodes(motion)).collect();
    while let Some(motion) = motions.pop() {
        let Some(i) = (0..nodes.len()).max_by(|&a, &b| motion[a].amax().total_cmp(&motion[b].amax())) else { break };
        let c = motion[i].iamax();
        free[i][c] = 0.0;
        // What is left free are the combinations that vanish at the pin.
        for other in &mut motions {
            let share = other[i][c] / motion[i][c];
            other.iter_mut().zip(&motion).for_each(|(other, motion)| *other -= motion * share);
        }
    }
    free
}

/// The combinations of `motions` that move only `nodes`, which are ascending.
pub(crate) fn confined<const D: usize>(motions: &[Vec<Vector<D>>], nodes: &[usize]) -> Vec<Vec<Vector<D>>> {
    let count = motions.first().map_or(0, Vec::len);
    let others = (0..count).filter(|node| nodes.binary_search(node).is_err());
    let rows = others.flat_map(|i| (0..D).map(move |c| DVector::from_fn(motions.len(), |k, _| motions[k][i][c])));
    let combine =
        |weights: &DVector<f64>| tabulate(count, |i| motions.iter().zip(weights).map(|(m, &w)| m[i] * w).sum());
    null_space(motions.len(), rows).iter().map(combine).collect()
}
