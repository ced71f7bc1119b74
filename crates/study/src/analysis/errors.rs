//! The errors of a sweep's solutions, against its finest, a reference of its own, or the exact solution.

use super::{ERRORS, Record, TOTAL};
use crate::error::{Error, Result};
use crate::format::excerpt;
use crate::spec::{ESTIMATE, Fault, REFERENCE_ESTIMATE, Region, Study, UNIFORM_ERROR, contact_part};
use crate::sweep::{Solved, Sweep};
use interlayer_core::parallel;
use interlayer_core::{Norms, Solution, TractionNorms};

/// In the order of [`ERRORS`].
pub(super) const DISPLACEMENT_NORMS: [fn(&Norms) -> f64; 4] = [|n| n.energy, |n| n.v, |n| n.h1, |n| n.l2];
pub(super) const TRACTION_NORMS: [fn(&TractionNorms) -> f64; 2] = [|n| n.dual, |n| n.l2];

/// A part that has come away from the load carries only the solver's rounding, which is below this share of the whole.
const LEAST_SHARE: f64 = 1e-7;

type Ranges = [Option<[f64; 2]>; 3];
const WHOLE: Ranges = [None; 3];

pub(super) fn by_layer<T: Send>(solution: &Solution, of_layer: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    parallel::map(0..solution.model().layers().len(), of_layer)
}

fn total(norms: impl Iterator<Item = f64>) -> f64 {
    norms.map(|norm| norm * norm).sum::<f64>().sqrt()
}

/// The parts' norms by number, then the norm of the whole.
pub(super) fn with_total(norms: impl Iterator<Item = f64>) -> Vec<(String, f64)> {
    let mut parts: Vec<(String, f64)> = norms.enumerate().map(|(i, norm)| ((i + 1).to_string(), norm)).collect();
    parts.push((TOTAL.to_owned(), total(parts.iter().map(|part| part.1))));
    parts
}

/// The norms of one solution's error, part by part.
struct Measured<T> {
    errors: Vec<T>,
    /// Those of what it was measured against.
    sizes: Vec<T>,
    /// Those of its distance to the next finer solution.
    changes: Option<Vec<T>>,
}

impl<T> Measured<T> {
    /// One record for each part, and one for the whole.
    fn records(&self, solution: &Solution, quantity: &str, norm: fn(&T) -> f64) -> Vec<Record> {
        let sizes = with_total(self.sizes.iter().map(norm));
        let changes = self.changes.as_ref().map(|changes| with_total(changes.iter().map(norm)));
        let least = LEAST_SHARE * sizes[sizes.len() - 1].1;
        let of_part = |(n, (part, error)): (usize, (String, f64))| Record {
            relative: (sizes[n].1 > least).then(|| error / sizes[n].1),
            change: changes.as_ref().map(|changes| changes[n].1),
            ..Record::of(solution, quantity, part, error)
        };
        with_total(self.errors.iter().map(norm)).into_iter().enumerate().map(of_part).collect()
    }

    fn whole(&self, solution: &Solution, quantity: &str, norm: fn(&T) -> f64) -> Record {
        self.records(solution, quantity, norm).pop().expect("the last is for the whole")
    }
}

/// What displacements are measured against, within a box.
pub(super) struct Reference<'a> {
    study: &'a Study,
    /// With its norms in each layer. None stands for the exact solution.
    solution: Option<(&'a Solution, Vec<Norms>)>,
    within: Ranges,
}

impl<'a> Reference<'a> {
    pub fn new(study: &'a Study, solution: Option<&'a Solution>) -> Self {
        Self { study, solution: solution.map(|own| (own, by_layer(own, |i| own.norms(i)))), within: WHOLE }
    }

    fn within(&self, within: Ranges) -> Self {
        let norms = |own: &Solution| by_layer(own, |i| own.norms_within(None, i, within));
        Self { study: self.study, solution: self.solution.as_ref().map(|&(own, _)| (own, norms(own))), within }
    }

    /// The cells of the mesh that has more are cut by those of the other.
    fn distance(&self, a: &Solution, b: &Solution, layer: usize) -> Norms {
        let [fine, coarse] =
            if b.elements() > a.elements() && b.steps_done() == a.steps_done() { [b, a] } else { [a, b] };
        fine.norms_within(Some(coarse), layer, self.within)
    }

    /// `next` is the next finer solution, if its mesh is nested.
    fn measure(&self, solution: &Solution, next: Option<&Solution>) -> Result<Measured<Norms>> {
        let measure = |layer: usize| match (&self.solution, &self.study.exact) {
            (Some((reference, norms)), _) => (self.distance(reference, solution, layer), norms[layer]),
            (None, exact) => {
                let exact = &exact.as_ref().expect("there is a reference or an exact solution")[layer];
                solution.error_within(layer, &|point| exact.at(point, solution.model().time()), self.within).into()
            }
        };
        let (errors, sizes): (Vec<Norms>, Vec<Norms>) = by_layer(solution, measure).into_iter().unzip();
        if let Some(layer) = sizes.iter().position(|size| !size.h1.is_finite()) {
            let message = format!("it is not finite everywhere in layer {}; correct the formula", layer + 1);
            return Err(self.study.source.error(Fault::new("model.exact", message)));
        }
        let changes =
            next.zip(self.solution.as_ref()).map(|(next, (reference, _))| match std::ptr::eq(next, *reference) {
                true => errors.clone(),
                false => by_layer(solution, |layer| self.distance(next, solution, layer)),
            });
        Ok(Measured { errors, sizes, changes })
    }

    /// The total energy error of a solution, as a record of some `quantity`.
    pub fn energy_error(&self, solution: &Solution, quantity: &str) -> Result<Record> {
        Ok(self.measure(solution, None)?.whole(solution, quantity, DISPLACEMENT_NORMS[0]))
    }
}

/// Whether two solutions are of the same discrete problem.
pub(super) fn are_the_same(a: &Solved, b: &Solved) -> bool {
    (a.h(), a.dofs(), a.is_adapted(), a.discretization()) == (b.h(), b.dofs(), b.is_adapted(), b.discretization())
}

/// The solutions that have an error, each with the next finer one if the distance to that tells of the reference's error.
fn measured<'a>(study: &Study, sweep: &'a Sweep, is_exact: bool) -> Vec<(&'a Solution, Option<&'a Solution>)> {
    let all = &sweep.solutions;
    if let Some(reference) = &sweep.reference {
        return all.iter().filter(|own| !are_the_same(own, reference)).map(|own| (&**own, None)).collect();
    }
    let has_changes = study.is_nested() && study.degrees.is_empty() && !is_exact;
    let with_next = |n: usize| (&*all[n], has_changes.then(|| &*all[n + 1]));
    (0..all.len() - usize::from(!is_exact)).map(with_next).collect()
}

pub(super) fn displacement_errors(study: &Study, sweep: &Sweep) -> Result<Vec<Record>> {
    let is_exact = study.exact.is_some() && sweep.reference.is_none();
    let reference = Reference::new(study, (!is_exact).then(|| &**sweep.reference.as_ref().unwrap_or(sweep.finest())));
    let regions: Vec<Reference<'_>> = study.regions.iter().map(|region| reference.within(region.ranges)).collect();
    let mut records = Vec::new();
    for (solution, next) in measured(study, sweep, is_exact) {
        let of_layers = reference.measure(solution, next)?;
        let of_regions: Vec<_> = regions.iter().map(|own| own.measure(solution, next)).collect::<Result<_>>()?;
        for (kind, norm) in ERRORS.iter().zip(DISPLACEMENT_NORMS) {
            records.extend(of_layers.records(solution, kind.name, norm));
            let least = LEAST_SHARE * total(of_layers.sizes.iter().map(norm));
            for (Region { name, .. }, own) in study.regions.iter().zip(&of_regions) {
                let record = own.whole(solution, kind.name, norm);
                let relative = record.relative.filter(|_| total(own.sizes.iter().map(norm)) > least);
                records.push(Record { part: name.clone(), relative, ..record });
            }
        }
        let is_moved = |own: &Measured<Norms>| own.sizes.iter().chain(&own.errors).any(|norms| norms.l2 > 0.0);
        if let Some(n) =
            of_regions.iter().position(|own| !is_moved(own)).filter(|_| is_moved(&of_layers) && study.model.is_meshed())
        {
            let message =
                format!("nothing that moves lies in `{}`; put it on a layer", excerpt(&study.regions[n].name));
            return Err(study.source.error(Fault::new(format!("regions.{}", n + 1), message)));
        }
    }
    for solution in &sweep.uniform {
        records.push(reference.energy_error(solution, UNIFORM_ERROR)?);
    }
    Ok(records)
}

/// The dual norm of an infinite model is left out, so it is not computed.
fn only_l2(l2: f64) -> TractionNorms {
    let mut norms = TractionNorms::default();
    norms.l2 = l2;
    norms
}

/// Against σ(u) n if the solution is manufactured, and else against the reference.
pub(super) fn multiplier_errors(study: &Study, sweep: &Sweep) -> Result<Vec<Record>> {
    let reference: &Solution = sweep.reference.as_ref().unwrap_or(sweep.finest());
    let (model, is_exact) = (reference.model(), study.model.is_manufactured() && sweep.reference.is_none());
    let (solutions, nexts): (Vec<&Solution>, Vec<Option<&Solution>>) =
        measured(study, sweep, is_exact).into_iter().unzip();
    // For each solution: its error, the size to relate it to, and its change.
    let of_contact = |i: usize| -> Option<Vec<[TractionNorms; 3]>> {
        if is_exact {
            let unchanged = |[error, size]: [TractionNorms; 2]| [error, size, error];
            return parallel::map(solutions.iter(), |solution| solution.traction_error(i).map(unchanged))
                .into_iter()
                .collect();
        }
        let norms = |solution: &Solution, others: &[&Solution]| match model.is_infinite() {
            true => solution.traction_l2_norms(i, others).map(|norms| norms.into_iter().map(only_l2).collect()),
            false => solution.traction_norms(i, others),
        };
        let all: Vec<TractionNorms> = norms(reference, &solutions)?;
        let change = |n: usize| match nexts[n].filter(|next| !std::ptr::eq(*next, reference)) {
            Some(next) => Some(norms(next, &[solutions[n]])?[1]),
            None => Some(all[n + 1]),
        };
        (0..solutions.len()).map(|n| Some([all[n + 1], all[0], change(n)?])).collect()
    };
    let all: Option<Vec<_>> = parallel::map(0..model.contacts(), of_contact).into_iter().collect();
    let all = all.ok_or_else(|| {
        Error::Solve("the multiplier's error cannot be measured; look for degenerate contact facets".into())
    })?;
    let mut records = Vec::new();
    for (n, solution) in solutions.iter().enumerate().filter(|_| !all.is_empty()) {
        let [errors, sizes, changes] = [0, 1, 2].map(|which| all.iter().map(|own| own[n][which]).collect::<Vec<_>>());
        let measured = Measured { errors, sizes, changes: nexts[n].map(|_| changes) };
        for (kind, norm) in ERRORS[DISPLACEMENT_NORMS.len()..].iter().zip(TRACTION_NORMS) {
            let mut own = measured.records(solution, kind.name, norm);
            own.iter_mut().zip(0..all.len()).for_each(|(record, i)| record.part = contact_part(model, i));
            records.extend(own);
        }
    }
    Ok(records)
}

/// Each is relative to the solution's own norm. The regions have theirs only where they tell of the reference's error.
pub(super) fn estimates(study: &Study, solution: &Solved, is_reference: bool) -> Vec<Record> {
    let quantity = if is_reference { REFERENCE_ESTIMATE } else { ESTIMATE };
    let sizes = by_layer(solution, |i| solution.norms(i).energy);
    let mut records =
        Measured { errors: solution.estimates(), sizes, changes: None }.records(solution, quantity, |&x| x);
    let regions = if study.reference.is_some() || study.adaptive.is_some() { &study.regions[..] } else { &[] };
    let mut squares = vec![0.0; regions.len()];
    for layer in (0..study.model.layers().len()).filter(|_| !regions.is_empty()) {
        for (centre, square) in solution.estimate_squares(layer) {
            let holds = |region: &Region| {
                (0..3).all(|a| region.ranges[a].is_none_or(|[from, to]| (from..=to).contains(&centre[a])))
            };
            regions.iter().zip(&mut squares).filter(|(region, _)| holds(region)).for_each(|(_, sum)| *sum += square);
        }
    }
    records.extend(
        regions
            .iter()
            .zip(squares)
            .map(|(own, sum)| Record::of(solution, quantity, own.name.clone(), sum.abs().sqrt())),
    );
    // A formula may be finite wherever the solve reads it, and yet not everywhere.
    records.retain(|record| record.value.is_finite());
    records
}
