//! The observed order, the extrapolated limit and the grid convergence index of a computed value.
//!
//! The procedure is that of Celik et al., J. Fluids Eng. 130(7), 2008, on the three finest meshes.

use super::fit::root;
use super::rate::{Conditions, HIGHEST_ORDER, SETTLED, Verdict};

/// Roache's factor of safety for three meshes.
const SAFETY: f64 = 1.25;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub order: f64,
    pub limit: f64,
    /// The grid convergence index of the finest value, as a fraction of it. None where that value is zero.
    pub gci: Option<f64>,
    oscillates: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Extrapolation {
    /// The value on the finest mesh of the fit.
    pub value: Option<f64>,
    pub estimate: Option<Estimate>,
    pub verdict: Verdict,
    pub explanation: String,
}

/// The order p solves |ε₃₂/ε₂₁| = r₂₁^p (r₃₂^p − s) / (r₂₁^p − s), with s the sign of ε₃₂/ε₂₁.
fn estimate(points: &[(f64, f64)]) -> Option<Estimate> {
    let &[.., (h3, f3), (h2, f2), (h1, f1)] = points else { return None };
    let (r21, r32, ratio) = (h2 / h1, h3 / h2, (f3 - f2) / (f2 - f1));
    let s = ratio.signum();
    let order = root(|p| r21.powf(p) * (r32.powf(p) - s) / (r21.powf(p) - s) - ratio.abs(), 1e-2, HIGHEST_ORDER)?;
    let correction = (f1 - f2) / (r21.powf(order) - 1.0);
    let gci = Some(SAFETY * (correction / f1).abs()).filter(|gci| gci.is_finite());
    Some(Estimate { order, limit: f1 + correction, gci, oscillates: s < 0.0 })
}

impl Extrapolation {
    /// `values` is coarsest first. `scale` is the size that the solver's tolerance is relative to.
    pub fn new(values: &[(f64, f64)], scale: f64, conditions: &Conditions) -> Self {
        let points = conditions.within(values);
        let settled = matches!(points[..], [.., (_, a), (_, b)] if (a - b).abs() <= conditions.noise() * scale);
        let estimate = estimate(&points).filter(|_| !settled);
        let before = points.split_last().and_then(|(_, coarser)| self::estimate(coarser)).filter(|e| !e.oscillates);
        let (verdict, explanation) = match (estimate, before) {
            _ if points.len() < 3 => (Verdict::TooFewMeshes, "An order needs three meshes.".to_owned()),
            _ if settled => (
                Verdict::ToleranceLimited,
                "The last two meshes give the same value, so there is no order to observe.".to_owned(),
            ),
            (None, _) => (
                Verdict::PreAsymptotic,
                "The changes from mesh to mesh do not shrink at any plausible order.".to_owned(),
            ),
            (Some(last), _) if last.oscillates => {
                (Verdict::PreAsymptotic, "The value oscillates, so the limit is only a guide.".to_owned())
            }
            _ if points.len() == 3 => {
                (Verdict::TooFewMeshes, "Three meshes give an order; a fourth would confirm it.".to_owned())
            }
            (Some(last), Some(before)) => {
                let steady = (last.order - before.order).abs() <= SETTLED * last.order.max(1.0);
                let words = format!(
                    "The order is {:.2} on the finest three meshes and {:.2} one mesh earlier.",
                    last.order, before.order
                );
                (if steady { Verdict::Asymptotic } else { Verdict::PreAsymptotic }, words)
            }
            (Some(_), None) => (Verdict::PreAsymptotic, "Only the finest three meshes show an order.".to_owned()),
        };
        Self { value: points.last().map(|point| point.1), estimate, verdict, explanation }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn extrapolate(values: &[f64]) -> Extrapolation {
        let points: Vec<(f64, f64)> = (0..).zip(values).map(|(n, &value)| (0.5f64.powi(n), value)).collect();
        Extrapolation::new(&points, 1.0, &Conditions::default())
    }

    #[test]
    fn a_power_law_on_uneven_meshes_gives_its_order_and_limit() {
        let points = [0.9, 0.5, 0.4, 0.13].map(|h: f64| (h, 3.0 - h.powf(1.4)));
        let found = Extrapolation::new(&points, 3.0, &Conditions::default());
        let estimate = found.estimate.unwrap();
        assert!((estimate.order - 1.4).abs() < 1e-9 && (estimate.limit - 3.0).abs() < 1e-9);
        assert_eq!(found.verdict, Verdict::Asymptotic);
    }

    #[test]
    fn values_that_do_not_converge_get_no_limit() {
        for values in [[1.0, 2.0, 4.0], [1.0, 2.0, 3.0], [1.0, 1.0, 2.0], [1.0, 2.0, 2.0], [1.0, f64::NAN, 2.0]] {
            assert!(extrapolate(&values).estimate.is_none(), "{values:?}");
        }
        assert_eq!(extrapolate(&[3.0, 0.0, 1.5, 0.75]).verdict, Verdict::PreAsymptotic);
    }
}
