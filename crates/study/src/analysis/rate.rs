//! The rate of an error, and how far it can be trusted.

use super::fit::{Reference, confidence_interval, corrected_rate, power_law};
use crate::format::significant;

/// Rates that differ by more than this, or by this fraction above 1, have not settled.
pub(super) const SETTLED: f64 = 0.1;
/// A reference that moves a rate by more than this, or by this fraction above 1, limits it.
const UNBIASED: f64 = 0.03;
/// No discretisation converges faster than this: such a rate comes from a jump in the data.
pub(super) const HIGHEST_ORDER: f64 = 12.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Asymptotic,
    PreAsymptotic,
    ReferenceLimited,
    ToleranceLimited,
    TooFewMeshes,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Asymptotic => "asymptotic",
            Self::PreAsymptotic => "pre-asymptotic",
            Self::ReferenceLimited => "limited by the reference",
            Self::ToleranceLimited => "limited by the solver's tolerance",
            Self::TooFewMeshes => "too few meshes",
        })
    }
}

/// How a series of errors came about, and which of them to fit.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Conditions {
    /// The finest and the coarsest mesh size of the fit.
    pub range: Option<[f64; 2]>,
    pub reference: Option<Reference>,
    /// Whether the displacement's errors are against an exact solution instead.
    pub exact: bool,
    /// Whether the multiplier's are too.
    pub exact_tractions: bool,
    /// The solver's relative tolerance.
    pub tolerance: f64,
}

impl Conditions {
    pub fn within(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let inside = |h: f64| self.range.is_none_or(|[fine, coarse]| 0.999 * fine <= h && h <= 1.001 * coarse);
        points.iter().copied().filter(|point| inside(point.0)).collect()
    }

    /// Relative differences below this may be the solver's own.
    pub(super) fn noise(&self) -> f64 {
        (100.0 * self.tolerance).max(1e-14)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Rate {
    /// The mesh sizes and errors of the fit, coarsest first.
    pub points: Vec<(f64, f64)>,
    pub fitted: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub corrected: Option<f64>,
    /// The rate between each two successive meshes of the fit.
    pub successive: Vec<f64>,
    pub verdict: Verdict,
    pub explanation: String,
}

impl Rate {
    /// `errors` is coarsest first.
    pub fn new(errors: &[(f64, f64)], conditions: &Conditions) -> Self {
        let points = conditions.within(errors);
        let mut rate = Self {
            fitted: power_law(&points),
            interval: confidence_interval(&points),
            corrected: conditions.reference.and_then(|reference| corrected_rate(&points, reference)),
            successive: points.windows(2).filter_map(power_law).collect(),
            verdict: Verdict::TooFewMeshes,
            explanation: String::new(),
            points,
        };
        (rate.verdict, rate.explanation) = rate.judge(conditions);
        rate
    }

    fn judge(&self, conditions: &Conditions) -> (Verdict, String) {
        let errors = || self.points.iter().map(|point| point.1);
        let least = errors().fold(f64::INFINITY, f64::min);
        let noise = if conditions.tolerance > 0.0 { conditions.noise() } else { 1e-14 * errors().fold(0.0, f64::max) };
        if least <= noise {
            let words = format!(
                "The error reaches {}, where the solver's tolerance or rounding sets it. Fit coarser meshes.",
                significant(least, 1)
            );
            return (Verdict::ToleranceLimited, words);
        }
        let (Some(fitted), [_, .., last]) = (self.fitted, &self.successive[..]) else {
            let words = format!(
                "A rate can be judged from three errors or more, and the fit has {}. Add meshes.",
                self.points.len()
            );
            return (Verdict::TooFewMeshes, words);
        };
        let fastest = self.successive.iter().copied().fold(0.0, f64::max);
        if *last < 0.25 * fastest && (0.5..=HIGHEST_ORDER).contains(&fastest) && least < 0.03 * self.points[0].1 {
            let words = format!(
                "The error falls at a rate of up to {fastest:.2} and then stalls near {}, as it does at a solver's tolerance. Leave the finest meshes out of the fit.",
                significant(least, 1)
            );
            return (Verdict::ToleranceLimited, words);
        }
        if fitted < 0.05 || fastest > HIGHEST_ORDER {
            let fault = if fitted < 0.05 {
                "does not fall as the mesh is refined"
            } else {
                "jumps faster than any order explains"
            };
            return (
                Verdict::PreAsymptotic,
                format!("The error {fault}, so the fitted {fitted:.3} is not an order of convergence."),
            );
        }
        self.judge_trend(fitted, *last, conditions.reference)
    }

    fn judge_trend(&self, fitted: f64, last: f64, reference: Option<Reference>) -> (Verdict, String) {
        let correct =
            |(pair, raw): (&[(f64, f64)], &f64)| reference.and_then(|r| corrected_rate(pair, r)).unwrap_or(*raw);
        let corrected: Vec<f64> = self.points.windows(2).zip(&self.successive).map(correct).collect();
        let (scale, last_corrected) = (fitted.max(1.0), corrected[corrected.len() - 1]);
        let inflation = reference.filter(|_| last - last_corrected > UNBIASED * scale).map(|reference| {
            let ratio = self.points[self.points.len() - 1].0 / reference.h;
            let times = if (ratio - 2.0).abs() < 0.01 { "twice".to_owned() } else { format!("{} times", significant(ratio, 2)) };
            format!(" The last one, {last:.2}, is inflated because the reference is only {times} as fine; corrected, it is {last_corrected:.2}.")
        });
        let trend = describe(&self.successive[..self.successive.len() - usize::from(inflation.is_some())]);
        let trend = format!("the rate between successive meshes {trend}.{}", inflation.unwrap_or_default());
        let [low, high] = range(&corrected);
        match self.corrected {
            _ if high - low > SETTLED * scale => (
                Verdict::PreAsymptotic,
                format!("The fitted rate of {fitted:.3} is an average, not an asymptote: {trend}"),
            ),
            Some(corrected) if fitted - corrected > UNBIASED * scale => (
                Verdict::ReferenceLimited,
                format!("The reference's own error raises the fitted rate from {corrected:.3} to {fitted:.3}: {trend}"),
            ),
            _ => (Verdict::Asymptotic, format!("The fitted rate of {fitted:.3} has settled: {trend}")),
        }
    }
}

fn range(rates: &[f64]) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| rates.iter().copied().fold(f64::NAN, pick))
}

fn describe(rates: &[f64]) -> String {
    let ([low, high], first, last) = (range(rates), rates[0], rates[rates.len() - 1]);
    let steady =
        |sign: f64| rates.windows(2).all(|pair| sign * (pair[1] - pair[0]) > -0.02) && sign * (last - first) > 0.03;
    match (steady(1.0), steady(-1.0)) {
        _ if high - low < 0.005 => format!("is {first:.2}"),
        (true, _) => format!("climbs from {first:.2} to {last:.2}"),
        (_, true) => format!("falls from {first:.2} to {last:.2}"),
        _ => format!("lies between {low:.2} and {high:.2}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(meshes: i32, error: impl Fn(f64) -> f64, conditions: Conditions) -> Verdict {
        Rate::new(&(1..=meshes).map(|n| 0.5f64.powi(n)).map(|h| (h, error(h))).collect::<Vec<_>>(), &conditions).verdict
    }

    #[test]
    fn each_verdict_is_reached() {
        let plain = Conditions::default();
        assert_eq!(verdict(5, |h| h * h, plain), Verdict::Asymptotic);
        assert_eq!(verdict(2, |h| h * h, plain), Verdict::TooFewMeshes);
        assert_eq!(verdict(9, |h| h / (h + 0.2), plain), Verdict::PreAsymptotic);
        assert_eq!(
            verdict(9, |h| h / (h + 0.2), Conditions { range: Some([1e-3, 1e-2]), ..plain }),
            Verdict::Asymptotic
        );
        assert_eq!(verdict(10, |h| h * h + 1e-4, plain), Verdict::ToleranceLimited);
        assert_eq!(verdict(5, |h| 1e-5 * h * h, Conditions { tolerance: 1e-9, ..plain }), Verdict::ToleranceLimited);
        let near = Conditions { reference: Some(Reference { h: 1.0 / 32.0, power: 2.0 }), ..plain };
        assert_eq!(verdict(4, |h| (h * h - 1.0 / 1024.0).sqrt(), near), Verdict::ReferenceLimited);
    }

    #[test]
    fn nonsense_is_never_asymptotic() {
        for error in [|h: f64| h.powi(76), |h: f64| h.powi(14), |_| 1.0, |h: f64| 1.0 / h, |_| f64::NAN, |_| 0.0] {
            assert_ne!(verdict(3, error, Conditions::default()), Verdict::Asymptotic);
        }
    }
}
