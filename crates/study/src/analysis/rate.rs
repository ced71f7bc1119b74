//! The rate of an error, and how far it can be trusted.

use super::conditions::LARGE;
use super::fit::{HIGHEST_ORDER, confidence_interval, power_law};
use super::reference::{Witnesses, unbias};
use super::settled::{Settled, local_rates, range, settle, settle_adapted};
use super::{Cause, Conditions, Series, Verdict, degrees};
use crate::format::significant;
use crate::spec::Norm;

/// Rates that differ by more than this, or by this fraction above 1, are not one rate.
pub(super) const STEADY: f64 = 0.1;
/// A reference that moves a rate by more than this, or by this fraction above 1, limits it.
const UNBIASED: f64 = 0.03;
/// At a lower rate than this, an error does not fall.
const LOWEST_ORDER: f64 = 0.05;
/// A rate below this share of the formal order has a cause.
const SHORT: f64 = 0.88;

#[derive(Debug, Clone)]
pub(crate) struct Rate {
    pub fitted: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub corrected: Option<f64>,
    /// The rate between each two successive meshes of the fit.
    pub successive: Vec<f64>,
    pub settled: Option<Settled>,
    pub verdict: Verdict,
    pub cause: Option<Cause>,
    pub explanation: String,
    /// Whether the finest meshes fall short of the formal order, with nothing about the model to explain it.
    pub is_low: bool,
}

/// What a verdict is made from.
struct Evidence<'a> {
    conditions: &'a Conditions,
    norm: Norm,
    /// The mesh sizes and errors of the fit, coarsest first.
    errors: Vec<(f64, f64)>,
    /// Numbers that fall as the true errors do, or else the errors.
    unbiased: Vec<(f64, f64)>,
    /// Their rates, step by step.
    local: Vec<f64>,
    /// Whether the reference's own error is still in them.
    is_biased: bool,
}

impl Rate {
    pub(super) fn new(series: &Series, norm: Norm, conditions: &Conditions, witnesses: Witnesses<'_>) -> Self {
        let errors = conditions.within(&series.relative);
        if conditions.degrees().is_some() {
            let (verdict, cause, words) = degrees::judge(&errors, conditions.noise());
            let explanation =
                cause.map_or(words.clone(), |cause| format!("{words} {}", cause.advice(conditions.length)));
            let successive = Vec::new();
            return Self {
                fitted: None,
                interval: None,
                corrected: None,
                successive,
                settled: None,
                verdict,
                cause,
                explanation,
                is_low: false,
            };
        }
        let found = unbias(series, norm, conditions, witnesses);
        let is_biased = found.points.is_none();
        let unbiased = found.points.filter(|_| !errors.is_empty()).unwrap_or_else(|| errors.clone());
        let mut rate = Self {
            fitted: power_law(&errors),
            interval: confidence_interval(&errors),
            corrected: found.corrected.filter(|_| !errors.is_empty()),
            successive: errors.windows(2).filter_map(power_law).collect(),
            settled: None,
            verdict: Verdict::TooFewMeshes,
            cause: None,
            explanation: String::new(),
            is_low: false,
        };
        rate.judge(&Evidence { conditions, norm, local: local_rates(&unbiased), errors, unbiased, is_biased });
        rate.explanation +=
            &rate.cause.map(|cause| format!(" {}", cause.advice(conditions.length))).unwrap_or_default();
        rate.explanation = conditions.worded(&rate.explanation);
        rate
    }

    fn say(&mut self, verdict: Verdict, cause: Option<Cause>, explanation: String) {
        (self.verdict, self.cause, self.explanation) = (verdict, cause, explanation);
    }

    /// The first rule that applies gives the verdict.
    fn judge(&mut self, evidence: &Evidence<'_>) {
        let least = significant(evidence.least(), 1);
        if evidence.least() <= evidence.noise() {
            self.settled = evidence.settled_before_the_floor();
            let advice = evidence
                .conditions
                .in_time()
                .map_or("Fit coarser meshes.", |_| "The last state hardly depends on the steps.");
            let words =
                format!("The error reaches {least}, the level that the solver's tolerance or rounding sets. {advice}");
            return self.say(Verdict::ToleranceLimited, None, words);
        }
        let (Some(fitted), &[_, .., last]) = (self.fitted, &self.successive[..]) else {
            let count = evidence.errors.len();
            let words = format!("A rate can be judged from three errors or more, and the fit has {count}. Add meshes.");
            return self.say(Verdict::TooFewMeshes, None, words);
        };
        let fastest = range(&self.successive)[1];
        let no_order = format!("The fitted {fitted:.3} is not an order of convergence");
        if evidence.misses_exact(last) {
            let words = format!("The error does not converge to zero: it levels off at {least} or a little below.");
            return self.say(Verdict::NotConverging, Some(Cause::OtherLimit), words);
        }
        if let Some(cause) = evidence.obstacle() {
            self.corrected = None;
            return self.say(Verdict::PreAsymptotic, Some(cause), format!("{no_order}: {}.", evidence.trend()));
        }
        if evidence.stalls(last, fastest) {
            self.settled = evidence.settled_before_the_floor();
            let words = format!(
                "The error falls at a rate of up to {fastest:.2} and then stalls near {least}, as it does at a solver's \
                 tolerance, or against a wrong solution. Leave the finest meshes out of the fit."
            );
            return self.say(Verdict::ToleranceLimited, None, words);
        }
        if fastest > HIGHEST_ORDER {
            return self.say(
                Verdict::PreAsymptotic,
                None,
                format!("{no_order}: the error changes faster than any plausible order explains."),
            );
        }
        if fitted < LOWEST_ORDER || evidence.local.iter().rev().take(2).all(|&rate| rate < 2.0 * LOWEST_ORDER) {
            self.corrected = None;
            let words = format!("{no_order}: the error does not fall as the mesh is refined.");
            return self.say(Verdict::PreAsymptotic, Some(Cause::NoLimit), words);
        }
        if let Some(cause) = evidence.large_error() {
            self.corrected = None;
            return self.say(Verdict::PreAsymptotic, Some(cause), format!("{no_order}: {}.", evidence.trend()));
        }
        self.judge_trend(evidence, fitted);
    }

    fn judge_trend(&mut self, evidence: &Evidence<'_>, fitted: f64) {
        let trend = evidence.trend();
        if evidence.is_biased {
            let words = format!(
                "The reference is too close to tell the true rate, and its own error cannot be corrected for on these \
                 meshes: {trend}. Use {}a far finer reference.",
                if evidence.conditions.is_nested { "" } else { "nested meshes, or " }
            );
            return self.say(Verdict::ReferenceLimited, None, words);
        }
        self.settled = evidence.settled();
        let last = self.settled.map_or(evidence.last_rate(), |settled| settled.rate);
        self.is_low = evidence.formal_order().is_some_and(|formal| last < SHORT * formal);
        let scale = fitted.max(1.0);
        let [low, high] = range(&evidence.local);
        let is_one_rate = high - low <= STEADY * scale && (self.settled.is_some() || evidence.nears_the_formal_order());
        let unbiased = self.corrected.or(power_law(&evidence.unbiased)).unwrap_or(fitted);
        let lead = self.settled.map(|Settled { rate, from, to }| {
            let [from, to] = [from, to].map(|h| evidence.conditions.name_of(h));
            format!("The rate has settled at {rate:.2}, from {from} to {to}. ")
        });
        let (verdict, words) = match (is_one_rate, &lead) {
            (true, _) if (fitted - unbiased).abs() > UNBIASED * scale => (
                Verdict::ReferenceLimited,
                format!("The reference's own error moves the fitted rate from {unbiased:.3} to {fitted:.3}"),
            ),
            (true, _) => (Verdict::Asymptotic, format!("The fitted rate of {fitted:.3} holds on all meshes")),
            (false, Some(_)) => {
                (Verdict::Settled, format!("The fitted rate of {fitted:.3} includes the coarser meshes too"))
            }
            (false, None) => {
                (Verdict::PreAsymptotic, format!("The fitted rate of {fitted:.3} is an average, not an asymptote"))
            }
        };
        let cause = match self.settled {
            Some(settled) => {
                let cause = if evidence.conditions.in_time().is_some() { Cause::Abrupt } else { Cause::Singularity };
                evidence.formal_order().filter(|formal| settled.rate < SHORT * formal).map(cause)
            }
            None => (!is_one_rate).then(|| evidence.unsettled()),
        };
        self.say(verdict, cause, format!("{}{words}: {trend}.", lead.unwrap_or_default()));
    }
}

impl Evidence<'_> {
    fn least(&self) -> f64 {
        self.errors.iter().map(|point| point.1).fold(f64::INFINITY, f64::min)
    }

    /// A table does not say what it is relative to.
    fn noise(&self) -> f64 {
        let largest = self.errors.iter().map(|point| point.1).fold(0.0, f64::max);
        self.conditions.noise() * if self.conditions.study.is_some() { 1.0 } else { largest.min(1.0) }
    }

    fn formal_order(&self) -> Option<f64> {
        self.conditions.in_time().map(|time| time.order).or(self.norm.formal_order(self.conditions.study?.degree))
    }

    fn last_rate(&self) -> f64 {
        self.local.last().copied().unwrap_or(f64::NAN)
    }

    /// A table has no formal order, and is taken at its word.
    fn nears_the_formal_order(&self) -> bool {
        let is_near = |formal: f64| (self.last_rate() - formal).abs() <= STEADY / 2.0 * formal;
        self.conditions.study.is_none() || self.formal_order().is_some_and(is_near)
    }

    fn misses_exact(&self, last: f64) -> bool {
        let is_short = self.formal_order().is_some_and(|formal| last < 0.5 * formal);
        // A locked solution approaches `exact` too, though only on far finer meshes.
        let may_lock = self
            .errors
            .last()
            .and_then(|last| self.conditions.locking(last.0))
            .is_some_and(|own| own.poisson.is_some());
        is_short && !may_lock && self.conditions.study.is_some_and(|study| study.misses_exact)
    }

    /// A study knows its tolerance, so only a table can be thought to stall at it.
    fn stalls(&self, last: f64, fastest: f64) -> bool {
        let has_fallen = (0.5..=HIGHEST_ORDER).contains(&fastest) && self.least() < 0.03 * self.errors[0].1;
        self.conditions.study.is_none() && has_fallen && last < 0.25 * fastest
    }

    /// What about the model keeps even the finest mesh of the fit from its asymptotic range.
    fn obstacle(&self) -> Option<Cause> {
        let study = self.conditions.study?;
        let finest = self.errors.last()?.0;
        let is_slow = self.formal_order().is_some_and(|formal| self.last_rate() < SHORT * formal);
        let unstable =
            (self.norm == Norm::Traction && study.has_unstable_tractions).then_some(Cause::UnstableTractions);
        unstable.or(self.conditions.unresolved_load(finest).map(Cause::UnresolvedLoad)).or(self
            .conditions
            .locking(finest)
            .filter(|_| is_slow)
            .map(Cause::Locking))
    }

    /// A cause, if this error or that of the whole solution is still of the size of what it is relative to.
    fn large_error(&self) -> Option<Cause> {
        let (study, &(finest, error)) = (self.conditions.study?, self.errors.last()?);
        (error.max(study.last_error) >= LARGE).then(|| self.conditions.large_error(finest))
    }

    fn settled(&self) -> Option<Settled> {
        if let Some(study) = self.conditions.study.filter(|study| study.adaptive.is_some()) {
            return settle_adapted(&self.unbiased, self.formal_order().unwrap_or(study.degree + 1.0));
        }
        let resolved = self.unbiased.iter().copied().filter(|point| self.conditions.unresolved_load(point.0).is_none());
        settle(&resolved.collect::<Vec<_>>())
    }

    fn settled_before_the_floor(&self) -> Option<Settled> {
        let floor = 30.0 * self.least().max(self.noise());
        let above = self.errors.iter().take_while(|point| point.1 > floor).count();
        settle(&self.unbiased[..above.min(self.unbiased.len())]).filter(|_| !self.is_biased)
    }

    fn unsettled(&self) -> Cause {
        let is_large = |change: f64| change.abs() > STEADY / 2.0;
        match (self.conditions.adaptive(), &self.local[..]) {
            (Some(_), _) => self
                .formal_order()
                .filter(|&formal| self.last_rate() > formal)
                .map_or(Cause::Drifting, Cause::CatchingUp),
            (None, &[.., a, b, c]) if (b - a) * (c - b) < 0.0 && is_large(b - a) && is_large(c - b) => Cause::Erratic,
            (None, _) => Cause::Drifting,
        }
    }

    fn trend(&self) -> String {
        let rates = &self.local;
        let [low, high] = range(rates);
        let (first, last) = (rates.first().copied().unwrap_or(f64::NAN), self.last_rate());
        let steady =
            |sign: f64| rates.windows(2).all(|pair| sign * (pair[1] - pair[0]) > -0.02) && sign * (last - first) > 0.03;
        let course = match (steady(1.0), steady(-1.0)) {
            _ if high - low < 0.005 => format!("is {first:.2}"),
            (true, _) => format!("climbs from {first:.2} to {last:.2}"),
            (_, true) => format!("falls from {first:.2} to {last:.2}"),
            _ => format!("lies between {low:.2} and {high:.2}, and ends at {last:.2}"),
        };
        let is_freed = !self.is_biased && self.conditions.reference_for(self.norm).is_some();
        let freed = if is_freed { "corrected for the reference's own error, " } else { "" };
        format!("{freed}the rate from mesh to mesh {course}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rate(meshes: i32, error: impl Fn(f64) -> f64, conditions: Conditions) -> Rate {
        let values: Vec<(f64, f64)> = (1..=meshes).map(|n| 0.5f64.powi(n)).map(|h| (h, error(h))).collect();
        let series = Series { relative: values.clone(), values, ..Series::default() };
        Rate::new(&series, Norm::Energy, &conditions, Witnesses::default())
    }

    #[test]
    fn each_verdict_is_reached() {
        let plain = Conditions::default();
        let verdict = |meshes, error: fn(f64) -> f64, conditions| rate(meshes, error, conditions).verdict;
        assert_eq!(verdict(5, |h| h * h, plain), Verdict::Asymptotic);
        assert_eq!(verdict(2, |h| h * h, plain), Verdict::TooFewMeshes);
        assert_eq!(verdict(6, |h| h / (h + 0.2), plain), Verdict::PreAsymptotic);
        assert_eq!(verdict(10, |h| h / (h + 0.2), plain), Verdict::Settled);
        assert_eq!(
            verdict(9, |h| h / (h + 0.2), Conditions { range: Some([1e-3, 1e-2]), ..plain }),
            Verdict::Asymptotic
        );
        assert_eq!(verdict(10, |h| h * h + 1e-4, plain), Verdict::ToleranceLimited);
        let study = Conditions { tolerance: 1e-9, study: Some(Default::default()), ..plain };
        assert_eq!(verdict(5, |h| 1e-5 * h * h, study), Verdict::ToleranceLimited);
        let near = Conditions { reference: Some(1.0 / 32.0), is_nested: true, ..plain };
        assert_eq!(verdict(4, |h| (h * h - 1.0 / 1024.0).sqrt(), near), Verdict::ReferenceLimited);
    }

    #[test]
    fn the_settled_rate_is_the_asymptote_or_none() {
        let mut found = 0;
        for meshes in 3..14 {
            for (asymptote, other) in [(1.0, 2.0), (0.5, 1.0), (2.0, 3.0)] {
                for weight in [-0.9, 0.3, 1.0, 4.0] {
                    let error = |h: f64| h.powf(asymptote) + weight * h.powf(other);
                    let Some(settled) = rate(meshes, error, Conditions::default()).settled else { continue };
                    assert!((settled.rate - asymptote).abs() < 0.07, "{meshes} {asymptote} {weight}: {settled:?}");
                    found += 1;
                }
            }
        }
        assert!(found > 70, "{found}");
    }

    #[test]
    fn nonsense_is_never_asymptotic() {
        for error in [|h: f64| h.powi(76), |h: f64| h.powi(14), |_| 1.0, |h: f64| 1.0 / h, |_| f64::NAN, |_| 0.0] {
            let rate = rate(3, error, Conditions::default());
            assert!(rate.verdict != Verdict::Asymptotic && rate.settled.is_none());
        }
    }
}
