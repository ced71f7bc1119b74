//! Whether results have the accuracy that their study asks for.

use super::{Analysis, Cause, Extrapolation, Finding, Series, TOTAL};
use crate::spec::{ESTIMATE, HISTORY_SHARE, Study};

/// For each probe, the largest of its uncertainties, each as a share of the largest reading of its kind there. Without
/// probes, the estimate of the relative energy error. There are none unless the study asks for an accuracy.
/// With a history, they hold the time step's share too, and the readings are those of all times.
pub(crate) fn check_accuracy(study: &Study, analysis: &Analysis) -> Vec<Finding> {
    let Some(accuracy) = study.accuracy else { return Vec::new() };
    let finding = |name: String, value: Option<f64>| Finding { name, value, band: [0.0, accuracy] };
    let of_history = |part: &str| Some(analysis.results.find(HISTORY_SHARE, part)?.values.last()?.1);
    if study.probes.is_empty() {
        let estimate =
            analysis.results.find(ESTIMATE, TOTAL).and_then(|series| series.values.last().map(|last| (series, last)));
        // A model at rest has no error, and no norm to relate one to.
        let relative = |(series, last): (&Series, &(f64, f64))| match series.relative.last() {
            _ if last.1 == 0.0 => Some(0.0),
            relative => relative.filter(|relative| relative.0 == last.0).map(|relative| relative.1),
        };
        let of_steps = if study.model.end().is_some() { of_history(TOTAL) } else { Some(0.0) };
        let total = estimate.and_then(relative).zip(of_steps).map(|(of_mesh, of_steps)| of_mesh + of_steps);
        return vec![finding("estimated energy error".to_owned(), total)];
    }
    let share =
        |probe: &str| if study.model.end().is_some() { of_history(probe) } else { worst_share(analysis, probe) };
    study.probes.iter().map(|probe| finding(format!("uncertainty at {}", probe.name), share(&probe.name))).collect()
}

/// None if a reading has no uncertainty.
fn worst_share(analysis: &Analysis, probe: &str) -> Option<f64> {
    // A warning says which readings depend on the far walls. No accuracy is claimed for those.
    let counts = |series: &Series| series.is_reading() && !matches!(series.obstacle, Some(Cause::FarWalls));
    let readings = || analysis.values.iter().filter(|(series, _)| series.part == probe && counts(series));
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
