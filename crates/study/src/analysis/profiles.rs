//! The uncertainties along a profile. Each of its points is judged as a probe there would be.

use super::measure::held_down;
use super::time::bound_of;
use super::value::{judge_value, obstacle_to};
use super::{Analysis, Series};
use crate::spec::{Column, Kind, Study};
use crate::sweep::{Reading, Sweep};

/// No bound looks further back than so many solutions.
const LAST: usize = 8;

/// The uncertainty of each of some `columns` at a point, if it has one.
pub(crate) fn uncertainties_at(
    study: &Study,
    analysis: &Analysis,
    Sweep { solutions, in_time, .. }: &Sweep,
    columns: &[Column],
    (layer, point): (usize, [f64; 3]),
) -> Vec<Option<f64>> {
    let (up, in_time): (_, Vec<Reading>) =
        (study.model.dim() - 1, in_time.iter().map(|solved| solved.reading(layer, point)).collect());
    let time_error = |column: &Column| {
        bound_of(study, &in_time.iter().filter_map(|reading| reading.value(column, up)).collect::<Vec<_>>())
    };
    let of_column = |column: &Column| Series {
        time_error: time_error(column),
        obstacle: obstacle_to(study, &analysis.results, &column.name(), Some(layer)),
        kind: Kind::of(&column.name()),
        quantity: column.name(),
        ..Series::default()
    };
    let mut all: Vec<Series> = columns.iter().map(of_column).collect();
    for solution in &solutions[solutions.len().saturating_sub(LAST)..] {
        let x = analysis.conditions.abscissa_of(solution);
        let reading = solution.reading(layer, point);
        for (series, [own, recovered]) in all.iter_mut().zip(columns.iter().map(|column| reading.values(column, up))) {
            series.values.extend(own.map(|value| (x, value)));
            series.recovered.extend(recovered.map(|value| (x, value)));
        }
    }
    let lifted = held_down(&solutions[solutions.len() - 1], layer, point).unwrap_or(0.0);
    let uncertainty = |series: &Series| {
        let found = judge_value(series, &all, &analysis.results, &analysis.conditions);
        Some(found.own.uncertainty? + if series.quantity.contains("displacement") { lifted } else { 0.0 })
    };
    all.iter().map(uncertainty).collect()
}
