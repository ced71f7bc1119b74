//! Results against the bands that a study expects.

use super::Analysis;
use crate::spec::{Expectation, Expected};

/// One comparison of a result with a band.
#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub name: String,
    pub value: Option<f64>,
    pub band: [f64; 2],
}

impl Finding {
    /// A value that is missing or not finite is not in any band.
    pub fn is_met(&self) -> bool {
        self.value.is_some_and(|value| value.is_finite() && self.band[0] <= value && value <= self.band[1])
    }
}

pub(crate) fn check_expectations(expectations: &[Expectation], analysis: &Analysis) -> Vec<Finding> {
    let finding = |Expectation { what, part, band }: &Expectation| Finding {
        name: format!("{what} {part}"),
        value: analysis.energy_error(part).and_then(|(series, rate)| match what {
            Expected::Rate => rate.fitted,
            Expected::CorrectedRate => rate.corrected,
            Expected::Error => series.relative.last().map(|point| point.1),
        }),
        band: *band,
    };
    expectations.iter().map(finding).collect()
}
