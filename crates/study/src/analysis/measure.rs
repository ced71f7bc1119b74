//! The errors and values of a sweep's solutions.

use super::fit::Reference;
use super::{Analysis, Conditions, ERRORS, Record, Results, TOTAL};
use crate::error::{Error, Result};
use crate::spec::{Fault, Study};
use crate::sweep::Solved;
use interlayer_core::{Norms, Sample, Solution, Status, TractionNorms};
use rayon::prelude::*;

/// Reads one number from a sample, given the upright axis.
type Reading = fn(&Sample, usize) -> f64;

/// What is followed over the meshes at each probe. Horizontal is along x.
pub(crate) const PROBED: [(&str, Reading); 6] = [
    ("strain_horizontal", |sample, _| sample.strain[0]),
    ("strain_vertical", |sample, up| sample.strain[up]),
    ("stress_horizontal", |sample, _| sample.stress[0]),
    ("stress_vertical", |sample, up| sample.stress[up]),
    ("displacement_horizontal", |sample, _| sample.displacement[0]),
    ("displacement_vertical", |sample, up| sample.displacement[up]),
];

/// Measures every solution, with the last as the reference.
pub(crate) fn measure(study: &Study, solutions: &[Solved]) -> Result<Analysis> {
    let solutions: Vec<&Solution> = solutions.iter().map(|solved| &**solved).collect();
    let (reference, coarser) = (solutions[solutions.len() - 1], &solutions[..solutions.len() - 1]);
    let (displacement, multiplier) =
        rayon::join(|| displacement_errors(study, &solutions), || multiplier_errors(reference, coarser));
    let values: Vec<Vec<Record>> = solutions.iter().map(|solution| values(study, solution)).collect::<Result<_>>()?;
    Ok(Analysis::new(Results::new([displacement?, multiplier?, values.concat()].concat())?, conditions(study)))
}

pub(super) fn conditions(study: &Study) -> Conditions {
    Conditions {
        range: study.fit_range,
        reference: Some(Reference { h: study.finest().h(), power: 2.0 }),
        exact: study.exact.is_some(),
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
        Some(exact) => solution
            .error(layer, &|point| [0, 1, 2].map(|c| exact[layer].get(c).map_or((0.0, [0.0; 3]), |u| u.at(point)))),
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

fn multiplier_errors(reference: &Solution, coarser: &[&Solution]) -> Result<Vec<Record>> {
    let norms: [fn(&TractionNorms) -> f64; 2] = [|n| n.dual, |n| n.l2];
    let interfaces = (0..reference.model().interfaces().len()).into_par_iter();
    let all: Option<Vec<Vec<TractionNorms>>> = interfaces.map(|i| reference.traction_norms(i, coarser)).collect();
    let all = all.ok_or_else(|| {
        Error::Solve("the multiplier's error cannot be measured; look for degenerate contact facets".into())
    })?;
    let column = |n: usize| all.iter().map(|norms| norms[n]).collect::<Vec<_>>();
    let mut records = Vec::new();
    for (n, solution) in coarser.iter().enumerate().filter(|_| !all.is_empty()) {
        for (kind, norm) in ERRORS[4..].iter().zip(norms) {
            records.extend(error_records(solution, kind.name, norm, &column(n + 1), &column(0)));
        }
    }
    Ok(records)
}

/// The quantities of interest.
fn values(study: &Study, solution: &Solution) -> Result<Vec<Record>> {
    let model = solution.model();
    let norms = with_total((0..model.layers().len()).map(|layer| solution.norms(layer).energy));
    let mut records: Vec<Record> =
        norms.into_iter().map(|(part, norm)| record(solution, "energy", part, norm * norm)).collect();
    let slip =
        |i: usize| record(solution, "slip_fraction", (i + 1).to_string(), solution.interface(i).fraction(Status::Slip));
    records.extend((0..model.interfaces().len()).map(slip));
    let inf_sup = study.wants_inf_sup().then(|| solution.inf_sup()).flatten();
    records.extend(inf_sup.map(|constant| record(solution, "inf_sup", TOTAL.to_owned(), constant)));
    for (probe, sample) in study.probes.iter().zip(study.sample_probes(solution)?) {
        records
            .extend(PROBED.map(|(quantity, read)| {
                record(solution, quantity, probe.name.clone(), read(&sample, model.dim() - 1))
            }));
    }
    Ok(records)
}
