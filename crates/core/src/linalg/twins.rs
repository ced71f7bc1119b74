//! Nodes that face each other where two meshes match. A jump B x feels only the difference of their displacements.

use super::{Sparse, V3, tabulate};

/// For each column of B, any other that is minus it.
pub(crate) fn twins(b: &Sparse<f64>, transposed: &Sparse<f64>, positions: &[V3]) -> Vec<Option<usize>> {
    let mirror = tabulate(b.width, |i| mirror(b, transposed, positions, i));
    tabulate(b.width, |i| mirror[i].filter(|&k| mirror[k] == Some(i)))
}

/// The nearest node whose column of B is minus that of node `i`. Under a coarse contact mesh there are many.
fn mirror(b: &Sparse<f64>, transposed: &Sparse<f64>, positions: &[V3], i: usize) -> Option<usize> {
    let (point, largest) = transposed.row(i).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let cancel = |a: &f64, b: &f64| (a + b).abs() <= 1e-8 * largest.abs();
    let mirrors = |&k: &usize| {
        transposed.columns(i).eq(transposed.columns(k))
            && transposed.row(i).zip(transposed.row(k)).all(|((_, a), (_, b))| cancel(a, b))
    };
    let distance = |k: &usize| (positions[*k] - positions[i]).norm();
    let others = b.row(point).filter(|&(k, entry)| k != i && cancel(entry, largest)).map(|(k, _)| k);
    others.filter(mirrors).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
