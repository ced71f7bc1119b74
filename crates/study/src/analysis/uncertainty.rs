//! A bound on the error of a value whose formal order is known.
//!
//! Richardson's estimate trusts the last change from mesh to mesh, and the order that it shows. Either can be an
//! accident. So the order is capped, and each of the last few changes gives an estimate, of which the largest counts.

use super::fit::{HIGHEST_ORDER, root};

/// Roache's factors of safety: where two orders agree, and otherwise.
const STEADY_SAFETY: f64 = 1.25;
const SAFETY: f64 = 3.0;
/// Below this order, there is no telling how far a value has to go.
pub(super) const LOWEST_ORDER: f64 = 0.25;
/// Two changes that together are below this share of the value do not show that it grows. The first may be an accident.
pub(super) const SLIGHT: f64 = 1e-3;
/// How many of the last changes count.
const CHANGES: usize = 2;

#[derive(Debug, Clone, Copy)]
pub(super) struct Bound {
    pub limit: f64,
    /// Of the last value. It is absolute.
    pub uncertainty: f64,
    /// Whether two successive orders agree.
    pub is_steady: bool,
}

impl Bound {
    /// What the uncertainty would be if they did.
    pub fn if_steady(&self) -> f64 {
        self.uncertainty * if self.is_steady { 1.0 } else { STEADY_SAFETY / SAFETY }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Observed {
    pub order: f64,
    pub oscillates: bool,
}

/// The order p solves |ε₃₂/ε₂₁| = r₂₁^p (r₃₂^p − s) / (r₂₁^p − s), with s the sign of ε₃₂/ε₂₁.
pub(super) fn observed_order(points: &[(f64, f64)]) -> Option<Observed> {
    let &[.., (h3, f3), (h2, f2), (h1, f1)] = points else { return None };
    let (r21, r32, ratio) = (h2 / h1, h3 / h2, (f3 - f2) / (f2 - f1));
    let s = ratio.signum();
    let order = root(|p| r21.powf(p) * (r32.powf(p) - s) / (r21.powf(p) - s) - ratio.abs(), 1e-2, HIGHEST_ORDER)?;
    Some(Observed { order, oscillates: s < 0.0 })
}

/// The finest point, and as few others as leave the sizes half a step or more apart.
pub(super) fn spaced(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut kept: Vec<(f64, f64)> = Vec::new();
    for &point in points.iter().rev() {
        kept.extend(kept.last().is_none_or(|finer| point.0 >= 1.5 * finer.0).then_some(point));
    }
    kept.reverse();
    if kept.len() >= 3 { kept } else { points.to_vec() }
}

/// How far a value still has to go from the mesh size `h`, if it goes on from a `pair` of points at the order `p`.
pub(super) fn remainder(pair: &[(f64, f64)], h: f64, p: f64) -> f64 {
    (pair[1].1 - pair[0].1) * h.powf(p) / (pair[0].0.powf(p) - pair[1].0.powf(p))
}

/// `cap` is the highest order that the value can have. None without three meshes, or if the changes do not shrink.
pub(super) fn bound(points: &[(f64, f64)], cap: f64) -> Option<Bound> {
    let points = Some(spaced(points)).filter(|points| points.iter().all(|point| point.1.is_finite()))?;
    let &[.., (_, f3), (h2, f2), (h1, f1)] = &points[..] else { return None };
    let is_monotone = (f3 - f2) * (f2 - f1) > 0.0;
    let last = observed_order(&points).filter(|_| is_monotone);
    let before = observed_order(&points[..points.len() - 1]).filter(|order| !order.oscillates);
    let last = last.map(|last| last.order);
    let is_steady = last.zip(before).is_some_and(|(last, before)| (last - before.order).abs() <= 0.15 * last.max(1.0));
    let p = match last {
        Some(last) if last >= LOWEST_ORDER => last.min(cap),
        _ if grows(&points) && !(points.len() == 3 && (f1 - f3).abs() < SLIGHT * f1.abs()) => return None,
        _ if is_monotone => cap.min(1.0),
        _ => cap,
    };

    let largest = points.windows(2).rev().take(CHANGES).map(|pair| remainder(pair, h1, p).abs()).fold(0.0, f64::max);
    let limit = if last.is_some() { f1 + remainder(&[(h2, f2), (h1, f1)], h1, p) } else { f1 };
    let uncertainty = largest * if is_steady { STEADY_SAFETY } else { SAFETY };
    (p >= LOWEST_ORDER && (limit + uncertainty).is_finite()).then_some(Bound { limit, uncertainty, is_steady })
}

/// Whether the last changes, up to three, have one sign and hardly shrink.
pub(super) fn grows(points: &[(f64, f64)]) -> bool {
    let slope = |pair: &[(f64, f64)]| (pair[1].1 - pair[0].1) / (pair[0].0 / pair[1].0).ln();
    let slopes: Vec<f64> = spaced(points).windows(2).rev().take(3).map(slope).collect();
    slopes.len() >= 2 && slopes.windows(2).all(|pair| pair[0] / pair[1] > 0.8)
}
