//! Results against the bands that a study expects.

use super::{ENERGY_ERROR, Results, power_law};
use crate::spec::Expectation;

/// One comparison of a result with a band.
#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub name: String,
    pub value: Option<f64>,
    pub band: [f64; 2],
}

impl Finding {
    /// A value that is missing or NaN is not in any band.
    pub fn is_met(&self) -> bool {
        self.value.is_some_and(|value| self.band[0] <= value && value <= self.band[1])
    }
}

pub(crate) fn check_expectations(expectations: &[Expectation], results: &Results) -> Vec<Finding> {
    let finding = |Expectation { part, band }: &Expectation| Finding {
        name: format!("rate {part}"),
        value: results
            .of(ENERGY_ERROR)
            .find(|series| series.part == *part)
            .and_then(|series| power_law(&series.relative)),
        band: *band,
    };
    expectations.iter().map(finding).collect()
}
