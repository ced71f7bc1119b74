//! The time step's share of an uncertainty, and the uncertainty of a probe in the course of a whole history.
//!
//! The error in time is measured on three solutions whose steps double. They may be on a cheaper mesh than the answer is,
//! since that error depends little on the mesh.
//!
//! The bound is 1.25 times the changes still to come, at the ratio of the last two changes, and trusts no order above
//! the formal one.

use super::degrees::{bound_of_largest, tail};
use super::{Analysis, Record, Series};
use crate::spec::{Column, Study, TRUNCATION};
use crate::sweep::Solved;

/// Roache's factor of safety.
const SAFETY: f64 = 1.25;
/// Changes that shrink by less than this factor are taken to shrink by it.
const SLOWEST: f64 = 0.8;
const KINDS: [&str; 3] = ["displacement", "strain", "stress"];

/// A bound on the error in time of the last of three solutions, from their two changes. It trusts no order above the formal one.
pub(super) fn bound(study: &Study, [before, last]: [f64; 2]) -> f64 {
    let fastest = 0.5f64.powf(study.order_in_time());
    let ratio = if last > 0.0 { (last / before).clamp(fastest, SLOWEST) } else { fastest };
    SAFETY * tail(ratio) * largest([last, ratio * before].into_iter())
}

/// The same from their `values`. It is 0 unless there are three.
pub(super) fn bound_of(study: &Study, values: &[f64]) -> f64 {
    let &[a, b, c] = values else { return 0.0 };
    bound(study, [(b - a).abs(), (c - b).abs()])
}

/// Gives each of some `records` the bound that those of its name show in the three lists `in_time`.
pub(super) fn add_bounds(study: &Study, records: &mut [Record], in_time: &[Vec<Record>]) {
    for record in records.iter_mut().filter(|_| !in_time.is_empty()) {
        let alike = |records: &Vec<Record>| {
            records
                .iter()
                .find(|other| other.quantity == record.quantity && other.part == record.part)
                .map(|other| other.value)
        };
        let values: Vec<f64> = in_time.iter().filter_map(alike).collect();
        record.time_error = (values.len() == 3).then(|| bound_of(study, &values));
    }
}

/// The readings of one kind at one probe, over all times.
struct Kind<'a> {
    study: &'a Study,
    probe: usize,
    columns: Vec<Column>,
}

impl Kind<'_> {
    /// Its values at the ends of so many even `parts` of a history.
    fn values(&self, solved: &Solved, parts: usize) -> Vec<f64> {
        let moments = solved.log.iter().flat_map(|log| log.moments().step_by(solved.discretization().steps / parts));
        let readings = moments.map(|moment| moment.reading(self.probe));
        readings
            .flat_map(|reading| {
                self.columns.iter().map(move |column| reading.value(column, self.study.model.dim() - 1).unwrap_or(0.0))
            })
            .collect()
    }

    fn largest(&self, solved: &Solved) -> f64 {
        largest(self.values(solved, solved.discretization().steps).into_iter())
    }

    /// The largest change from the first of the last three solutions to the second, and from that to the third.
    fn changes(&self, solutions: &[Solved]) -> Option<[f64; 2]> {
        let three: &[Solved; 3] = solutions.last_chunk()?;
        let [a, b, c] = three.each_ref().map(|solved| self.values(solved, three[0].discretization().steps));
        Some([(&a, &b), (&b, &c)].map(|(from, to)| largest(from.iter().zip(to).map(|(from, to)| to - from))))
    }
}

/// The largest size. It keeps NaN.
fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.map(f64::abs).fold(0.0, |largest, size| if size > largest || size.is_nan() { size } else { largest })
}

/// Each kind at a probe, with its name. One that seeks a peak has only that reading, since its place moves. One that a load
/// runs over has only its displacement.
fn kinds(study: &Study, probe: usize) -> impl Iterator<Item = (&'static str, Kind<'_>)> {
    let all = study.probes[probe].peak().map_or_else(|| study.followed_columns(), |peak| vec![peak.column]);
    let is_run_over = study.probes[probe].point().is_some_and(|point| study.model.runs_over(point));
    KINDS
        .into_iter()
        .take(if is_run_over { 1 } else { KINDS.len() })
        .map(move |name| {
            (
                name,
                Kind {
                    study,
                    probe,
                    columns: all.iter().copied().filter(|column| column.probed.name.starts_with(name)).collect(),
                },
            )
        })
        .filter(|(_, kind)| !kind.columns.is_empty())
}

fn share(uncertainty: f64, size: f64) -> f64 {
    if uncertainty == 0.0 { 0.0 } else { uncertainty / size }
}

/// The worst error in time of the last of three solutions, as a share of the largest reading of its kind at any probe. Without
/// probes, it is that of the last state in the energy norm.
pub(crate) fn share_of_steps(study: &Study, in_time: &[Solved]) -> f64 {
    let Some([a, b, c]) = in_time.last_chunk() else { return 0.0 };
    if study.probes.is_empty() {
        let total = |of_layer: &dyn Fn(usize) -> f64| {
            (0..study.model.layers().len()).map(|i| of_layer(i).powi(2)).sum::<f64>().sqrt()
        };
        let changes = [(a, b), (b, c)].map(|(from, to)| total(&|i| to.distance(from, i).energy));
        return share(bound(study, changes), total(&|i| c.norms(i).energy));
    }
    let of_kind = |(_, kind): (_, Kind<'_>)| {
        kind.changes(in_time).map_or(0.0, |changes| share(bound(study, changes), kind.largest(c)))
    };
    largest((0..study.probes.len()).flat_map(|probe| kinds(study, probe)).map(of_kind))
}

/// The worst uncertainty at a probe at any time, from the mesh and the steps together, as a share of the largest reading of its
/// kind there. `None` without three solutions of each sort.
pub(super) fn share_at(
    study: &Study,
    analysis: &Analysis,
    probe: usize,
    [solutions, in_time]: [&[Solved]; 2],
) -> Option<f64> {
    let finest = solutions.last()?;
    let of_kind = |(name, kind): (&str, Kind<'_>)| {
        let of_walls = analysis
            .results
            .find(TRUNCATION, name)
            .and_then(|series| series.values.last())
            .map_or(0.0, |bound| bound.1);
        let throughout = bound_of_largest(kind.changes(solutions)?) + bound(study, kind.changes(in_time)?) + of_walls;
        let is_own = |series: &Series| {
            series.part == study.probes[probe].name
                && kind.columns.iter().any(|column| column.name() == series.quantity)
        };
        let at_end =
            analysis.values.iter().filter(|(series, _)| is_own(series)).filter_map(|(_, found)| found.own.uncertainty);
        Some(share(largest(at_end.chain([throughout])), kind.largest(finest)))
    };
    Some(largest(kinds(study, probe).map(of_kind).collect::<Option<Vec<f64>>>()?.into_iter()))
}
