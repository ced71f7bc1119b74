//! Power laws through pairs of mesh size and error.

use std::f64::consts::FRAC_PI_2;

/// No discretisation converges faster than this: such a rate comes from a jump in the data.
pub(super) const HIGHEST_ORDER: f64 = 12.0;

/// The least-squares slope of log error on log h. None without two meshes, or with an error that is not positive.
pub(crate) fn power_law(points: &[(f64, f64)]) -> Option<f64> {
    let (centred, spread) = centred_logs(points);
    Some(centred.iter().map(|(x, y)| x * y).sum::<f64>() / spread).filter(|rate| rate.is_finite())
}

/// The logarithms less their means, and the sum of the squares of the first.
fn centred_logs(points: &[(f64, f64)]) -> (Vec<(f64, f64)>, f64) {
    let mean =
        |part: fn(&(f64, f64)) -> f64| points.iter().map(|point| part(point).ln()).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(|point| point.0), mean(|point| point.1));
    let centred: Vec<(f64, f64)> = points.iter().map(|(h, error)| (h.ln() - x, error.ln() - y)).collect();
    let spread = centred.iter().map(|(x, _)| x * x).sum();
    (centred, spread)
}

/// The slope's 95% confidence interval, by Student's t. It needs three meshes.
pub(super) fn confidence_interval(points: &[(f64, f64)]) -> Option<[f64; 2]> {
    let (slope, freedom) = (power_law(points)?, points.len().checked_sub(2).filter(|&n| n > 0)?);
    let (centred, spread) = centred_logs(points);
    let variance = centred.iter().map(|(x, y)| (y - slope * x).powi(2)).sum::<f64>() / freedom as f64 / spread;
    let reach = student_95(freedom) * variance.sqrt();
    Some([slope - reach, slope + reach])
}

/// The t for which |T| < t has probability 0.95. With t = √ν tan θ, the density of θ is proportional to cos^(ν−1) θ.
fn student_95(freedom: usize) -> f64 {
    let integral = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let first = if freedom % 2 == 1 { angle } else { sin };
        (3 - freedom % 2..freedom)
            .step_by(2)
            .fold(first, |lower, n| (cos.powi(n as i32 - 1) * sin + (n - 1) as f64 * lower) / n as f64)
    };
    let angle = root(|angle| integral(angle) - 0.95 * integral(FRAC_PI_2), 0.0, FRAC_PI_2);
    angle.map_or(f64::NAN, |angle| (freedom as f64).sqrt() * angle.tan())
}

/// The zero of `f` between a point where it is negative and one where it is not, by bisection.
pub(super) fn root(f: impl Fn(f64) -> f64, mut negative: f64, mut positive: f64) -> Option<f64> {
    if !(f(negative) < 0.0 && f(positive) >= 0.0) {
        return None;
    }
    for _ in 0..60 {
        let middle = (negative + positive) / 2.0;
        *(if f(middle) < 0.0 { &mut negative } else { &mut positive }) = middle;
    }
    Some(positive)
}

/// Two meshes are a step apart if their sizes differ by this factor. Closer ones give too noisy a rate.
const STEP: f64 = 1.7;

/// The fewest finest points that span a step, or all if they do not.
pub(super) fn finest_step(points: &[(f64, f64)]) -> &[(f64, f64)] {
    let finest = points.last().map_or(0.0, |point| point.0);
    &points[points.iter().rposition(|point| point.0 >= STEP * finest).unwrap_or(0)..]
}

/// For each point that has one, the step that ends there. Meshes that span fewer than two steps are taken in pairs.
pub(super) fn steps(points: &[(f64, f64)]) -> Vec<&[(f64, f64)]> {
    let all = (2..=points.len()).map(|end| finest_step(&points[..end]));
    let whole: Vec<_> = all.filter(|step| step[0].0 >= STEP * step[step.len() - 1].0).collect();
    if whole.len() >= 2 { whole } else { points.windows(2).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gives_its_exponent() {
        let points = [0.3, 0.2, 0.07, 0.01].map(|h: f64| (h, 5.0 * h.powf(1.7)));
        assert!((power_law(&points).unwrap() - 1.7).abs() < 1e-12);
        assert!(confidence_interval(&points).unwrap().iter().all(|end| (end - 1.7).abs() < 1e-12));
    }

    #[test]
    fn there_is_no_rate_without_two_positive_errors() {
        for points in [&[][..], &[(0.5, 1.0)], &[(0.5, 1.0), (0.25, 0.0)], &[(0.5, f64::NAN), (0.25, 1.0)]] {
            assert_eq!(power_law(points), None);
        }
    }

    #[test]
    fn students_quantiles_match_the_tables() {
        for (freedom, t) in [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (7, 2.365), (30, 2.042)] {
            assert!((student_95(freedom) - t).abs() < 1e-3, "{freedom}");
        }
    }

    #[test]
    fn the_interval_is_the_slope_and_t_standard_errors() {
        // The logarithms (0, 0), (1, 2), (2, 2) have slope 1 and standard error 1/√3.
        let points = [(0.0, 0.0), (1.0, 2.0), (2.0, 2.0)].map(|(x, y): (f64, f64)| (x.exp(), y.exp()));
        assert!((confidence_interval(&points).unwrap()[1] - 1.0 - 12.706 / 3f64.sqrt()).abs() < 1e-3);
    }
}
