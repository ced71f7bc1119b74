//! The errors and values of a sweep's solutions.

use super::fit::Reference;
use super::{Analysis, Conditions, ERRORS, Record, Results, TOTAL};
use crate::error::{Error, Result};
use crate::spec::{CONTACT_QUANTITIES, Fault, H1_NORM, PROBED, Study, contact_part};
use crate::sweep::Solved;
use interlayer_core::{Norms, Solution, Status, TractionNorms};
use rayon::prelude::*;

/// Measures every solution, with the last as the reference.
pub(crate) fn measure(study: &Study, solutions: &[Solved]) -> Result<Analysis> {
    let solutions: Vec<&Solution> = solutions.iter().map(|solved| &**solved).collect();
    let (displacement, multiplier) =
        rayon::join(|| displacement_errors(study, &solutions), || multiplier_errors(&solutions));
    let values: Vec<Vec<Record>> = solutions.iter().map(|solution| values(study, solution)).collect::<Result<_>>()?;
    Ok(Analysis::new(Results::new([displacement?, multiplier?, values.concat()].concat())?, conditions(study)))
}

pub(super) fn conditions(study: &Study) -> Conditions {
    Conditions {
        range: study.fit_range,
        reference: Some(Reference { h: study.finest().h(), power: 2.0 }),
        exact: study.exact.is_some(),
        exact_tractions: study.model.is_manufactured(),
        tolerance: study.solver.tolerance(&study.model),
    }
}

fn record(solution: &Solution, quantity: &str, part: String, value: f64) -> Record {
    Record { quantity: quantity.to_owned(), part, h: solution.h(), dofs: Some(solution.dofs()), value, relative: None }
}

/// The parts' norms by number, then the norm of the whole.
fn with_total(norms: impl Iterator<Item = f64>) -> Vec<(String, f64)> {
    let mut parts: Vec<(String, f64)> = norms.enumerate().map(|(i, norm)| ((i + 1).to_string(), norm)).collect();
    parts.push((TOTAL.to_owned(), parts.iter().map(|part| part.1 * part.1).sum::<f64>().sqrt()));
    parts
}

/// One error of each part and of the whole, beside the reference's own norms.
fn error_records<T>(
    solution: &Solution,
    quantity: &str,
    norm: fn(&T) -> f64,
    errors: &[T],
    sizes: &[T],
) -> Vec<Record> {
    let sizes = with_total(sizes.iter().map(norm));
    // A part that has come away from the load carries only the solver's rounding.
    let least = 1e-7 * sizes[sizes.len() - 1].1;
    let relative = |((part, error), size): ((String, f64), &(String, f64))| Record {
        relative: (size.1 > least).then(|| error / size.1),
        ..record(solution, quantity, part, error)
    };
    with_total(errors.iter().map(norm)).into_iter().zip(&sizes).map(relative).collect()
}

/// Against the exact solution if there is one, and else against the last solution.
fn displacement_errors(study: &Study, solutions: &[&Solution]) -> Result<Vec<Record>> {
    let norms: [fn(&Norms) -> f64; 4] = [|n| n.energy, |n| n.v, |n| n.h1, |n| n.l2];
    let (reference, layers) = (solutions[solutions.len() - 1], || (0..study.model.layers().len()).into_par_iter());
    let own: Vec<Norms> = layers().map(|layer| reference.norms(layer)).collect();
    let measure = |solution: &Solution, layer: usize| match &study.exact {
        Some(exact) => solution.error(layer, &|point| exact[layer].at(point)),
        None => [reference.distance(solution, layer), own[layer]],
    };
    let mut records = Vec::new();
    for solution in &solutions[..solutions.len() - usize::from(study.exact.is_none())] {
        let (errors, sizes): (Vec<Norms>, Vec<Norms>) =
            layers().map(|layer| <(Norms, Norms)>::from(measure(solution, layer))).unzip();
        if let Some(layer) = sizes.iter().position(|size| !size.h1.is_finite()) {
            return Err(study.source.error(Fault::new(
                "model.exact",
                format!("it is not finite everywhere in layer {}; correct the formula", layer + 1),
            )));
        }
        records.extend(
            ERRORS.iter().zip(norms).flat_map(|(kind, norm)| error_records(solution, kind.name, norm, &errors, &sizes)),
        );
    }
    Ok(records)
}

/// Against σ(u) n if the solution is manufactured, and else against the last solution.
fn multiplier_errors(solutions: &[&Solution]) -> Result<Vec<Record>> {
    let norms: [fn(&TractionNorms) -> f64; 2] = [|n| n.dual, |n| n.l2];
    let (reference, coarser) = (solutions[solutions.len() - 1], &solutions[..solutions.len() - 1]);
    let model = reference.model();
    let measured = if model.is_manufactured() { solutions } else { coarser };
    // For each solution, its error and the size to relate it to.
    let of_contact = |i: usize| -> Option<Vec<[TractionNorms; 2]>> {
        if model.is_manufactured() {
            return measured.par_iter().map(|solution| solution.traction_error(i)).collect();
        }
        let all = reference.traction_norms(i, coarser)?;
        Some(all[1..].iter().map(|&error| [error, all[0]]).collect())
    };
    let all: Option<Vec<_>> = (0..model.contacts()).into_par_iter().map(of_contact).collect();
    let all = all.ok_or_else(|| {
        Error::Solve("the multiplier's error cannot be measured; look for degenerate contact facets".into())
    })?;
    let mut records = Vec::new();
    for (n, solution) in measured.iter().enumerate().filter(|_| !all.is_empty()) {
        let [errors, sizes] = [0, 1].map(|which| all.iter().map(|pairs| pairs[n][which]).collect::<Vec<_>>());
        for (kind, norm) in ERRORS[4..].iter().zip(norms) {
            let mut own = error_records(solution, kind.name, norm, &errors, &sizes);
            own.iter_mut().zip(0..all.len()).for_each(|(record, i)| record.part = contact_part(model, i));
            records.extend(own);
        }
    }
    Ok(records)
}

/// The quantities of interest.
fn values(study: &Study, solution: &Solution) -> Result<Vec<Record>> {
    let model = solution.model();
    let norms: Vec<Norms> = (0..model.layers().len()).map(|layer| solution.norms(layer)).collect();
    let energies = with_total(norms.iter().map(|norms| norms.energy)).into_iter();
    let mut records: Vec<Record> = energies.map(|(part, norm)| record(solution, "energy", part, norm * norm)).collect();
    let slip = |i: usize| {
        record(solution, "slip_fraction", contact_part(model, i), solution.interface(i).fraction(Status::Slip))
    };
    records.extend((0..model.contacts()).map(slip));
    let inf_sup = study.wants_inf_sup().then(|| solution.inf_sup()).flatten();
    records.extend(inf_sup.map(|constant| record(solution, "inf_sup", TOTAL.to_owned(), constant)));
    for (probe, sample) in study.probes.iter().zip(study.sample_probes(solution)?) {
        records
            .extend(PROBED.map(|(quantity, read)| {
                record(solution, quantity, probe.name.clone(), read(&sample, model.dim() - 1))
            }));
    }
    for i in 0..model.contacts() {
        let contact = solution.contact_quantities(i);
        records.extend(
            CONTACT_QUANTITIES.map(|(name, read)| record(solution, name, contact_part(model, i), read(&contact))),
        );
    }
    let h1_norms = with_total(norms.iter().map(|norms| norms.h1));
    records.extend(h1_norms.into_iter().map(|(part, norm)| record(solution, H1_NORM, part, norm)));
    Ok(records)
}
