//! The finest run of meshes over which a rate has settled.
//!
//! A rate has settled if three or more successive rates lie within 0.06, or two within 0.02 that follow no turn or
//! swing, and their drift, carried on, ends within 0.04 of it. Where each mesh halves the last, these are the rates of
//! the distances between successive solutions, which the reference does not touch. On adapted meshes, the two halves of
//! the last factor of 2.8 in H have to agree to 8%.

use super::fit::{power_law, steps};

/// The rates of a run of three steps or more lie within this of each other, and those of two steps within the second.
/// Above a rate of 1 these are fractions of its square root.
const BANDS: [f64; 2] = [0.06, 0.02];
/// A rate that is still on its way may have this far to go.
const REMAINING: f64 = 0.04;
/// A rate that has risen and fallen by this much swings.
const SWING: f64 = 0.2;
/// A run of adapted meshes spans this factor in h, and its halves agree to this fraction.
const ADAPTED_SPAN: f64 = 2.8;
const ADAPTED_BAND: f64 = 0.08;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Settled {
    pub rate: f64,
    /// The coarsest and the finest mesh size of the run.
    pub from: f64,
    pub to: f64,
}

/// The least and the greatest.
pub(super) fn range(rates: &[f64]) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| rates.iter().copied().fold(f64::NAN, pick))
}

/// The rate of each step from a mesh to one about twice as fine. It is NaN where an error is not positive.
pub(super) fn local_rates(points: &[(f64, f64)]) -> Vec<f64> {
    steps(points).into_iter().map(|step| power_law(step).unwrap_or(f64::NAN)).collect()
}

/// Where some rates are heading, if their last changes go on shrinking as they did.
fn destination(rates: &[f64]) -> f64 {
    match *rates {
        [.., a, b, c] if (b - a) * (c - b) > 0.0 => {
            // Changes that do not shrink say nothing of their sum, and one more is allowed for.
            let shrinking = Some((c - b) / (b - a)).filter(|&ratio| ratio < 1.0).map_or(0.5, |ratio| ratio.min(0.75));
            c + (c - b) * shrinking / (1.0 - shrinking)
        }
        _ => rates[rates.len() - 1],
    }
}

/// Two rates can agree by chance, unless those before them lead up to it: with no turn, and no swing just before.
fn leads_up(rates: &[f64]) -> bool {
    let turns = |[a, b, c]: [f64; 3], by: f64| (b - a) * (c - b) < 0.0 && (b - a).abs().min((c - b).abs()) > by;
    let has_turned = matches!(*rates, [.., a, b, c] if turns([a, b, c], 0.0));
    let has_swung = matches!(*rates, [.., a, b, c, _] if turns([a, b, c], SWING));
    !has_turned && !has_swung
}

/// On adapted meshes, whose rate swings with each round of bisections: the shortest run whose two halves agree.
///
/// While the mesh catches up with the singular points the rate is well above the `formal` order, and bound to fall.
pub(super) fn settle_adapted(points: &[(f64, f64)], formal: f64) -> Option<Settled> {
    let to = points.last()?.0;
    let run = &points[points.iter().rposition(|point| point.0 >= ADAPTED_SPAN * to)?..];
    let rate = power_law(run)?;
    let halves = [&run[..=run.len() / 2], &run[(run.len() - 1) / 2..]].map(|half| power_law(half).unwrap_or(f64::NAN));
    let is_level = run.len() >= 5 && (halves[0] - halves[1]).abs() <= ADAPTED_BAND * rate.max(1.0);
    (is_level && rate <= 1.1 * formal).then_some(Settled { rate, from: run[0].0, to })
}

/// The longest run that ends at the finest of `points`.
pub(super) fn settle(points: &[(f64, f64)]) -> Option<Settled> {
    let all = local_rates(points);
    let run = |first: usize| {
        let run = &points[first..];
        let rates = local_rates(run);
        let rate = power_law(run).filter(|_| rates.len() >= 2 && rates.iter().all(|rate| rate.is_finite()))?;
        let [low, high] = range(&rates);
        let is_level = high - low <= BANDS[usize::from(rates.len() == 2)] * rate.max(1.0).sqrt();
        let has_arrived = (destination(&all) - rate).abs() <= REMAINING;
        let is_long = rates.len() > 2 && run[0].0 >= 3.0 * run[run.len() - 1].0
            || first == 0
            || rates.len() == 2 && leads_up(&all);
        (is_long && is_level && has_arrived).then(|| Settled { rate, from: run[0].0, to: run[run.len() - 1].0 })
    };
    (0..points.len()).find_map(run)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled_rate(rates: &[f64]) -> Option<f64> {
        let mut points = vec![(1.0, 1.0)];
        for rate in rates {
            let (h, error) = points[points.len() - 1];
            points.push((h / 2.0, error / f64::exp2(*rate)));
        }
        settle(&points).map(|settled| settled.rate)
    }

    /// The first rates are P2's where contact ends inside an element. Finer meshes repeat them, around 3/2.
    #[test]
    fn two_rates_that_agree_after_a_swing_have_not_settled() {
        assert_eq!(settled_rate(&[1.116, 1.603, 1.964, 1.207, 1.200]), None);
        assert!((settled_rate(&[1.9, 1.6, 1.3, 1.207, 1.200]).unwrap() - 1.2035).abs() < 1e-9);
    }
}
