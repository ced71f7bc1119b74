//! What the reference's own error hides, or adds.
//!
//! With e the true error and m the one that is measured against a reference with the error e_ref,
//!
//! ```text
//! m^q = e^q − e_ref^q      on nested meshes: q = 2 if e − e_ref and e_ref are orthogonal, and 1 if they are aligned
//! m² = e² + e_ref²         if the two errors are unrelated, as on meshes that are not nested
//! ```
//!
//! A study on nested meshes has the distances between successive solutions too, and so can measure q.
//! Adapted meshes follow no law closely enough to extrapolate e_ref, nor does a reference that is not one of the sweep's
//! solutions. There the estimates give its share.
//!
//! A law has to agree with the measured q and with the finest meshes to 0.03 in the rate. On meshes that are not
//! nested, the differences of the energies give e² − e_ref² for a linear model under forces. Otherwise the mean of the
//! two laws is taken, if they agree to 0.06. On adapted meshes only the energy norm is corrected, and the other norms
//! settle on the meshes whose estimate is over five times the reference's.

use super::fit::{finest_step, power_law, root};
use super::{Conditions, Results, Series};
use crate::spec::{ESTIMATE, Norm, REFERENCE_ESTIMATE};

/// A law holds if it gives a rate within this of what the others give, or of what was measured.
const AGREED: f64 = 0.03;
/// The reference's estimate as a share of a mesh's: up to which it can be allowed for, and up to which it can be ignored.
const NEAR: f64 = 0.7;
const CLEAR: f64 = 0.18;
/// The same two for a single error, which need only be right to a few percent.
const SINGLE: [f64; 2] = [0.65, 0.3];

type Points = Vec<(f64, f64)>;

#[derive(Debug, Clone, Copy)]
struct Law {
    q: f64,
    /// 1 if the reference hides some of the error, and −1 if it adds its own.
    sign: f64,
}

const ORTHOGONAL: Law = Law { q: 2.0, sign: 1.0 };
const ALIGNED: Law = Law { q: 1.0, sign: 1.0 };
const UNRELATED: Law = Law { q: 2.0, sign: -1.0 };

impl Law {
    /// The true error, if errors fall at the rate p down to the reference's size.
    fn restore(self, (h, measured): (f64, f64), reference: f64, p: f64) -> (f64, f64) {
        (h, measured / (1.0 - self.sign * (reference / h).powf(self.q * p)).powf(1.0 / self.q))
    }

    /// The p that the restored errors have.
    fn rate(self, points: &[(f64, f64)], reference: f64) -> Option<f64> {
        let restored = |p: f64| points.iter().map(|&point| self.restore(point, reference, p)).collect::<Points>();
        let raw = power_law(points).filter(|&rate| rate > 1e-3)?;
        root(|p| p - power_law(&restored(p)).unwrap_or(f64::NAN), 1e-3, raw + 2.0)
    }

    /// The true errors, with that of the reference found from the finest meshes alone.
    fn true_errors(self, points: &[(f64, f64)], reference: f64) -> Option<Points> {
        let p = self.rate(finest_step(points), reference)?;
        let (h, error) = self.restore(*points.last()?, reference, p);
        let share = self.sign * (error * (reference / h).powf(p)).powf(self.q);
        Some(points.iter().map(|&(h, measured)| (h, (measured.powf(self.q) + share).powf(1.0 / self.q))).collect())
    }

    /// The q for which the last error but one is made of the last and of the distance between their solutions.
    fn measured(series: &Series) -> Option<Self> {
        let (&[.., (_, whole), (_, last)], &[.., (_, distance), _]) = (&series.values[..], &series.changes[..]) else {
            return None;
        };
        let q = root(|q| 1.0 - (last / whole).powf(q) - (distance / whole).powf(q), 0.999, 50.0)?;
        Some(Self { q, sign: 1.0 })
    }
}

/// What can be said of the true errors of a series, within its fit.
#[derive(Default)]
pub(super) struct Unbiased {
    /// The p of the law that holds, if one does.
    pub corrected: Option<f64>,
    /// Numbers that fall from mesh to mesh as the true errors do. None if the reference is too close to tell.
    pub points: Option<Points>,
}

/// Other series of the same study that tell of the reference's error.
#[derive(Clone, Copy, Default)]
pub(super) struct Witnesses<'a> {
    /// The squared norms of the solutions, if their differences are those of the squared errors.
    pub energies: Option<&'a Series>,
    /// The estimates of the same part's energy error.
    pub estimates: Option<&'a Series>,
    /// That of the reference.
    pub of_reference: Option<f64>,
}

impl<'a> Witnesses<'a> {
    pub fn of(results: &'a Results, part: &str) -> Self {
        let estimates = results.find(ESTIMATE, part);
        let of_reference =
            results.find(REFERENCE_ESTIMATE, part).or(estimates).and_then(|own| Some(own.values.last()?.1));
        Self { energies: None, estimates, of_reference }
    }

    /// The effectivity changes little from mesh to mesh, so the reference's error is to another's as their estimates are.
    fn share_at(self, abscissa: f64) -> Option<f64> {
        Some(self.of_reference? / self.estimates?.values.iter().find(|point| point.0 == abscissa)?.1)
    }
}

/// A relative error of an energy `series`, free of the reference's own.
pub(super) fn true_error(
    series: &Series,
    abscissa: f64,
    conditions: &Conditions,
    witnesses: Witnesses<'_>,
) -> Option<f64> {
    let measured = series.relative.iter().find(|point| point.0 == abscissa)?.1;
    match (conditions.reference_for(Norm::Energy).map(|_| witnesses.share_at(abscissa)), conditions.is_in_reference()) {
        (None, _) => Some(measured),
        (Some(share), true) => {
            share.filter(|&share| share <= SINGLE[0]).map(|share| measured / (1.0 - share * share).sqrt())
        }
        (Some(share), false) => share.filter(|&share| share <= SINGLE[1]).map(|_| measured),
    }
}

pub(super) fn unbias(series: &Series, norm: Norm, conditions: &Conditions, witnesses: Witnesses<'_>) -> Unbiased {
    let Some(reference) = conditions.reference_for(norm) else {
        return Unbiased { corrected: None, points: Some(conditions.within(&series.relative)) };
    };
    if conditions.adaptive().is_some() || conditions.separate.is_some() {
        return by_estimates(series, norm, conditions, witnesses).unwrap_or_default();
    }
    let measured = Measured { conditions, reference, errors: &series.values };
    let likely: &[Law] = match norm {
        _ if conditions.in_time().is_some() => &[ALIGNED],
        Norm::Energy | Norm::Gradient => &[ORTHOGONAL],
        Norm::L2 => &[ALIGNED, ORTHOGONAL],
        Norm::Traction => &[ORTHOGONAL, ALIGNED],
    };
    match witnesses.energies.and_then(|energies| energies.values.split_last()) {
        _ if conditions.is_nested && series.changes.len() < 2 => measured.by(&likely[..1], likely[0]),
        _ if conditions.is_nested => {
            let found = Law::measured(series).map(|law| measured.by(likely, law)).unwrap_or_default();
            // With one ratio of sizes, the distances themselves fall at the true rate, whatever the law.
            let points = has_one_ratio(&series.changes, reference).then(|| conditions.within(&series.changes));
            Unbiased { points: points.or(found.points), ..found }
        }
        Some((&(_, finest), coarser)) => {
            let errors: Points = coarser.iter().map(|&(h, energy)| (h, (finest - energy).sqrt())).collect();
            Measured { errors: &errors, ..measured }.by(&[ORTHOGONAL], ORTHOGONAL)
        }
        None => measured.by_all(&[likely, &[UNRELATED]].concat()),
    }
}

fn by_estimates(series: &Series, norm: Norm, conditions: &Conditions, witnesses: Witnesses<'_>) -> Option<Unbiased> {
    let shares = || series.values.iter().map(|&point| (point, witnesses.share_at(point.0).unwrap_or(f64::INFINITY)));
    if norm != Norm::Energy || !conditions.is_in_reference() {
        // A region may hold no cell's centre on a coarse mesh, and then has no estimate there.
        let count = shares().rposition(|(_, share)| share <= CLEAR).map_or(0, |last| last + 1);
        let (clear, all) = (conditions.within(&series.values[..count]), conditions.within(&series.values));
        let corrected = (conditions.separate.is_some() && clear == all).then(|| power_law(&all)).flatten();
        return Some(Unbiased { corrected, points: Some(clear).filter(|points| points.len() > 2) });
    }
    let ((_, measured), share) = shares().rfind(|&(_, share)| share <= NEAR)?;
    let hidden = measured * share / (1.0 - share * share).sqrt();
    let points =
        conditions.within(&series.values.iter().map(|&(h, error)| (h, error.hypot(hidden))).collect::<Points>());
    Some(Unbiased { corrected: power_law(&points), points: Some(points) })
}

fn has_one_ratio(points: &[(f64, f64)], reference: f64) -> bool {
    let ratio = points[points.len() - 1].0 / reference;
    points.windows(2).all(|pair| (pair[0].0 / pair[1].0 / ratio - 1.0).abs() < 1e-3)
}

#[derive(Clone, Copy)]
struct Measured<'a> {
    conditions: &'a Conditions,
    reference: f64,
    errors: &'a [(f64, f64)],
}

impl Measured<'_> {
    /// The first of `laws` whose single power agrees with the errors that `truth` restores.
    fn by(self, laws: &[Law], truth: Law) -> Unbiased {
        let points = truth.true_errors(self.errors, self.reference).map(|points| self.conditions.within(&points));
        let wanted = points.as_deref().and_then(power_law).unwrap_or(f64::NAN);
        let mut rates = laws.iter().filter_map(|law| law.rate(&self.conditions.within(self.errors), self.reference));
        Unbiased { corrected: rates.find(|rate| (rate - wanted).abs() <= AGREED), points }
    }

    /// The truth lies among `laws`. They say something only where they agree.
    fn by_all(self, laws: &[Law]) -> Unbiased {
        let each: Vec<Unbiased> = laws.iter().map(|&law| self.by(&[law], law)).collect();
        let mean = |rates: Option<Vec<f64>>| {
            let [low, high] = super::settled::range(&rates?);
            (high - low <= 2.0 * AGREED).then_some((low + high) / 2.0)
        };
        let last_rates = each.iter().map(|one| power_law(finest_step(one.points.as_deref()?))).collect();
        Unbiased {
            corrected: mean(each.iter().map(|one| one.corrected).collect()),
            points: mean(last_rates).map(|_| self.conditions.within(self.errors)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_law_removes_the_references_share() {
        for law in [ALIGNED, ORTHOGONAL, UNRELATED] {
            let power = |h: f64| h.powf(0.8 * law.q);
            let points = [0.8, 0.4, 0.2, 0.1].map(|h| (h, (power(h) - law.sign * power(0.05)).powf(1.0 / law.q)));
            assert!((power_law(&points).unwrap() - 0.8).abs() > 0.04);
            assert!((law.rate(&points, 0.05).unwrap() - 0.8).abs() < 1e-9);
            let restored = law.true_errors(&points, 0.05).unwrap();
            assert!(restored.iter().all(|(h, error)| (error - h.powf(0.8)).abs() < 1e-9));
        }
    }
}
