//! Whether results have the accuracy that their study asks for.

use super::{Analysis, Extrapolation, Finding, Series, TOTAL};
use crate::spec::{ESTIMATE, Study};

/// For each probe, the largest of its uncertainties, each as a share of the largest reading of its kind there. Without
/// probes, the estimate of the relative energy error. There are none unless the study asks for an accuracy.
pub(crate) fn check_accuracy(study: &Study, analysis: &Analysis) -> Vec<Finding> {
    let Some(accuracy) = study.accuracy else { return Vec::new() };
    let finding = |name: String, value: Option<f64>| Finding { name, value, band: [0.0, accuracy] };
    if study.probes.is_empty() {
        let estimate =
            analysis.results.find(ESTIMATE, TOTAL).and_then(|series| series.values.last().map(|last| (series, last)));
        // A model at rest has no error, and no norm to relate one to.
        let relative = |(series, last): (&Series, &(f64, f64))| match series.relative.last() {
            _ if last.1 == 0.0 => Some(0.0),
            relative => relative.filter(|relative| relative.0 == last.0).map(|relative| relative.1),
        };
        return vec![finding("estimated energy error".to_owned(), estimate.and_then(relative))];
    }
    study
        .probes
        .iter()
        .map(|probe| finding(format!("uncertainty at {}", probe.name), worst_share(analysis, &probe.name)))
        .collect()
}

/// None if a reading has no uncertainty.
fn worst_share(analysis: &Analysis, probe: &str) -> Option<f64> {
    let readings = || analysis.values.iter().filter(|(series, _)| series.part == probe && series.is_reading());
    let share = |(series, found): &(Series, Extrapolation)| {
        let alike = readings().filter(|(other, _)| other.is_alike(series));
        let largest = alike.filter_map(|(_, other)| other.own.value).map(f64::abs).fold(0.0, f64::max);
        // What supports hold is zero on every mesh.
        let uncertainty = found.own.uncertainty.or(found.is_constant.then_some(0.0))?;
        Some(if largest == 0.0 && found.is_constant { 0.0 } else { uncertainty / largest })
            .filter(|share| !share.is_nan())
    };
    readings().map(share).try_fold(0.0, |worst: f64, share| Some(worst.max(share?)))
}
