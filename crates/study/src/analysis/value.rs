//! The uncertainty of a value: what its sequence shows, and what no mesh does.

use super::degrees::last_changes;
use super::{Conditions, Extrapolation, Results, Series};
use crate::spec::TRUNCATION;

/// `all` holds the series that it may be alike to. `results` have the bounds on what the far walls change.
pub(super) fn judge_value(
    series: &Series,
    all: &[Series],
    results: &Results,
    conditions: &Conditions,
) -> Extrapolation {
    let noise = conditions.noise() * series.scale_among(all);
    let mut found = match conditions.degrees() {
        None => Extrapolation::new(series, noise, conditions),
        Some(_) => {
            let changes =
                all.iter().filter(|other| other.is_alike(series)).filter_map(|other| last_changes(&other.values));
            Extrapolation::over_degrees(series, noise, changes.fold([0.0f64; 2], |[a, b], [c, d]| [a.max(c), b.max(d)]))
        }
    };
    let parts = series.quantity.split('_').flat_map(|word| [word.to_owned(), format!("{word} at {}", series.part)]);
    let truncations = parts.filter_map(|part| results.find(TRUNCATION, &part));
    truncations.flat_map(|bound| &bound.values).for_each(|&(_, bound)| found.widen(bound));
    found.widen(series.time_error);
    found
}
