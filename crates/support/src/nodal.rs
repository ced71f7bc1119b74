//! The measure of the paper's Table 1, which compares two solutions on one mesh node by node.

use interlayer_core::Solution;

/// The Euclidean norms of a − b and of a, over the nodal displacements of a layer.
pub fn euclidean_norms(a: &Solution, b: &Solution, layer: usize) -> [f64; 2] {
    let (u, v) = (a.displacements(layer), b.displacements(layer));
    let (u, v) = (u.as_flattened(), v.as_flattened());
    [u.iter().zip(v).map(|(u, v)| (u - v).powi(2)).sum(), u.iter().map(|u| u * u).sum()].map(f64::sqrt)
}
