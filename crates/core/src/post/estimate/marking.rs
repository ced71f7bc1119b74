//! Which elements to bisect, and how often.
//!
//! The best mesh of its size has the same indicator on every element. So each is cut until its pieces should fall
//! under one threshold, which is chosen to make the mesh grow by a fixed factor.

use crate::mesh::{Mark, Mesh, Simplex};

/// The elements grow by this factor, before those that keep the mesh conforming are cut too. Empirical.
const GROWTH: f64 = 1.5;
/// No element is cut below this share of its coordinates, where rounding would spoil its shape.
const SMALLEST: f64 = 1e-8;

/// The marks for the elements of each layer, from their η². None if nothing is left to cut, or an η is not finite.
pub(crate) fn mark(layers: &[(&Mesh, &[f64])], dim: usize, degree: usize) -> Option<Vec<Vec<Mark>>> {
    // Where u is smooth, η² of each half is smaller by this power of two.
    let gain = 1.0 + 2.0 * degree as f64 / dim as f64;
    let mark = |excess: f64| {
        let times = (excess / gain).ceil().clamp(0.0, dim as f64);
        // At a singular point it falls by two at best, so the piece at that point is cut further.
        let depth = if excess > gain { excess.min(3.0 * dim as f64).max(times) } else { times };
        Mark { times: times as u8, depth: depth as u8, towards: 0 }
    };
    let logs: Vec<Vec<f64>> = layers.iter().map(|(mesh, squares)| logarithms(mesh, squares)).collect();
    let all = || logs.iter().flatten();
    let mut high = all().copied().fold(f64::NEG_INFINITY, f64::max);
    if !high.is_finite() || all().any(|log| log.is_nan()) {
        return None;
    }
    let mut low = high - 64.0;
    for _ in 0..16 {
        let middle = (low + high) / 2.0;
        let pieces: usize = all().map(|log| mark(log - middle).pieces()).sum();
        *(if pieces as f64 > GROWTH * all().count() as f64 { &mut low } else { &mut high }) = middle;
    }
    let of_layer = |(&(mesh, squares), logs): (&(&Mesh, &[f64]), &Vec<f64>)| {
        let worst = worst_corners(mesh, squares);
        logs.iter().zip(worst).map(|(log, towards)| Mark { towards, ..mark(log - low) }).collect()
    };
    Some(layers.iter().zip(&logs).map(of_layer).collect())
}

/// log₂ η², and −∞ for an element that is too small to cut.
fn logarithms(mesh: &Mesh, squares: &[f64]) -> Vec<f64> {
    let is_small = |cell: Simplex| cell.diameter() < SMALLEST * cell.centroid().amax();
    let log = |(cell, square): (Simplex, &f64)| if is_small(cell) { f64::NEG_INFINITY } else { square.abs().log2() };
    mesh.simplices().zip(squares).map(log).collect()
}

/// For each element, the corner around which the mean η² is largest.
fn worst_corners(mesh: &Mesh, squares: &[f64]) -> Vec<usize> {
    let means = mesh.vertex_means(|e, _| [squares[e]]);
    let by_mean = |a: &usize, b: &usize| means[0][*a].total_cmp(&means[0][*b]);
    mesh.cells().map(|cell| cell.into_iter().max_by(by_mean).unwrap_or_default()).collect()
}
