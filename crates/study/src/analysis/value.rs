//! The uncertainty of a value: what its sequence shows, and what no mesh does.

use super::degrees::last_changes;
use super::{Cause, Conditions, Extrapolation, Results, Series};
use crate::spec::{HIDDEN, OF_LOADS, Study, TOTAL, TRUNCATION};

/// What the model or the finest mesh has against an uncertainty of a quantity in a layer, or on the contact under it. Layers
/// count from 0.
pub(super) fn obstacle_to(study: &Study, results: &Results, quantity: &str, layer: Option<usize>) -> Option<Cause> {
    let horizontal =
        ["displacement_horizontal", "displacement_x", if study.model.dim() == 3 { "displacement_y" } else { "" }];
    let grows = quantity == "energy" || horizontal.contains(&quantity.trim_start_matches(OF_LOADS));
    let drifts = grows && layer.is_some_and(|layer| layer < study.drifting_layers());
    let is_patched =
        || study.file.model.patch_regions(study.model.kinematics()).iter().any(|patch| Some(patch.0) == layer);
    let at_patch = (quantity == "peak_pressure" && is_patched()).then_some(Cause::PatchEdge);
    drifts.then_some(Cause::FarWalls).or(at_patch).or(results.find(HIDDEN, TOTAL).map(|_| Cause::HiddenFeature))
}

/// `all` holds the series that it may be alike to. `results` have the bounds on what the far walls change.
pub(super) fn judge_value(
    series: &Series,
    all: &[Series],
    results: &Results,
    conditions: &Conditions,
) -> Extrapolation {
    let noise = conditions.noise() * series.scale_among(all);
    let mut found = match conditions.degrees() {
        None => {
            let alike: Vec<&Series> =
                all.iter().filter(|other| other.part == series.part && other.is_alike(series)).collect();
            Extrapolation::new(series, &alike, noise, conditions)
        }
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
    series.obstacle.into_iter().for_each(|cause| found.withhold(cause, conditions));
    found
}
