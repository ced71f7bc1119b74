//! Rates of convergence from pairs of mesh size and error.

/// The least-squares slope of log error on log h. None without two meshes, or with an error that is not positive.
pub(crate) fn power_law(points: &[(f64, f64)]) -> Option<f64> {
    let logs: Vec<(f64, f64)> = points.iter().map(|(h, error)| (h.ln(), error.ln())).collect();
    let mean = logs.iter().map(|point| point.0).sum::<f64>() / logs.len() as f64;
    let spread: f64 = logs.iter().map(|(x, _)| (x - mean).powi(2)).sum();
    Some(logs.iter().map(|(x, y)| (x - mean) * y).sum::<f64>() / spread).filter(|rate| rate.is_finite())
}

/// The rate between each mesh and the one before it.
pub(crate) fn successive_rates(points: &[(f64, f64)]) -> Vec<Option<f64>> {
    points.windows(2).map(power_law).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gives_its_exponent() {
        let points = [0.3, 0.2, 0.07, 0.01].map(|h: f64| (h, 5.0 * h.powf(1.7)));
        assert!((power_law(&points).unwrap() - 1.7).abs() < 1e-12);
        assert!(successive_rates(&points).iter().all(|rate| (rate.unwrap() - 1.7).abs() < 1e-12));
    }

    #[test]
    fn there_is_no_rate_without_two_positive_errors() {
        for points in [&[][..], &[(0.5, 1.0)], &[(0.5, 1.0), (0.25, 0.0)], &[(0.5, f64::NAN), (0.25, 1.0)]] {
            assert_eq!(power_law(points), None);
        }
    }
}
