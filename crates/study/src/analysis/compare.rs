//! Discretizations against one reference, and differences between two solutions on the same mesh.

use super::Record;
use super::errors::{Reference, are_the_same};
use crate::error::Result;
use crate::format::grouped;
use crate::spec::{COMPARED_ERROR, COMPARED_REFERENCE, MultiplierChoice, SECONDS, Study};
use crate::sweep::Sweep;
use interlayer_core::Solution;
use interlayer_support::nodal::euclidean_norms;

/// The total energy error of each solution of each discretization that a study compares, and the time to reach it.
pub(super) fn compared_errors(study: &Study, sweep: &Sweep) -> Result<Vec<Record>> {
    let Some(comparison) = study.comparison.as_ref().filter(|_| !sweep.compared.is_empty()) else {
        return Ok(Vec::new());
    };
    let (reference, mut records) = (Reference::new(study, sweep.common.as_deref()), Vec::new());
    for (own, solutions) in comparison.compared.iter().zip(&sweep.compared) {
        // The finest solution of a sweep is no reference for others on that mesh, unless they have a lower degree.
        let is_too_close = |other: &Study| study.reference.is_none() && own.degree() >= other.degree();
        let count = solutions.len() - usize::from(comparison.reference.as_deref().is_some_and(is_too_close));
        let mut seconds = 0.0;
        for solution in &solutions[..count] {
            // A halved or an adapted mesh starts from the last solution, and a history from rest.
            let has_start = (solution.size.halvings() > 0 || solution.is_adapted()) && study.model.end().is_none();
            seconds = solution.statistics().seconds + if has_start { seconds } else { 0.0 };
            if sweep.common.as_ref().is_none_or(|common| !are_the_same(solution, common)) {
                let part = own.curve_name().to_owned();
                records.push(Record { part: part.clone(), ..reference.energy_error(solution, COMPARED_ERROR)? });
                records.push(Record::of(solution, SECONDS, part, seconds));
            }
        }
    }
    if let Some((own, solution)) = comparison.reference.as_ref().zip(sweep.common.as_ref()) {
        let mesh = match solution.is_adapted() {
            true => format!("on an adapted mesh of {} dofs", grouped(solution.dofs())),
            false => format!("at H = {}", study.window.units.length.size(solution.h())),
        };
        let words = format!("the solution with {} {mesh}", own.discretization_in_words());
        let estimate = Some(solution.relative_estimate()).filter(|estimate| estimate.is_finite());
        records.push(Record {
            relative: estimate,
            ..Record::of(solution, COMPARED_REFERENCE, words, estimate.unwrap_or(0.0))
        });
    }
    Ok(records)
}

/// The Euclidean distance between two vectors of nodal displacements of a layer, as in the paper's Table 1.
#[derive(Debug, Clone)]
pub(crate) struct NodalDifference {
    pub spaces: [MultiplierChoice; 2],
    pub h: f64,
    pub layer: usize,
    pub difference: f64,
    /// The Euclidean norm of the first vector.
    pub norm: f64,
}

/// The first multiplier space that the study compares, against each of the others.
pub(crate) fn nodal_differences(sweep: &Sweep) -> Vec<NodalDifference> {
    let mut differences = Vec::new();
    let Some(((first, firsts), others)) = sweep.multipliers.split_first() else { return differences };
    for (other, solutions) in others {
        for (a, b) in firsts.iter().zip(solutions) {
            for layer in 0..a.model().layers().len() {
                let [difference, norm] = euclidean_norms(a, b, layer);
                differences.push(NodalDifference { spaces: [*first, *other], h: a.h(), layer, difference, norm });
            }
        }
    }
    differences
}

/// ‖a − b‖ / ‖a‖ in energy norm, over all layers.
pub(crate) fn energy_difference(a: &Solution, b: &Solution) -> f64 {
    let total =
        |norm: &dyn Fn(usize) -> f64| (0..a.model().layers().len()).map(|i| norm(i).powi(2)).sum::<f64>().sqrt();
    total(&|layer| a.distance(b, layer).energy) / total(&|layer| a.norms(layer).energy)
}
