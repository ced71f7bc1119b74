//! The errors and values of a sweep's solutions.

use super::results::{ENERGY_ERROR, Record, Results, TOTAL};
use crate::error::Result;
use crate::sweep::Solved;

/// Measures every solution, with the last as the reference.
pub(crate) fn measure(solutions: &[Solved]) -> Result<Results> {
    let reference = &solutions[solutions.len() - 1];
    let layers = 0..reference.model().layers().len();
    let sizes = with_total(layers.clone().map(|layer| reference.norms(layer).energy));
    let mut records = Vec::new();
    for solution in solutions {
        let record = |quantity, (part, value), relative| Record {
            quantity,
            part,
            h: solution.h(),
            dofs: solution.dofs(),
            value,
            relative,
        };
        let norms = with_total(layers.clone().map(|layer| solution.norms(layer).energy));
        records.extend(norms.into_iter().map(|norm| record("energy_norm", norm, None)));
        if !std::ptr::eq(solution, reference) {
            let errors = with_total(layers.clone().map(|layer| reference.distance(solution, layer).energy));
            // A layer that has parted from the load carries only the solver's rounding.
            let least = 1e-7 * sizes[sizes.len() - 1].1;
            let relative = |error: f64, size: f64| (size > least).then(|| error / size);
            records.extend(
                errors
                    .into_iter()
                    .zip(&sizes)
                    .map(|(error, size)| record(ENERGY_ERROR, error.clone(), relative(error.1, size.1))),
            );
        }
    }
    Results::new(&records)
}

/// The parts' norms by number, then the norm of the whole.
fn with_total(norms: impl Iterator<Item = f64>) -> Vec<(String, f64)> {
    let mut parts: Vec<(String, f64)> = norms.enumerate().map(|(i, norm)| ((i + 1).to_string(), norm)).collect();
    parts.push((TOTAL.to_owned(), parts.iter().map(|part| part.1 * part.1).sum::<f64>().sqrt()));
    parts
}
