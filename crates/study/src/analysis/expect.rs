//! Results against the bands that a study expects.

use super::{Analysis, Series};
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
    let finding = |Expectation { name, what, quantity, part, band }: &Expectation| {
        let is_it = |series: &Series| series.quantity == *quantity && series.part == *part;
        let series = analysis.results.find(quantity, part);
        let rate = analysis.errors.iter().find(|(series, _)| is_it(series)).map(|(_, rate)| rate);
        let value = match what {
            Expected::Rate => rate.and_then(|rate| rate.fitted),
            Expected::CorrectedRate => rate.and_then(|rate| rate.corrected),
            Expected::SettledRate => rate.and_then(|rate| Some(rate.settled?.rate)),
            Expected::Error => series.and_then(|series| Some(series.relative.last()?.1)),
            Expected::Value => series.and_then(|series| Some(series.values.last()?.1)),
            Expected::CoarsestValue => series.and_then(|series| Some(series.values.first()?.1)),
        };
        Finding { name: name.clone(), value, band: *band }
    };
    expectations.iter().map(finding).collect()
}
