//! The errors and values of a sweep's solutions.

use super::{Analysis, ENERGY_ERROR, ERRORS, Record, Results, TOTAL, time};
use crate::error::{Error, Result};
use crate::spec::{
    CONTACT_QUANTITIES, ESTIMATE, Fault, H1_NORM, HISTORY_QUANTITIES, HISTORY_SHARE, Study, TRUNCATION, Timed,
    UNIFORM_ERROR, contact_part,
};
use crate::sweep::{Solved, Sweep};
use interlayer_core::{ContactPoint, Interface, Norms, Solution, Status, TractionNorms, Truncation};
use rayon::prelude::*;

/// In an infinite model these depend on where it is ended, or are ruled by what happens there.
const UNBOUNDED: [&str; 9] = [
    "h1_error",
    "l2_error",
    "multiplier_dual_error",
    H1_NORM,
    "slip_fraction",
    "contact_area",
    "stick_area",
    "normal_force",
    "shear_force",
];

/// A layer that is kept in contact beyond L changes its height at a distance x by at most this times x / L of itself. Varying L gave 1 to 3.1.
const HELD_DOWN: f64 = 5.0;

/// In the order of [`ERRORS`].
const DISPLACEMENT_NORMS: [fn(&Norms) -> f64; 4] = [|n| n.energy, |n| n.v, |n| n.h1, |n| n.l2];
const TRACTION_NORMS: [fn(&TractionNorms) -> f64; 2] = [|n| n.dual, |n| n.l2];

/// Measures every solution, with the last as the reference.
pub(crate) fn measure(study: &Study, Sweep { solutions: solved, uniform, in_time, .. }: &Sweep) -> Result<Analysis> {
    let solutions: Vec<&Solution> = solved.iter().map(|solved| &**solved).collect();
    let norms: Vec<Vec<Norms>> = solutions.iter().map(|solution| by_layer(solution, |i| solution.norms(i))).collect();
    let reference = Reference { solution: solutions[solutions.len() - 1], norms: &norms[norms.len() - 1] };
    let (displacement, multiplier) =
        rayon::join(|| displacement_errors(study, &solutions, &reference), || multiplier_errors(study, &solutions));
    let mut records = [displacement?, multiplier?].concat();
    records.extend(of_each(study, [solved, in_time], values)?);
    records.extend(solved.iter().zip(&norms).flat_map(|(solution, norms)| estimates(solution, norms)));
    for solution in uniform {
        let total = reference
            .errors(study, solution, None)?
            .into_iter()
            .find(|r| r.quantity == ENERGY_ERROR && r.part == TOTAL);
        records.extend(total.map(|total| Record { quantity: UNIFORM_ERROR.to_owned(), ..total }));
    }
    finish(study, records, [solved, in_time])
}

/// Only what an accuracy is judged by, which costs little.
pub(crate) fn measure_probes(study: &Study, solved: &[Solved], in_time: &[Solved]) -> Result<Analysis> {
    let mut records = of_each(study, [solved, in_time], readings_of)?;
    for solution in solved.iter().filter(|_| study.probes.is_empty() || study.degrees.is_empty()) {
        records.extend(estimates(solution, &by_layer(solution, |i| solution.norms(i))));
    }
    finish(study, records, [solved, in_time])
}

/// Adds what the far walls change, and judges the records.
fn finish(study: &Study, mut records: Vec<Record>, [solved, in_time]: [&[Solved]; 2]) -> Result<Analysis> {
    let finest = &solved[solved.len() - 1];
    if let Some(Truncation { displacement, strain, stress, energy, .. }) = finest.truncation() {
        records.retain(|record| !UNBOUNDED.contains(&&*record.quantity));
        let bounds = [
            ("displacement", displacement),
            ("strain", strain),
            ("stress", stress),
            ("pressure", stress),
            ("energy", energy),
        ];
        records.extend(bounds.map(|(part, bound)| record(finest, TRUNCATION, part.to_owned(), bound)));
        records.extend(study.probes.iter().zip(finest.places(study)?).filter_map(|(probe, &point)| {
            let bound = held_down(finest, probe.layer, point)?;
            Some(record(finest, TRUNCATION, format!("displacement at {}", probe.name), bound))
        }));
    }
    records.iter_mut().filter(|_| study.degrees.is_empty()).for_each(|record| record.degree = None);
    records.iter_mut().filter(|_| study.step_counts.is_empty()).for_each(|record| record.time_step = None);
    let analysis = Analysis::of_study(Results::new(records)?, study);
    if in_time.is_empty() {
        return Ok(analysis);
    }
    let at_probes = study
        .probes
        .iter()
        .enumerate()
        .filter_map(|(n, probe)| Some((&probe.name[..], time::share_at(study, &analysis, n, [solved, in_time])?)));
    let of_energy = study.probes.is_empty().then(|| (TOTAL, time::share_of_steps(study, in_time)));
    let shares = at_probes.chain(of_energy).filter(|(_, share)| share.is_finite());
    let shares: Vec<Record> = shares
        .map(|(part, share)| Record {
            degree: None,
            time_step: None,
            ..record(finest, HISTORY_SHARE, part.to_owned(), share)
        })
        .collect();
    Ok(Analysis::of_study(Results::new([analysis.results.records, shares].concat())?, study))
}

/// Those of one solution. A peak is sought on each, and its probe's other readings are taken where the `finest` has it.
fn readings_of(study: &Study, solution: &Solved, finest: &Solved) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    for ((probe, &point), &own) in study.probes.iter().zip(finest.places(study)?).zip(solution.places(study)?) {
        let (mut columns, peak) = (study.followed_columns(), probe.peak().map(|peak| peak.column));
        columns.retain(|column| peak.is_none_or(|peak| peak.name() != column.name()));
        for (columns, point) in [(peak.as_slice(), own), (&columns, point)].into_iter().filter(|own| !own.0.is_empty())
        {
            let reading = solution.reading(probe.layer, point);
            for (column, [value, recovered]) in
                columns.iter().map(|column| (column, reading.values(column, study.model.dim() - 1)))
            {
                records.extend(
                    value.map(|value| Record {
                        recovered,
                        ..record(solution, &column.name(), probe.name.clone(), value)
                    }),
                );
            }
        }
    }
    Ok(records)
}

/// The `values` of each solution beside the last. Those of the last get the bounds that the solutions `in_time` show.
fn of_each(
    study: &Study,
    lists: [&[Solved]; 2],
    values: fn(&Study, &Solved, &Solved) -> Result<Vec<Record>>,
) -> Result<Vec<Record>> {
    let finest = &lists[0][lists[0].len() - 1];
    let [own, in_time] =
        lists.map(|list| list.iter().map(|solution| values(study, solution, finest)).collect::<Result<Vec<_>>>());
    let (mut own, last) = (own?, lists[0].len() - 1);
    time::add_bounds(study, &mut own[last], &in_time?);
    Ok(own.concat())
}

/// A further bound for a point of a weightless layer that has lifted off, and is kept in contact far out.
pub(super) fn held_down(solution: &Solution, layer: usize, point: [f64; 3]) -> Option<f64> {
    let model = solution.model();
    let limit = (layer..model.contacts()).filter_map(|i| model.lift_off_limit(i)).reduce(f64::min)?;
    let distance = point[..model.dim() - 1].iter().map(|x| x * x).sum::<f64>().sqrt();
    Some(HELD_DOWN * distance / limit * solution.sample(layer, point)?.displacement[model.dim() - 1].abs())
}

/// The absolute total errors of a solution against a reference, by their names in `all_errors.csv`.
pub(crate) fn total_errors(solution: &Solution, reference: &Solution) -> Result<Vec<(&'static str, f64)>> {
    let errors = solution.errors(reference).map_err(|error| Error::Input(error.to_string()))?;
    let of_traction = errors.traction.into_iter().flat_map(|norms| TRACTION_NORMS.map(|norm| norm(&norms)));
    let values = DISPLACEMENT_NORMS.map(|norm| norm(&errors.displacement)).into_iter().chain(of_traction);
    let is_bounded = |name: &str| !(solution.model().is_infinite() && UNBOUNDED.contains(&name));
    Ok(ERRORS.iter().map(|kind| kind.name).zip(values).filter(|(name, _)| is_bounded(name)).collect())
}

fn record(solution: &Solution, quantity: &str, part: String, value: f64) -> Record {
    Record {
        quantity: quantity.to_owned(),
        part,
        h: solution.h(),
        dofs: Some(solution.dofs()),
        degree: Some(solution.discretization().order.degree()),
        time_step: solution.model().end().map(|end| end / solution.discretization().steps as f64),
        value,
        ..Record::default()
    }
}

fn by_layer<T: Send>(solution: &Solution, of_layer: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    (0..solution.model().layers().len()).into_par_iter().map(of_layer).collect()
}

/// The parts' norms by number, then the norm of the whole.
fn with_total(norms: impl Iterator<Item = f64>) -> Vec<(String, f64)> {
    let mut parts: Vec<(String, f64)> = norms.enumerate().map(|(i, norm)| ((i + 1).to_string(), norm)).collect();
    parts.push((TOTAL.to_owned(), parts.iter().map(|part| part.1 * part.1).sum::<f64>().sqrt()));
    parts
}

/// The norms of one solution's error, part by part.
struct Measured<'a, T> {
    errors: &'a [T],
    /// Those of what it was measured against.
    sizes: &'a [T],
    /// Those of its distance to the next finer solution.
    changes: Option<&'a [T]>,
}

impl<T> Measured<'_, T> {
    /// One record for each part, and one for the whole.
    fn records(&self, solution: &Solution, quantity: &str, norm: fn(&T) -> f64) -> Vec<Record> {
        let sizes = with_total(self.sizes.iter().map(norm));
        let changes = self.changes.map(|changes| with_total(changes.iter().map(norm)));
        // A part that has come away from the load carries only the solver's rounding.
        let least = 1e-7 * sizes[sizes.len() - 1].1;
        let of_part = |(n, (part, error)): (usize, (String, f64))| Record {
            relative: (sizes[n].1 > least).then(|| error / sizes[n].1),
            change: changes.as_ref().map(|changes| changes[n].1),
            ..record(solution, quantity, part, error)
        };
        with_total(self.errors.iter().map(norm)).into_iter().enumerate().map(of_part).collect()
    }
}

struct Reference<'a> {
    solution: &'a Solution,
    norms: &'a [Norms],
}

impl Reference<'_> {
    /// Against the exact solution if there is one. `next` is the next finer solution, if its mesh is nested.
    fn errors(&self, study: &Study, solution: &Solution, next: Option<&Solution>) -> Result<Vec<Record>> {
        let measure = |layer: usize| match &study.exact {
            Some(exact) => solution.error(layer, &|point| exact[layer].at(point, solution.model().time())).into(),
            None => (self.solution.distance(solution, layer), self.norms[layer]),
        };
        let (errors, sizes): (Vec<Norms>, Vec<Norms>) = by_layer(solution, measure).into_iter().unzip();
        if let Some(layer) = sizes.iter().position(|size| !size.h1.is_finite()) {
            return Err(study.source.error(Fault::new(
                "model.exact",
                format!("it is not finite everywhere in layer {}; correct the formula", layer + 1),
            )));
        }
        let changes = next.filter(|_| study.exact.is_none()).map(|next| match std::ptr::eq(next, self.solution) {
            true => errors.clone(),
            false => by_layer(solution, |layer| next.distance(solution, layer)),
        });
        let measured = Measured { errors: &errors, sizes: &sizes, changes: changes.as_deref() };
        Ok(ERRORS
            .iter()
            .zip(DISPLACEMENT_NORMS)
            .flat_map(|(kind, norm)| measured.records(solution, kind.name, norm))
            .collect())
    }
}

fn displacement_errors(study: &Study, solutions: &[&Solution], reference: &Reference<'_>) -> Result<Vec<Record>> {
    let measured = solutions.len() - usize::from(study.exact.is_none());
    let next = |n: usize| solutions.get(n + 1).copied().filter(|_| study.is_nested() && study.degrees.is_empty());
    let records: Vec<Vec<Record>> =
        (0..measured).map(|n| reference.errors(study, solutions[n], next(n))).collect::<Result<_>>()?;
    Ok(records.concat())
}

/// The dual norm of an infinite model is left out, so it is not computed.
fn only_l2(l2: f64) -> TractionNorms {
    let mut norms = TractionNorms::default();
    norms.l2 = l2;
    norms
}

/// Against σ(u) n if the solution is manufactured, and else against the last solution.
fn multiplier_errors(study: &Study, solutions: &[&Solution]) -> Result<Vec<Record>> {
    let (reference, coarser) = (solutions[solutions.len() - 1], &solutions[..solutions.len() - 1]);
    let model = reference.model();
    let measured = if model.is_manufactured() { solutions } else { coarser };
    let has_changes = study.is_nested() && study.degrees.is_empty() && !model.is_manufactured();
    // For each solution: its error, the size to relate it to, and its change.
    let of_contact = |i: usize| -> Option<Vec<[TractionNorms; 3]>> {
        if model.is_manufactured() {
            let unchanged = |[error, size]: [TractionNorms; 2]| [error, size, error];
            return measured.par_iter().map(|solution| solution.traction_error(i).map(unchanged)).collect();
        }
        let norms = |solution: &Solution, others: &[&Solution]| match model.is_infinite() {
            true => solution.traction_l2_norms(i, others).map(|norms| norms.into_iter().map(only_l2).collect()),
            false => solution.traction_norms(i, others),
        };
        let all: Vec<TractionNorms> = norms(reference, coarser)?;
        let change = |n: usize| match has_changes && n + 1 < coarser.len() {
            true => Some(norms(coarser[n + 1], &[coarser[n]])?[1]),
            false => Some(all[n + 1]),
        };
        (0..coarser.len()).map(|n| Some([all[n + 1], all[0], change(n)?])).collect()
    };
    let all: Option<Vec<_>> = (0..model.contacts()).into_par_iter().map(of_contact).collect();
    let all = all.ok_or_else(|| {
        Error::Solve("the multiplier's error cannot be measured; look for degenerate contact facets".into())
    })?;
    let mut records = Vec::new();
    for (n, solution) in measured.iter().enumerate().filter(|_| !all.is_empty()) {
        let [errors, sizes, changes] = [0, 1, 2].map(|which| all.iter().map(|own| own[n][which]).collect::<Vec<_>>());
        let measured = Measured { errors: &errors, sizes: &sizes, changes: has_changes.then_some(&changes) };
        for (kind, norm) in ERRORS[DISPLACEMENT_NORMS.len()..].iter().zip(TRACTION_NORMS) {
            let mut own = measured.records(solution, kind.name, norm);
            own.iter_mut().zip(0..all.len()).for_each(|(record, i)| record.part = contact_part(model, i));
            records.extend(own);
        }
    }
    Ok(records)
}

/// Each is relative to the solution's own norm.
fn estimates(solution: &Solved, norms: &[Norms]) -> Vec<Record> {
    let errors = solution.estimates();
    let sizes: Vec<f64> = norms.iter().map(|norms| norms.energy).collect();
    let mut records = Measured { errors: &errors, sizes: &sizes, changes: None }.records(solution, ESTIMATE, |&x| x);
    // A formula may be finite wherever the solve reads it, and yet not everywhere.
    records.retain(|record| record.value.is_finite());
    records
}

/// The quantities of interest.
fn values(study: &Study, solution: &Solved, finest: &Solved) -> Result<Vec<Record>> {
    let (model, norms) = (solution.model(), by_layer(solution, |i| solution.norms(i)));
    let energies = with_total(norms.iter().map(|norms| norms.energy)).into_iter();
    let mut records: Vec<Record> = energies.map(|(part, norm)| record(solution, "energy", part, norm * norm)).collect();
    let slip = |i: usize| {
        record(solution, "slip_fraction", contact_part(model, i), solution.interface(i).fraction(Status::Slip))
    };
    records.extend((0..model.contacts()).map(slip));
    let inf_sup = study.wants_inf_sup().then(|| solution.inf_sup()).flatten();
    records.extend(inf_sup.map(|constant| record(solution, "inf_sup", TOTAL.to_owned(), constant)));
    records.extend(readings_of(study, solution, finest)?);
    for i in (0..model.contacts()).filter(|_| model.is_infinite()) {
        let areas = ["slip_area", "open_area"].into_iter().zip(bounded_areas(solution, i));
        records.extend(areas.filter_map(|(name, area)| Some(record(solution, name, contact_part(model, i), area?))));
    }
    for i in 0..model.contacts() {
        let contact = solution.contact_quantities(i);
        records.extend(
            CONTACT_QUANTITIES.map(|(name, read)| record(solution, name, contact_part(model, i), read(&contact))),
        );
    }
    records.extend(of_history(study, solution));
    let h1_norms = with_total(norms.iter().map(|norms| norms.h1));
    records.extend(h1_norms.into_iter().map(|(part, norm)| record(solution, H1_NORM, part, norm)));
    Ok(records)
}

/// What only a history has: the quantities of each contact that can slip, and the readings that `expect` asks for.
fn of_history(study: &Study, solution: &Solved) -> Vec<Record> {
    let (model, Some(log)) = (solution.model(), &solution.log) else { return Vec::new() };
    let mut records = Vec::new();
    for (i, _) in model
        .interfaces()
        .iter()
        .chain(model.foundation())
        .enumerate()
        .filter(|(_, law)| !matches!(law, Interface::Bonded))
    {
        let values = log.moments().last().into_iter().flat_map(|last| last.contact(i)).skip(CONTACT_QUANTITIES.len());
        records.extend(
            HISTORY_QUANTITIES
                .into_iter()
                .zip(values)
                .filter_map(|(name, value)| Some(record(solution, name, contact_part(model, i), value?))),
        );
    }
    for Timed { probe, column, time, part } in &study.timed {
        let [value, recovered] =
            [0, 1].map(|n| log.at_time(*time, |moment| moment.reading(*probe).values(column, model.dim() - 1)[n]));
        records
            .extend(value.map(|value| Record { recovered, ..record(solution, &column.name(), part.clone(), value) }));
    }
    records
}

/// The areas of a contact that slip and that are open. Each is None if it reaches far out into an infinite model.
pub(crate) fn bounded_areas(solution: &Solution, contact: usize) -> [Option<f64>; 2] {
    let interface = solution.interface(contact);
    // Where layers without weight are kept in contact far out, what happens there says nothing of the model.
    let near = solution.model().lift_off_limit(contact).map(|limit| limit / 5.0);
    let distance =
        |point: &&ContactPoint| point.position[..solution.model().dim() - 1].iter().map(|x| x * x).sum::<f64>().sqrt();
    let points = || interface.points.iter().filter(|point| near.is_none_or(|near| distance(point) <= near));
    let outermost = points().max_by(|a, b| distance(a).total_cmp(&distance(b)));
    [Status::Slip, Status::Open].map(|status| {
        let is_bounded = match near {
            Some(_) => outermost.is_some_and(|point| point.status != status),
            None => interface.fraction(status) < 1e-4,
        };
        is_bounded.then(|| points().filter(|point| point.status == status).fold(0.0, |sum, point| sum + point.area))
    })
}
