//! One level of the cycle: its matrix, and Chebyshev smoothing on the blocks of its nodes.

use super::springs::Springs;
use crate::linalg::{Block, Stiffness, Vector, chebyshev_weight, largest_eigenvalue, tabulate, update};

/// The degree of the smoothing polynomial, before and after the coarse correction. Empirical.
pub(super) const DEGREE: usize = 2;
/// The smoother damps the eigenvalues of M⁻¹A from 1 down to this. Empirical.
const SMOOTHED_RANGE: f64 = 0.12;
const LANCZOS_STEPS: usize = 8;
/// Lanczos's estimate is from below. This margin is also the default of PETSc's Chebyshev smoother.
const MARGIN: f64 = 1.1;

pub(super) struct Level<const D: usize> {
    k: Stiffness<f32, D>,
    springs: Option<Springs<D>>,
    /// 1 for each unknown that is smoothed, else 0.
    smoothed: Vec<Vector<D>>,
    /// K's diagonal blocks, times a factor that makes them at least K. Empty without springs.
    bounds: Vec<Block<D>>,
    /// The inverse diagonal blocks of an M that is at least A. For a second twin, that of its Schur complement.
    inverses: Vec<Block<D>>,
    /// M's spring between each pair of twins. It has no other entry off the diagonal.
    links: Vec<Block<D>>,
}

impl<const D: usize> Level<D> {
    pub fn new(k: &Stiffness<f64, D>, springs: Option<Springs<D>>, smoothed: Vec<Vector<D>>) -> Self {
        let mut bounds = tabulate(smoothed.len(), |i| k.matrix.diagonal(i));
        let mut inverses = tabulate(smoothed.len(), |i| invert(&bounds[i], &smoothed[i]));
        let k = k.single();
        let largest = MARGIN * spectral_radius(&k, &bounds, &inverses);
        update(&mut inverses, |_, inverse| *inverse /= largest);
        update(&mut bounds, |_, bound| *bound *= largest);
        if springs.is_none() {
            bounds = Vec::new();
        }
        Self { k, springs, smoothed, bounds, inverses, links: Vec::new() }
    }

    /// `w(j, matched)` is the spring at a point.
    pub fn set_springs(&mut self, w: impl Fn(usize, bool) -> Block<D> + Sync) {
        let Self { springs: Some(springs), smoothed, bounds, inverses, .. } = self else { return };
        update(&mut springs.w, |j, spring| *spring = w(j, springs.matched[j]));
        update(inverses, |i, inverse| *inverse = invert(&(bounds[i] + springs.bound(i)), &smoothed[i]));
        self.links = tabulate(springs.twins.len(), |n| springs.bound(springs.twins[n][0]));
        for (&[a, b], link) in springs.twins.iter().zip(&self.links) {
            inverses[b] = invert(&(bounds[b] + link - link * inverses[a] * link), &smoothed[b]);
        }
    }

    /// One Jacobi step, out = x + ω M⁻¹ (b − A x). Step 0 takes x for zero.
    pub fn smooth(&mut self, step: usize, x: &[Vector<D>], b: &[Vector<D>], out: &mut [Vector<D>]) {
        self.springs.iter_mut().filter(|_| step > 0).for_each(|springs| springs.stretch(x));
        let weight = chebyshev_weight(step, DEGREE, [SMOOTHED_RANGE, 1.0]);
        let inverses = &self.inverses;
        match step {
            0 => update(out, |i, out| *out = inverses[i] * b[i] * weight),
            _ => self.apply(x, out, |i, ax| x[i] + inverses[i] * (b[i] - ax) * weight),
        }
        // Each twin has moved as if the other were held. Block elimination lets them move together.
        let moved = |out: &[Vector<D>], i: usize| if step == 0 { out[i] } else { out[i] - x[i] };
        for (&[a, b], link) in self.springs.iter().flat_map(|springs| &springs.twins).zip(&self.links) {
            let of_a = moved(out, a);
            out[b] += inverses[b] * (link * of_a);
            let of_b = moved(out, b);
            out[a] += inverses[a] * (link * of_b);
        }
    }

    /// out = b − A x. What it holds on the supports reaches only the next level's supports.
    pub fn residual(&mut self, x: &[Vector<D>], b: &[Vector<D>], out: &mut [Vector<D>]) {
        self.springs.iter_mut().for_each(|springs| springs.stretch(x));
        self.apply(x, out, |i, ax| b[i] - ax);
    }

    /// out_i = finish(i, (A x)_i), once x has stretched the springs.
    fn apply(&self, x: &[Vector<D>], out: &mut [Vector<D>], finish: impl Fn(usize, Vector<D>) -> Vector<D> + Sync) {
        let Some(springs) = &self.springs else { return self.k.apply(x, out, finish) };
        self.k.apply(x, out, |i, kx| finish(i, kx + springs.force(i)));
    }
}

/// The inverse of a block on the components where `keep` is 1, and zero on the others.
fn invert<const D: usize>(block: &Block<D>, keep: &Vector<D>) -> Block<D> {
    let (mask, size) = (keep * keep.transpose(), block.trace());
    let padded = block.component_mul(&mask) / size + Block::from_diagonal(&keep.map(|keep| 1.0 - keep));
    padded.try_inverse().map_or(Block::zeros(), |inverse| inverse.component_mul(&mask) / size)
}

/// The largest eigenvalue of M⁻¹K for the diagonal blocks `m`, which is at least 1.
fn spectral_radius<const D: usize>(k: &Stiffness<f32, D>, m: &[Block<D>], inverses: &[Block<D>]) -> f64 {
    let noise = |i: usize| (i as u64).wrapping_pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) as f64 / 2f64.powi(64) - 0.5;
    let start = tabulate(m.len(), |i| Vector::from_fn(|c, _| noise(D * i + c) * m[i][(c, c)].sqrt()));
    let mut a = (
        |x: &[Vector<D>], out: &mut [Vector<D>]| k.apply(x, out, |_, kx| kx),
        |r: &[Vector<D>], z: &mut [Vector<D>]| update(z, |i, z| *z = inverses[i] * r[i]),
    );
    largest_eigenvalue(&mut a, start, LANCZOS_STEPS).map_or(1.0, |largest| largest.max(1.0))
}
