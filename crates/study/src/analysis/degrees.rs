//! What a sequence of rising degrees on one mesh shows. Its errors fall by a factor with each degree, not by a power of H.
//!
//! So the last change of a value is several times its error, and bounds it. But that change may be small by accident. The
//! other readings of its kind at the same place are unlikely to share the accident, and stand in for it.
//!
//! Let r be the ratio of their largest last change to their largest change before, kept between 0.15 and 0.8. The
//! uncertainty is the largest of the value's last change, r times its change before that, and half the largest last
//! change of its kind. Above r = 1/2 it is multiplied by r/(1 − r), which sums the changes still to come. A value that
//! creeps one way gets at least that sum with its own ratio, and one that grows with every degree gets no uncertainty.

use super::uncertainty::Bound;
use super::{Cause, Verdict};

/// A value's bound is at least this share of the last change of any of its kind. Fitted, as the next two are, to the seeded
/// pavements of `tests/burmister.py`.
const OF_PEERS: f64 = 0.5;
/// Changes are not trusted to shrink faster than by this factor with each degree.
const FASTEST: f64 = 0.15;
/// Changes that shrink by less than this factor are taken to add up to four times the last.
const SLOWEST: f64 = 0.8;
/// A value that has grown by this share with each of its last degrees, and hardly slows, may have no limit.
const GROWING: f64 = 0.01;
/// An error falls exponentially if its last factors are at least this, and the last is at least this share of the one before.
const STEEP: f64 = 3.0;
const STEADY: f64 = 0.6;

/// The sizes of the last change but one, and of the last.
pub(super) fn last_changes(points: &[(f64, f64)]) -> Option<[f64; 2]> {
    let &[.., (_, a), (_, b), (_, c)] = points else { return None };
    Some([(b - a).abs(), (c - b).abs()])
}

/// `peers` are the largest such changes among the values of its kind. None without three degrees, or if the value grows on.
pub(super) fn bound(points: &[(f64, f64)], peers: [f64; 2]) -> Option<Bound> {
    let ([before, last], value) = (last_changes(points)?, points.last()?.1);
    let ratio = ratio_of(peers);
    let change = last.max(ratio * before).max(OF_PEERS * peers[1]);
    let uncertainty = (change * tail(ratio).max(1.0)).max(last * tail(creep(points)));
    (uncertainty.is_finite() && value.is_finite() && !grows(points)).then_some(Bound {
        limit: value,
        uncertainty,
        is_steady: false,
    })
}

/// The same bound from the largest two changes of a whole kind of values, as over all the times of a history.
pub(super) fn bound_of_largest(changes @ [before, last]: [f64; 2]) -> f64 {
    last.max(ratio_of(changes) * before) * tail(ratio_of(changes)).max(1.0)
}

fn ratio_of([before, last]: [f64; 2]) -> f64 {
    if last > 0.0 { (last / before).clamp(FASTEST, SLOWEST) } else { FASTEST }
}

/// The sum of all further changes over the last one, if each is this share of the one before.
pub(super) fn tail(ratio: f64) -> f64 {
    ratio / (1.0 - ratio)
}

/// The ratio of the last two changes of a value that creeps towards its limit from one side, and else 0.
fn creep(points: &[(f64, f64)]) -> f64 {
    let &[.., (_, a), (_, b), (_, c)] = points else { return 0.0 };
    Some((c - b) / (b - a)).filter(|ratio| (0.0..1.0).contains(ratio)).map_or(0.0, |ratio| ratio.min(SLOWEST))
}

pub(super) fn grows(points: &[(f64, f64)]) -> bool {
    let &[.., (_, a), (_, b), (_, c)] = points else { return false };
    let [before, last] = [b - a, c - b].map(|change| change * c.signum());
    a * c > 0.0 && before > 0.0 && last > (SLOWEST * before).max(GROWING * c.abs())
}

/// By how much an error falls from each degree to the next.
pub(super) fn factors(errors: &[(f64, f64)]) -> Vec<f64> {
    errors.windows(2).map(|pair| pair[0].1 / pair[1].1).collect()
}

/// The verdict on some errors, which may be the solver's own below `noise`.
pub(super) fn judge(errors: &[(f64, f64)], noise: f64) -> (Verdict, Option<Cause>, String) {
    let clear = errors.iter().take_while(|point| point.1 > noise).count();
    let factors = factors(&errors[..clear]);
    let listed: Vec<String> = factors.iter().map(|factor| crate::format::significant(*factor, 2)).collect();
    let words = format!("From one degree to the next, the error falls by factors of {}.", listed.join(", "));
    match factors[..] {
        [.., before, last] if before.min(last) >= STEEP && last >= STEADY * before => {
            (Verdict::Exponential, None, words)
        }
        [_, _, ..] => (
            Verdict::PreAsymptotic,
            Some(Cause::NotSmooth),
            format!("{words} That is not the steady, steep fall of exponential convergence."),
        ),
        _ if clear < errors.len() => (
            Verdict::ToleranceLimited,
            None,
            "The error reaches the level that the solver's tolerance or rounding sets.".to_owned(),
        ),
        _ => (
            Verdict::TooFewMeshes,
            None,
            format!("It takes three errors to judge the convergence, and there are {clear}. Add degrees."),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sequence(value: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        [2.0, 3.0, 4.0].map(|degree| (1.0 / degree, value(degree))).into()
    }

    #[test]
    fn a_geometric_sequence_is_covered_however_slowly_it_shrinks_and_whatever_its_signs() {
        for ratio in [0.05, 0.3, 0.6, 0.79, -0.2, -0.7] {
            let points = sequence(|degree| 100.0 + f64::powi(ratio, degree as i32));
            let bound = bound(&points, last_changes(&points).unwrap()).unwrap();
            assert!(bound.uncertainty >= 0.999 * ratio.powi(4), "{ratio}");
        }
    }

    #[test]
    fn a_value_that_creeps_is_covered_although_its_peers_have_settled() {
        let points = sequence(|degree| 100.0 + 0.7f64.powf(degree));
        assert!(bound(&points, [2.0, 0.15]).unwrap().uncertainty >= 0.999 * 0.7f64.powi(4));
    }

    #[test]
    fn two_values_that_agree_by_accident_do_not_give_a_bound_of_zero() {
        let points = [(0.5, 1.0), (0.33, 2.0), (0.25, 2.0)];
        assert!(bound(&points, [1.0, 0.0]).unwrap().uncertainty >= 0.1);
        assert!(bound(&points, [1.0, 0.7]).unwrap().uncertainty >= 0.7);
    }

    #[test]
    fn a_value_without_a_limit_or_that_is_not_a_number_has_no_bound() {
        for points in
            [sequence(|degree| degree.powf(0.6)), sequence(|_| f64::NAN), sequence(|degree| 1.0 / (degree - 4.0))]
        {
            assert!(bound(&points, last_changes(&points).unwrap()).is_none(), "{points:?}");
        }
    }

    #[test]
    fn only_a_steady_steep_fall_is_exponential() {
        assert_eq!(judge(&sequence(|degree| 0.1f64.powf(degree)), 1e-9).0, Verdict::Exponential);
        assert_eq!(judge(&sequence(|degree| degree.powf(-2.0)), 1e-9).0, Verdict::PreAsymptotic);
        assert_eq!(judge(&sequence(|degree| 0.1f64.powf(degree)), 5e-3).0, Verdict::ToleranceLimited);
    }
}
