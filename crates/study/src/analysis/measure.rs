//! From a sweep's solutions to the table of results: their errors, and their values.

use super::compare::compared_errors;
use super::errors::{
    DISPLACEMENT_NORMS, TRACTION_NORMS, by_layer, displacement_errors, estimates, multiplier_errors, with_total,
};
use super::resolution::Neighbours;
use super::sites::local_estimates;
use super::{Analysis, ERRORS, Record, Results, TOTAL, time};
use crate::error::{Error, Result};
use crate::spec::{
    CONTACT_QUANTITIES, H1_NORM, HIDDEN, HISTORY_QUANTITIES, HISTORY_SHARE, REACTIONS, Study, TRUNCATION, Timed,
    UNIFORM_ERROR, contact_part, reaction_axes,
};
use crate::sweep::{Solved, Sweep, overlooked};
use interlayer_core::parallel;
use interlayer_core::{ContactPoint, Interface, Solution, Status, Truncation};

/// In an infinite model these depend on where it is ended, or are ruled by what happens there.
const UNBOUNDED: [&str; 10] = [
    "h1_error",
    "l2_error",
    "multiplier_dual_error",
    H1_NORM,
    "slip_fraction",
    "contact_area",
    "stick_area",
    "normal_force",
    "shear_force",
    "pressure_integral",
];

/// A layer that is kept in contact beyond L changes its height at a distance x by at most this times x / L of itself. Varying L gave 1 to 3.1.
const HELD_DOWN: f64 = 5.0;

/// Measures every solution.
pub(crate) fn measure(study: &Study, sweep @ Sweep { solutions: solved, in_time, .. }: &Sweep) -> Result<Analysis> {
    // The norms are kept, and all that follows reads them.
    solved.iter().for_each(|solution| drop(by_layer(solution, |i| solution.norms(i))));
    let errors = || parallel::join(|| displacement_errors(study, sweep), || multiplier_errors(study, sweep));
    let ((displacement, multiplier), quantities) = parallel::join(errors, || of_each(study, [solved, in_time], values));
    let (uniform, displacement): (Vec<_>, Vec<_>) =
        displacement?.into_iter().partition(|own| own.quantity == UNIFORM_ERROR);
    let mut records = [displacement, multiplier?].concat();
    records.extend(quantities?);
    records.extend(solved.iter().flat_map(|solution| estimates(study, solution, false)));
    records.extend(sweep.reference.iter().flat_map(|reference| estimates(study, reference, true)));
    records.extend(uniform);
    records.extend(compared_errors(study, sweep)?);
    let analysis = finish(study, records, [solved, in_time])?;
    let is_low = analysis.energy_error(TOTAL).is_some_and(|(_, rate)| rate.is_low);
    if !(is_low && study.refines_evenly()) {
        return Ok(analysis);
    }
    let local = local_estimates(study, solved, &analysis.conditions);
    Ok(Analysis::of_study(Results::new([analysis.results.records, local].concat())?, study))
}

/// Only what an accuracy is judged by, which costs little.
pub(crate) fn measure_probes(study: &Study, solved: &[Solved], in_time: &[Solved]) -> Result<Analysis> {
    let mut records = of_each(study, [solved, in_time], readings_of)?;
    for solution in solved.iter().filter(|_| study.probes.is_empty() || study.degrees.is_empty()) {
        records.extend(estimates(study, solution, false));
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
        records.extend(bounds.map(|(part, bound)| Record::of(finest, TRUNCATION, part.to_owned(), bound)));
        records.extend(study.probes.iter().zip(finest.places(study)?).filter_map(|(probe, &point)| {
            let bound = held_down(finest, probe.layer, point)?;
            Some(Record::of(finest, TRUNCATION, format!("displacement at {}", probe.name), bound))
        }));
    }
    let hidden = overlooked(study, finest).iter().filter(|feature| feature.is_hidden).count();
    records.extend((hidden > 0).then(|| Record::of(finest, HIDDEN, TOTAL.to_owned(), hidden as f64)));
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
            ..Record::of(finest, HISTORY_SHARE, part.to_owned(), share)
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
                records.extend(value.map(|value| Record {
                    recovered,
                    ..Record::of(solution, &column.name(), probe.name.clone(), value)
                }));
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

/// The quantities of interest.
fn values(study: &Study, solution: &Solved, finest: &Solved) -> Result<Vec<Record>> {
    let (model, norms) = (solution.model(), by_layer(solution, |i| solution.norms(i)));
    let energies = with_total(norms.iter().map(|norms| norms.energy)).into_iter();
    let mut records: Vec<Record> =
        energies.map(|(part, norm)| Record::of(solution, "energy", part, norm * norm)).collect();
    let (fractions, of_contacts): (Vec<Record>, Vec<Vec<Record>>) =
        (0..model.contacts()).map(|i| of_contact(solution, i)).unzip();
    records.extend(fractions);
    let inf_sup = study.wants_inf_sup().then(|| solution.inf_sup()).flatten();
    records.extend(inf_sup.map(|constant| Record::of(solution, "inf_sup", TOTAL.to_owned(), constant)));
    records.extend(readings_of(study, solution, finest)?);
    records.extend(of_contacts.concat());
    records.extend(of_history(study, solution));
    let h1_norms = with_total(norms.iter().map(|norms| norms.h1));
    records.extend(h1_norms.into_iter().map(|(part, norm)| Record::of(solution, H1_NORM, part, norm)));
    for (name, force) in solution.balance().iter().flat_map(|balance| study.file.model.reactions(model, balance)) {
        records
            .extend(reaction_axes(model).map(|axis| Record::of(solution, REACTIONS[axis], name.clone(), force[axis])));
    }
    Ok(records)
}

/// The share of a contact that slips, and its other quantities.
fn of_contact(solution: &Solution, i: usize) -> (Record, Vec<Record>) {
    let (interface, contact) = (solution.interface(i), solution.contact_quantities(i));
    let neighbours = Neighbours::of(&interface).among(is_near(solution, i));
    let resolution = |name: &str| match name {
        "contact_area" | "open_area" => Some(neighbours.edge_of(Status::Open)),
        "stick_area" => Some(neighbours.edge_of(Status::Stick)),
        "slip_area" => Some(neighbours.edge_of(Status::Slip)),
        "slip_fraction" => {
            Some(neighbours.edge_of(Status::Slip) / interface.points.iter().map(|point| point.area).sum::<f64>())
        }
        "peak_pressure" => neighbours.drop_from_peak(),
        _ => None,
    };
    let record = |(name, value): (&str, f64)| Record {
        resolution: resolution(name),
        ..Record::of(solution, name, contact_part(solution.model(), i), value)
    };
    let areas =
        solution.model().is_infinite().then(|| ["slip_area", "open_area"].into_iter().zip(bounded_areas(solution, i)));
    let areas = areas.into_iter().flatten().filter_map(|(name, area)| Some((name, area?)));
    let others = areas.chain(CONTACT_QUANTITIES.map(|(name, read)| (name, read(&contact))));
    (record(("slip_fraction", interface.fraction(Status::Slip))), others.map(record).collect())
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
                .filter_map(|(name, value)| Some(Record::of(solution, name, contact_part(model, i), value?))),
        );
    }
    for Timed { probe, column, time, part } in &study.timed {
        let [value, recovered] =
            [0, 1].map(|n| log.at_time(*time, |moment| moment.reading(*probe).values(column, model.dim() - 1)[n]));
        records.extend(
            value.map(|value| Record { recovered, ..Record::of(solution, &column.name(), part.clone(), value) }),
        );
    }
    records
}

fn distance(solution: &Solution, point: &ContactPoint) -> f64 {
    point.position[..solution.model().dim() - 1].iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// Where layers without weight are kept in contact far out, what happens there says nothing of the model.
fn is_near(solution: &Solution, contact: usize) -> impl Fn(&ContactPoint) -> bool {
    let limit = solution.model().lift_off_limit(contact);
    move |point| limit.is_none_or(|limit| distance(solution, point) <= limit / 5.0)
}

/// The areas of a contact that slip and that are open. Each is None if it reaches far out into an infinite model.
pub(crate) fn bounded_areas(solution: &Solution, contact: usize) -> [Option<f64>; 2] {
    let (interface, is_near) = (solution.interface(contact), is_near(solution, contact));
    let points = || interface.points.iter().filter(|point| is_near(point));
    let outermost = points().max_by(|a, b| distance(solution, a).total_cmp(&distance(solution, b)));
    [Status::Slip, Status::Open].map(|status| {
        let is_bounded = match solution.model().lift_off_limit(contact) {
            Some(_) => outermost.is_some_and(|point| point.status != status),
            None => interface.fraction(status) < 1e-4,
        };
        is_bounded.then(|| points().filter(|point| point.status == status).fold(0.0, |sum, point| sum + point.area))
    })
}
