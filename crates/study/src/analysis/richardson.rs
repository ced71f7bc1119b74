//! The observed order, the extrapolated limit and the grid convergence index of a computed value.
//!
//! The order comes from the three finest meshes, as in Celik et al., J. Fluids Eng. 130(7), 2008. So does the rest
//! for a table whose formal order is not known.

use super::conditions::LARGE;
use super::rate::STEADY;
use super::scatter::{self, Class};
use super::uncertainty::{Bound, LOWEST_ORDER, bound, grows, observed_order, spaced};
use super::{Cause, Conditions, Series, Verdict, degrees};
use crate::spec::{Kind, Measure};

/// Roache's factor of safety for three meshes.
const SAFETY: f64 = 1.25;

/// A value on the finest mesh of the fit.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Reading {
    pub value: Option<f64>,
    /// It is absolute.
    pub uncertainty: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Extrapolation {
    pub own: Reading,
    /// For a probe, the same reading recovered from the nodes around it.
    pub recovered: Reading,
    /// As it is observed.
    pub order: Option<f64>,
    pub limit: Option<f64>,
    pub verdict: Verdict,
    pub cause: Option<Cause>,
    pub explanation: String,
    /// Whether its last values are the same, but for the solver's tolerance.
    pub is_constant: bool,
}

fn by_celik(points: &[(f64, f64)]) -> Option<Bound> {
    let &[.., (h2, f2), (h1, f1)] = points else { return None };
    let correction = (f1 - f2) / ((h2 / h1).powf(observed_order(points)?.order) - 1.0);
    Some(Bound { limit: f1 + correction, uncertainty: SAFETY * correction.abs(), is_steady: false })
}

impl Extrapolation {
    /// For a sweep of degrees. `peers` are the largest last two changes among the values of its kind.
    pub(super) fn over_degrees(series: &Series, noise: f64, peers: [f64; 2]) -> Self {
        let points = &series.values[..];
        let (bound, changes) = (degrees::bound(points, peers), degrees::last_changes(points));
        let is_constant = changes.is_some_and(|[before, last]| before.max(last) <= noise);
        let (verdict, explanation) = match changes {
            None => (Verdict::TooFewMeshes, "An uncertainty needs three degrees."),
            _ if is_constant => (Verdict::ToleranceLimited, "The last three degrees give the same value."),
            _ if bound.is_some() && peers[1] <= 0.5 * peers[0] => {
                (Verdict::Converging, "The changes from degree to degree shrink.")
            }
            _ => (Verdict::PreAsymptotic, "The changes from degree to degree shrink slowly, if at all."),
        };
        Self {
            own: Reading {
                value: points.last().map(|point| point.1),
                uncertainty: bound.map(|bound| bound.uncertainty.max(noise)),
            },
            recovered: Reading {
                value: series
                    .recovered
                    .last()
                    .filter(|last| points.last().is_some_and(|own| own.0 == last.0))
                    .map(|last| last.1),
                uncertainty: None,
            },
            order: None,
            limit: None,
            cause: degrees::grows(points).then_some(Cause::SingularValue),
            explanation: explanation.to_owned(),
            verdict,
            is_constant,
        }
    }

    /// The values that are `alike` include it. Differences below `noise` may be the solver's own.
    pub(super) fn new(series: &Series, alike: &[&Series], noise: f64, conditions: &Conditions) -> Self {
        let measure = if let Kind::Value(measure) = series.kind { measure } else { Measure::Unknown };
        let fitted = conditions.fitted(series);
        let (points, recovered, finest) = (&fitted.values, &fitted.recovered, fitted.values.last().copied());
        // Only a study's sweep of meshes has been calibrated.
        let class = Class::of(&fitted).filter(|_| conditions.study.is_some() && conditions.in_time().is_none());
        // A sum over contact points stays the same while its zone's edge moves between two of them.
        let is_counted = class == Some(Class::CountedArea) && scatter::resolution(&fitted) > noise;

        let is_constant = !is_counted && matches!(points[..], [.., (_, a), (_, b)] if (a - b).abs() <= noise);
        let (verdict, explanation) = judge(points, is_constant);
        let mut found = Self {
            own: Reading { value: finest.map(|point| point.1), uncertainty: None },
            recovered: Reading::default(),
            order: observed_order(points).filter(|_| !is_constant).map(|observed| observed.order),
            limit: None,
            verdict,
            cause: None,
            explanation,
            is_constant,
        };
        let Some((h, value)) = finest else { return found };
        found.recovered.value = recovered.last().filter(|point| point.0 == h).map(|point| point.1);
        if is_constant {
            return found;
        }
        if let Some(cause) =
            obstacle(series, points, conditions).filter(|_| points.len() >= 3 && conditions.in_time().is_none())
        {
            found.withhold(cause, conditions);
            return found;
        }
        if found.verdict == Verdict::Asymptotic && conditions.study.is_some_and(|study| study.last_error >= LARGE) {
            (found.verdict, found.explanation) = (Verdict::PreAsymptotic, Cause::LargeError.advice(conditions.length));
        }
        let formal = conditions.study.map_or(conditions.order, |study| {
            study.in_time.map(|time| time.order).or(measure.formal_order(study.degree))
        });
        // The error at a singular point spreads everywhere, at twice the rate of the energy error.
        let pollution = match conditions.study.and_then(|study| study.energy_rate) {
            Some(rate) if conditions.unresolved_load(2.0 * h).is_some() => (2.0 * rate).max(1.0),
            rate => rate.map_or(f64::INFINITY, |rate| 2.0 * rate),
        };
        let Some(formal) = formal else {
            let bound = by_celik(points);
            (found.own.uncertainty, found.limit) =
                bound.map(|bound| (bound.uncertainty.max(noise), bound.limit)).unzip();
            return found;
        };
        let orders = [formal, formal + f64::from(measure == Measure::Local)].map(|order| order.min(pollution));
        // In time, the place in an element is no source of error.
        let of_recovered =
            found.recovered.value.filter(|_| conditions.in_time().is_none()).and_then(|_| bound(recovered, orders[1]));
        let own = bound(points, orders[0]);
        let uncertainty = match (class, own) {
            (None, _) => own.map(|own| own.uncertainty).ok_or(Cause::NoShrinking),
            (Some(class), Some(own)) if own.is_steady && class.trusts_orders() => {
                Ok(own.uncertainty.max(found.recovered.value.map_or(0.0, |recovered| (value - recovered).abs())))
            }
            (Some(class), _) if own.or(of_recovered).is_some() || is_counted => {
                let alike: Vec<Series> = alike.iter().map(|other| conditions.fitted(other)).collect();
                let has_trend = class.meshes_for_trend().is_some_and(|fewest| spaced(points).len() >= fewest);
                let least = own.filter(|_| has_trend).map_or(0.0, |own| own.if_steady());
                let degree = conditions.study.map_or(1.0, |study| study.degree);
                scatter::uncertainty(class, &fitted, &alike, orders, degree).map(|uncertainty| uncertainty.max(least))
            }
            (Some(_), _) if pollution < LOWEST_ORDER => Err(Cause::Stalled),
            (Some(_), _) => Err(Cause::NoShrinking),
        };
        found.own.uncertainty = uncertainty.ok().map(|uncertainty| uncertainty.max(noise));
        found.recovered.uncertainty = of_recovered.map(|bound| bound.uncertainty.max(noise));
        found.limit = of_recovered.or(own).map(|bound| bound.limit);
        found.cause = uncertainty.err().filter(|_| class.is_some() && points.len() >= 3);
        found
    }

    /// Takes back all that is claimed of the value's error.
    pub(super) fn withhold(&mut self, cause: Cause, conditions: &Conditions) {
        (self.own.uncertainty, self.recovered.uncertainty, self.limit, self.is_constant) = (None, None, None, false);
        (self.verdict, self.cause, self.explanation) =
            (Verdict::PreAsymptotic, Some(cause), cause.advice(conditions.length));
    }

    /// Allows for a further error, which no mesh shows.
    pub(super) fn widen(&mut self, by: f64) {
        [&mut self.own, &mut self.recovered]
            .into_iter()
            .flat_map(|reading| &mut reading.uncertainty)
            .for_each(|bar| *bar += by);
    }

    /// The grid convergence index: the uncertainty as a fraction of the value. None for a value that may well be zero.
    pub fn gci(&self) -> Option<f64> {
        let uncertainty = self
            .own
            .uncertainty
            .filter(|uncertainty| self.limit.or(self.own.value).is_some_and(|limit| limit.abs() > *uncertainty))?;
        Some(uncertainty / self.own.value?.abs()).filter(|&gci| gci < 1.0)
    }
}

/// What rules an uncertainty out.
fn obstacle(series: &Series, points: &[(f64, f64)], conditions: &Conditions) -> Option<Cause> {
    let study = conditions.study?;
    let &[.., (coarser, before), (finest, last)] = points else { return None };
    // Elements of a high degree fall short of their order at any corner, and do not lock for that.
    let is_slow = study.energy_rate.is_some_and(|rate| rate < 0.7) || study.last_error >= LARGE;
    let recovered = conditions.within(&series.recovered);
    let is_smooth = recovered.len() > 3 && !grows(&recovered);
    let is_singular = points.len() > 3 && grows(points) && !is_smooth && last.abs() > 1.02 * before.abs();
    let unstable =
        (series.quantity == "peak_pressure" && study.has_unstable_tractions).then_some(Cause::UnstableTractions);
    // A load's force is exact on any mesh, so what is far from it converges all the same.
    let is_near = series.kind == Kind::Value(Measure::Energy) || grows(points);
    unstable
        .or(conditions.unresolved_load(coarser).filter(|_| is_near).map(Cause::UnresolvedLoad))
        .or(conditions.locking(finest).filter(|_| is_slow).map(Cause::Locking))
        .or((is_singular && series.kind == Kind::Value(Measure::Local)).then_some(Cause::SingularValue))
}

fn judge(points: &[(f64, f64)], is_constant: bool) -> (Verdict, String) {
    let before = points.split_last().and_then(|(_, coarser)| observed_order(coarser)).filter(|order| !order.oscillates);
    match (observed_order(points), before) {
        _ if points.len() < 3 => (Verdict::TooFewMeshes, "An order needs three meshes.".to_owned()),
        _ if is_constant => (
            Verdict::ToleranceLimited,
            "The last two meshes give the same value, so there is no order to observe.".to_owned(),
        ),
        (None, _) => {
            (Verdict::PreAsymptotic, "The changes from mesh to mesh do not shrink at any plausible order.".to_owned())
        }
        (Some(last), _) if last.oscillates => {
            (Verdict::PreAsymptotic, "The value oscillates, so the limit is only a guide.".to_owned())
        }
        _ if points.len() == 3 => {
            (Verdict::TooFewMeshes, "Three meshes give an order; a fourth would confirm it.".to_owned())
        }
        (Some(last), Some(before)) => {
            let steady = (last.order - before.order).abs() <= STEADY * last.order.max(1.0);
            let words = format!(
                "The order is {:.2} on the finest three meshes and {:.2} one mesh earlier.",
                last.order, before.order
            );
            (if steady { Verdict::Asymptotic } else { Verdict::PreAsymptotic }, words)
        }
        (Some(_), None) => (Verdict::PreAsymptotic, "Only the finest three meshes show an order.".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_points(points: &[(f64, f64)], order: Option<f64>) -> Extrapolation {
        let series = Series { values: points.to_vec(), ..Series::default() };
        Extrapolation::new(&series, &[], 1e-14, &Conditions { order, ..Conditions::default() })
    }

    fn extrapolate(values: &[f64], order: Option<f64>) -> Extrapolation {
        of_points(&(0..).zip(values).map(|(n, &value)| (0.5f64.powi(n), value)).collect::<Vec<_>>(), order)
    }

    #[test]
    fn a_power_law_on_uneven_meshes_gives_its_order_and_limit() {
        for order in [None, Some(2.0)] {
            let found = of_points(&[0.9, 0.5, 0.4, 0.13].map(|h: f64| (h, 3.0 - h.powf(1.4))), order);
            assert!((found.order.unwrap() - 1.4).abs() < 1e-9 && (found.limit.unwrap() - 3.0).abs() < 1e-9);
            assert_eq!(found.verdict, Verdict::Asymptotic);
        }
    }

    #[test]
    fn values_that_do_not_converge_get_no_limit() {
        for values in [[1.0, 2.0, 4.0], [1.0, 2.0, 3.0], [1.0, 1.0, 2.0], [1.0, 2.0, 2.0], [1.0, f64::NAN, 2.0]] {
            assert!(extrapolate(&values, None).limit.is_none(), "{values:?}");
            assert!(extrapolate(&values, Some(2.0)).limit.is_none(), "{values:?}");
        }
        assert_eq!(extrapolate(&[3.0, 0.0, 1.5, 0.75], None).verdict, Verdict::PreAsymptotic);
    }

    #[test]
    fn an_order_above_the_formal_one_is_not_trusted() {
        let values = [2.0, 1.1, 1.01, 1.001];
        let [trusting, capped] = [None, Some(1.0)].map(|order| extrapolate(&values, order));
        assert!(trusting.gci().unwrap() < 0.002 && capped.gci().unwrap() > 0.009 && trusting.order == capped.order);
    }

    #[test]
    fn a_value_that_goes_to_zero_has_no_relative_uncertainty() {
        let found = extrapolate(&[0.16, 0.04, 0.01, 0.0025], Some(2.0));
        assert!(found.gci().is_none() && found.own.uncertainty.unwrap() >= 0.0025);
    }
}
